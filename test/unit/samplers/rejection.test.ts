import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { refusedPicture } from '../../../src/core/pictures/rejection';
import { rejectionReport } from '../../../src/core/reports/rejection';
import { tune } from '../../../src/core/reports/tune';
import { rejectionIn, warningsIn } from '../../../src/core/sampling/setup';
import references from '../../fixtures/rejection.json';
import { expectCounts, expectFit, expectNear } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

const built = (text) => planOf(text).build({});
const reportOf = ({ sampler, setup }) => rejectionReport(rejectionIn(setup), sampler.takeCounts().trials);

test.each(references)('$name', ({ model, cdf, bound, expectedTrials }) => {
  const { sampler, setup } = built(model);
  expectFit(drawsOf(sampler, 100_000), cdf);
  expect(warningsIn(setup)).toEqual([]);
  if (!bound) return;
  const report = reportOf({ sampler, setup });
  expectNear(report.bound, bound, 1e-6);
  expect(report.bound).toBeGreaterThanOrEqual(bound);
  expectNear(report.expectedTrials, expectedTrials, 1e-6);
  const p = 1 / expectedTrials;
  const [once, twice] = report.trialCounts.map(([, draws]) => draws);
  expectCounts([once, twice, 100_000 - once - twice], [p, p * (1 - p), (1 - p) ** 2]);
});

test.each([
  ['Cauchy(0, 1) on [0, inf)', 'Cauchy(0, 0.5)', 4, Infinity],
  ['Normal(0, 1)', 'Normal(0, 1.0001)', 1.0001, 0],
  ['Gamma(0.5, rate = 1)', 'Weibull(0.5, 1)', (2 * Math.exp(0.25)) / Math.sqrt(Math.PI), 0.25],
  ['density exp(-x) on [0, inf)', 'density exp(-x)*(1 + 1/(1 + x)) on [0, inf)', 1, Infinity],
  ['density 1 + 9*exp(-((x - 0.3)/1e-7)^2) on [0, 1]', 'Uniform(0, 1)', 10, 0.3],
  [
    'Gamma(0.5, rate = 1) on [0.5, inf)',
    'density x < 1 ? 0.01 : exp(-x) on (0, inf)',
    (100 * Math.exp(-0.5) * Math.sqrt(2 / Math.PI)) / 0.31731050786291415,
    0.5,
  ],
  ['Poisson(3)', 'Poisson(4)', Math.E, 0],
  ['weights [1, 2, 3]', 'weights [1, 1, 1, 1]', 3, 2],
])('the least bound of %s from %s, and its place', (target, proposal, bound, at) => {
  const report = reportOf(built(`x ~ ${target} using rejection from ${proposal}`));
  expectNear(report.bound, bound, 1e-7);
  expect(report.at).toBeCloseTo(at, 5);
});

test.each([
  ['Gamma(0.5, rate = 1)', 'density x < 1 ? x^-0.5 : exp(-x) on (0, inf)', 1 / Math.sqrt(Math.PI)],
  ['Normal(0, 1)', 'density abs(x) < 1 ? 1 : exp(-x^2/2)', 1 / Math.sqrt(2 * Math.PI)],
  ['density exp(-x^2/2)*(1 + sin(3*x)^2 + cos(5*x)^2)', 'density exp(-x^2/2)', 2.928502],
])('rounding far out does not raise the bound of %s from %s', (target, proposal, bound) => {
  expectNear(reportOf(built(`x ~ ${target} using rejection from ${proposal}`)).bound, bound, 1e-6);
});

const between = (least, most) => fc.integer({ min: 100 * least, max: 100 * most }).map((i) => i / 100);

