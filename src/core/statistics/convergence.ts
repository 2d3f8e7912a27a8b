// R-hat and the effective number of draws of several chains, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
// The numbers of equations are theirs.
import FFT from 'fft.js';
import { charge } from '../base/budget';
import { sum } from '../numerics/doubles';
import { normalQuantile } from '../numerics/special';

/** Of equal length. */
type Chains = Float64Array[];

/** Each half needs a few lags. */
const FEWEST_STATES = 12;

function meanOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] - values[0];
  return values[0] + total / values.length;
}

function varianceOf(values: ArrayLike<number>): number {
  const mean = meanOf(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - mean) ** 2;
  return total / (values.length - 1);
}

/** A chain that drifts then shows as two that disagree. */
function halves(chains: Chains): Chains {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

export function joined(chains: Chains): Float64Array {
  const all = new Float64Array(chains.length * chains[0].length);
  chains.forEach((chain, i) => all.set(chain, i * chain.length));
  return all;
}

/**
 * The places of the values from the least to the greatest. Each place is written over the last bits of its value, so that
 * the engine's own sort can be used. Values that differ only in those bits are then put in order.
 */
function orderOf(values: Float64Array): Uint32Array {
  const mask = 2 ** Math.ceil(Math.log2(values.length)) - 1;
  const marked = values.slice();
  const words = new Uint32Array(marked.buffer);
  for (let i = 0; i < values.length; i++) words[2 * i] = (words[2 * i] & ~mask) | i;
  marked.sort();
  const order = new Uint32Array(values.length);
  for (let i = 0; i < order.length; i++) order[i] = words[2 * i] & mask;
  for (let first = 0, end = 1; first < order.length; first = end++) {
    let isSorted = true;
    for (; words[2 * end + 1] === words[2 * first + 1] && (words[2 * end] ^ words[2 * first]) >>> 0 <= mask; end++)
      isSorted &&= values[order[end - 1]] <= values[order[end]];
    if (!isSorted) order.subarray(first, end).sort((a, b) => values[a] - values[b]);
  }
  return order;
}

/** Equation 14. Equal values share their mean rank. */
function normalScores(chains: Chains): Chains {
  const values = joined(chains);
  charge(values.length / 5);
  const order = orderOf(values);
  const scores = new Float64Array(values.length);
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    const score = normalQuantile(((first + 1 + end) / 2 - 3 / 8) / (order.length + 1 / 4));
    for (let i = first; i < end; i++) scores[order[i]] = score;
  }
  return chains.map(({ length }, i) => scores.subarray(i * length, (i + 1) * length));
}

function mapped(chains: Chains, change: (x: number) => number): Chains {
  return chains.map((chain) => {
    const changed = new Float64Array(chain.length);
    for (let i = 0; i < chain.length; i++) changed[i] = change(chain[i]);
    return changed;
  });
}

/** The variance within the chains, and that of them all (equations 2 and 3). */
function variancesOf(chains: Chains): { within: number; total: number } {
  const n = chains[0].length;
  const within = meanOf(chains.map(varianceOf));
  return { within, total: (within * (n - 1)) / n + varianceOf(chains.map(meanOf)) };
}

function plainRHat(chains: Chains): number {
  const { within, total } = variancesOf(chains);
  return Math.sqrt(total / within);
}

/** The mean over the chains, at every lag. It is the transform of their power spectrum. */
function autocovariancesOf(chains: Chains): Float64Array {
  const n = chains[0].length;
  const size = 2 ** Math.ceil(Math.log2(2 * n));
  const fft = new FFT(size);
  const [padded, power, spectrum] = [size, size, 2 * size].map((length) => new Float64Array(length));
  for (const chain of chains) {
    charge(size / 20);
    const mean = meanOf(chain);
    for (let i = 0; i < n; i++) padded[i] = chain[i] - mean;
    fft.realTransform(spectrum, padded);
    for (let k = 0; k <= size / 2; k++) power[k] += spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2;
  }
  for (let k = 1; k < size / 2; k++) power[size - k] = power[k];
  fft.realTransform(spectrum, power);
  return new Float64Array(n).map((_, lag) => spectrum[2 * lag] / (size * n * chains.length));
}

/** Equation 10, in which chains that disagree count as correlated. */
function autocorrelationsOf(chains: Chains): Float64Array {
  const { within, total } = variancesOf(chains);
  return autocovariancesOf(chains).map((covariance, lag) => (lag === 0 ? 1 : 1 - (within - covariance) / total));
}

/**
 * 1 + 2 Σ ρ_k by Geyer's initial monotone sequence: sums of two neighbouring lags count while they are positive, and never
 * rise. The even lag that ends it counts once. Antithetic states are credited with at most log₁₀ of their number each.
 */
function timeOf(correlations: Float64Array, states: number): number {
  const pairAt = (lag: number): number => correlations[lag] + correlations[lag + 1];
  const pairs: number[] = [];
  let lag = 0;
  for (; lag < correlations.length - 5 && pairAt(lag) > 0; lag += 2)
    pairs.push(Math.min(pairAt(lag), pairs.at(-1) ?? Infinity));
  const last = pairAt(lag) >= 0 ? correlations[lag] : Math.max(0, correlations[lag]);
  return Math.max(2 * sum(pairs) - 1 + last, 1 / Math.log10(states));
}

export interface Convergence {
  /** Rank-normalised and split: the greater of that of the values and that of their distances from the median. */
  rHat: number;
  /** The autocorrelation time of the values, and of their normal scores. The second is finite for any law. */
  time: number;
  bulkTime: number;
  /** Of the values, from lag 0. */
  correlations: Float64Array;
}

/** Undefined if the chains are too short, or all their states are the same. */
export function convergenceOf(chains: Chains): Convergence | undefined {
  if (chains[0].length < FEWEST_STATES) return undefined;
  const sorted = joined(chains).sort();
  const range = sorted[sorted.length - 1] / 2 - sorted[0] / 2;
  if (!(range > 0)) return undefined;
  const median = sorted[sorted.length >> 1] / 2 + sorted[(sorted.length - 1) >> 1] / 2;
  const scores = normalScores(halves(chains));
  const distances = normalScores(halves(mapped(chains, (x) => Math.min(Math.abs(x - median), Number.MAX_VALUE))));
  const states = scores.length * scores[0].length;
  // Scaled, so that no square leaves the range of doubles.
  const correlations = autocorrelationsOf(halves(mapped(chains, (x) => (x - median) / range)));
  return {
    // Two values that are equally far from the median have no spread of distances.
    rHat: Math.max(plainRHat(scores), plainRHat(distances) || 0),
    time: timeOf(correlations, states),
    bulkTime: timeOf(autocorrelationsOf(scores), states),
    correlations,
  };
}
