import { expect, test } from 'vitest';
import { checked } from '../../../support/checks';
import { exponential, gamma, normal, poisson, times, total, until } from '../../../support/samplers';

const PAIR = 'x, y ~ MultivariateNormal([0, 0], [[1, 0.9], [0.9, 1]])';
const DISC = 'x ~ Uniform(-1, 1); y ~ Uniform(-1, 1); given x^2 + y^2 < 1';
const SUM = 'x ~ Normal(0, 1); y ~ Normal(0, 1); z = x + y';
const CUBE = 'x ~ Uniform(0, 1); y ~ Uniform(0, 1); z ~ Uniform(0, 1)';

const judged = (model, row, count = 5000) => {
  const names = ['x', 'y', 'z'].slice(0, row(() => 0.5).length);
  return checked(model, (u) => () => row(u), count, { names }).report;
};
const correlated = (r) => (u) => ((x) => [x, r * x + Math.sqrt(1 - r * r) * normal(u)])(normal(u));
const withSum = (u) => ((x, y) => [x, y, x + y])(normal(u), normal(u));
const rounded = (row, decimals) => (u) => row(u).map((x) => Number(x.toFixed(decimals)));
const shares = (parts) => parts.map((part) => part / total(parts));

// Each of these is a false alarm once in a million seeds.
test.each([
  [PAIR, correlated(0.9), true],
  ['x ~ Gamma(2, rate = 1); y ~ Poisson(x)', (u) => ((x) => [x, poisson(u, x)])(gamma(u, 2)), true],
  [
    'x ~ Exponential(rate = 1); e ~ Normal(0, 1); y = 1 - x*e',
    (u) => ((x) => [x, 1 - x * normal(u)])(exponential(u)),
    true,
  ],
  ['x, y, z ~ Dirichlet([1, 2, 3])', (u) => shares([1, 2, 3].map((shape) => gamma(u, shape))), true],
  [
    'x, y ~ weights [[1, 0], [1, 2]]',
    (u) =>
      [
        [0, 0],
        [1, 0],
        [1, 1],
        [1, 1],
      ][Math.floor(4 * u())],
    true,
  ],
  [SUM, rounded(withSum, 3), true],
  ['x ~ Poisson(1); y ~ Bernoulli(0.3)', (u) => [poisson(u, 1), Number(u() < 0.3)], true],
  [
    DISC,
    (u) =>
      until(
        () => [2 * u() - 1, 2 * u() - 1],
        ([x, y]) => x * x + y * y < 1,
      ),
    false,
  ],
  [
    'x, y ~ density x + y on [0, 1], [0, 1]',
    (u) => ((pair) => (u() < 0.5 ? pair : pair.reverse()))([Math.sqrt(u()), u()]),
    false,
  ],
  // The earlier column tells something of m, which has no column.
  [
    'm ~ Normal(0, 1); x ~ Normal(m, 1); y ~ Normal(m, 1)',
    (u) => ((m) => [m + normal(u), m + normal(u)])(normal(u)),
    false,
  ],
  ['m ~ Normal(0, 1); x ~ Normal(m, 1); y = 2*m', (u) => ((m) => [m + normal(u), 2 * m])(normal(u)), false],
  // Rounding spoils the conditional CDFs here.
  ['x, y ~ MultivariateNormal([0, 0], [[1, 0.999], [0.999, 1]])', rounded(correlated(0.999), 1), false],
])('sound rows of "%s" pass', (model, row, isExact) => {
  const { findings, joint, untested } = judged(model, row);
  expect([findings, joint.ownDraws === undefined]).toEqual([[], isExact]);
  expect(untested.join()).toMatch('dependence too fine');
});

