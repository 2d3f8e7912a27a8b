import { expect, test } from 'vitest';
import { fillCoordinate } from '../../../src/core/estimation/points';
import { directionsOf } from '../../../src/core/estimation/points/directions';
import { BLOCK } from '../../../src/core/kernel/layout';
import { loops } from '../../../src/core/kernel/loops';
import { valuesOf, views, withColumns } from '../../../src/core/kernel/memory';
import SOBOL from '../../fixtures/sobol.json';
import { expectCounts } from '../../support/assertions';

function coordinate(name, dimension, size, replicate = 0) {
  const values = new Float64Array(size);
  withColumns(1, ([column]) => {
    for (let block = 0; block * BLOCK < size; block++) {
      const count = Math.min(BLOCK, size - block * BLOCK);
      fillCoordinate(name, { seed: 1, replicates: 1, size, replicate, block }, dimension, count, column);
      values.set(valuesOf(column, count), block * BLOCK);
    }
  });
  return values;
}

test.each(SOBOL)("unscrambled, dimension $dimension has SciPy's points", ({ dimension, first, points }) =>
  withColumns(2, ([column, words]) => {
    valuesOf(column, points.length).fill(0);
    views().integers.set([0, 0, 0, 0, 0, 0, ...directionsOf(dimension)], words / 4);
    loops().sobol(column, points.length, first, words);
    expect([...valuesOf(column, points.length).toSorted()]).toEqual(points);
  }),
);

test.each([
  ['stratified', 0],
  ['stratified', 7],
  ['sobol', 0],
  ['sobol', 500],
  ['sobol', 2000],
])('%s points have one in each stratum of dimension %d', (name, dimension) => {
  for (const size of [2, 8, 4 * BLOCK])
    expect(new Set(coordinate(name, dimension, size).map((u) => Math.floor(u * size))).size).toBe(size);
});

test('scrambling keeps one Sobol point in each box of the first two dimensions', () => {
  const size = 2 * BLOCK;
  const [xs, ys] = [0, 1].map((dimension) => coordinate('sobol', dimension, size, 3));
  for (let columns = 1; columns <= size; columns *= 2)
    expect(
      new Set(xs.map((x, i) => Math.floor(x * columns) + columns * Math.floor((ys[i] * size) / columns))).size,
    ).toBe(size);
});

test.each(['stratified', 'sobol', 'antithetic'])(
  'over its replicates, a point of %s is uniform in the square',
  (name) => {
    const counts = new Array(36).fill(0);
    for (let replicate = 0; replicate < 5000; replicate++) {
      const [x, y] = [0, 1].map((dimension) => Math.floor(6 * coordinate(name, dimension, 4, replicate)[1]));
      counts[6 * x + y]++;
    }
    expectCounts(
      counts,
      counts.map(() => 1 / 36),
    );
  },
);
