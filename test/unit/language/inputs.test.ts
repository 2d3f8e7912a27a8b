// Quantile functions, families that are picked by facts or by data, and correlations.
import { expect, test } from 'vitest';
import { valueOf } from '../../../src/core/formula/evaluate';
import { Cursor } from '../../../src/core/language/cursor';
import { parseFormula } from '../../../src/core/language/modelFormula';
import { parseModel } from '../../../src/core/language/parse';
import { describe } from '../../../src/core/reports/describe';
import { fitPictures, membersOf } from '../../../src/core/reports/members';
import { Program } from '../../../src/core/sampling/program';
import MEMBERS from '../../fixtures/members.json';
import { expectNear } from '../../support/assertions';
import { answerOf, expectHolds } from '../../support/estimates';

const parametersOf = (text, params?) => Object.values(membersOf(Program.of({ text, params }))[0].parameters);

test.each(MEMBERS.filter(({ law }) => law))('$law', ({ law, parameters }) => {
  const found = parametersOf(`x ~ ${law}`);
  parameters.forEach(
    (wanted, i) => wanted === null || expectNear(found[i], wanted, law.includes('mode = 4') ? 1e-5 : 1e-7),
  );
});

test.each(MEMBERS.filter(({ formula }) => formula))('$formula', ({ formula, value }) =>
  expectNear(valueOf(parseFormula(new Cursor(formula), new Set())), value, 1e-7),
);

test.each([
  ['u ~ Uniform(0, 1); t = qt(u, 4)', 0, 2],
  ['z ~ Normal(0, 1); k = qpois(Phi(z), 3)', 3, 3],
  ['z ~ Normal(0, 1); x = quantile(Gamma(2, scale = 3), Phi(z))', 6, 18],
  // The covariance of Z and Φ(Z) is 1/(2√π).
  ['u ~ Uniform(0, 1); x = qnorm(u) - 4*u', -2, 1 + 16 / 12 - 4 / Math.sqrt(Math.PI)],
  ['a ~ Normal(0, 1); b ~ Normal(1, 2); correlate a, b = 0.6; s = a + b', 1, 5 + 8 * Math.sin(0.1 * Math.PI)],
  ['a ~ Poisson(3); b ~ density b*exp(-b) on (0, inf); correlate a, b = -0.9', 2, 2],
  ['a ~ Exponential(rate = 1); b ~ Exponential(rate = 1); correlate a, b = -1; s = a + b', 2, 4 - Math.PI ** 2 / 3],
  ['x ~ Normal(0, 1); y ~ Normal(0, 1); r = hypot(x, y)', Math.sqrt(Math.PI / 2), 2 - Math.PI / 2],
])('the true law of %s', (text, mean, variance) => {
  const found = describe({ text });
  expectNear(found.mean, mean, 1e-7);
  expectNear(found.variance, variance, 1e-7);
});

// The angles' mean is the direction of their sum, and kappa solves I₁/I₀ = its length, by SciPy.
test.each([
  ['Uniform with mean = 1e7, sd = 0.01', [1e7 - 0.01 * Math.sqrt(3), 1e7 + 0.01 * Math.sqrt(3)], 1e-14],
  ['Normal with 2.5% = 99999.999, 97.5% = 100000.001', [1e5, 0.001 / 1.959963984540054], 1e-6],
  ['VonMises fit [3.0, -3.1, 2.9, -2.8, 3.1]', [3.132334178560412, 25.678063302962226], 1e-6],
  ['VonMises fit [0.1, 6.2, 0.3, 6.0, 0.2, 3.2]', [0.044494067681308695, 1.7334725230363734], 1e-6],
])('%s', (law, parameters, tolerance) =>
  parametersOf(`x ~ ${law}`).forEach((found, i) => expectNear(found, parameters[i], tolerance)),
);

test('a comma between thousands is told of among facts', () =>
  expect(() => parseModel('x ~ LogNormal with mean = 1,000, sd = 200')).toThrow('write 1000 or 1.000'));

