// The test of the order of the draws.
import { formatNumber } from '../../base/format';
import { gammaTails } from '../../numerics/incompleteGamma';
import { cutsOf, dot, RANK_STEPS, ranksOf, scoresOf } from '../ranks';
import { chanceOf, worstOf, type Draws, type Result, type Test } from './test';

/** Generators that keep a spare value, or work in pairs, fours or eights, show at these lags. */
const LAGS = [1, 2, 3, 4, 8];
const GRID = 8;

/** Both u - 1/2 and 2|u - 1/2| - 1/2 are uniform with variance 1/12: the first tells of place, the second of size. */
function correlation(uniforms: Float64Array, lag: number, ofSizes: boolean): Result {
  let total = 0;
  for (let i = lag; i < uniforms.length; i++) {
    const a = uniforms[i] - 0.5;
    const b = uniforms[i - lag] - 0.5;
    total += ofSizes ? (2 * Math.abs(a) - 0.5) * (2 * Math.abs(b) - 0.5) : a * b;
  }
  const pairs = uniforms.length - lag;
  const r = (12 * total) / pairs;
  const which = lag === 1 ? 'neighbouring draws' : `draws ${lag} apart`;
  const sorted = r > 0.95 && !ofSizes ? '; were they sorted?' : '';
  const message = `${ofSizes ? `the sizes of ${which}` : which} are not independent: their rank correlation is ${formatNumber(r, 2)}${sorted}`;
  return { p: chanceOf(r * Math.sqrt(pairs)), explain: () => ({ message }) };
}

/** Pearson's test of independence on pairs that do not overlap. */
function pairsOnGrid(uniforms: Float64Array): Result[] {
  const pairs = uniforms.length >> 1;
  if (pairs < 40 * GRID ** 2) return [];
  const [cells, rows, columns] = [new Float64Array(GRID ** 2), new Float64Array(GRID), new Float64Array(GRID)];
  for (let i = 0; i < pairs; i++) {
    const row = Math.floor(GRID * uniforms[2 * i]);
    const column = Math.floor(GRID * uniforms[2 * i + 1]);
    cells[GRID * row + column]++;
    rows[row]++;
    columns[column]++;
  }
  const statistic = cells.reduce((total, count, i) => {
    const mean = (rows[Math.floor(i / GRID)] * columns[i % GRID]) / pairs;
    return total + ((count - mean) ** 2 / mean || 0);
  }, 0);
  return [
    {
      p: gammaTails(statistic / 2, (GRID - 1) ** 2 / 2)[1],
      explain: () => ({ message: 'neighbouring draws are not independent: their pairs form a pattern' }),
    },
  ];
}

export const SERIAL: Test = {
  name: 'serial dependence',
  run({ uniforms, ranked }) {
    // Draws of a wrong law have a wrong mean as uniforms, which would pass for a correlation. Their ranks do not.
    const steps = ranksOf(uniforms, cutsOf(ranked));
    const ranks = new Float64Array(steps.length);
    for (let i = 0; i < steps.length; i++) ranks[i] = (steps[i] + 0.5) / RANK_STEPS;
    return worstOf([
      ...LAGS.map((lag) => correlation(ranks, lag, false)),
      correlation(ranks, 1, true),
      ...pairsOnGrid(ranks),
    ]);
  },
};

/** Each column against each column of the next row. */
export function successiveRows(columns: Draws[]): Result | undefined {
  const n = columns[0].values.length;
  const scored = columns.map(({ name, values, sorted }) => {
    const scores = scoresOf(ranksOf(values, cutsOf(sorted)), (share) => share);
    const squares = scores.map((score) => score * score);
    const norm = dot(scores, scores);
    return { name, scores, norm, kurtosis: (n * dot(squares, squares)) / norm ** 2 };
  });
  const results = scored.flatMap((earlier) =>
    scored.flatMap((later) => {
      // A mean of products is near enough to normal only if the rows are many beside their kurtosis.
      if (!(n > 30 * earlier.kurtosis * later.kurtosis)) return [];
      const r = dot(later.scores, earlier.scores, 1) / Math.sqrt(earlier.norm * later.norm);
      const message = `the rows are not independent: ${earlier.name} and the next row's ${later.name} have the rank correlation ${formatNumber(r, 2)}`;
      return { p: chanceOf(r * Math.sqrt(n)), explain: () => ({ message }) };
    }),
  );
  return worstOf(results);
}
