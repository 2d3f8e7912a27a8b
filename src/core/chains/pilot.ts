// Short runs with a seed of their own, which find where the chains start and how long their steps should be. What they
// find depends on the model alone, so every chain of every run has the same transition kernel.
import { Refusal } from '../base/diagnostics';
import { NO_MASS } from '../formula/logarithm';
import { keyOf } from '../kernel/blocks';
import { valuesOf, withColumns } from '../kernel/memory';
import { sourceOf, type Source } from '../kernel/random';
import { clamp, sum } from '../numerics/doubles';
import { Mover, type Settings, type MoveCounts } from './moves';
import type { Target } from './target';

export const CHAINS = 4;
/** No run that a user makes has this seed. */
const SEED = 2 ** 52 + 2;

/** The chains of a pilot run, which carry on from round to round. */
export class Pilot {
  readonly states: Float64Array[];
  private rounds = 0;

  constructor(
    private readonly mover: Mover,
    starts: ArrayLike<number>[],
  ) {
    this.states = starts.map((start) => Float64Array.from(start));
  }

  /** For each chain, a column of states for each variable. */
  round(settings: Settings, count: number): (MoveCounts & { columns: Float64Array[] })[] {
    return this.states.map((state) =>
      withColumns(state.length, (columns) => ({
        ...this.mover.seed(keyOf(SEED, this.rounds++)).move(state, settings, count, columns),
        columns: columns.map((column) => valuesOf(column, count).slice()),
      })),
    );
  }
}

/** Dispersed, as R-hat needs. The first chain is the one that `sample` writes, so it starts in the bulk. */
const START_LEVELS = [0.35, 0.65, 0.02, 0.98];

/** A quantile may fall on a pole, or on the edge of a gap. */
function quantileWithMass(target: Target, level: number): number[] | undefined {
  const places = [0, 1, 2, 3, 5, 8].map((i) => [target.law?.quantile(level + 0.0123 * i * (0.5 - level)) ?? NaN]);
  return places.find((place) => target.logAt(place) > NO_MASS);
}

/** Stan starts within 2 of zero. Wider spreads find far modes, and narrower ones a small support. */
const SPREADS = [2, 2, 10, 10, 0.5, 0.05, 50, 1e-3, 1e3, 1e5];
const MOST_TRIED = 5000;

function pointWithMass(target: Target, chain: number, source: Source): number[] | undefined {
  for (let tried = 0; tried < MOST_TRIED; tried++) {
    const spread = SPREADS[(chain + tried) % SPREADS.length];
    const point = target.supports.map(([from, to], j) => {
      // The first tries of two neighbouring chains lie on opposite sides.
      const side = tried < SPREADS.length && j === 0 ? (-1) ** chain : Math.sign(source.uniform() - 0.5);
      const offset = Math.min(spread, to - from) * source.uniform();
      const isNearZero = from < 0 && to > 0;
      const x = isNearZero ? side * offset : from >= 0 ? from + offset : to - offset;
      const inside =
        (x > from && x < to && tried % 3 < 2) || to - from === Infinity ? x : from + (to - from) * source.uniform();
      return target.discrete ? clamp(Math.round(inside), from, to) : inside;
    });
    if (target.logAt(point) > NO_MASS) return point;
  }
  return undefined;
}

function roughStarts(target: Target): number[][] {
  const source = sourceOf(keyOf(SEED, 0, 1));
  const found = START_LEVELS.map((level, chain) =>
    target.law ? quantileWithMass(target, level) : pointWithMass(target, chain, source),
  );
  const any = found.find(Boolean);
  if (any) return found.map((start) => start ?? any);
  throw new Refusal('no point was found where the formula is positive: give one with "start"');
}

export interface Survey {
  /** Where the chains of a run start, unless that was typed, and where those of the survey ended. */
  starts: number[][];
  settled: number[][];
  /** For each variable, about its sd given the others. */
  scales: number[];
  /** The largest sd of a variable within one chain. */
  spread: number;
}

