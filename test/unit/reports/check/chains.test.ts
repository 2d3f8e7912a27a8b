import fc from 'fast-check';
import { expect, test } from 'vitest';
import { periodOf } from '../../../../src/core/statistics/chains';
import { checked } from '../../../support/checks';
import { gibbs, metropolis, normal, times, walk } from '../../../support/samplers';

const NORMAL = 'x ~ Normal(0, 1)';
const GAMMA = 'x ~ Gamma(3, rate = 1)';
const PAIR = 'x, y ~ MultivariateNormal([0, 0], [[1, 0.8], [0.8, 1]])';
const bell = (x) => (-x * x) / 2;
const asChain = (model, make, count = 50_000, names?) => checked(model, make, count, { isChain: true, names }).report;

const autoregression = (r) => (u) => {
  let x = normal(u);
  return () => (x = r * x + Math.sqrt(1 - r * r) * normal(u));
};
/** It multiplies by a log-normal factor, whose Hastings ratio is y/x. */
const byFactors = (hasRatio) =>
  metropolis(
    1,
    (u, x) => x * Math.exp(normal(u)),
    (x) => (hasRatio ? 3 : 2) * Math.log(x) - x,
  );

// The estimate's standard error is under 7% in each case, so 30% is passed less than once in 10,000 seeds.
test.each([0, -0.5, 0.5, 0.9, 0.99])('the effective number at a correlation of %d is n(1 - r)/(1 + r)', (r) => {
  const { verdict, chain } = asChain(NORMAL, autoregression(r), 400_000);
  expect(verdict).toBe('pass');
  expect(Math.abs(chain.effectiveDraws / ((400_000 * (1 - r)) / (1 + r)) - 1)).toBeLessThan(0.3);
});

test.each([
  [NORMAL, walk(1, bell)],
  [NORMAL, walk(1, bell, 200)],
  [GAMMA, byFactors(true)],
  [
    'k ~ DiscreteUniform(1, 6)',
    metropolis(
      1,
      (u, k) => k + (u() < 0.5 ? 1 : -1),
      (k) => (k >= 1 && k <= 6 ? 0 : -Infinity),
    ),
  ],
])('a sound chain on "%s" passes as one, and is called one otherwise', (model, make) => {
  expect(asChain(model, make).findings).toEqual([]);
  const { report } = checked(model, make, 50_000);
  expect([report.verdict, report.slipKind]).toEqual(['fail', 'chain']);
  expect(report.findings.map(({ test: name }) => name)).toEqual(['serial dependence']);
});

test.each([
  ['no Hastings ratio', GAMMA, byFactors(false)],
  ['one mode of two', 'x ~ density exp(-x^2/2) + exp(-(x - 20)^2/2)', walk(1, bell)],
])('a chain with %s fails, and is not said to fit', (_, model, make) => {
  expect(asChain(model, make).verdict).toBe('fail');
  const { slip, lead } = checked(model, make, 50_000).report;
  expect([slip, lead.message]).toEqual([
    undefined,
    expect.stringMatching(/like the states of a chain.*do not fit as such/),
  ]);
});

test("Gibbs's chain is judged by its joint law", () => {
  expect(asChain(PAIR, gibbs(0.8), 20_000, ['x', 'y']).findings).toEqual([]);
  expect(asChain(PAIR, gibbs(0.8, true), 20_000, ['x', 'y']).lead.message).toMatch('rank correlation of x and y');
});

test('a state outside the support fails, though it is not among those that are judged', () => {
  const strayed = (u) => ((draw) => (_, i) => (i === 1000 ? -1 : draw()))(byFactors(true)(u));
  expect(asChain(GAMMA, strayed).lead.message).toMatch('1 value outside the support');
});

test('a chain of too few effective draws is untested, and one that never moves is said to', () => {
  expect(asChain(NORMAL, walk(0.01, bell), 5000)).toMatchObject({
    verdict: 'untested',
    untested: [expect.stringMatching('that takes some')],
  });
  expect(asChain(NORMAL, () => () => 0.123456789, 500).lead.message).toMatch('never moves');
});

test('draws that depend on one another only in pairs are no chain', () => {
  const paired = (u) => ((last) => (_, i) => (i % 2 ? 0.8 * last + 0.6 * normal(u) : (last = normal(u))))(0);
  expect(checked(NORMAL, paired, 20_000).report).toMatchObject({ verdict: 'fail', slip: undefined });
});

test('the period is the least that a plain search finds', () => {
  const lists = fc.tuple(fc.array(fc.nat(1), { minLength: 1, maxLength: 8 }), fc.nat(30), fc.nat(60));
  const property = fc.property(lists, ([cycle, length, changed]) => {
    const values = Float64Array.from({ length }, (_, i) => (i === changed ? 2 : cycle[i % cycle.length]));
    const periods = Array.from({ length: length >> 1 }, (_, i) => i + 1);
    expect(periodOf([values])).toBe(periods.find((p) => values.every((x, i) => i < p || x === values[i - p])));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([4, 32])('%d chains that take turns are told apart', (count) => {
  const inTurn = (u) =>
    (
      (chains) => (_, i) =>
        chains[i % count]()
    )(times(count, () => autoregression(0.9)(u)));
  const { verdict, chain } = asChain(NORMAL, inTurn, 200_000);
  expect([verdict, chain.chains]).toEqual(['pass', count]);
  expect(Math.abs(chain.effectiveDraws / (200_000 / 19) - 1)).toBeLessThan(0.3);
});

test('independent draws lose little by being taken for a chain', () => {
  const strides = times(
    20,
    (_, seed) => checked(NORMAL, autoregression(0), 1000, { isChain: true, seed }).report.chain.stride,
  );
  expect(strides.filter((stride) => stride > 1).length).toBeLessThan(5);
});

test('a chain that is far from the law fails, however slow it is', () =>
  expect(
    asChain(
      NORMAL,
      walk(0.01, (x) => bell(x - 100), 100),
      5000,
    ).lead.message,
  ).toMatch('half of the states of x'));

const radicalInverse = (i, base) => (i ? ((i % base) + radicalInverse(Math.floor(i / base), base)) / base : 0);

test.each([
  ["Weyl's", (i) => (i * Math.SQRT2) % 1],
  ["van der Corput's", (i) => radicalInverse(i, 2)],
  ["Halton's in base 3", (i) => radicalInverse(i, 3)],
])('%s sequence is not independent, but is no chain', (_, point) =>
  expect(checked('x ~ Uniform(0, 1)', () => (_, i) => point(i + 1), 50_000).report).toMatchObject({
    verdict: 'fail',
    slip: undefined,
  }),
);
