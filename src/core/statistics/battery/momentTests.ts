// Tests of the mean and the variance.
import { formatNumber } from '../../base/format';
import { centralPower, type Expected, type Law, type Moments } from '../../laws/common/law';
import { momentsOf, momentToleranceOf } from '../../laws/common/moments';
import { chanceOf, type Result, type Test, type TestInput } from './test';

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
