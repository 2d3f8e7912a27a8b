import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Encloser } from '../../../src/core/formula/enclose';
import { direction, roughness } from '../../../src/core/intervals/enclosure';
import { middle } from '../../../src/core/numerics/doubles';
import * as W from '../../../src/core/numerics/wide';
import { anyFormula, evaluatorOf } from '../../support/formulas';

const enclose = (text, from, to) => new Encloser(evaluatorOf(text).expression, 'x').over(from, to);

const anyEnd = fc.oneof(
  fc.integer({ min: 1, max: 4000 }).map((i) => i / 500),
  fc.integer({ min: -3000, max: 3000 }).map((i) => 10 ** (i / 10)),
  fc.constantFrom(1, 1 - 2 ** -53, 1 + 2 ** -52, 2 ** -1022, 2 ** 1023),
);

function isPast(bound, value, tolerance) {
  if (!W.less(bound, value)) return false;
  return Math.sign(bound.value) !== Math.sign(value.value) || Math.abs(bound.log - value.log) > tolerance;
}

test('no point of a box has a value outside its enclosure', () => {
  fc.assert(
    fc.property(anyFormula, anyEnd, anyEnd, fc.constantFrom(1, -1), (text, a, b, side) => {
      const [from, to] = [side * a, side * b].sort((p, q) => p - q);
      const f = evaluatorOf(text);
      if (from === to || [from, to].some((x) => f.at(x).errorInLogs() > 1e-9)) return;
      const { lo, hi } = enclose(text, from, to);
      const centre = middle(from, to);
      const evenly = [0.1, 0.3, 0.5, 0.7, 0.9].map((t) => from + t * (to - from));
      for (const x of [centre, middle(from, centre), middle(centre, to), ...evenly]) {
        const value = f.at(x).wide();
        if (!Number.isFinite(value.log) || f.errorInLogs() > 1e-9 || f.cancels()) continue;
        const tolerance = 1e-6 * (1 + Math.abs(value.log));
        if (isPast(hi, value, tolerance) || isPast(W.negate(lo), W.negate(value), tolerance)) {
          throw new Error(`at ${x}: ${JSON.stringify({ value, lo, hi })}`);
        }
      }
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

test('evaluation in doubles agrees with evaluation in wide numbers', () => {
  fc.assert(
    fc.property(anyFormula, anyEnd, fc.constantFrom(1, -1), (text, x, side) => {
      const f = evaluatorOf(text).at(side * x);
      const { value, log } = f.wide();
      if (!(value > 0 && log < Infinity) || f.errorInLogs() > 1e-9 || f.cancels()) return;
      expect(Math.abs(f.log() - log)).toBeLessThan(1e-6 * (1 + Math.abs(log)));
    }),
    { seed: 2, numRuns: 5000 },
  );
});

test('slopes remove the excess where the variable repeats', () => {
  const f = enclose('x^1e6 * (1 - x)^1e6', 0.4, 0.49);
  expect(direction(f)).toBe(1);
  expect(f.hi.log).toBeCloseTo(1e6 * Math.log(0.49 * 0.51), 6);
});

test('a difference that all but cancels at one end keeps its bound', () => {
  expect(enclose('x^2 * exp(-1/(1 - x^2))', -1 + 2 ** -53, -1e-308).hi.value).toBeGreaterThan(0.06);
});

test('a faint needle makes a box rough, though the sum is monotone', () => {
  expect(roughness(enclose('exp(-x)', 0.1, 1))).toBe(0);
  expect(roughness(enclose('exp(-x) + 1e-8*exp(-((x - 0.4)/0.003)^2)', 0.1, 1))).toBeGreaterThan(1e-9);
});
