// Ranks in a fixed number of steps. They need no true law, and their table is small enough to stay in the cache.
import { countBelow, countUpTo, roundingInterval } from '../numerics/doubles';
import { erfinv } from '../numerics/special';

/** Ranks run from 0 to this, less 1. So many steps have the mean and the variance of a uniform to 1e-6. */
export const RANK_STEPS = 1024;

/** Those values of an ascending sample that part it into equal steps. */
export const cutsOf = (sorted: Float64Array): Float64Array =>
  new Float64Array(RANK_STEPS - 1).map((_, i) => sorted[Math.floor(((i + 1) * sorted.length) / RANK_STEPS)]);

/** Values that are equal but for their last digits share their middle rank. */
export function ranksOf(values: Float64Array, cuts: Float64Array): Uint16Array {
  const [lows, highs] = [0, 1].map((side) => cuts.map((cut) => roundingInterval(cut)[side]));
  const ranks = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const below = countBelow(highs, values[i]);
    ranks[i] = below < lows.length && lows[below] <= values[i] ? (below + countUpTo(lows, values[i])) >> 1 : below;
  }
  return ranks;
}

/** A function of each rank's share of the sample, less its mean. */
export function scoresOf(ranks: Uint16Array, score: (share: number) => number): Float64Array {
  const table = new Float64Array(RANK_STEPS).map((_, rank) => score((rank + 0.5) / RANK_STEPS));
  const first = table[ranks[0]];
  let total = 0;
  for (let i = 0; i < ranks.length; i++) total += table[ranks[i]] - first;
  const mean = first + total / ranks.length;
  const scores = new Float64Array(ranks.length);
  for (let i = 0; i < ranks.length; i++) scores[i] = table[ranks[i]] - mean;
  return scores;
}

export const normalScore = (share: number): number => Math.SQRT2 * erfinv(2 * share - 1);

/** The sum of a[i] × b[i - lag]. */
export function dot(a: Float64Array, b: Float64Array, lag = 0): number {
  let total = 0;
  for (let i = lag; i < a.length; i++) total += a[i] * b[i - lag];
  return total;
}
