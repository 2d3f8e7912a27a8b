// How much the successive states of a chain depend on one another.
import { sum } from '../numerics/doubles';
import type { Draws } from './battery/test';
import { cutsOf, dot, normalScore, ranksOf, scoresOf } from './ranks';

/** Lags are summed one by one up to here. A slower chain is averaged in batches first, which keeps the sum. */
const MOST_LAGS = 60;
const BATCH = 6;
/** States are far enough apart once their autocorrelations sum to this, which adds 3% to the variance of a mean. */
const NEGLIGIBLE = 0.015;
/** In standard errors. */
const NOISE = 3;
/** A tail that holds fewer states tells nothing of how long the chain stays there. */
const FEWEST_IN_TAIL = 25;
/** A chain may linger in a tail, so these are watched beside the bulk (Vehtari et al. 2021 watch the first). */
const TAILS = [0.05, 0.01];

interface Autocorrelation {
  /** Entry k is at lag k × step. With a step over 1 it is that of batch means, as a share of the states' variance. */
  values: number[];
  step: number;
  /** 1 + 2 Σ ρ_k */
  time: number;
}

const covarianceAt = (centred: Float64Array, lag: number): number => dot(centred, centred, lag) / centred.length;

function batchMeans(series: Float64Array): Float64Array {
  const means = new Float64Array(Math.floor(series.length / BATCH));
  for (let i = 0; i < means.length * BATCH; i++) means[Math.floor(i / BATCH)] += series[i] / BATCH;
  return means;
}

/** Geyer's initial monotone sequence: sums of two neighbouring lags count for as long as they are positive, and never rise. */
function autocorrelationOf(centred: Float64Array, variance = covarianceAt(centred, 0), step = 1): Autocorrelation {
  const values: number[] = [];
  const pairs: number[] = [];
  for (let lag = 0; lag + 1 < centred.length; lag += 2) {
    if (lag > MOST_LAGS) return autocorrelationOf(batchMeans(centred), variance, step * BATCH);
    const pair = [lag, lag + 1].map((each) => covarianceAt(centred, each) / variance);
    if (!(sum(pair) > 0)) break;
    values.push(...pair);
    pairs.push(Math.min(sum(pair), ...pairs.slice(-1)));
  }
  return { values, step, time: values.length > 0 ? step * (2 * sum(pairs) - values[0]) : 1 };
}

/**
 * The least stride that leaves the states nearly independent: if their autocorrelation falls geometrically, and by what
 * is seen of it. The small values in it are mostly noise, whose variance is about the time over the count of states.
 */
function strideOf({ values, step, time }: Autocorrelation, states: number): number {
  const seen = values.map((value) => (Math.abs(value) > NOISE * Math.sqrt(Math.max(1, time) / states) ? value : 0));
  if (step === 1 && !seen.slice(1).some(Boolean)) return 1;
  const left = (stride: number): number => sum(seen.filter((_, k) => k > 0 && k % stride === 0).map(Math.abs));
  let stride = 1;
  while (left(stride) > NEGLIGIBLE) stride++;
  // The time is raised by its standard error, which for a window of some 2.5 times is √(10 time/states) of it (Sokal).
  const longer = time * (1 + Math.sqrt((10 * time) / states));
  const geometric = longer > 1 ? Math.log(NEGLIGIBLE) / Math.log((longer - 1) / (longer + 1)) : 1;
  return Math.max(stride * step, Math.ceil(geometric));
}

interface Dependence {
  /** Of the normal scores of the ranks, so it is finite for any law and needs no true one. */
  time: number;
  /** States this far apart are nearly independent, in the bulk and in the tails. */
  stride: number;
  /** The first state that has come to the median. Those before it may be a warm-up. */
  arrival: number;
  /** Whether neighbours are plainly correlated, and in the way of a Markov chain. */
  isChain: boolean;
}

/** Under this, a correlation is a flaw of independent draws as likely as a trait of a chain. */
const PLAIN_CORRELATION = 0.1;

export function dependenceOf({ values, sorted }: Pick<Draws, 'values' | 'sorted'>): Dependence {
  const ranks = ranksOf(values, cutsOf(sorted));
  const n = ranks.length;
  const places = scoresOf(ranks, normalScore);
  const sizes = scoresOf(ranks, (share) => Math.abs(share - 0.5));
  const bulk = autocorrelationOf(places);
  const isBeyond = (tail: number) => (share: number) => Number(Math.min(share, 1 - share) < tail);
  const others = [
    sizes,
    ...TAILS.filter((tail) => n * tail >= FEWEST_IN_TAIL).map((tail) => scoresOf(ranks, isBeyond(tail))),
  ];
  // A reversible chain has ρ₂ ≥ ρ₁². Draws that depend on one another only in pairs have ρ₂ = 0.
  const isMarkov = (series: Float64Array): boolean => {
    const [first, second] = [1, 2].map((lag) => covarianceAt(series, lag) / covarianceAt(series, 0));
    return first > PLAIN_CORRELATION && second > Math.max(first ** 2 / 2, 4 / Math.sqrt(n));
  };
  return {
    // As in Stan, an antithetic chain is credited with no more than n log₁₀ n draws.
    time: Math.max(bulk.time, 1 / Math.log10(n)),
    stride: Math.max(strideOf(bulk, n), ...others.map((series) => strideOf(autocorrelationOf(series), n))),
    arrival: Math.max(
      0,
      places.findIndex((place) => place * places[0] <= 0),
    ),
    isChain: isMarkov(places) || isMarkov(sizes),
  };
}

/** More walkers than this are seldom run. So many states are enough to find them. */
const MOST_CHAINS = 512;
const STATES_SEARCHED = 40_000;

/** How many chains take turns in the draws, as the columns of a table do, or the walkers of an ensemble. */
export function interleavedIn({ values, sorted }: Draws): number {
  const scores = scoresOf(ranksOf(values.subarray(0, STATES_SEARCHED), cutsOf(sorted)), normalScore);
  const n = scores.length;
  const correlations = Array.from({ length: Math.min(MOST_CHAINS, Math.floor(n / 20)) + 1 }, (_, lag) =>
    covarianceAt(scores, lag),
  );
  const lag = correlations.indexOf(Math.max(...correlations.slice(1)), 1);
  const isPlain = correlations[lag] / correlations[0] > Math.max(PLAIN_CORRELATION, 6 / Math.sqrt(n));
  // The chains do not depend on one another, whereas the points of a quasi-random sequence do at many lags.
  return isPlain && correlations.slice(1, lag).every((each) => Math.abs(each) < correlations[lag] / 2) ? lag : 1;
}

/** The least p such that every row repeats the row p before it, if the rows come round at least twice. */
export function periodOf(columns: Float64Array[]): number | undefined {
  const n = columns[0].length;
  for (let period = 1; period <= n / 2;) {
    let row = period;
    while (row < n && columns.every((column) => column[row] === column[row - period])) row++;
    if (row === n) return period;
    // The rows so far have this period, so by Fine and Wilf's theorem no other is as short as row - period.
    period = Math.max(period, row - period) + 1;
  }
  return undefined;
}
