// Tests of moments, repeated values and the order of the draws.
import { formatCount, formatNumber, plural } from '../../base/format';
import { normalTails } from '../../families/tails';
import { centralPower, type Expected, type Law, type Moments } from '../../laws/common/law';
import { momentsOf, momentToleranceOf } from '../../laws/common/moments';
import { countBelow } from '../../numerics/doubles';
import { gammaTails } from '../../numerics/incompleteGamma';
import { worstOf, type Result, type Test, type TestInput } from './test';

/** Twice the normal's two-sided tail, which covers what skew and kurtosis are let through below. */
const chanceOf = (z: number): number => Math.min(1, 4 * normalTails(-Math.abs(z))[0]);

/** They take some milliseconds, and one law may be checked many times. */
const known = new WeakMap<Law, Expected[]>();

/** The mean, and the central moments of order 2, 4 and 8. */
function momentsFor(law: Law): Expected[] {
  const compute = ({ mean, variance }: Moments<Expected>): Expected[] =>
    typeof mean === 'number' && variance
      ? [mean, variance, ...[4, 8].map((order) => law.expect?.(centralPower(mean, order)))]
      : [];
  return known.get(law) ?? (known.set(law, compute(momentsOf(law))).get(law) as Expected[]);
}

/** The average of (x - mean)^order, tested only if it is near enough to normal: n must be large beside its kurtosis. */
function momentResult({ law, sorted, precision }: TestInput, order: number): Result | undefined {
  const [mean, ...even] = momentsFor(law);
  const [variance] = even;
  if (typeof mean !== 'number' || !variance) return undefined;
  const [second, fourth] = even.slice(order - 1);
  const n = sorted.length;
  const wanted = order === 1 ? 0 : variance;
  const spread = (second ?? NaN) - wanted ** 2;
  if (!fourth || !(n * spread ** 2 > 200 * fourth)) return undefined;
  let total = 0;
  for (let i = 0; i < n; i++) total += order === 1 ? sorted[i] - mean : (sorted[i] - mean) ** 2;
  // Rounding can move each value by half its cell, and a derived law's moments have an error.
  const [from, to] = law.lattice ? [0, 0] : precision.cellOf(Math.abs(mean) + 3 * Math.sqrt(variance));
  const blur = (to - from) / 2 + momentToleranceOf(law) * Math.sqrt(variance);
  const slack = order === 1 ? blur : blur * (2 * Math.sqrt(variance) + blur);
  const error = Math.sqrt(spread / n);
  const [noun, offset] = order === 1 ? ['mean', mean] : ['variance about the true mean', 0];
  const message = `the ${noun} is ${formatNumber(offset + total / n)}, where ${formatNumber(offset + wanted)} ± ${formatNumber(error, 2)} was expected`;
  return { p: chanceOf(Math.max(0, Math.abs(total / n - wanted) - slack) / error), explain: () => ({ message }) };
}

export const MEAN: Test = { name: 'mean', run: (input) => momentResult(input, 1) };
export const VARIANCE: Test = { name: 'variance', run: (input) => momentResult(input, 2) };

/** Ties are about Poisson. Their mean is tripled, since a value may have been rounded more than once. */
export const REPEATS: Test = {
  name: 'repeated values',
  run({ law, sorted, cells, expectedTies }) {
    if (law.lattice) return undefined;

    let repeats = 0;
    for (let i = 1; i < sorted.length; i++) {
      if (sorted[i] === sorted[i - 1] && !cells.allowsTies(cells.of(sorted[i]))) repeats++;
    }
    const bits = Math.log2(sorted.length ** 2 / (2 * repeats));
    const cause =
      repeats < sorted.length / 3
        ? `as if the uniforms had only ${Math.round(bits)} bits`
        : `with only ${formatCount(sorted.length - repeats)} different ones`;
    const expected = expectedTies < 0.01 ? 'none was' : `about ${formatNumber(expectedTies, 2)} were`;
    const message = `${plural(repeats, 'draw')} repeat an earlier value, where ${expected} expected, ${cause}`;
    return { p: repeats ? gammaTails(3 * expectedTies, repeats)[0] : 1, explain: () => ({ message }) };
  },
};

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
    const isOffCentre =
      Math.abs(ranked[ranked.length >> 1] - 0.5) + Math.abs(ranked[ranked.length >> 2] - 0.25) >
      6 / Math.sqrt(ranked.length);
    const values = isOffCentre ? uniforms.map((u) => (countBelow(ranked, u) + 0.5) / ranked.length) : uniforms;
    return worstOf([
      ...LAGS.map((lag) => correlation(values, lag, false)),
      correlation(values, 1, true),
      ...pairsOnGrid(values),
    ]);
  },
};