test('no point lies above a bound that was reported', () => {
  const bump = fc.record({ place: between(-5, 5), width: between(-4, 0).map((k) => 10 ** k), height: between(0.1, 5) });
  fc.assert(
    fc.property(
      fc.array(bump, { minLength: 1, maxLength: 4 }),
      between(0, 9),
      between(-2, 2),
      between(1, 4),
      (bumps, ripple, centre, scale) => {
        const terms = bumps.map(({ place, width, height }) => `${height}*exp(-((x - ${place})/${width})^2)`);
        const target = (x) =>
          (2 + Math.sin(ripple * x)) *
          bumps.reduce((sum, { place, width, height }) => sum + height * Math.exp(-(((x - place) / width) ** 2)), 0);
        const ratio = (x) => target(x) * (1 + ((x - centre) / scale) ** 2);
        const text = `x ~ density (2 + sin(${ripple}*x))*(${terms.join(' + ')}) using rejection from density 1/(1 + ((x - ${centre})/${scale})^2)`;
        const { bound, at } = reportOf(built(text));
        const points = bumps.flatMap(({ place, width }) =>
          Array.from({ length: 2001 }, (_, i) => place + (width * (i - 1000)) / 300),
        );
        expect(Math.max(...points.map(ratio), ratio(at))).toBeLessThanOrEqual(bound);
        expectNear(ratio(at), bound, 1e-5);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['Beta(2, 6)', 'Uniform(0, 1) bound 1', /too small: the least is 2.8131\d+, reached at x = 0.166667/],
  ['Normal(1, 1)', 'Normal(0, 1)', /too light: .* as x → inf/],
  ['Gamma(2.5, rate = 1)', 'Gamma(2, rate = 1)', /too light/],
  ['Gamma(1.05, rate = 1)', 'density x < 1 ? 1 : exp(-x) on (0, inf)', /too light/],
  ['Gamma(2, rate = 1)', 'density min(1, 2*exp(-x)) on (0, inf)', /too light/],
  ['Poisson(4)', 'Poisson(3)', /too light/],
  ['Gamma(0.5, rate = 1)', 'Exponential(rate = 0.5)', /unbounded near x = 0/],
  ['Normal(0, 1)', 'density abs(x - 1)*exp(-abs(x))', /unbounded near x = 1/],
  ['Normal(0, 1)', 'density (abs(x) > 0.5)/(1 + x^2)', /zero at x = 0/],
  ['Normal(0, 1)', 'Uniform(-3, 3)', /never draws x in \(-inf, -3\] and \[3, inf\), where 0.0027/],
  ['Normal(0, 1)', 'Normal(0, 1e7)', /1e7 trials .* limit of 1,000,000/],
  ['Poisson(1)', 'Exponential(rate = 1)', /both be discrete/],
])('%s from %s is refused', (target, proposal, message) => {
  expect(() => built(`x ~ ${target} using rejection from ${proposal}`)).toThrow(message);
});

test('a refusal can be drawn, with the interval at fault and the law that would come out', () => {
  expect.hasAssertions();
  try {
    built('x ~ density 2*x on [0, 1] using rejection from Uniform(0, 1) bound 1');
  } catch (error) {
    const { faults, actual } = refusedPicture(error);
    expect(faults).toEqual([[expect.closeTo(0.5, 1), 1]]);
    expect(error.span).toEqual({ start: 67, end: 68 });
    expectNear(actual.at(-1)[1], 4 / 3, 1e-3);
  }
});

test("tuning finds the Erlang's best rate", () => {
  const text = 'param b = 1 in [0.2, 2.9]; x ~ Gamma(3.7, rate = 3) using rejection from Gamma(3, rate = b)';
  expectNear(tune({ text }, 'b').value, (3 * 3) / 3.7, 1e-4);
  expect(() => tune({ text }, 'c')).toThrow('nothing to tune');
});

test('every component of a vector that is accepted together has the target law', () => {
  const plan = planOf('x[4] ~ density 2*x on [0, 1] using rejection from Uniform(0, 1)');
  const columns = plan.drawing(['x'], {}, true).draw(keyOf(1), 4096);
  expect(columns).toHaveLength(4);
  for (const column of columns)
    expectFit(
      column,
      [0.2, 0.5, 0.8].map((x) => [x, x * x]),
    );
});