// The mean is location + scale (Γ(1 - xi) - 1)/xi.
test('a GEV whose support starts at zero has its mean', () =>
  expectNear(describe({ text: 'x ~ GEV(100, 20, xi = 0.2)' }).mean, 116.4229713725303));

test('a quantile function takes shapes that are drawn', () => {
  expectHolds(answerOf('k ~ Uniform(1, 3); u ~ Uniform(0, 1); estimate E(qgamma(u, k, rate = 2))', 4096), 1);
  expectHolds(answerOf('m ~ Uniform(0, 50); z ~ Normal(0, 1); estimate Var(qpois(Phi(z), m) - m)', 4096), 25);
});

test.each([
  ['a', 'b', 0.6],
  ['a', 'c', -0.3],
  ['b', 'c', 0],
])('the rank correlation of %s and %s is the one asked for', (first, second, rho) => {
  const model =
    'a ~ Gamma(2); b ~ Uniform(0, 1); c ~ density 2*c on [0, 1]; correlate a, b = 0.6; correlate c, a = -0.3';
  const ranks = { a: 'cdf(Gamma(2), a)', b: 'b', c: 'c^2' };
  expectHolds(answerOf(`${model}; estimate E(12*${ranks[first]}*${ranks[second]} - 3) using sobol`, 65_536), rho);
});

test('facts follow their params, and a named list can be fitted', () => {
  expectNear(parametersOf('param m = 2; x ~ Gamma with mean = m and sd = 1', { m: 3 })[0], 9);
  expect(parametersOf('obs = [1, 2, 6]; x ~ Poisson fit obs')[0]).toBeCloseTo(3, 8);
});

test('many data are fitted as a few are', () => {
  const data = Array.from({ length: 5000 }, (_, i) => Math.exp(Math.sin(i) + i / 5000));
  const logs = data.map(Math.log);
  const mean = logs.reduce((a, b) => a + b) / logs.length;
  const [mu, sigma] = parametersOf(`x ~ LogNormal fit [${data}]`);
  expectNear(mu, mean, 1e-8);
  expectNear(sigma ** 2, logs.reduce((total, each) => total + (each - mean) ** 2, 0) / logs.length, 1e-8);
});

test('a Q–Q plot sets the data against the fitted quantiles', () => {
  const [{ quantiles }] = fitPictures(Program.of({ text: 'x ~ Uniform fit [4, 0, 1, 8]' }));
  expect(quantiles).toEqual([[1, 0], [3, 1], [5, 4], [7, 8]].map(([x, y]) => [expect.closeTo(x, 9), y])); // prettier-ignore
});

test.each([
  ['x ~ LogNormal with mean = 10, 95% = 25', /2 members have these facts: .*sigma = 0\.7.* is taken/],
  ['x ~ Normal with mean = 1, 95% = 3 on (0, inf)', /the facts are those of the whole Normal/],
])('%s is warned of', (text, warning) => expect(describe({ text }).warnings[0]).toMatch(warning));

const ABC = 'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1)';

