// Tests of how rows fill grids over their ranks: evenly, or else as our own draws do.
import { listInWords } from '../../base/format';
import { betaTails } from '../../families/tails';
import { sum } from '../../numerics/doubles';
import { gammaTails } from '../../numerics/incompleteGamma';
import { chanceOf, worstOf, type Result } from '../battery/test';
import { normalScore, RANK_STEPS } from '../ranks';

/** One coordinate of each row: first the user's rows, and then any of our own. */
export interface Coordinate {
  name: string;
  ranks: Uint16Array;
}

/** The counts in each cell. Without `ours`, every cell is equally likely. */
interface Grid {
  theirs: number[];
  ours?: number[];
}

const RANK_BITS = Math.log2(RANK_STEPS);
/** The χ² law is used far into its tail, so a cell must expect this many of the user's rows. */
const FEWEST_EXPECTED = 20;
/** Finer cells would add little, for much noise. */
const MOST_BITS = 10;
/** Beyond so many variables, there are too many triples to try. */
export const MOST_IN_TRIPLES = 8;

/** Each side has 2^bits cells. The last coordinate runs fastest. */
export function gridOf(coordinates: Coordinate[], rows: number, bits: number): Grid {
  const lists = coordinates.map(({ ranks }) => ranks);
  const countsOf = (from: number, to: number): number[] => {
    const counts = new Float64Array(2 ** (bits * lists.length));
    for (let i = from; i < to; i++) {
      let cell = 0;
      for (let j = 0; j < lists.length; j++) cell = (cell << bits) | (lists[j][i] >> (RANK_BITS - bits));
      counts[cell]++;
    }
    return [...counts];
  };
  return { theirs: countsOf(0, rows), ours: lists[0].length > rows ? countsOf(rows, lists[0].length) : undefined };
}

/** Each cell's count is binomial: among the user's rows, or given the count of both samples in it. */
interface Cell {
  count: number;
  trials: number;
  chance: number;
}

function cellsOf({ theirs, ours }: Grid): Cell[] {
  const rows = sum(theirs);
  if (!ours) return theirs.map((count) => ({ count, trials: rows, chance: 1 / theirs.length }));
  const chance = rows / (rows + sum(ours));
  const cells = theirs.map((count, i) => ({ count, trials: count + ours[i], chance }));
  const isSparse = ({ trials }: Cell): boolean => trials * Math.min(chance, 1 - chance) < FEWEST_EXPECTED;
  // Rows where the law has little or nothing show once the sparse cells are taken together.
  const rest = (part: 'count' | 'trials'): number => sum(cells.filter(isSparse).map((cell) => cell[part]));
  return [...cells, { count: rest('count'), trials: rest('trials'), chance }].filter(({ trials }) => trials > 0);
}

/** An exact test of the cell that is furthest off, which holds for any number of rows. */
function worstCell(cells: Cell[]): number {
  const distance = ({ count, trials, chance }: Cell): number => Math.abs(Math.sqrt(count) - Math.sqrt(trials * chance));
  const { count, trials, chance } = cells.reduce((worst, cell) => (distance(cell) > distance(worst) ? cell : worst));
  const tail =
    count > trials * chance
      ? betaTails(chance, count, trials - count + 1)[0]
      : betaTails(chance, count + 1, trials - count)[1];
  return Math.min(1, 2 * tail * cells.length);
}

function pearson(grid: Grid): number[] {
  const rows = sum(grid.theirs);
  const chance = rows / (rows + sum(grid.ours ?? []));
  const terms = grid.theirs.flatMap((count, i) => {
    const mean = grid.ours ? (count + grid.ours[i]) * chance : rows / grid.theirs.length;
    const variance = grid.ours ? mean * (1 - chance) : mean;
    return variance >= FEWEST_EXPECTED ? (count - mean) ** 2 / variance : [];
  });
  // Only a full set of cells has counts that are tied by their sum.
  const freedom = terms.length - Number(terms.length === grid.theirs.length);
  return freedom > 0 ? [gammaTails(sum(terms) / 2, freedom / 2)[1]] : [];
}

const SCORE_BITS = 5;
/** Of a value's place and of its size. A mean of their products sees a slight and broad dependence sooner than cells do. */
const SCORES = [normalScore, (share: number) => Math.abs(share - 0.5) - 0.25].map((score) =>
  Array.from({ length: 2 ** SCORE_BITS }, (_, i) => score((i + 0.5) / 2 ** SCORE_BITS)),
);
const PRODUCTS = SCORES.flatMap((first) => SCORES.map((second) => first.flatMap((a) => second.map((b) => a * b))));

function meanTest({ theirs, ours }: Grid, scores: number[]): number[] {
  const weights = theirs.map((count, i) => (ours ? count + ours[i] : 1));
  const meanOf = (counts: number[], values: number[]): number =>
    sum(counts.map((count, i) => count * values[i])) / sum(counts);
  const mean = meanOf(weights, scores);
  const squares = scores.map((score) => (score - mean) ** 2);
  const variance = meanOf(weights, squares);
  const fourth = meanOf(
    weights,
    squares.map((square) => square ** 2),
  );
  const rows = sum(theirs);
  const share = ours ? 1 - rows / sum(weights) : 1;
  // The mean is near enough to normal only if the rows are many beside the kurtosis.
  const isNormal = rows * share * variance ** 2 > 30 * fourth;
  return isNormal ? [chanceOf((meanOf(theirs, scores) - mean) / Math.sqrt((variance * share) / rows))] : [];
}

function subsetsOf<T>(items: T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, i) => subsetsOf(items.slice(i + 1), size - 1).map((rest) => [item, ...rest]));
}

function testOf(coordinates: Coordinate[], rows: number): Result | undefined {
  const { length } = coordinates;
  const values: number[] = [];
  for (let bits = 1; bits * length <= MOST_BITS && 2 ** (bits * length) <= rows; bits++) {
    const grid = gridOf(coordinates, rows, bits);
    values.push(worstCell(cellsOf(grid)), ...pearson(grid));
  }
  const names = listInWords(coordinates.map(({ name }) => name));
  const message =
    length === 1
      ? `${names} is not spread as in our own draws`
      : `${names} do not depend on one another as they should`;
  const worstAmong = (some: number[]): Result[] =>
    [worstOf(some.map((p) => ({ p, explain: () => ({ message }) }))) ?? []].flat();
  const fine = length === 2 ? gridOf(coordinates, rows, SCORE_BITS) : undefined;
  return worstOf([...worstAmong(values), ...worstAmong(fine ? PRODUCTS.flatMap((each) => meanTest(fine, each)) : [])]);
}

/** The worst of all the sets of so many coordinates. */
export const testOfSets = (coordinates: Coordinate[], size: number, rows: number): Result | undefined =>
  worstOf(subsetsOf(coordinates, size).flatMap((subset) => testOf(subset, rows) ?? []));
