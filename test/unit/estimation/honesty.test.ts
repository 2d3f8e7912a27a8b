// No error bar where none can hold, and a cause for each method that cannot apply.
import { expect, test } from 'vitest';
import { binomialInterval, studentsT } from '../../../src/core/estimation/intervals';
import { describe } from '../../../src/core/reports/describe';
import { paretoShape } from '../../../src/core/statistics/tailFit';
import { expectNear, expectWithin } from '../../support/assertions';
import { answerOf, expectHolds } from '../../support/estimates';

const Z = 'z ~ Normal(0, 1); estimate';
const WITH_TRUTH = { truthWork: 2e6 };

test.each([
  ['plain', 1],
  ['sobol', 1],
  ['antithetic', 2],
])('an event that %s draws never see gets an upper bound', (method, together) => {
  const { value, standardError, interval, warnings } = answerOf(`${Z} P(z > 7) using ${method}`, 65_536);
  expect([value, standardError, interval[0]]).toEqual([0, null, 0]);
  expectNear(interval[1], 1 - 0.025 ** (together / 65_536));
  expect(warnings[0]).toMatch('never seen in 65,536 draws');
});

test('one that always holds gets a lower bound', () =>
  expectNear(answerOf(`${Z} P(z < 7)`, 1000).interval[0], 0.025 ** (1 / 1000)));

test.each([
  ['x ~ Cauchy(0, 1); estimate E(x)', WITH_TRUTH, 'the mean does not exist'],
  ['x ~ Cauchy(0, 1); estimate E(x)', {}, 'a few draws carry the sum'],
  ['x ~ Pareto(1.9); estimate E(x)', WITH_TRUTH, 'have an infinite variance'],
  ['x ~ Pareto(1.3); estimate E(x) using sobol', {}, 'a few draws carry the sum'],
  ['x ~ StudentT(3); estimate Var(x)', WITH_TRUTH, 'have an infinite variance'],
  ['x ~ LogNormal(0, 5); estimate E(x)', {}, 'a few draws carry the sum'],
  [`${Z} E(max(z - 7, 0))`, {}, 'every draw gave the same value'],
  [`${Z} E(z + 1e12*(z > 6))`, WITH_TRUTH, 'lies where no draw has fallen'],
  [`${Z} E(max(z, -6)) using control z`, {}, 'the control accounts for all'],
  [`${Z} quantile(z, 1e-6)`, {}, 'too few draws lie beyond'],
  [`${Z} P(z > 7) using importance z ~ Normal(0, 1.1)`, {}, 'they show no error'],
  [`${Z} P(abs(z) > 4) using importance z ~ Normal(4, 1)`, WITH_TRUTH, 'no draw has fallen|missed a part'],
  [
    `${Z} E(z^2) using importance z ~ Normal(0, 0.7)`,
    {},
    'weights have an infinite variance.*effective number of weights is [\\d,]+ of 65,536',
  ],
  ['x ~ Cauchy(0, 1); estimate P(x > 2) using importance x ~ Normal(0, 1)', {}, 'infinite variance'],
  ['x ~ Uniform(0, 1e200); estimate E(x^1.5)', {}, undefined],
])('%s has an error bar only if it can', (text, options, warning) => {
  const estimate = answerOf(text, 65_536, options);
  if (!warning) return expectHolds(estimate, 4e299);
  expect([estimate.standardError, estimate.interval]).toEqual([null, null]);
  expect(estimate.warnings[0]).toMatch(new RegExp(warning));
});

test('weights of infinite variance keep the error bar where the estimate does not need them', () => {
  const text = 'x ~ Exponential(rate = 1); estimate P(x < 0.01) using importance x ~ Exponential(rate = 100)';
  const estimate = answerOf(text, 65_536, WITH_TRUTH);
  expectHolds({ ...estimate, warnings: [] }, -Math.expm1(-0.01));
  expect(estimate.warnings[0]).toMatch('the weights have an infinite variance');
});

test('replicates that all agree do not pass for exact', () => {
  // One stratum in 2,048 holds the jump, and its point falls below that once in 2,000 replicates.
  const truth = (614 + 0.0005) / 2048;
  const { interval } = answerOf(`u ~ Uniform(0, 1); estimate P(u < ${truth}) using stratified`, 65_536);
  expect(interval[0]).toBeLessThan(truth);
  expect(interval[1]).toBeGreaterThan(truth);
  expect(interval[1] - interval[0]).toBeLessThan(2e-4);
});

test('a control gives few draws no error bar', () =>
  expect(answerOf(`${Z} E(exp(z)) using control z`, 200).warnings[0]).toMatch('too small an error'));

test('an interval allows for the rounding of terms that cancel', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { interval } = answerOf(`${Z} E(z) using antithetic`, 200, { seed });
    expect([interval[0] <= 0, interval[1] >= 0]).toEqual([true, true]);
  }
});

test('each of several proposals may have a support', () =>
  expectHolds(
    answerOf(
      'a ~ Exponential(rate = 1); b ~ Exponential(rate = 1); estimate P(a > 9 and b > 5) using importance a ~ Exponential(rate = 0.8) on (9, inf), b ~ density exp(-0.8*b), b > 5',
      4096,
    ),
    Math.exp(-14),
  ));

