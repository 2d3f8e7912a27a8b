// A quantile from the bins of a run. Its interval is that of the CDF there, carried back through the draws' own quantile
// function (Woodruff 1952). For plain draws, that is the interval between two order statistics.
import { Refusal } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { countBelow, evenPoints, partialSums, sum } from '../numerics/doubles';
import { withoutErrorBar, type Circumstances, type Reading } from './estimate';
import { studentsT, UNSEEN, Z, type Interval } from './intervals';
import { NEVER_HELD } from './means';
import type { Layout } from './source';
import { ABOVE, addBin, BELOW, type Bin, type Bins } from './summaries/bins';

/** The quantile lies beyond the ends of the plan. */
export class OutsideBins extends Error {}

/** The draws' distribution, with its weights summed from one end. A small tail keeps its digits only from its own. */
class Tail {
  private readonly bins: [number, Bin][];
  private readonly starts: Float64Array;

  constructor(
    bins: Bins,
    private readonly isUpper: boolean,
  ) {
    this.bins = [...bins].sort(([a], [b]) => (isUpper ? b - a : a - b));
    this.starts = partialSums(this.bins.map(([, { weight }]) => weight));
  }

  get total(): number {
    return this.starts[this.bins.length];
  }

  /** The value at which the weights so far reach `weight`, and its bin's index. Undefined if they never do. */
  at(weight: number): { value: number; index: number } | undefined {
    // The least x with P(X > x) <= q comes after the weights have passed q.
    const reached = weight * (this.isUpper ? 1 + 1e-12 : 1 - 1e-12);
    const place = countBelow(this.starts, reached) - 1;
    if (place < 0 || place >= this.bins.length) return undefined;
    const [index, { least, greatest, weight: own, squares, unit }] = this.bins[place];
    if (index === BELOW || index === ABOVE) throw new OutsideBins();
    // A bin's values are taken to be evenly spaced from its least to its greatest.
    const count = (own / unit) ** 2 / squares;
    const rank = Math.floor(((reached - this.starts[place]) / own) * count);
    const share = count > 1 ? Math.min(1, rank / (count - 1)) : 0;
    return { value: least + (this.isUpper ? 1 - share : share) * (greatest - least), index };
  }
}

function pooled(replicates: Bins[]): Bins {
  const all: Bins = new Map();
  for (const bins of replicates) for (const [index, bin] of bins) addBin(all, index, bin);
  return all;
}

/** With fewer effective draws beyond a quantile, their weights tell nothing of its error. */
const FEWEST_BEYOND = 10;

/** `rows` counts those of all the replicates. */
export function readQuantile(
  p: number,
  replicates: Bins[],
  rows: number,
  layout: Layout,
  known: Circumstances,
): Reading {
  const all = replicates.length > 1 ? pooled(replicates) : replicates[0];
  const isUpper = p > 0.5;
  const q = isUpper ? 1 - p : p;
  const tail = new Tail(all, isUpper);
  const { likelihood, conditions } = layout.weights;
  const whole = conditions ? tail.total : rows;
  if (!(tail.total > 0)) throw new Refusal(conditions ? NEVER_HELD : 'no draw from this proposal has any weight');
  const found = tail.at(q * whole);
  if (!found) throw new Refusal('the draws from this proposal do not reach as far as this quantile');
  const { value, index } = found;
  const isBeyond = (other: number): boolean => (isUpper ? other >= index : other <= index);

  // The variance of the weight beyond the quantile, less its share q of the whole. It is in units of that weight squared.
  const unit = q * whole;
  const binomial = (1 - q) / unit;
  let [variance, reach, floor, effectiveDraws] = [binomial, Z, 1, undefined as number | undefined];
  if (replicates.length > 1) {
    const excesses = replicates.map(
      (bins) => sum([...bins].map(([other, { weight }]) => weight * (Number(isBeyond(other)) - q))) / unit,
    );
    const mean = sum(excesses) / excesses.length;
    variance = (sum(excesses.map((each) => (each - mean) ** 2)) * excesses.length) / (excesses.length - 1);
    [reach, floor] = [studentsT(excesses.length - 1), UNSEEN * known.together];
  } else if (likelihood) {
    const squaresOf = (side: boolean): number =>
      sum([...all].map(([other, bin]) => (isBeyond(other) === side ? bin.squares * (bin.unit / unit) ** 2 : 0)));
    const beyond = squaresOf(true);
    variance = conditions ? beyond * (1 - q) ** 2 + squaresOf(false) * q * q : Math.max(0, beyond - 1 / rows);
    effectiveDraws = sum([...all].map(([other, { weight }]) => (isBeyond(other) ? weight / unit : 0))) ** 2 / beyond;
    [reach, floor] = [studentsT(Math.max(1, effectiveDraws)), 0];
    const ending = `, so there is no error bar. The effective number of weights beyond the quantile is ${formatCount(effectiveDraws)}`;
    if (known.hasHeavyWeights)
      return withoutErrorBar({ value, effectiveDraws }, `the weights have an infinite variance${ending}`);
    if (effectiveDraws < FEWEST_BEYOND)
      return withoutErrorBar({ value, effectiveDraws }, `a few draws carry the sum${ending}`);
  }
  const spread = reach * Math.sqrt(variance) * unit;
  const half = replicates.length > 1 ? Math.hypot(spread, floor) : spread + floor;
  const ends = [unit - half, unit + half].map((weight) => tail.at(weight)?.value);
  if (ends[0] === undefined || ends[1] === undefined)
    return withoutErrorBar(
      { value },
      'too few draws lie beyond this quantile to bound it: ask for more, or use importance sampling',
    );
  const interval = (isUpper ? ends.reverse() : ends) as Interval;
  const standardError =
    ((interval[1] - interval[0]) / (2 * half)) * Math.max(Math.sqrt(variance) * unit, floor / UNSEEN);
  const ratio = (1 - q) / (q * rows) / variance;
  return {
    value,
    standardError,
    interval,
    varianceRatio: ratio < Infinity ? ratio : undefined,
    effectiveDraws,
    warnings: [],
  };
}

/** The share that a shortest interval holds. */
export const COVERED = 0.95;

/** Of plain draws, from the bins of their two tails. Left out where the draws are too few to leave any outside. */
export function shortestInterval(lower: Bins[], upper: Bins[], rows: number): Interval | undefined {
  const tails = [new Tail(pooled(lower), false), new Tail(pooled(upper), true)];
  const outside = Math.floor((1 - COVERED) * rows * (1 + 1e-12));
  const candidates = evenPoints(0, outside, Math.min(Math.max(1, outside), 1000))
    .map(Math.round)
    .map(
      (below) => [below, outside - below].map((count, side) => tails[side].at(count + 0.5)?.value ?? NaN) as Interval,
    );
  return outside > 0
    ? candidates.reduce((best, next) => (next[1] - next[0] < best[1] - best[0] ? next : best))
    : undefined;
}
