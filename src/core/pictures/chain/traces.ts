// What is drawn of the states of a run of chains: their traces, their autocorrelation, and two variables together.
import type { Theory } from '../../chains/theory';
import { clamp, evenPoints } from '../../numerics/doubles';
import type { Convergence } from '../../statistics/convergence';
import type { KeptStates } from '../../statistics/keptStates';
import type { Curve } from '../frame';

export interface Traces {
  /** For each chain, the subject against the number of the state. */
  opening: Curve[];
  /** From the start, which has the number 1. Left out for a subject that only follows a chain. */
  warmUp?: Curve[];
  /** Left out if the opening is the whole run. */
  whole?: Curve[];
  correlations?: { seen: Curve; theory?: Curve };
  /** Of a joint statement: the places of two of its variables, and some states of those from each chain. */
  pair?: { places: number[]; states: Curve[] };
  /** Where trajectories that diverged had started: the number of the state, and all its variables. */
  divergences: { row: number; state: number[] }[];
}

interface Kept {
  subject: KeptStates;
  variables: KeptStates[];
  warmUps: Float64Array[][][];
  divergences: Traces['divergences'];
}

/** About as many as a plot has pixels across. */
const POINTS = 600;
/** Few enough to make out the single moves. */
const OPENING = 200;
const LAGS = 40;

/** One value in so many, with its place. */
function spaced(values: ArrayLike<number>, most: number, placeOf: (i: number) => number): Curve {
  const stride = Math.ceil(values.length / most);
  return Array.from({ length: Math.ceil(values.length / stride) || 0 }, (_, i) => [
    placeOf(i * stride),
    values[i * stride],
  ]);
}

/** Out to about three autocorrelation times, by which a geometric decay is down to 0.2%. */
function correlationsOf(
  { correlations, lag, time }: Convergence & { lag: number },
  theory?: Theory,
): Traces['correlations'] {
  const last = clamp(Math.ceil((3 * time) / lag), Math.min(12, correlations.length - 1), correlations.length - 1);
  const doublings = Math.max(0, Math.floor(Math.log2((last * lag) / LAGS)));
  const count = Math.ceil((last * lag) / 2 ** doublings) + 1;
  return {
    seen: spaced(correlations.subarray(0, last + 1), LAGS + 1, (i) => i * lag),
    theory: theory?.correlations(doublings, count)?.map((correlation, i) => [i * 2 ** doublings, correlation]),
  };
}

function pairOf({ variables }: Kept, names: string[], subject: string): Traces['pair'] {
  const own = names.includes(subject) ? names.indexOf(subject) : 1;
  const places = own === 0 ? [0, 1] : [own - 1, own];
  const [across, up] = places.map((j) => variables[j].spaced);
  return { places, states: up.map((values, chain) => spaced(values, POINTS / 2, (i) => across[chain][i])) };
}

export function tracesOf(
  kept: Kept,
  names: string[],
  subject: string,
  found?: Convergence & { lag: number },
  theory?: Theory,
): Traces {
  const { first, spaced: all, stride } = kept.subject;
  const warmUp = kept.warmUps[names.indexOf(subject)]?.map((rounds) => {
    const states = rounds.flatMap((round) => [...round]);
    // A start is forgotten early, so the first states are all shown, and the later ones ever more sparsely.
    const places = new Set(evenPoints(0, Math.log(states.length), POINTS).map((log) => Math.round(Math.exp(log)) - 1));
    return [...places].map((i): [number, number] => [i + 1, states[i]]);
  });
  return {
    opening: first.map((states) => spaced(states.subarray(0, OPENING), OPENING, (i) => i + 1)),
    warmUp,
    whole: first[0].length > OPENING ? all.map((states) => spaced(states, POINTS, (i) => i * stride + 1)) : undefined,
    correlations: found && correlationsOf(found, theory),
    pair: names.length > 1 ? pairOf(kept, names, subject) : undefined,
    divergences: kept.divergences.map(({ row, state }) => ({ row: row + 1, state })),
  };
}
