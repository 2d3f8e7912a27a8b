// A transform with "using" is drawn from its own true law. The references are closed forms.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unlessTooLong } from '../../../src/core/base/budget';
import { unlessRefused } from '../../../src/core/base/diagnostics';
import { drawable } from '../../../src/core/laws/tabulated/drawable';
import { bench } from '../../../src/core/reports/bench';
import { buildTable } from '../../../src/core/samplers/ziggurat/table';
import { expectFit, expectWithin } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';
import { anyModel, generated } from '../../support/models';

const { exp, log } = Math;

test.each([
  ['x[3] ~ Exponential(rate = 1); s = sum(x)', [0.3, 1, 3, 7, 12], (x) => 1 - exp(-x) * (1 + x + (x * x) / 2)],
  ['x[4] ~ Gamma(0.25); s = sum(x)', [1e-3, 0.3, 1, 7], (x) => 1 - exp(-x)],
  ['u[2] ~ Uniform(); s = product(u)', [1e-4, 0.1, 0.5, 0.9], (x) => x - x * log(x)],
  ['x[3] ~ Cauchy(); s = mean(x)', [-300, -1, 0.3, 50], (x) => 0.5 + Math.atan(x) / Math.PI],
  ['n ~ NegativeBinomial(1, 0.5); c[n] ~ Exponential(rate = 1); s = sum(c)', [0, 1, 4, 12], (x) => 1 - exp(-x / 2) / 2],
])('"%s" is drawn from a table', (model, places, cdf) => {
  for (const method of ['ziggurat', 'inversion']) {
    const plan = planOf(`${model} using ${method}`);
    const { sampler, setup } = plan.build({});
    expect([setup.method, plan.program.statementsFor(['s']).length]).toEqual([method, 1]);
    expectFit(
      drawsOf(sampler, 100_000),
      places.map((x) => [x, cdf(x)]),
    );
  }
});

// Each has a pole among few doubles, a mode at a jump, or a noisy sliver at an end.
test.each([
  'a ~ Exponential(rate = 2.6); s = Phi(a^3 - 0.3*a)',
  'a ~ Triangular(-1, 0, 2); b = exp((a > 0)/4); s = (b + a)/(1 + b)',
  'a ~ 0.25*Normal(3, 1) + 0.75*Skellam(0.7, 1); s = mod(a, 2)',
  'a ~ Uniform(-0.5, 3); s = exp(-a^2/2)',
])('the table of "%s" puts the mass where the law does', (model) => {
  const law = planOf(model).law();
  const places = [0.05, 0.3, 0.6, 0.9].map((p) => law.quantile(p) + 1e-6);
  const table = drawable(law, 's');
  for (const x of places) expectWithin(table.cdf(x), law.cdf(x), 1e-8);
  for (const method of ['ziggurat', 'inversion'])
    expectFit(
      drawsOf(planOf(`${model} using ${method}`).build({}).sampler, 100_000),
      places.map((x) => [x, law.cdf(x)]),
    );
});

test('the table of any law puts the mass where the law does, and passes the audit of a ziggurat', () =>
  fc.assert(
    fc.property(anyModel, (text) => {
      fc.pre(/; \w = [^;]*$/.test(text));
      const law = unlessTooLong(1e5, () => unlessRefused(() => planOf(text).law()));
      const table = law && unlessTooLong(2e5, () => unlessRefused(() => drawable(law, 's')));
      fc.pre(table !== undefined && table.kind !== 'discrete' && table.warnings.length === 0);
      for (const x of [0.05, 0.3, 0.6, 0.9].map((p) => law.quantile(p) + 1e-6))
        expectWithin(table.cdf(x), law.cdf(x), 1e-8 + law.errorAt(x) + table.errorAt(x));
      buildTable(table.kind === 'mixed' ? table.density : table, 64);
    }),
    generated(12),
  ));

test.each([
  ['u[2] ~ Uniform(); s = sum(u) using ziggurat; t = s + u[0]', 'lost its tie to u'],
  ['u[2] ~ Uniform(); s = sum(u) using ziggurat; given u[0] > 0.5; t = s', 'lost its tie to u'],
  ['u[2] ~ Uniform(); s = sum(u) using ziggurat; m = max(u) using ziggurat; t = s + m', 'which s needs too'],
  ['x[6] ~ Normal(); s = sd(x) using ziggurat', 'out of reach'],
  ['x[6] ~ Normal(); s = x^2 using ziggurat', 'is a vector'],
  ['d[6] ~ DiscreteUniform(1, 6); s = sum(d) using ziggurat', 'use alias or inversion'],
  ['x ~ Normal(); s = x^2 using rejection from Cauchy()', 'a proposal goes with a law'],
])('"%s" is refused', (text, why) => expect(() => planOf(text).build({})).toThrow(why));

test.each(['', ' using ziggurat'])('the benchmark sets the table beside the direct way%s', (clause) => {
  const { rows } = bench({ text: `u[3] ~ Uniform(); s = sum(u)${clause}`, seed: 1, layers: [256] });
  expect(rows[0].label).toBe('From its parts');
  expect(rows.map(({ method }) => method)).toContain('ziggurat');
  expect(rows.at(-1).label).toMatch(/^Ziggurat.*own law/);
});
