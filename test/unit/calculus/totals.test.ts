// Single sums and integrals against closed forms: each must lie within the error that it states.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sizeBoundOf } from '../../../src/core/calculus/sizeBound';
import { integralOf, sumOver, Unsettled } from '../../../src/core/calculus/totals';
import { reduce } from '../../../src/core/formula/reduce';
import { expectNear, expectWithin } from '../../support/assertions';
import { formulaOf } from '../../support/formulas';

const { atan2, cos, exp, log, PI, sin, sqrt } = Math;
const sum = (text, from, to) => sumOver(reduce(formulaOf(text)), 'x', from, to);
const integral = (text, from, to) => integralOf(reduce(formulaOf(text)), 'x', from, to);

/** Thousandths, which are typed as they are held. */
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);
const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 25 });

/** The closed form has a few roundings of its own. */
function expectValue({ wide, logError }, wanted, mostError = 1e-9) {
  expectWithin(wide.value, wanted, exp(logError) + 1e-14 * Math.abs(wanted));
  expect(exp(logError)).toBeLessThan(mostError * Math.max(1, Math.abs(wanted)));
}

describe('a series', () => {
  test('that is geometric, of either sign', () =>
    forAll(between(-0.999, 0.999), (r) => expectValue(sum(`(${r})^x`, 0, Infinity), 1 / (1 - r))));

  test('of damped waves', () =>
    forAll(between(0.1, 0.999), between(0.2, 3), (r, a) =>
      expectValue(sum(`${r}^x*sin(${a}*x)/x`, 1, Infinity), atan2(r * sin(a), 1 - r * cos(a))),
    ));

  test('that converges only by its signs', () =>
    forAll(between(0.2, 6), (a) => expectValue(sum(`sin(${a}*x)/x`, 1, Infinity), (PI - a) / 2)));

  test('over all whole numbers, by Jacobi’s transformation', () =>
    forAll(between(0.05, 20), (t) =>
      expectNear(
        sum(`exp(-pi*${t}*x^2)`, -Infinity, Infinity).wide.value,
        sum(`exp(-pi*x^2/${t})`, -Infinity, Infinity).wide.value / sqrt(t),
        1e-13,
      ),
    ));

  test('whose mass lies far from its first terms', () =>
    forAll(fc.integer({ min: 100, max: 1e9 }), (centre) =>
      expectValue(sum(`2^-x + exp(-(x - ${centre})^2/18)`, 0, Infinity), 2 + 3 * sqrt(2 * PI)),
    ));

  test.each([
    ['1/x^2', 1, Infinity, PI ** 2 / 6],
    ['(-1)^x/x', 1, Infinity, -log(2)],
    ['2^x', -Infinity, 0, 2],
    ['x', 1, 1e6, 500_000_500_000],
    ['(-1)^x*x', 1, 1000, 500],
    ['x <= 1000 ? (-1)^x*(2*x + 1)/(x*(x + 1)) : 0', 1, Infinity, 1 / 1001 - 1],
    ['(-1)^x*max(0, 1 - x/5001)', 0, Infinity, 2501 / 5001],
  ])('%s from %d to %d', (text, from, to, wanted) => expectValue(sum(text, from, to), wanted, 1e-8));

  test('that the filter does not settle is summed by its size, and states the tail that is left', () =>
    expectValue(sum('(-1)^x/x^2 + 1/x^4', 1, Infinity), PI ** 4 / 90 - PI ** 2 / 12, 1e-4));

  test('past the range of doubles is held by its logarithm', () =>
    expectNear(sum('2000^x/x!', 0, Infinity).wide.log, 2000, 1e-13));

  test('that cancels to rounding is zero, with the error that hides it', () => {
    const { wide, logError } = sum('(-40)^x/x!', 0, Infinity);
    expect(wide.value).toBe(0);
    expect(logError).toBeGreaterThan(-40);
  });

  test('that diverges has no finite value', () => {
    expect(sum('1/x', 1, Infinity).wide.value).toBe(Infinity);
    expect(sum('-1/sqrt(x)', 1, Infinity).wide.value).toBe(-Infinity);
    expect(sum('(-1)^x', 0, Infinity).wide.value).toBeNaN();
  });
});

describe('an integral', () => {
  test('of a peak of any width and place', () =>
    forAll(between(-1000, 1000), fc.integer({ min: -4, max: 8 }), (centre, power) =>
      expectValue(integral(`exp(-((x - ${centre})/1e${power})^2)`, -Infinity, Infinity), 10 ** power * sqrt(PI), 1e-8),
    ));

  test('of a damped wave', () =>
    forAll(between(0.5, 5), between(0.1, 4), (a, b) =>
      expectValue(integral(`exp(-${a}*x)*cos(${b}*x)`, 0, Infinity), a / (a * a + b * b)),
    ));

  test('with a pole and a power tail', () =>
    forAll(between(0.05, 0.95), (s) => expectValue(integral(`x^(${s} - 1)/(1 + x)`, 0, Infinity), PI / sin(PI * s))));

  test.each([
    ['log(x)', 0, 1, -1],
    ['floor(x)', -2, 3.5, 1.5],
    ['x^3', -1, 1, 0],
    ['0*x', 0, 1, 0],
  ])('of %s from %d to %d', (text, from, to, wanted) => expectValue(integral(text, from, to), wanted));

  test('that does not exist has no finite value', () => {
    expect(integral('1/x', 0, 1).wide.value).toBe(Infinity);
    expect(integral('sqrt(x)', -1, 1).wide.value).toBeNaN();
  });

  test.each([
    ['sin(x)/x', 0, Infinity],
    ['x/(1 + x^2)', -Infinity, Infinity],
  ])('of %s, whose size has none, is declined', (text, from, to) =>
    expect(() => integral(text, from, to)).toThrow(Unsettled),
  );
});

test.each([
  ['exp(-a*x)', false, (a) => 1 / a],
  ['exp(-a*x)', true, (a) => 1 / (1 - exp(-a))],
  ['a^x/x!', true, exp],
])('the bound on a total of %s holds over a range of a', (text, discrete, total) => {
  const logBound = sizeBoundOf(reduce(formulaOf(text, ['x', 'a'])), 'x', ['a'], discrete);
  forAll(between(0.1, 5), between(0, 1), (lo, width) => {
    const largest = log(Math.max(total(lo), total(lo + width)));
    const bound = logBound([0, Infinity], [{ lo, hi: lo + width }]);
    expect(bound).toBeGreaterThanOrEqual(largest - 1e-12);
    expect(bound).toBeLessThan(largest + 3);
  });
});
