// Judges the states of a chain, by those of them that are far enough apart to be nearly independent.
import type { Progress } from '../../base/callbacks';
import type { Program } from '../../sampling/program';
import { drawsOf, TESTS } from '../../statistics/battery/battery';
import { REPEATS } from '../../statistics/battery/repeatsTest';
import { SERIAL } from '../../statistics/battery/serialTest';
import { dependenceOf } from '../../statistics/chains';
import type { Column } from '../../statistics/joint/columns';
import { judgeRows, type JudgedRows } from './rows';

export interface ChainFigures {
  /** Of the slowest variable: 1 + 2 Σ ρ_k, and the states divided by that. */
  autocorrelationTime: number;
  effectiveDraws: number;
  /** The states that were judged: after those left out as a warm-up, one in every `stride`. */
  warmUp: number;
  stride: number;
  judged: number;
}

const CHAIN_TESTS = TESTS.filter((test) => test !== REPEATS && test !== SERIAL);
/** As many as any check needs. They take some 70 effective draws, from which the autocorrelation time is roughly known. */
export const FEWEST_JUDGED = 30;
/** A chain that takes longer to arrive is slow all along. */
const MOST_WARM_UP = 0.1;

/** A start far out looks like a slow excursion. Where it holds more than this share, the figures are taken without it. */
const HARMLESS_WARM_UP = 0.001;

export function chainFiguresOf(columns: Column[]): { figures: ChainFigures; isChain: boolean } {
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
    figures: {
      autocorrelationTime,
      effectiveDraws: kept / autocorrelationTime,
      warmUp,
      stride,
      judged: Math.floor(kept / stride),
    },
    isChain: whole.some(({ isChain }) => isChain),
  };
}

/** Undefined if there are too few effective draws. */
export function judgeChain(
  program: Program,
  columns: Column[],
  { warmUp, stride, judged }: ChainFigures,
  alpha: number,
  progress?: Progress,
): JudgedRows | undefined {
  if (judged < FEWEST_JUDGED) return undefined;
  const thinned = columns.map(({ name, values, law, precision }) => {
    const kept = new Float64Array(judged).map((_, i) => values[warmUp + (i + 1) * stride - 1]);
    return { ...drawsOf(name, kept), precision, law };
  });
  return judgeRows(program, thinned, alpha, CHAIN_TESTS, progress);
}
