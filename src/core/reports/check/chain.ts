// Judges the states of a chain, by those of them that are far enough apart to be nearly independent.
import type { Progress } from '../../base/callbacks';
import { formatNumber } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { Program } from '../../sampling/program';
import { drawsOf, TESTS } from '../../statistics/battery/battery';
import { REPEATS } from '../../statistics/battery/repeatsTest';
import { SERIAL } from '../../statistics/battery/serialTest';
import type { Finding } from '../../statistics/battery/test';
import { dependenceOf, interleavedIn } from '../../statistics/chains';
import type { Column } from '../../statistics/joint/columns';
import { judgeRows, type JudgedRows } from './rows';

export interface ChainFigures {
  /** How many chains took turns in the rows. They are judged one after another. */
  chains: number;
  /** Of the slowest variable: 1 + 2 Σ ρ_k, and the states divided by that. */
  autocorrelationTime: number;
  effectiveDraws: number;
  /** The states that were judged: after those left out as a warm-up, one in every `stride`. */
  warmUp: number;
  stride: number;
  judged: number;
}

const CHAIN_TESTS = TESTS.filter((test) => test !== REPEATS && test !== SERIAL);
/** As many as any check needs. They take some 100 effective draws, from which the autocorrelation time is roughly known. */
export const FEWEST_JUDGED = LIMITS.fewestChecked;
/** A chain that takes longer to arrive is slow all along. */
const MOST_WARM_UP = 0.1;

/** A start far out looks like a slow excursion. Where it holds more than this share, the figures are taken without it. */
const HARMLESS_WARM_UP = 0.001;

export interface Chain {
  /** With one chain after another. */
  columns: Column[];
  figures: ChainFigures;
  isChain: boolean;
}

export const chainsIn = (columns: Column[]): number => Math.max(...columns.map(interleavedIn));

function inTurn(values: Float64Array, chains: number): Float64Array {
  const ordered = new Float64Array(values.length);
  let filled = 0;
  for (let first = 0; first < chains; first++)
    for (let i = first; i < values.length; i += chains) ordered[filled++] = values[i];
  return ordered;
}

export function chainOf(rows: Column[], chains: number): Chain {
  const columns = chains > 1 ? rows.map((column) => ({ ...column, values: inTurn(column.values, chains) })) : rows;
  const states = columns[0].values.length;
  const from = (start: number) =>
    columns.map((column) => dependenceOf({ ...column, values: column.values.subarray(start) }));
  const whole = from(0);
  const arrival = Math.max(...whole.map((each) => each.arrival));
  const isLate = whole.every(({ stride }) => arrival > stride / 2) && whole.some(({ stride }) => stride > 1);
  const warmUp = isLate && arrival < MOST_WARM_UP * states ? arrival : 0;
  const settled = warmUp > HARMLESS_WARM_UP * states ? from(warmUp) : whole;
  const autocorrelationTime = Math.max(...settled.map(({ time }) => time));
  const stride = Math.max(...settled.map((each) => each.stride));
  const kept = states - warmUp;
  return {
    columns,
    figures: {
      chains,
      autocorrelationTime,
      effectiveDraws: kept / autocorrelationTime,
      warmUp,
      stride,
      judged: Math.floor(kept / stride),
    },
    isChain: whole.some(({ isChain }) => isChain),
  };
}

/**
 * However its states depend on one another, a chain has half of them in a tail of mass t with probability 2t at most
 * (Markov's inequality). So this can fail a chain that is too short for any other test.
 */
export function farMedians(columns: Column[], alpha: number): Finding[] {
  return columns.flatMap(({ name, sorted, law, precision }) => {
    const median = sorted[sorted.length >> 1];
    const [from, to] = precision.cellOf(median);
    const tail = law ? Math.min(law.cdf(to), law.survival(from)) : 1;
    const p = 4 * tail * columns.length;
    const message = `half of the states of ${name} lie at ${formatNumber(median, 4)} or further out, where the law has ${tail > 1e-15 ? `only ${formatNumber(tail, 1)}` : 'under 1e-15'} of its mass`;
    return p < alpha ? { test: 'median', p, message } : [];
  });
}

/** Undefined if there are too few effective draws. */
export function judgeChain(
  program: Program,
  { columns, figures: { warmUp, stride, judged } }: Chain,
  alpha: number,
  progress?: Progress,
): JudgedRows | undefined {
  if (judged < FEWEST_JUDGED) return undefined;
  const thinned = columns.map(({ name, values, scalar, law, precision }) => {
    const kept = new Float64Array(judged).map((_, i) => values[warmUp + (i + 1) * stride - 1]);
    return { ...drawsOf(name, kept), precision, scalar, law };
  });
  return judgeRows(program, thinned, alpha, CHAIN_TESTS, progress);
}
