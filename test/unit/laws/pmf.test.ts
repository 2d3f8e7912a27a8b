// Pmfs whose far terms decide the answer. The references are closed forms.
import { expect, test } from 'vitest';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { expectFit, expectNear } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

const ZETA = { 0.5: -1.4603545088095868, 1.5: 2.612375348685488, 2.5: 1.341487257250917 };
const CUT_MEAN = (ZETA[1.5] - 2 / Math.sqrt(1e15)) / ZETA[2.5];

test.each([
  ['Yule and Simon', 'gamma(k)/gamma(k + 2.5) on [1, inf)', 3, null],
  ['the same by the beta function', 'beta(k, 2.5) on [1, inf)', 3, null],
  ['a ratio of factorials', 'k!/(k + 3)! on [0, inf)', 1, null],
  ['the negative binomial', 'choose(k + 4, k) * 0.5^k on [0, inf)', 5, 10],
  ['the same, far from zero', 'choose(k + 1e6, k) * 0.5^k on [0, inf)', 1e6 + 1, 2e6 + 2],
  ['the same by a negative n', 'choose(-2.5, k) * (-0.5)^k on [0, inf)', 2.5, 5],
  ['Borel', 'exp(-k/2) * (k/2)^(k - 1)/k! on [1, inf)', 2, 4],
  ['Poisson on all whole numbers', '5^k/k!', 5, 5],
  [
    'a long but finite tail',
    'k^-2.5 on [1, 1e15]',
    CUT_MEAN,
    (2 * Math.sqrt(1e15) + ZETA[0.5]) / ZETA[2.5] - CUT_MEAN ** 2,
  ],
])('%s has its moments, with no warning', (_, formula, mean, variance) => {
  const law = lawOf(`k ~ pmf ${formula}`);
  expect(law.warnings).toEqual([]);
  const found = momentsOf(law);
  expectNear(found.mean, mean, 1e-8);
  if (variance === null) expect(found.variance).toBeNull();
  else expectNear(found.variance, variance, 1e-8);
});

test.each([
  ['k ~ Binomial(1000, 0.5); y = 1.5^k * 0.6^(1000 - k)', 1.05 ** 1000],
  ['k ~ Geometric(0.5) on [1, 1000]; y = 2^k', 1000],
  ['k ~ Geometric(0.5); y = min(2^k, 2^100)', 101],
  ['k ~ Poisson(3); y = 10^k', Math.exp(27)],
  ['k ~ DiscreteUniform(1, 1e6); y = k == 7', 1e-6],
  ['k ~ DiscreteUniform(1, 1e6); y = 1/k^2', (Math.PI ** 2 / 6 - 1e-6) / 1e6],
  ['k ~ DiscreteUniform(1, 10001); y = (-1)^k', -1 / 10_001],
])('the mean in %s is summed where its own terms lie', (text, mean) => expectNear(momentsOf(lawOf(text)).mean, mean));

test('a function of a long run is taken at whole numbers only', () => {
  const step = lawOf('k ~ DiscreteUniform(1, 1e6); y = k <= 10');
  expect(step.atoms().map(({ at, mass }) => [at, Math.round(1e6 * mass)])).toEqual([
    [0, 999_990],
    [1, 10],
  ]);
  const saw = lawOf('k ~ DiscreteUniform(0, 999999); y = mod(k, 250000)');
  for (const y of [0, 7, 249_998]) expectNear(saw.cdf(y), (y + 1) / 250_000);
});

test.each([1e4, 1e6, 1e9])('the quantiles of %d equal values fall on the right side of a tie', (n) => {
  const law = lawOf(`k ~ DiscreteUniform(1, ${n})`);
  for (const p of [0.01, 0.1, 0.25, 0.5, 0.9]) expect(law.quantile(p)).toBe(Math.round(p * n));
});

test('mass beyond the last double counts, and noise in a long run is told', () => {
  const zeta = 100.57794333849687;
  expectNear(lawOf('k ~ pmf k^-1.01 on [1, inf)').logMass, Math.log(zeta));
  expect(lawOf('k ~ pmf 4e9^k/k! on [0, inf)').warnings).toEqual([expect.stringContaining('loses precision')]);
});

test("the Catalan numbers' law has its whole tail, and no mean", () => {
  const plan = planOf('k ~ pmf choose(2*k, k)/(4^k * (k + 1)) on [0, inf)');
  // P(K >= n) = choose(2n, n)/4^n
  const beyond = (n) => (1 - 1 / (8 * n) + 1 / (128 * n * n)) / Math.sqrt(Math.PI * n);
  const cdf = [1e3, 1e6, 1e9].map((n) => [n - 1, 1 - beyond(n)]);
  for (const [k, p] of cdf) expectNear(plan.law().cdf(k), p);
  expectFit(drawsOf(plan.build({}).sampler, 200_000), cdf);
  expect(momentsOf(plan.law()).mean).toBeNull();
});

test('a moment that rests on a tail which cannot be summed is left open', () => {
  expect(momentsOf(lawOf('k ~ pmf (mod(k, 2) == 0)/k^3 on [1, inf)')).variance).toBeUndefined();
});