test('the variance of a fair coin has an error of the second order', () =>
  expectHolds(answerOf('k ~ Bernoulli(0.5); estimate Var(k)', 1000), 0.25));

test.each([
  [`${Z} E(z) using importance z ~ Exponential(rate = 1)`, 'misses part of the target: it never draws z in (-inf, 0]'],
  [`${Z} P(z > 4) using importance z ~ Uniform(4, 9)`, 'never draws z in [9, inf)'],
  [`${Z} E(z) using importance z ~ density (abs(z) > 1)/(1 + z^2)`, 'never draws z in [-1, 1]'],
  [`${Z} quantile(z, 0.99) using importance z ~ Exponential(rate = 1)`, 'misses part'],
  [`${Z} E(z) using importance z ~ Poisson(1)`, 'z is continuous, so its proposal must be too'],
  ['k ~ Poisson(3); estimate E(k) using importance k ~ Binomial(20, 0.2)', 'never draws k in [21, inf)'],
  ['k ~ Binomial(3, 0.5); estimate E(k) using importance k ~ weights [1, 1, 0, 1]', 'never draws k = 2'],
  ['x[3] ~ Normal(0, 1); estimate P(sum(x) > 5) using importance x ~ Exponential(rate = 1)', 'misses part'],
  [
    'm ~ Normal(0, 1); x ~ Uniform(m, m + 1); estimate E(x) using importance x ~ Uniform(-5, 5)',
    'the target may have mass',
  ],
  ['y ~ Normal(0, 1); z ~ Normal(0, 1); estimate E(z) using importance y ~ Normal(1, 1)', 'does not depend on y'],
  ['z ~ Normal(0, 1); y = 2*z; estimate E(y) using importance y ~ Normal(1, 1)', 'which y is not'],
  ['z ~ Normal(0, 1); y ~ Normal(z, 1); estimate E(y) using importance z ~ Normal(y, 1)', 'only the variables above z'],
  ['u ~ Uniform(0, 1); estimate P(u > 2) using importance', 'did not reach the event'],
  ['n ~ Poisson(3); x[n] ~ Normal(0, 1); estimate E(sum(x)) using sobol', 'x has a drawn length'],
  ['x, y ~ density x + y on [0, 1], [0, 1]; estimate E(y) using antithetic', 'analysed anew for each value of x'],
  ['x ~ Cauchy(0, 1); estimate P(x > 1) using control x', 'x has none'],
  ['x ~ StudentT(2); estimate P(x > 1) using control x', 'needs a finite variance'],
  ['x[6] ~ Normal(0, 1); estimate E(max(x)) using control sd(x)', 'the law of sd(x) is out of reach'],
  [`${Z} E(exp(z)) using control z, 2*z`, 'follows from the others'],
  [`${Z} median(z) using control z`, 'cannot apply to a quantile'],
  [`${Z} E(z | z > 9) using sobol`, 'the condition held in none'],
  [`${Z} E(z | z > 40) using importance z ~ Normal(40, 1)`, 'a probability under 1e-150'],
  [`${Z} E(sqrt(z) | z > 0) using antithetic; given sqrt(z) > 0`, 'also makes the rows that fail a condition'],
  [`${Z} P((z > 1) | (z < -1))`, '"or" in NumPy and R'],
  [`${Z} quantile(z, 97.5)`, 'between 0 and 1, not 97.5'],
  [`${Z} E(log(z))`, 'log(z) is undefined'],
  ['x[3] ~ Normal(0, 1); estimate P(x > 1)', 'x > 1 is a vector'],
])('%s is refused', (text, cause) => expect(() => answerOf(text, 65_536)).toThrow(cause));

test('a refusal for a law that is out of reach points to estimates', () =>
  expect(() => describe({ text: 'x[6] ~ Normal(0, 1); s = sd(x)' })).toThrow('use "estimate"'));

test.each([
  ['P(z > 7)', 1.279812543885835e-12],
  ['P(z > 1 | z > 0)', 0.31731050786291415],
  ['sd(2*z)', 2],
  ['quantile(exp(z), 0.975)', 7.099071384231335],
])('%s has its exact value beside it', (question, exact) =>
  expectNear(answerOf(`${Z} ${question}`, 1000, WITH_TRUTH).exact, exact, 1e-6),
);

// From SciPy's binomtest and t.
test.each([
  [3, 10, 0.06673951117773447, 0.6524528500599973],
  [7, 1e9, 2.8143630571e-9, 1.4422675309e-8],
  [998, 1000, 0.9927941610885, 0.9997576988831],
])('the interval of %d in %d', (hits, trials, ...ends) =>
  binomialInterval(hits, trials).forEach((end, side) => expectNear(end, ends[side], 1e-7)),
);

test("Student's t", () => {
  expectNear(studentsT(31), 2.0395134463964);
  expectNear(studentsT(2000), 1.961150826, 1e-6);
});

test.each([-0.3, 0.2, 0.8])('the shape %d is found from the quantiles of its law', (k) => {
  const values = Array.from({ length: 1000 }, (_, i) => Math.expm1(-k * Math.log1p(-i / 1000.5)) / k);
  expectWithin(paretoShape(values), k, 0.03);
});
