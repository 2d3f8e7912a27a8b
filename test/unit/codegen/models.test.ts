import { describe, expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { sourceOf } from '../../../src/core/kernel/random';
import { exportCode } from '../../../src/core/reports/exportCode';
import models from '../../fixtures/models.json';
import { TEXTBOOK } from '../../fixtures/textbook';
import { expectFit } from '../../support/assertions';
import { scripted } from '../../support/draws';
import { everyVariable, exportedDraws, importExported, TARGETS } from '../../support/exported';
import { LAWS } from '../../fixtures/forms';
import families from '../../fixtures/families.json';

const closed = ([model, places, cdf]) => ({ model, cdf: places.map((x) => [x, cdf(x)]) });
const { exp, log, min } = Math;

/** Closed forms, for the statements that the fixtures lack. */
const FURTHER = [
  ['b[3] ~ Bernoulli([0.1, 0.2, 0.7]); s = sum(b)', [0, 2], (s) => (s ? 1 - 0.014 : 0.216)],
  ['u[3] ~ Uniform(); k ~ DiscreteUniform(1, 3); t = order(u, k)', [0.2, 0.7], (t) => t],
  ['u[2] ~ Uniform(); v = variance(u)', [0.02, 0.18], (v) => 1 - (1 - Math.sqrt(2 * v)) ** 2],
  ['n ~ DiscreteUniform(1, 2); u[n] ~ Uniform(); m = max(u)', [0.2, 0.7], (m) => (m + m * m) / 2],
  ['n ~ DiscreteUniform(1, 2); u[n] ~ Uniform(); m = median(u)', [0.2, 0.4], (m) => (m + 2 * m * m) / 2],
  ['n ~ Bernoulli(0.5); u[n] ~ Uniform(); p = product(u)', [0.2, 0.7], (p) => p / 2],
  ['s ~ Normal(); given s > 0; x ~ Uniform(0, s); y = x/s', [0.2, 0.7], (y) => y],
  ['a ~ Uniform(); k ~ weights [a, 1 - a, 1]', [0, 1], (k) => (k + 1) / 4],
  [
    't ~ Uniform(); draw0_uniform = t; k ~ weights [draw0_uniform, 1 - t, 1 + t*t - t^2, 1, 2 - 2*t, 2*t]',
    [0, 3],
    (k) => (k ? 0.6 : 0.1),
  ],
  ['a ~ Uniform(1, 2); x ~ quantile p^a; y = x^(1/a)', [0.2, 0.7], (y) => y],
  ['x, y ~ MultivariateNormal([0, 0], [[1, 0.5], [0.5, 1]]); q = x*y > 0', [0], () => 1 / 3],
  ['u ~ Uniform(); y = quantile(Gamma(2, rate = 1), u)', [0.3, 2, 6], (y) => 1 - (1 + y) * exp(-y)],
  ['u ~ Uniform(); k = qbinom(u, 2, 0.5)', [0, 1], (k) => (k ? 0.75 : 0.25)],
  ['s ~ Uniform(1, 2); u ~ Uniform(); y = qexp(u, s)*s', [0.3, 2], (y) => 1 - exp(-y)],
  ['x ~ Exponential with median = log(2)', [0.3, 2], (x) => 1 - exp(-x)],
  ['x ~ Exponential fit [0.5, 1.5]', [0.3, 2], (x) => 1 - exp(-x)],
  // Normal scores with correlation 1/2 have rank correlation (6/π) asin(1/4), and agree in sign with probability 2/3.
  ['x ~ Laplace(0, 1); y ~ StudentT(3); correlate x, y = 6/pi*asin(1/4); q = x*y > 0', [0], () => 1 / 3],
  ['x ~ Normal(); y ~ Normal(); t = atan2(y, x)', [-2, 1], (t) => 0.5 + t / (2 * Math.PI)],
  ['x ~ Normal(); y ~ Normal(); r = hypot(x, y)', [0.5, 2], (r) => 1 - exp(-(r * r) / 2)],
  ['a, b, c ~ Dirichlet([1, 1, 1])', [0.2, 0.7], (c) => 1 - (1 - c) ** 2],
  ['u[2] ~ Uniform(); s = sum(u) using ziggurat; t = 2*s', [1, 2], (t) => (t * t) / 8],
  ['u ~ Uniform(); y = gammaincc(1, u); z = -log(y)', [0.2, 0.7], (z) => z],
  ['u ~ Uniform(800, 801); y = exp(u)/exp(800); z = log(y)', [0.2, 0.7], (y) => y],
  ['x ~ density gammaincc(1, x) on [0, inf)', [0.1, 9], (x) => 1 - exp(-x)],
  [
    'int ~ Uniform(); count ~ Uniform(0, int); λ = count; exp = min(λ, 2); rng = exp; end = rng',
    [0.2, 0.7],
    (x) => min(1, x - x * log(x)),
  ],
];

const CASES = [
  ...models.filter(({ model }) => !/^\w ~[^;\n]*$/.test(model)),
  // Two of the exercises have conditions that hold too seldom to be drawn often.
  ...[
    ...Object.values(TEXTBOOK)
      .flat()
      .filter(([text, places]) => places.length > 0 && !/s < 22|< 0.002/.test(text)),
    ...LAWS,
    ...FURTHER,
  ].map(closed),
  ...families
    .filter(({ model }) => !/ on |VonMises|Zipf|Hyperg/.test(model))
    .map(({ model, cdf }) => ({ model: `zero ~ weights [1]\n${model.replace(/\)$/, ' + zero)')}`, cdf })),
];

const OUT_OF_RANGE = [
  's ~ Uniform(-1, 1); x ~ Normal(0, s)',
  's ~ Uniform(-1, 1); x ~ Gamma(s, rate = 1); y = x > 1',
  's ~ Uniform(-1, 1); k[3] ~ Poisson(s); y = max(k)',
  's ~ Uniform(0, 2); k ~ Binomial(3, s); given k >= 0 and k < 9; y = k',
  'n ~ weights [1, 1] at [-1, 2]; c[n] ~ Normal(); t = sum(c)',
  'n ~ weights [1, 1] at [0, 2]; c[n] ~ Normal(); t = median(c)',
];

// A dialect differs only in how it compiles, which a fifth of the cases shows.
describe.each(TARGETS)('exported $label', (target) => {
  const cases = CASES.filter((_, i) => !['C++', 'TypeScript'].includes(target.label) || i % 5 === 0);

  test.skipIf(!target.command)('draws whole models rightly', { timeout: 600_000 }, () => {
    const wrong = exportedDraws(
      target,
      cases.map(({ model }) => ({ text: model, layers: 32 })),
      20_000,
    ).flatMap((values, i) => {
      try {
        return (expectFit(values, cases[i].cdf), []);
      } catch {
        return [cases[i].model];
      }
    });
    expect(wrong).toEqual([]);
  });

  // Half of the draws are NaN. The limits are 6.3 standard deviations away, for a false alarm in 3e9.
  test.skipIf(!target.command)('gives NaN where a drawn parameter leaves its range', () => {
    exportedDraws(
      target,
      OUT_OF_RANGE.map((text) => ({ text, layers: 8 })),
      4000,
    ).forEach((values, i) =>
      expect(Math.abs(values.filter(Number.isNaN).length - 2000), OUT_OF_RANGE[i]).toBeLessThan(200),
    );
  });

  test.skipIf(!target.command)('gives every variable of one draw', () => {
    const text = 'a ~ Uniform(); u[3] ~ Uniform(0, a); given a > 0.5; s = sum(u)';
    const rows = everyVariable(target, { text }, ['a', 'u', 's'], 50);
    expect(rows.length).toBe(250);
    for (let i = 0; i < 250; i += 5) {
      const [a, u, v, w, s] = rows.subarray(i);
      expect([a > 0.5, Math.max(u, v, w) < a]).toEqual([true, true]);
      expect(u + v + w).toBeCloseTo(s, 14);
    }
  });
});

test("the code has the model's statements and names", () => {
  const { source } = exportCode({
    text: 'n ~ Poisson(3)\nclaim[n] ~ Gamma(2, scale = 5)\ntotal = sum(claim)',
    language: 'c',
  });
  expect(source).toMatch(/\/\/ n ~ Poisson\(3\)\n {2}const double n = /);
  expect(source).toMatch(/sum_claim \+= claim;/);
  expect(source).not.toMatch(/calloc/);
});

describe('the fallback', () => {
  const text = 'x ~ density gammaincc(1, abs(x))';

  test('states its error, and keeps to it', async () => {
    expect(exportCode({ text, language: 'r' }).source).toMatch(/at most 1e-10 in probability\.\n/);
    const [sample, source] = [await importExported({ text }), sourceOf(keyOf(1))];
    for (let i = 0; i < 5000; i++) {
      const [side, v] = [source.uniform(), 0.001 + 0.999 * source.uniform()];
      const x = sample(scripted(side, v).uniform);
      expect(Math.abs(Math.exp(-Math.abs(x)) / 2 - v / 2)).toBeLessThan(1e-10);
      expect(x < 0).toBe(side < 0.5);
    }
  });

  test('has tails that go on', async () => {
    const sample = await importExported({ text });
    // Each zero makes the uniform 1,024 times as small.
    expect(sample(scripted(0.9, ...new Array(90).fill(0), 0.5).uniform)).toBeCloseTo(901 * Math.LN2, 2);
  });
});
