// The user's rows and ours, ranked together. If both have one law, it is chance which of the rows are theirs.
import { formatInterval, formatNumber, plural } from '../../base/format';
import { sum } from '../../numerics/doubles';
import { whereExpected } from '../battery/shapeTests';
import { cutsOf, dot, normalScore, RANK_STEPS, ranksOf, scoresOf } from '../ranks';
import { roundedLike, type Column } from './columns';
import { gridOf, type Coordinate } from './grids';

interface Ranked extends Coordinate {
  cuts: Float64Array;
}

/** So many values place the cuts well enough. */
const MOST_SORTED = 50_000;

function ranked(name: string, values: Float64Array): Ranked {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const cuts = cutsOf(new Float64Array(Math.floor(values.length / stride)).map((_, i) => values[i * stride]).sort());
  return { name, cuts, ranks: ranksOf(values, cuts) };
}

/** Ours are rounded as theirs are. */
export const pooled = (columns: Column[], ours: Float64Array[]): Ranked[] =>
  columns.map((column, j) => {
    const values = new Float64Array(column.values.length + ours[j].length);
    values.set(column.values);
    values.set(ours[j], column.values.length);
    return ranked(column.name, roundedLike(column, values));
  });

/** What a linear fit to the earlier normal scores leaves of each. A grid over these sees across a narrow ridge. */
export function residualsOf(coordinates: Coordinate[]): Coordinate[] {
  const earlier: Float64Array[] = [];
  return coordinates.map(({ name, ranks }) => {
    const scores = scoresOf(ranks, normalScore);
    for (const other of earlier) {
      const slope = dot(scores, other) / dot(other, other) || 0;
      for (let i = 0; i < scores.length; i++) scores[i] -= slope * other[i];
    }
    earlier.push(scores);
    return ranked(name, scores);
  });
}

/** A rectangle in the plane of two columns, and how far the count of the user's rows in it is off. */
export interface Misfit {
  columns: [number, number];
  ranges: [number, number][];
  /** In standard deviations, and negative if there are too few. */
  excess: number;
}

const BITS = 4;
const SIDE = 2 ** BITS;

/** The sums over the cells below and left of each corner of the grid. */
function cornerSums(counts: number[]): number[][] {
  const sums = Array.from({ length: SIDE + 1 }, () => new Array<number>(SIDE + 1).fill(0));
  for (let i = 0; i < SIDE; i++)
    for (let j = 0; j < SIDE; j++)
      sums[i + 1][j + 1] = counts[i * SIDE + j] + sums[i][j + 1] + sums[i + 1][j] - sums[i][j];
  return sums;
}

const SPANS = Array.from({ length: SIDE }, (_, from) =>
  Array.from({ length: SIDE - from }, (_, i) => [from, from + i + 1]),
).flat();

/** Of all the rectangles in the planes of all the pairs, the one whose count is furthest off. */
export function worstMisfit(coordinates: Ranked[], rows: number): Misfit {
  const share = rows / coordinates[0].ranks.length;
  const cutAt = (j: number, step: number): number =>
    step === 0 ? -Infinity : (coordinates[j].cuts[(step * RANK_STEPS) / SIDE - 1] ?? Infinity);
  let worst: Misfit = { columns: [0, 1], ranges: [], excess: 0 };
  for (let a = 0; a < coordinates.length; a++)
    for (let b = a + 1; b < coordinates.length; b++) {
      const grid = gridOf([coordinates[a], coordinates[b]], rows, BITS);
      const [theirs, ours] = [cornerSums(grid.theirs), cornerSums(grid.ours ?? [])];
      for (const [left, right] of SPANS)
        for (const [low, high] of SPANS) {
          const inside = (sums: number[][]): number =>
            sums[right][high] - sums[left][high] - sums[right][low] + sums[left][low];
          const count = inside(theirs);
          const both = count + inside(ours);
          const excess = (count - both * share) / Math.sqrt(both * share * (1 - share) + 1);
          if (!(Math.abs(excess) > Math.abs(worst.excess))) continue;
          const ranges: Misfit['ranges'] = [[cutAt(a, left), cutAt(a, right)], [cutAt(b, low), cutAt(b, high)]]; // prettier-ignore
          worst = { columns: [a, b], ranges, excess };
        }
    }
  return worst;
}

/** Spearman's, of some of the rows. */
function rankCorrelation(pair: Coordinate[], from: number, to?: number): number {
  const [a, b] = pair.map(({ ranks }) => scoresOf(ranks.subarray(from, to), (share) => share));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

/** The counts are taken again from the values, with both ends of each range. */
export function misfitInWords(misfit: Misfit, columns: Column[], ours: Float64Array[], coordinates: Ranked[]): string {
  const rows = columns[0].values.length;
  const pair = misfit.columns.map((j) => coordinates[j]);
  const places = misfit.ranges.flatMap(([from, to], side) => {
    const { name } = pair[side];
    if (from === -Infinity) return to === Infinity ? [] : `${name} up to ${formatNumber(to, 4)}`;
    if (from === to) return `${name} = ${formatNumber(to)}`;
    return to === Infinity ? `${name} from ${formatNumber(from, 4)} on` : `${name} in ${formatInterval(from, to)}`;
  });
  const countIn = (table: Float64Array[]): number => {
    const [xs, ys] = misfit.columns.map((j) => table[j]);
    const [[left, right], [low, high]] = misfit.ranges;
    return sum(xs.map((x, i) => Number(x >= left && x <= right && ys[i] >= low && ys[i] <= high)));
  };
  const count = countIn(columns.map(({ values }) => values));
  const expected = (countIn(ours) * rows) / ours[0].length;
  const where = `${count ? plural(count, 'row') : 'no row'} ${count > 1 ? 'have' : 'has'} ${places.join(' and ')}, ${whereExpected(expected)}`;
  const [theirs, wanted] = [rankCorrelation(pair, 0, rows), rankCorrelation(pair, rows)];
  // A rank correlation has a standard error of about (1 - r²)/√n.
  const error = (1 - Math.min(theirs ** 2, wanted ** 2)) / Math.sqrt(rows);
  if (!(Math.abs(theirs - wanted) > Math.max(0.015, 5 * error))) return where;
  const shown = (r: number): string => formatNumber(Number(r.toFixed(2)));
  return `${where}; the rank correlation of ${pair[0].name} and ${pair[1].name} is ${shown(theirs)}, and should be ${shown(wanted)}`;
}