const [ROUNDS, SWEEPS] = [8, 25];
/** On a normal law, the median move of a slice sampler is about 0.9 sd, and an interval of 3 or 4 sd needs the fewest values. */
export const WIDTH_IN_SCALES = 3.5;

const medianOf = (values: number[]): number | undefined => values.toSorted((a, b) => a - b)[values.length >> 1];

function sdOf(values: Float64Array): number {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return Math.sqrt(values.reduce((total, x) => total + (x - mean) ** 2, 0) / values.length);
}

/** The slice sampler finds its way from any start with any step, so it explores for all the methods. */
export function survey(target: Target, start?: number[]): Survey {
  const starts = start ? START_LEVELS.map(() => start) : roughStarts(target);
  const { law } = target;
  if (law?.kind === 'discrete' && !law.lattice) return { starts, settled: starts, scales: [1], spread: 1 };
  const pilot = new Pilot(new Mover({ loop: 'slice', weight: target }), law ? roughStarts(target) : starts);
  let scales = target.names.map(() => (law && law.quantile(0.75) - law.quantile(0.25)) || 1);
  let last: Float64Array[][] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const steps = scales.map((scale) => WIDTH_IN_SCALES * scale);
    last = pilot.round({ steps, leaps: 0 }, round < ROUNDS ? SWEEPS : 4 * SWEEPS).map(({ columns }) => columns);
    scales = scales.map((scale, j) => {
      const moves = last.flatMap((columns) => [...columns[j].subarray(1)].map((x, i) => Math.abs(x - columns[j][i])));
      // A step that is under the spacing of doubles moves nothing.
      return target.isWhole ? Math.max(1, medianOf(moves) ?? 1) : medianOf(moves) || 1000 * scale;
    });
  }
  const settled = pilot.states.map((state) => [...state]);
  return {
    starts: law ? starts : settled,
    settled,
    scales,
    spread: Math.max(...target.names.map((_, j) => medianOf(last.map((columns) => sdOf(columns[j]))) ?? 0)),
  };
}

const TUNING_ROUNDS = 24;
/** A chain sticks where its trajectories diverge, so one of those cancels so many accepted ones. At most 0.5% then diverge. */
const DIVERGENCE_COST = 40;

/**
 * The factor by which `settingsFor` gives the wanted share of accepted moves, by stochastic approximation (Robbins and
 * Monro). Its logarithm is averaged over the later rounds.
 */
export function factorFor(
  pilot: Pilot,
  wanted: number,
  count: number,
  settingsFor: (factor: number) => Settings,
): number {
  const logs = [0];
  for (let round = 1; round <= TUNING_ROUNDS; round++) {
    const tallies = pilot.round(settingsFor(Math.exp(logs[round - 1])), count);
    // A shorter step would not keep a trajectory of the same length inside the support.
    const counted = sum(tallies.map(({ outside }) => count - outside));
    const credit = sum(tallies.map(({ accepted, diverged }) => accepted - DIVERGENCE_COST * diverged));
    const share = credit > 0 ? credit / counted : 0;
    logs.push(logs[round - 1] + (3 * (share - wanted)) / Math.sqrt(round));
  }
  const later = logs.slice(TUNING_ROUNDS / 2);
  return Math.exp(later.reduce((a, b) => a + b) / later.length);
}

/** A trajectory that ends outside the support is rejected. A shorter one diffuses more slowly, so over half may be lost. */
const [MOST_OUTSIDE, SHORTER, MOST_SHORTENINGS] = [0.6, 0.7, 20];

/** The length of a trajectory, shortened until few leave the support. */
export function lengthInside(pilot: Pilot, wanted: number, settingsFor: (length: number) => Settings): number {
  let length = wanted;
  for (let round = 0; round < MOST_SHORTENINGS; round++, length *= SHORTER) {
    const tallies = pilot.round(settingsFor(length), 4 * SWEEPS);
    if (sum(tallies.map(({ outside }) => outside)) <= MOST_OUTSIDE * 4 * SWEEPS * tallies.length) break;
  }
  return length;
}
