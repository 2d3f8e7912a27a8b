// The kind of a tail, from the largest draws.
import { logSum, sum } from '../numerics/doubles';

export interface TailFit {
  side: 'left' | 'right';
  kind: 'power' | 'exponential' | 'light';
  /** The exponent β of p(x) ∝ |x|^-β for a power, and otherwise the rate; with half the width of a 95% interval. */
  value: number;
  margin: number;
  /** The fit uses this many draws, those beyond `threshold`. */
  count: number;
  threshold: number;
}

/** With fewer draws the 95% margin is about half of the estimate. */
const FEWEST = 20;
const mean = (values: number[]): number => sum(values) / values.length;

/**
 * The extreme-value index ξ, by the moment estimator of Dekkers, Einmahl and de Haan (1989), is positive for a power
 * law, zero for an exponential and negative for anything lighter, to within 1/sqrt(count). A power's exponent is
 * Hill's (1975) estimate, and a rate is one over the mean excess.
 */
export function fitTail(sorted: Float64Array, side: TailFit['side']): TailFit | undefined {
  const count = Math.min(Math.floor(sorted.length / 5), Math.round(2 * Math.sqrt(sorted.length)));
  const outermost = [...(side === 'right' ? sorted.slice(-count - 1) : sorted.slice(0, count + 1).reverse())];
  const median = sorted[sorted.length >> 1];
  const [start, ...distances] = outermost.map((x) => Math.abs(x - median));
  if (count < FEWEST || !(start > 0) || new Set(distances).size < FEWEST / 2) return undefined;
  const logs = distances.map((distance) => Math.log(distance / start));
  const hill = mean(logs);
  const index = hill + 1 - 0.5 / (1 - hill ** 2 / mean(logs.map((log) => log * log)));
  const error = 1 / Math.sqrt(count);
  const kind = index > 3 * error ? 'power' : index < -2.5 * error ? 'light' : 'exponential';
  // A power law is one of |x| itself, if the tail is well away from zero.
  const ofSize = mean(outermost.slice(1).map((x) => Math.log(x / outermost[0])));
  const rate =
    kind !== 'power'
      ? 1 / mean(distances.map((distance) => distance - start))
      : 1 / (Math.abs(median) < start ? ofSize : hill);
  return {
    side,
    kind,
    value: kind === 'power' ? rate + 1 : rate,
    margin: 1.96 * rate * error,
    count,
    threshold: outermost[0],
  };
}

/**
 * The shape k of a generalised Pareto law, fitted to the excesses of the largest values over the least of them. The mean
 * of such a law exists for k < 1, and its variance for k < 1/2. It is the posterior mean of Zhang and Stephens (2009),
 * which Vehtari et al. (2024) use for importance weights. Undefined if the values are too few, or mostly tied.
 */
export function paretoShape(ascending: ArrayLike<number>): number | undefined {
  const excesses = Array.from(ascending, (x) => x - ascending[0]).filter((x) => x > 0);
  const n = excesses.length;
  if (new Set(excesses).size < FEWEST) return undefined;
  const shapeAt = (theta: number): number => mean(excesses.map((x) => Math.log1p(-theta * x)));
  const points = 30 + Math.floor(Math.sqrt(n));
  const quartile = excesses[Math.floor(n / 4)];
  const grid = Array.from(
    { length: points },
    (_, j) => 1 / excesses[n - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile),
  );
  const logLikelihoods = grid.map((theta) => {
    const k = shapeAt(theta);
    return n * (Math.log(-theta / k) - k - 1);
  });
  const total = logSum(logLikelihoods);
  return shapeAt(sum(grid.map((theta, j) => theta * Math.exp(logLikelihoods[j] - total))));
}
