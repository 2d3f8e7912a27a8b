// Where a user's rows fill the plane of two variables too much, and where too little.
import { clamp, countBelow } from '../numerics/doubles';
import { gridOf, LINEAR, type Axis } from './axis';
import { frameAround } from './outline';

export interface Plane {
  /** Across, then up. */
  names: string[];
  axes: Axis[];
  edges: number[][];
  /** Row by row from the bottom. `expected` is from our own draws, and `excess` is in standard deviations. */
  cells: { count: number; expected: number; excess: number }[];
  /** The ranges of the rectangle that is furthest off. */
  marked?: [number, number][];
}

/** So many values of each sample place the frame. */
const MOST_SORTED = 10_000;

function sideOf(samples: Float64Array[], bins: number): { axis: Axis; edges: number[]; margin?: number } {
  const sorted = samples.map((values) =>
    values.filter((_, i) => i % Math.ceil(values.length / MOST_SORTED) === 0).sort(),
  );
  // The frame holds the bulk of both samples.
  const quantile = (p: number): number =>
    (p < 0.5 ? Math.min : Math.max)(
      ...sorted.map((values) => values[Math.floor(clamp(p, 0.002, 0.998) * values.length)]),
    );
  const [from, to] = [quantile(0), quantile(1)];
  if (sorted.every((values) => values.every(Number.isInteger)) && to - from < 10 * bins) {
    const width = Math.ceil((to - from + 1) / bins);
    const edges = Array.from({ length: Math.ceil((to - from + 1) / width) + 1 }, (_, i) => from - 0.5 + i * width);
    return { axis: { scale: LINEAR, from: edges[0], to: edges[edges.length - 1] }, edges, margin: 0.5 };
  }
  const { x: axis } = frameAround({ quantile, support: [from >= 0 ? 0 : -Infinity, Infinity] }, from === 0);
  return { axis, edges: gridOf(axis, bins) };
}

export function planeOf(
  names: string[],
  theirs: Float64Array[],
  ours: Float64Array[],
  marked?: Plane['marked'],
): Plane {
  const rows = theirs[0].length;
  // Some twenty rows for each cell.
  const bins = clamp(Math.round(Math.sqrt(rows / 20)), 6, 36);
  const sides = names.map((_, i) => sideOf([theirs[i], ours[i]], bins));
  const [across, up] = sides.map(({ edges }) => edges);
  const countsOf = ([xs, ys]: Float64Array[]): number[] => {
    const counts = new Array<number>((across.length - 1) * (up.length - 1)).fill(0);
    for (let i = 0; i < xs.length; i++) {
      const column = countBelow(across, xs[i]);
      const row = countBelow(up, ys[i]);
      if (column > 0 && column < across.length && row > 0 && row < up.length)
        counts[(row - 1) * (across.length - 1) + column - 1]++;
    }
    return counts;
  };
  // A whole number is marked with its cell, and a range with no end reaches to the frame.
  const outward = ([from, to]: [number, number], side: number): [number, number] => {
    const { axis, margin = 0 } = sides[side];
    return [clamp(from - margin, axis.from, axis.to), clamp(to + margin, axis.from, axis.to)];
  };
  const ratio = rows / ours[0].length;
  const own = countsOf(ours);
  const cells = countsOf(theirs).map((count, i) => {
    const expected = own[i] * ratio;
    // The root of a Poisson count has the variance 1/4, whatever its mean (Anscombe).
    return {
      count,
      expected,
      excess: (2 * (Math.sqrt(count + 3 / 8) - Math.sqrt(expected + 3 / 8))) / Math.sqrt(1 + ratio),
    };
  });
  return { names, axes: sides.map(({ axis }) => axis), edges: [across, up], cells, marked: marked?.map(outward) };
}
