// Functions of one variable, where they cancel, overflow or run out of doubles. The references are closed forms.
import { expect, test } from 'vitest';
import { momentsOf } from '../../../src/core/laws/common/moments';
import { statedAtoms, statedQuantile } from '../../../src/core/laws/common/stated';
import { describe } from '../../../src/core/reports/describe';
import { createSampler } from '../../../src/library';
import { expectNear, expectWithin } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

const [NORMAL, UNIFORM, POISSON] = ['x ~ Normal(0, 1)', 'u ~ Uniform(0, 1)', 'k ~ Poisson(3)'];
const PHI_1 = 0.8413447460685429;

test.each([
  ['(x + abs(x))/2', [[0, 0.5]], 1, PHI_1],
  ['x - min(x, 1)', [[0, PHI_1]], 1, 0.9772498680518208],
  [
    'x/abs(x)',
    [
      [-1, 0.5],
      [1, 0.5],
    ],
    0,
    0.5,
  ],
  [
    'x/sqrt(x^2)',
    [
      [-1, 0.5],
      [1, 0.5],
    ],
    0,
    0.5,
  ],
  ['x^2 - x*abs(x)', [[0, 0.5]], 2, PHI_1],
  ['x^2', [], 1, 2 * PHI_1 - 1],
  ['1 - x^4', [], 0, 2 - 2 * PHI_1],
  ['x^2 - log(1 + x^2)', [], 1 - Math.LN2, 2 * PHI_1 - 1],
  ['sqrt(1 - min(x^2, 1))', [[0, 2 - 2 * PHI_1]], 0, 2 - 2 * PHI_1],
])('%s of a normal has its atoms, and no others', (formula, atoms, y, p) => {
  const law = lawOf(`${NORMAL}; y = ${formula}`);
  expect(statedAtoms(law)).toEqual(atoms.map(([at, mass]) => ({ at, mass: expect.closeTo(mass, 9) })));
  expectNear(law.cdf(y), p);
});

test('the ratio of two gammas of a tiny shape is a beta', () => {
  const { law } = planOf('a ~ Gamma(0.01, rate = 1); b ~ Gamma(0.01, rate = 1); y = a/(a + b)').truth();
  // SciPy's beta.cdf(0.3, 0.01, 0.01). The variance is 1/(4 × 1.02).
  expectWithin(law.cdf(0.3), 0.49582, 2e-5);
  expectNear(momentsOf(law).mean, 0.5, 1e-3);
  expectNear(momentsOf(law).variance, 1 / 4.08, 1e-3);
});

test.each([
  [`${UNIFORM}; y = -log(u)`, 0, Infinity],
  [`${UNIFORM}; y = log(u/(1 - u))`, -Infinity, Infinity],
  [`${UNIFORM}; y = tan(pi*(u - 0.5))`, -Infinity, Infinity],
  [`${UNIFORM}; y = log(u + 2^-70)/log(2)`, -70, 0],
  [`${UNIFORM}; y = floor(6*u) + 1`, 1, 6],
  [`${UNIFORM}; y = ceil(6*u)`, 1, 6],
  [`${UNIFORM}; y = u*(1 - u)`, 0, 0.25],
  [`${NORMAL}; y = floor(x)`, -Infinity, Infinity],
  [`${NORMAL}; y = 1/x`, -Infinity, Infinity],
  [`${NORMAL}; y = exp(x)`, 0, Infinity],
  [`${NORMAL}; y = x/(1 + abs(x))`, -1, 1],
  [`${NORMAL}; y = x - floor(x)`, 0, 1],
  [`${NORMAL}; y = 5*(x == 0)`, 0, 0],
  [`${POISSON}; y = k + 1`, 1, Infinity],
  [`${POISSON}; y = (k - 100)^2`, 0, Infinity],
  [`${POISSON}; y = mod(k, 3)`, 0, 2],
  ['x ~ density max(0, abs(x) - 1) on [-2, 2]; y = x^2', 1, 4],
  ['x ~ density max(0, 1 - abs(x))', -1, 1],
  ['x ~ density exp(x - exp(x))', -Infinity, Infinity],
  ['x ~ density (x > 0) * exp(-x - 1/x)', 0, Infinity],
  ['k ~ pmf choose(10, k)', 0, 10],
  ['k ~ Binomial(2000, 0.5)', 0, 2000],
])('the support of "%s"', (text, from, to) => {
  const law = lawOf(text);
  expect([law.convexSupport(), [0, 1].map((p) => statedQuantile(law, p).value)]).toEqual([
    [from, to],
    [from, to],
  ]);
});

