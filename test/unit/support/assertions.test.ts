// A test helper that passes a wrong result hides every fault behind it.
import { expect, test } from 'vitest';
import { chiSquareTail, expectCdf, expectCounts, expectFit, expectNear } from '../../support/assertions';

const evenly = (count) => Array.from({ length: count }, (_, i) => (i + 0.5) / count);
const UNIFORM = [0.1, 0.5, 0.9].map((x) => [x, x]);
const tenths = (length) => new Array(length).fill(1 / length);

test('the χ² tail has its tabled values', () => {
  expectNear(chiSquareTail(9.210340372, 2), 0.01, 1e-8);
  expectNear(chiSquareTail(29.58829845, 10), 0.001, 1e-7);
});

test('right results pass', () => {
  expectCounts([5030, 4970, 0], [0.5, 0.5, 0]);
  expectCounts([1000, 0], [1, 0]);
  expectFit(evenly(1000), UNIFORM);
  expectCdf({ cdf: (x) => x }, UNIFORM);
  expectNear(1e-10, 0);
});

test.each([
  ['500 impossible draws', [5000, 5000, 500], [0.5, 0.5, 0]],
  ['one impossible draw', [5000, 5000, 1], [0.5, 0.5, 0]],
  ['too many in a sparse cell', [5000, 5000, 12], [0.5, 0.5 - 1e-5, 1e-5]],
  ['a wrong share', [5300, 4700], [0.5, 0.5]],
  ['a small error in every cell', tenths(100).map((_, i) => (i % 2 ? 1060 : 940)), tenths(100)],
  ['no draws', [0, 0], [0.5, 0.5]],
  ['too few draws to tell', [7, 3], [0.5, 0.5]],
  ['a single cell', [1000], [1]],
  ['a missing count', [500, undefined], [0.5, 0.5]],
  ['a missing cell', [500, 500], [0.5, 0.5, 0]],
  ['probabilities that do not sum to 1', [500, 500], [0.4, 0.4]],
  ['a probability that is no number', [500, 500, 0], [0.5, 0.5, null]],
])('expectCounts rejects %s', (_, counts, probabilities) => {
  expect(() => expectCounts(counts, probabilities)).toThrow();
});

test.each([
  ['another law', evenly(10_000).map((u) => u ** 1.1), UNIFORM],
  ['a draw outside the support', [...evenly(1000), 2], [...UNIFORM, [1, 1]]],
  ['a NaN', [...evenly(1000), NaN], UNIFORM],
  ['no draws', [], UNIFORM],
  ['no reference', evenly(1000), []],
])('expectFit rejects %s', (_, values, cdf) => expect(() => expectFit(values, cdf)).toThrow());

test.each([
  [null, 0],
  [undefined, 0],
  [NaN, 1],
  ['1', 1],
  [0, null],
  [1, Infinity],
  [1 + 2e-9, 1],
  [2e-20, 1e-20],
])('expectNear rejects %s for %s', (value, wanted) => expect(() => expectNear(value, wanted)).toThrow());

test.each([
  ['a small error', (x) => x + 2e-9, UNIFORM],
  ['null for zero', () => null, [[0, 0]]],
  ['no reference', (x) => x, []],
])('expectCdf rejects %s', (_, cdf, points) => expect(() => expectCdf({ cdf }, points)).toThrow());
