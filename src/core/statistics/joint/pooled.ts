// The user's rows and ours, ranked together. If both have one law, it is chance which of the rows are theirs.
import { formatInterval, formatNumber, plural } from '../../base/format';
import { sum } from '../../numerics/doubles';
import { whereExpected } from '../battery/shapeTests';
import { cutsOf, dot, normalScore, RANK_STEPS, ranksOf, scoresOf } from '../ranks';
import { roundedLike, type Column } from './columns';
import { gridOf, type Coordinate } from './grids';

interface Ranked extends Coordinate {
  values: Float64Array;
}

/** So many values place the cuts well enough. */
const MOST_SORTED = 50_000;

function ranked(name: string, values: Float64Array): Ranked {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const cuts = cutsOf(new Float64Array(Math.floor(values.length / stride)).map((_, i) => values[i * stride]).sort());
  return { name, values, ranks: ranksOf(values, cuts) };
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
  columns: number[];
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

const sumWithin = (sums: number[][], [left, right]: number[], [low, high]: number[]): number =>
  sums[right][high] - sums[left][high] - sums[right][low] + sums[left][low];

const SPANS = Array.from({ length: SIDE }, (_, from) =>
  Array.from({ length: SIDE - from }, (_, i) => [from, from + i + 1]),
).flat();

/** The least and the greatest value in a span of the grid. A side with no value beyond it has no end. */
function rangeOf({ ranks, values }: Ranked, [from, to]: number[]): [number, number] {
  const range: [number, number] = [Infinity, -Infinity];
  const isBounded = [false, false];
  for (let i = 0; i < ranks.length; i++) {
    const step = (ranks[i] * SIDE) / RANK_STEPS;
    if (step < from || step >= to) isBounded[Number(step >= to)] = true;
    else {
      range[0] = Math.min(range[0], values[i]);
      range[1] = Math.max(range[1], values[i]);
    }
  }
  return range[0] === range[1] ? range : [isBounded[0] ? range[0] : -Infinity, isBounded[1] ? range[1] : Infinity];
}

/** Of all the rectangles in the planes of all the pairs, the one whose count is furthest off. */
export function worstMisfit(coordinates: Ranked[], rows: number): Misfit {
  const share = rows / coordinates[0].ranks.length;
  let worst = { columns: [0, 1], spans: [SPANS[0], SPANS[0]], excess: 0 };
  for (let a = 0; a < coordinates.length; a++)
    for (let b = a + 1; b < coordinates.length; b++) {
      const grid = gridOf([coordinates[a], coordinates[b]], rows, BITS);
      const theirs = cornerSums(grid.theirs);
      const ours = cornerSums(grid.ours ?? []);
      for (const across of SPANS)
        for (const up of SPANS) {
          const count = sumWithin(theirs, across, up);
          const both = count + sumWithin(ours, across, up);
          const excess = (count - both * share) / Math.sqrt(both * share * (1 - share) + 1);
          if (Math.abs(excess) > Math.abs(worst.excess)) worst = { columns: [a, b], spans: [across, up], excess };
        }
    }
  const { columns, spans, excess } = worst;
  return { columns, ranges: columns.map((j, side) => rangeOf(coordinates[j], spans[side])), excess };
}

/** Spearman's, of some of the rows. */
function rankCorrelation(pair: Coordinate[], from: number, to?: number): number {
  const [a, b] = pair.map(({ ranks }) => scoresOf(ranks.subarray(from, to), (share) => share));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

export function misfitInWords(misfit: Misfit, coordinates: Ranked[], rows: number): string {
  const pair = misfit.columns.map((j) => coordinates[j]);
  const places = misfit.ranges.flatMap(([from, to], side) => {
    const { name } = pair[side];
    if (from === -Infinity) return to === Infinity ? [] : `${name} up to ${formatNumber(to, 4)}`;
    if (from === to) return `${name} = ${formatNumber(to)}`;
    return to === Infinity ? `${name} from ${formatNumber(from, 4)} on` : `${name} in ${formatInterval(from, to)}`;
  });
  const [xs, ys] = pair.map(({ values }) => values);
  const [[left, right], [low, high]] = misfit.ranges;
  const inside = xs.map((x, i) => Number(x >= left && x <= right && ys[i] >= low && ys[i] <= high));
  const count = sum(inside.subarray(0, rows));
  const expected = (sum(inside.subarray(rows)) * rows) / (xs.length - rows);
  const where = `${count ? plural(count, 'row') : 'no row'} ${count > 1 ? 'have' : 'has'} ${places.join(' and ')}, ${whereExpected(expected)}`;
  const [theirs, wanted] = [rankCorrelation(pair, 0, rows), rankCorrelation(pair, rows)];
  // A rank correlation has a standard error of about (1 - r²)/√n.
  const error = (1 - Math.min(theirs ** 2, wanted ** 2)) / Math.sqrt(rows);
  if (!(Math.abs(theirs - wanted) > Math.max(0.015, 5 * error))) return where;
  const shown = (r: number): string => formatNumber(Number(r.toFixed(2)));
  return `${where}; the rank correlation of ${pair[0].name} and ${pair[1].name} is ${shown(theirs)}, and should be ${shown(wanted)}`;
}
