// Roots, minima, interpolation and quadrature, against closed forms.
import { expect, test } from 'vitest';
import {
  antiderivative,
  evaluate,
  interpolate,
  moveToNodes,
  NODES,
  truncationError,
  turningPoints,
} from '../../../src/core/numerics/chebyshev';
import { logisticMean } from '../../../src/core/numerics/logisticMean';
import { minimize } from '../../../src/core/numerics/minimize';
import { crossing } from '../../../src/core/numerics/roots';
import { splitBestFirst } from '../../../src/core/numerics/subdivision';
import { expectNear } from '../../support/assertions';

const seriesOf = (f) => interpolate(Array.from(NODES, f));

test('a Chebyshev series gives the values and the integral of exp', () => {
  const series = seriesOf(Math.exp);
  expectNear(evaluate(series, 0.3), Math.exp(0.3), 1e-14);
  expectNear(evaluate(antiderivative(series), 0.5), Math.exp(0.5) - Math.exp(-1), 1e-14);
  expect([truncationError(series) < 1e-14, truncationError(seriesOf(Math.abs)) > 1e-3]).toEqual([true, true]);
});

test('values at displaced nodes are moved to the true ones', () => {
  const nodes = Array.from(NODES, (t) => t + 1e-4 * Math.sin(50 * t));
  moveToNodes(nodes, nodes.map(Math.exp)).forEach((value, j) => expectNear(value, Math.exp(NODES[j]), 1e-13));
});

test('turning points are all found, and a monotone function has none', () => {
  const found = turningPoints(
    seriesOf((t) => Math.sin(5 * t)),
    1e-14,
  );
  expect(found).toHaveLength(4);
  found.forEach((t, i) => expectNear(t, ((i - 1.5) * Math.PI) / 5, 1e-8));
  expect(turningPoints(seriesOf(Math.exp), 1e-14)).toEqual([]);
});

test('a crossing is found to the last digits, or just past a jump', () => {
  expectNear(
    crossing((x) => x ** 3 - 2, 0, -2, 10, 998),
    Math.cbrt(2),
    1e-15,
  );
  expect(crossing((x) => (x < 0.7 ? -1 : 1), 0, -1, 1, 1)).toBe(0.7);
});

test('a minimum is found beside a region of NaN', () => {
  expectNear(
    minimize((x) => x - 2 * Math.log(x), -3, 9, 1e-9),
    2,
    1e-7,
  );
});

test.each([
  ['the CDF squared', (s) => (1 + Math.exp(-s)) ** -2, [], 1 / 3],
  ['a jump', (s) => Number(s > 1), [], 1 / (1 + Math.E)],
  ['a far tail', (s) => Number(s > 17), [], 1 / (1 + Math.exp(17))],
  ['an undefined point', (s) => (s - 2) / (s - 2), [2], 1],
])('the logistic mean of %s', (_, f, breaks, wanted) => {
  expectNear(logisticMean(f, { tolerance: 1e-11, depth: 30 }, breaks), wanted);
});

test('best-first splitting takes the widest box each time', () => {
  const open = splitBestFirst([8, 3], {
    order: (a, b) => b - a,
    split: (width) => [width / 2, width / 2],
    isDone: (_, splits) => splits === 4,
  });
  expect([open[0], open.toSorted()]).toEqual([2, [1.5, 1.5, 2, 2, 2, 2]]);
});
