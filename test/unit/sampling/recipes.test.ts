import { expect, test } from 'vitest';
import shapes from '../../fixtures/drawn-shapes.json';
import { expectFit } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

const drawn = (text, count) => drawsOf(planOf(text).quickest().sampler, count);

// The parameter is drawn, though its only value is 1.
test.each(shapes)('$law is drawn rightly without a table', ({ law, cdf }) =>
  expectFit(drawn(`c ~ weights [1] at [1]; x ~ ${law}`, 1e6), cdf),
);

test('rows on both sides of a switch between methods keep their own parameter', () => {
  const offsets = drawn(
    'm ~ weights [1, 1, 1] at [0, 20, 1e6]; k ~ Poisson(m); z = m > 0 ? (k - m)/sqrt(m) : k',
    30_000,
  );
  expect(Math.max(...offsets.map(Math.abs))).toBeLessThan(7);
  // A third are 0 for m = 0, and Poisson(20) adds 0.0888/3.
  expectFit(
    offsets.map((z) => Number(z !== 0)),
    [[0.5, (1 + 0.08883531739208522 + 0.00039894) / 3]],
  );
});

test.each([
  ['p ~ weights [1, 1] at [0, 1]; k ~ Binomial(7, p); y = k - 7*p', 0],
  ['k ~ DiscreteUniform(0, 15); n ~ Binomial(10^k, 1); y = n - 10^k', 0],
  ['n ~ weights [1] at [0]; k ~ Binomial(n, 0.3)', 0],
  ['p ~ weights [1] at [1]; k ~ Geometric(p)', 1],
  ['p ~ weights [1] at [1]; k ~ NegativeBinomial(2, p)', 0],
])('"%s" is certain', (text, value) => expect(new Set(drawn(text, 5000))).toEqual(new Set([value])));

test.each([
  ['Normal(3, 2)', [[1, 0.15865525393145707], [3, 0.5], [6, 0.9331927987311419]]],
  ['Uniform(-1, 3)', [[0, 0.25], [2.6, 0.9]]],
  ['Gamma(2, scale = 5)', [[5, 1 - 2 / Math.E], [15, 1 - 4 * Math.exp(-3)]]],
  ['Pareto(3, scale = 2)', [[2.5, 0.488], [4, 0.875]]],
  ['Normal(1e9, 1)', [[1e9 - 1, 0.15865525393145707], [1e9, 0.5]]],
])('%s is drawn rightly from its standard member or its own table', (law, cdf) => expectFit(drawn(`x ~ ${law}`, 2e5), cdf)); // prettier-ignore

test('a model of many laws has the same law before and after it moves to large tables', () => {
  const values = drawn(
    'a ~ Normal(); b ~ Normal(); c ~ Normal(); d ~ Normal(); x ~ density exp(-x) on [0, inf)',
    2 ** 21,
  );
  for (const half of [values.subarray(0, 2 ** 20), values.subarray(2 ** 20)])
    expectFit(
      half,
      [0.01, 0.5, 2, 5, 8].map((x) => [x, -Math.expm1(-x)]),
    );
});