test.each([
  ['x ~ Beta with mean = 0.5, sd = 0.6', 'no Beta has mean = 0.5 and sd = 0.6'],
  ['x ~ Gamma with mean = -1, sd = 1', 'no Gamma has'],
  ['x ~ Cauchy with mean = 0, sd = 1', 'no Cauchy has'],
  ['x ~ Gamma with mean = 3', 'Gamma has 2 parameters left, shape and rate, so it takes 2 facts here, not 1'],
  ['x ~ Normal with mean = 3, median = 3', 'does not single out one Normal'],
  ['x ~ Gamma with 5% = 4, 95% = 3', '95% must lie above 5%'],
  ['x ~ Gamma with mean = 3, sd = -1', 'the sd must be positive'],
  ['x ~ Gamma with meen = 3, sd = 1', '"meen" is no fact of Gamma'],
  ['x ~ Gamma with 100% = 3, sd = 1', 'between 0% and 100%'],
  ['x ~ Poisson with median = 3', 'Poisson is discrete'],
  ['x ~ Binomial with mean = 3, variance = 2.2', 'its n would be 11.25, which is not whole'],
  ['m ~ Uniform(1, 2); x ~ Gamma with mean = m, sd = 1', '"m" is drawn'],
  ['x ~ Normal fit [2, 2, 2]', 'does not converge'],
  ['x ~ NegativeBinomial fit [3, 2, 4, 3, 3]', 'does not converge'],
  ['x ~ Weibull fit [1, 2, -4]', 'number 3 is -4'],
  ['x ~ Poisson fit [1, 2.5]', 'must be whole'],
  ['x ~ Binomial fit [1, 2]', 'the n of Binomial is a count'],
  ['x ~ Binomial(n = 3) fit [1, 5]', 'can give all of these data'],
  ['u ~ Uniform(0, 2); x = qnorm(u)', 'no probability'],
  ['u ~ Uniform(0, 1); x = qgamma(u, -1)', 'must be positive'],
  [
    `${ABC}; correlate a, b = 0.9; correlate a, c = 0.9`,
    'cannot all hold in a Gaussian copula, since their matrix has a negative eigenvalue. That of b and c is not given',
  ],
  [`${ABC}; correlate a, b, c = -0.6`, 'cannot all hold'],
  [`${ABC}; correlate a, b = 1.2`, 'from -1 to 1'],
  [`${ABC}; correlate a, a = 0.2`, 'different variables'],
  [`${ABC}; correlate a, b = 0.2; correlate b, a = 0.3`, 'has been given already'],
  [`${ABC}; d = a + 1; correlate d, b = 0.2`, 'a law of their own'],
  [`${ABC}; d ~ Normal(a, 1); correlate d, b = 0.2`, 'depends on a'],
])('%s is refused', (text, cause) => expect(() => describe({ text })).toThrow(cause));

test.each([
  'param estimate = 2; param fit = 3; param with = 1; correlate = 4; x ~ Normal(estimate*fit/with - correlate, 1)',
  'param estimate = 2; estimate*exp(-(x - 2)^2)',
  'estimate ~ Normal(0, 1); quantile(a) = a + 2; qt(a) = a; x = quantile(qt(estimate))',
  'param q = 1; param t = 1; f(x) = \\exp(-qt(x - 2)^2)',
])('no new word is reserved: %s', (text) => expectNear(describe({ text }).mean, 2));

test.each([
  ['P(x > 1 | x > 0)', 'x > 0'],
  ['P(|x| > 1 | |x - 1| < 3)', '|x - 1| < 3'],
  ['P(x>1|x>0)', 'x>0'],
  ['E[2|x| given x > 0, x < 2]', 'x > 0, x < 2'],
  ['quantile(x | x > 0, 0.9)', 'x > 0'],
  ['P(2|x| > 1)', undefined],
])('the condition of %s', (question, condition) => {
  const text = `x ~ Normal(0, 1); estimate ${question}`;
  const span = parseModel(text).statements[1].condition?.span;
  expect(span && text.slice(span.start, span.end)).toBe(condition);
});

test.each([
  ['estimate P(x + 1)', 'that of a condition'],
  ['estimate x', 'expected P(…), E(…)'],
  ['estimate E(x)/2', 'one quantity'],
  ['estimate quantile(x)', 'a probability'],
  ['estimate E(x) using sobel', 'sobol'],
  ['estimate E(x) using control', 'using control x'],
  ['estimate E(x) using importance Normal(1, 1)', 'a variable and its proposal'],
])('"%s" is refused', (line, cause) => expect(() => parseModel(`x ~ Normal(0, 1); ${line}`)).toThrow(cause));

test('a question may follow a density that stands alone', () =>
  expectHolds(answerOf('f(x) = exp(-x^2/2); estimate E(x^2)', 10_000), 1));
