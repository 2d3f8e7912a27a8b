// What the kernel works out at a point, against the evaluator.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../../src/core/formula/evaluate';
import { logarithmOf, NO_MASS } from '../../../src/core/formula/logarithm';
import { reduce } from '../../../src/core/formula/reduce';
import { Separation } from '../../../src/core/formula/separation';
import { STATE } from '../../../src/core/kernel/layout';
import { loops } from '../../../src/core/kernel/loops';
import { valuesOf } from '../../../src/core/kernel/memory';
import { pointFunction } from '../../../src/core/kernel/pointFunction';
import { parseTemplate } from '../../../src/core/language/formulaParser';
import { expectNear, expectWithin } from '../../support/assertions';
import { generated } from '../../support/models';

const NAMES = ['x', 'y'];
const expressionOf = (text) => reduce(parseTemplate(text, new Set(NAMES)));
const at = (expression, point) => new Evaluator(expression, NAMES, Float64Array.from(point));

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.constantFrom('x', 'y', '0.5', '2', '-3', '(1 - x)'),
    fc
      .tuple(tie('formula'), fc.constantFrom('+', '-', '*', '*', '/'), tie('formula'))
      .map((parts) => `(${parts.join(' ')})`),
    fc
      .tuple(fc.constantFrom('exp', 'exp', 'log', 'abs', 'sqrt', 'sin', 'gamma', 'atan'), tie('formula'))
      .map(([f, a]) => (f === 'sin' ? `sin(3*atan(${a}))` : `${f}(${a})`)),
    fc
      .tuple(tie('formula'), fc.constantFrom('2', '3', '6', '7', '(-1)', '(-2)', '1.5', 'y'))
      .map(([a, p]) => `(${a})^${p}`),
    fc.tuple(tie('formula'), tie('formula'), tie('formula')).map(([a, b, c]) => `(${a} < y ? ${b} : ${c})`),
    fc.tuple(tie('formula'), tie('formula')).map(([a, b]) => `((x < ${a})*${b})`),
  ),
}));
const coordinate = fc.integer({ min: -300, max: 300 }).map((k) => k / 97 + 0.001);
const point = fc.tuple(coordinate, coordinate);

test('a log density in the kernel is right, or else is left to the slow route', () => {
  let finite = 0;
  fc.assert(
    fc.property(formula, point, (text, where) => {
      const density = expressionOf(text);
      const evaluate = pointFunction([[logarithmOf(density)]], NAMES, () => NaN);
      valuesOf(STATE, 2).set(where);
      const log = evaluate(STATE, 0);
      const evaluator = at(density, where);
      fc.pre(!Number.isNaN(log) && !(evaluator.errorInLogs() > 1e-11));
      finite++;
      if (log === NO_MASS) expect(evaluator.log()).toBe(-Infinity);
      else expectWithin(log, evaluator.log(), 1e-9 * (1 + Math.abs(log)));
    }),
    generated(1500),
  );
  expect(finite).toBeGreaterThan(1000);
});

test('the terms that x is separated into change with x as the formula does', () =>
  fc.assert(
    fc.property(formula, point, coordinate, (text, [x, y], other) => {
      const expression = expressionOf(text);
      const terms = new Separation('x').termsOf(expression);
      const values = [x, other].map((each) => at(expression, [each, y]).value());
      fc.pre(terms !== undefined && values.every(Number.isFinite));
      const parts = [...terms].flatMap(([t, c]) =>
        [x, other].map((each, i) => (-1) ** i * at(t, [each, NaN]).value() * at(c, [NaN, y]).value()),
      );
      fc.pre(parts.every(Number.isFinite));
      const size = [...parts, ...values].reduce((total, each) => total + Math.abs(each), 1);
      expectWithin(
        parts.reduce((a, b) => a + b, 0),
        values[0] - values[1],
        1e-9 * size,
      );
    }),
    generated(1500),
  ));

test('exp and log of one double are right to two units in the last place, or else say that they are not', () => {
  const { expOfOne, logOfOne, log1pOfOne } = loops();
  fc.assert(
    fc.property(fc.double({ min: -707, max: 707, noNaN: true }), fc.integer({ min: 0, max: 1e6 }), (far, k) => {
      for (const x of [far, k / 1e3 - 500, k / 5e5 - 0.9]) {
        expectNear(expOfOne(x), Math.exp(x), 5e-16);
        expectNear(logOfOne(Math.exp(x)), Math.log(Math.exp(x)), 5e-16);
        if (x > -1) expectNear(log1pOfOne(x), Math.log1p(x), 5e-16);
      }
    }),
    generated(3000),
  );
  expect([-800, -Infinity, 800, NaN].map(expOfOne)).toEqual([0, 0, Infinity, NaN]);
  expect([0, -1, 1e-320, Infinity, NaN].map(logOfOne)).toEqual([NaN, NaN, NaN, NaN, NaN]);
});
