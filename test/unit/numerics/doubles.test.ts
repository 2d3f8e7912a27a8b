import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countBelow, countUpTo, logAdd, logSum, partialSums, roundest } from '../../../src/core/numerics/doubles';
import { boundary } from '../../../src/core/numerics/roots';
import { halves } from '../../../src/core/numerics/subdivision';
import * as W from '../../../src/core/numerics/wide';
import { expectNear } from '../../support/assertions';

const finite = fc.double({ noNaN: true, min: -(2 ** 1023), max: 2 ** 1023 });

test('bisection finds any double, at any scale, in under 80 halvings', () => {
  const property = fc.property(finite, (x) => {
    let calls = 0;
    const [, found] = boundary((probe) => (calls++, probe >= x), -Infinity, Infinity);
    expect([found + 0, calls < 80]).toEqual([x + 0, true]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('the halves of a run of whole numbers cover it once', () => {
  const property = fc.property(fc.integer(), fc.nat(), (from, length) => {
    const parts = halves(from, from + length, true);
    if (length === 0) return expect(parts).toEqual([]);
    const [[a, b], [c, d]] = parts;
    expect([a, c - b, d, a <= b && c <= d]).toEqual([from, 1, from + length, true]);
  });
  fc.assert(property, { seed: 1 });
});

test('sums of logarithms neither overflow nor lose a zero', () => {
  expectNear(logAdd(1000, 1000), 1000 + Math.LN2, 1e-15);
  expectNear(logSum([-1000, -1000 + Math.log(3), -Infinity]), -1000 + Math.log(4), 1e-15);
  expect([logAdd(-Infinity, -Infinity), logSum([])]).toEqual([-Infinity, -Infinity]);
});

test('partial sums keep terms that are under the rounding of the total', () => {
  expectNear(partialSums([1, ...new Array(10_000).fill(1e-17)]).at(-1) - 1, 1e-13, 0.01);
});

test('the two searches differ only on ties', () => {
  const counts = (count) => [0, 1, 2, 2.5, 9].map((x) => count([1, 2, 2, 3], x));
  expect([counts(countBelow), counts(countUpTo)]).toEqual([
    [0, 0, 1, 3, 4],
    [0, 1, 3, 3, 4],
  ]);
});

test('the roundest number has the fewest digits that are acceptable', () => {
  expect(roundest(Math.PI, (x) => Math.abs(x - Math.PI) < 0.002)).toBe(3.14);
});

test('extended range goes through an overflow and an underflow, and back', () => {
  const [huge, tiny] = [W.exp(W.wide(2000)), W.power(W.wide(-1e-200), W.wide(3))];
  expectNear(W.divide(W.add(huge, huge), huge).value, 2, 1e-12);
  expectNear(W.multiply(tiny, W.power(W.wide(1e300), W.wide(2))).value, -1, 1e-12);
  expect([W.less(tiny, W.ZERO), W.less(huge, W.multiply(huge, huge))]).toEqual([true, true]);
});