test.each([
  ['k ~ Binomial(10, 0.5); y = 0.1*k', 0.3, 176 / 1024],
  ['k ~ Binomial(10, 0.5); y = 0.1*k - 0.3', 0, 176 / 1024],
  ['k ~ Binomial(10, 0.5); y = (1/49)*k', 3 / 49, 176 / 1024],
  ['a ~ Binomial(3, 0.5); b ~ Binomial(3, 0.5); y = 0.1*a + 0.1*b', 0.3, 42 / 64],
  ['k ~ DiscreteUniform(1, 1e6); y = 0.1*k', 0.3, 3e-6],
  [`${UNIFORM}; y = 0.1*floor(10*u)`, 0.3, 0.4],
  ['k ~ Bernoulli(0.5); y = exp(-100*k)', 0, 0],
])('in "%s" the CDF at %d is that on paper', (text, y, p) => expectNear(describe({ text, cdf: [y] }).cdf[0], p));

test('atoms that are equal on paper are listed as one', () => {
  const { atoms } = describe({ text: 'a ~ Binomial(3, 0.5); b ~ Binomial(3, 0.5); y = 0.1*a + 0.1*b' });
  expect(atoms.map(({ at }) => at)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
  expectNear(createSampler('k ~ Binomial(10, 0.5); y = 0.1*k').law.pdf(0.3), 120 / 1024);
});

test.each([
  [`${POISSON}; y = 1/k`, /y is infinite when k = 0: it takes a division by zero/],
  [`${POISSON}; y = 2 + k^-2`, /a division by zero/],
  [`${POISSON}; y = log(k)`, /the logarithm of zero/],
  [`${NORMAL}; y = 1/floor(x)`, /a division by zero/],
  [`${NORMAL}; ${POISSON}; y = x/k`, /k = 0.*a division by zero/],
  [`${NORMAL}; y = sqrt(x)`, /undefined .* a root of a negative number/],
])('the law and the draws of "%s" are refused alike', (text, message) => {
  expect(() => lawOf(text).cdf(1)).toThrow(message);
  expect(() => drawsOf(planOf(text).build({}).sampler, 1000)).toThrow(message);
});

test('a division by zero comes with its probability', () => {
  expect(() => lawOf(`${POISSON}; y = 1/k`)).toThrow('with probability 0.0498');
});

const chain = (length, step) =>
  `x0 ~ Normal(0, 1)\n${Array.from({ length }, (_, i) => `x${i + 1} = ${step(`x${i}`)}`).join('\n')}`;

test('a long chain of statements has its law', () => {
  const { mean, variance } = describe({ text: chain(5000, (x) => `0.9999*${x} + 1`) });
  expectNear(mean, (1 - 0.9999 ** 5000) / 1e-4);
  expectNear(variance, 0.9999 ** 10_000, 1e-7);
  // Each step is odd and rises, so the median stays at 0.
  expectNear(lawOf(chain(3000, (x) => `asinh(${x})`)).cdf(0), 0.5);
});

test.each([
  'u ~ Uniform(0, 1); v ~ Uniform(0, 1); w = (u*1e-200)*(v*1e-200)*1e300',
  'u ~ Uniform(0, 1); v ~ Uniform(0, 1); w = (u*1e200)*(v*1e200)*1e-300',
  'u[1000] ~ Uniform(0, 1); w = log(product(u))',
  'u ~ Normal(0, 1); v ~ Normal(0, 1); w = log(exp(800 + u) + exp(800 + v))',
])('the law of %j is out of reach, since a part leaves the doubles', (text) => {
  expect(() => lawOf(text)).toThrow('beyond the range of doubles');
});
