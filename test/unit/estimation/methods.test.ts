// Each method against true values from SciPy, and against what the textbooks say of it.
import { expect, test } from 'vitest';
import QUESTIONS from '../../fixtures/questions.json';
import { expectNear, expectWithin } from '../../support/assertions';
import { answerOf, expectHolds } from '../../support/estimates';

const CASES = QUESTIONS.flatMap(({ model, question, value, methods }) =>
  methods.map((method) => ({
    text: `${model}; estimate ${question} using ${method}`,
    value,
    isFound: method === 'importance',
  })),
);

test.each(CASES.filter(({ isFound }) => !isFound))('$text', ({ text, value }) =>
  expectHolds(answerOf(text, 16_384), value),
);

test.each(CASES.filter(({ isFound }) => isFound))('$text reaches 5%', { timeout: 60_000 }, ({ text, value }) => {
  const estimate = answerOf(text, 65_536);
  expectHolds(estimate, value);
  expect(estimate.standardError).toBeLessThan(0.05 * Math.abs(value));
  expect(estimate.searchDraws).toBeLessThanOrEqual(65_536);
});

const EXP = 'u ~ Uniform(0, 1); estimate E(exp(u))';
const VARIANCE = (Math.E ** 2 - 1) / 2 - (Math.E - 1) ** 2;

// The variance from 128 replicates is off by a factor of 2 less than once in a million seeds.
test.each([
  ['control u', VARIANCE / (VARIANCE - 12 * (1.5 - Math.E / 2) ** 2), 0.05],
  ['antithetic', VARIANCE / (VARIANCE + Math.E - (Math.E - 1) ** 2), 1],
])('the variance ratio of %s is that of theory', (method, ratio, tolerance) =>
  expectNear(answerOf(`${EXP} using ${method}`, 65_536).varianceRatio, ratio, tolerance),
);

test('the error of strata falls as N^-3/2', () => {
  // With n strata in each of R replicates, the variance is the mean of f'² over 12 n³ R.
  const { standardError, draws } = answerOf(`${EXP} using stratified`, 2 ** 20);
  expectWithin(Math.log(standardError), Math.log((Math.E ** 2 - 1) / 2 / (12 * (draws / 32) ** 3 * 32)) / 2, 0.8);
});

test('a shifted normal has the weights of theory', () => {
  // The mean of the squared term is e^9 P(Z > 6), and P(Z > 3) is 1.3498980e-3.
  const [square, p] = [Math.exp(9) * 9.8658765e-10, 1.349898e-3];
  const estimate = answerOf('z ~ Normal(0, 1); estimate P(z > 3) using importance z ~ Normal(3, 1)', 1e6);
  expectNear(estimate.effectiveDraws, (1e6 * p * p) / square, 0.02);
  expectNear(estimate.varianceRatio, (p * (1 - p)) / (square - p * p), 0.03);
});

test('even points take as many of the draws as suit them', () => {
  expect(answerOf(`${EXP} using sobol`, 1e6).draws).toBe(30 * 2 ** 15);
  expect(answerOf(`${EXP} using antithetic`, 1001).draws).toBe(996);
});

test.each([
  ['k ~ Poisson(2); x ~ Binomial(k, 0.5)', 'E(x)', 1],
  ['k ~ Uniform(1, 3); x ~ Gamma(k, rate = 2)', 'E(x)', 1],
  ['k ~ Bernoulli(0.5); x ~ density x^k on [0, 1]', 'E(x)', 7 / 12],
  ['m ~ Uniform(0, 1); x ~ quantile m + p^2', 'E(x)', 5 / 6],
  ['i, j ~ weights [[1, 2], [3, 4]]', 'E(i*j)', 0.4],
  ['x ~ 0.5*Poisson(2) + 0.5*Normal(4, 1)', 'E(x)', 3],
  ['u ~ Uniform(0, 1); x = u^2 using ziggurat', 'E(x)', 1 / 3],
  ['x[1100] ~ Uniform(0, 1)', 'E(mean(x)^2)', 0.25 + 1 / 13_200],
])('%s is drawn by inversion', (model, question, value) =>
  expectHolds(answerOf(`${model}; estimate ${question} using sobol`, 4096), value),
);

test.each([
  ['z ~ Normal(0, 1); estimate P(z > 7 | abs(z) > 5)', 1.2798125e-12 / (2 * 2.8665157e-7)],
  ['k ~ Poisson(3); estimate P(abs(k) >= 18)', 3.5715516e-9],
  ['x[3] ~ Normal(0, 1); estimate P(sum(x > 5) >= 1)', 8.5995447e-7],
])('the search passes over a way that cannot happen, and over a level stretch: %s', (text, value) =>
  expectHolds(answerOf(`${text} using importance`, 65_536), value),
);