test.each([
  [
    PAIR,
    correlated(0),
    /rows have x .* and y .*, where \d+ were expected; the rank correlation of x and y is -?0(.0\d)?, and should be 0.89/,
  ],
  [PAIR, correlated(0.87), /x|y/],
  [
    'x ~ Normal(0, 1); y ~ Normal(0, 1)',
    (u) => ((x) => [x, u() < 0.5 ? x : -x])(normal(u)),
    /no row has x|rows have x/,
  ],
  [CUBE, (u) => ((x, y) => [x, y, (x + y) % 1])(u(), u()), /x, y and z do not depend/],
  [
    SUM,
    (u) => ((x, y) => [x, y, x - y])(normal(u), normal(u)),
    /z should follow from x and y, but 5,000 rows differ: in row 1/,
  ],
  [
    DISC,
    (u) =>
      times(
        2,
        () =>
          until(
            () => [2 * u() - 1, 2 * u() - 1],
            ([x, y]) => x * x + y * y < 1,
          )[0],
      ),
    /rows break "given/,
  ],
  [
    'm ~ Normal(0, 1); x ~ Normal(m, 0.02); y ~ Normal(m, 0.02)',
    (u) => ((m) => [m + 0.025 * normal(u), m + 0.025 * normal(u)])(normal(u)),
    /y, given the variables before it|x and y/,
  ],
  ['x ~ Gamma(2, rate = 1); y ~ Poisson(x)', (u) => [gamma(u, 2), poisson(u, gamma(u, 2))], /rank correlation/],
])('right marginals with a wrong joint law fail: %s', (model, row, message) => {
  const { verdict, lead, findings } = judged(model, row);
  expect([verdict, lead.message]).toEqual(['fail', expect.stringMatching(message)]);
  expect(findings.filter((finding) => /alone/.test(finding.message))).toEqual([]);
});

test('a wrong marginal is told by its name, and a missing value by its row', () => {
  expect(judged(PAIR, (u) => correlated(0.9)(u).map((x, j) => x + j)).lead.message).toMatch(/^in y alone, /);
  const { report } = checked(PAIR, (u) => (_, i) => (i === 6 ? [0, NaN] : correlated(0.9)(u)), 100, {
    names: ['x', 'y'],
  });
  expect(report.findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/1 value of y is NaN.*position 7/),
  ]);
});

test('one column of a joint law says what was not tested', () =>
  expect(checked(PAIR, (u) => () => normal(u), 100).report).toMatchObject({
    verdict: 'pass',
    untested: ['x, and its joint law with y'],
  }));

test('a row that breaks a condition fails, however few do', () => {
  const inDisc = (u) =>
    until(
      () => [2 * u() - 1, 2 * u() - 1],
      ([x, y]) => x * x + y * y < 1,
    );
  const { report } = checked(DISC, (u) => (_, i) => (i === 9 ? [0.8, 0.7] : inDisc(u)), 500, { names: ['x', 'y'] });
  expect(report.lead.message).toBe('1 row breaks "given x^2 + y^2 < 1": row 10 has x = 0.8 and y = 0.7');
  expect(judged(DISC, rounded(inDisc, 2)).findings).toEqual([]);
});

test.each([
  ['v[3] ~ Uniform(0, 1)', (u) => times(3, u), false],
  ['v[3] ~ Dirichlet([1, 2, 3])', (u) => shares([1, 2, 3].map((shape) => gamma(u, shape))), true],
])('each component of "%s" is held to its own law', (model, row, isExact) => {
  const names = ['v[0]', 'v[1]', 'v[2]'];
  const sound = checked(model, (u) => () => row(u), 2000, { names }).report;
  const strayed = checked(model, (u) => (_, i) => (i ? row(u) : [0.5, -0.5, 1]), 2000, { names }).report;
  expect([sound.findings, sound.joint.ownDraws === undefined]).toEqual([[], isExact]);
  expect(strayed.lead.message).toMatch('in v[1] alone, 1 value outside the support');
});

test('of whole numbers, the place that is told holds just the values that are off', () =>
  expect(judged('x ~ Poisson(2); y ~ Binomial(x, 0.4)', (u) => [poisson(u, 2), poisson(u, 0.8)]).lead.message).toMatch(
    /rows have x = 0 and y from 1 on, where 0 were expected/,
  ));

test('pairs that overlap are not independent rows', () => {
  const overlapping = (u) => ((last) => () => [last, (last = u())])(0.5);
  const { report } = checked('x ~ Uniform(0, 1); y ~ Uniform(0, 1)', overlapping, 2000, { names: ['x', 'y'] });
  expect(report.lead.message).toMatch("y and the next row's x");
});
