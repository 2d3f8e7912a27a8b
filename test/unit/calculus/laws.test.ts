// Laws whose formula holds a series or an integral, against mpmath.
import { expect, test } from 'vitest';
import totals from '../../fixtures/totals.json';
import { expectCdf, expectFit } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

test.each(totals)('$name has the reference CDF, and is drawn by it', ({ model, cdf }) => {
  const plan = planOf(model);
  expect(plan.law().warnings).toEqual([]);
  expectCdf(plan.law(), cdf);
  expectFit(drawsOf(plan.build({}).sampler, 50_000), cdf);
});

test('a series that cancels where it matters gives a warning, and no moments', () => {
  // The series goes as e^(-0.5/x) near zero, so the factor gives weight to where its terms cancel.
  const law = lawOf(
    'x ~ density exp(0.45/x)*sum((-1)^k*(2*k + 1)*exp(-(2*k + 1)^2*pi^2*x/8) for k in 0..inf) on [0.01, 3]',
  );
  expect(law.warnings).toContainEqual(expect.stringMatching(/loses precision to rounding/));
  expect(law.expect((x) => x)).toBeUndefined();
});

test.each([
  ['x ~ density integral(sin(t*x)/t for t in [0, inf]) on [1, 2]', /this integral cannot be settled/],
  ['x ~ density sum(1/(k + x) for k in 1..inf) on [0, 1]', /infinite around/],
])('%s is refused', (model, cause) => expect(() => lawOf(model)).toThrow(cause));
