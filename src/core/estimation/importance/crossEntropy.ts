// The cross-entropy search for a proposal (Rubinstein 1997; with mixtures, Geyer, Papaioannou and Straub 2019). Each round
// draws from the proposal so far, and fits the next to the weighted points that came nearest to the event.
import { Refusal } from '../../base/diagnostics';
import { formatBound, formatCount } from '../../base/format';
import type { Source as Uniforms } from '../../kernel/random';
import { ascendingOrder, sum } from '../../numerics/doubles';
import { clustersOf, straysOf, withNarrow, withUnmatched, type Cloud } from './clusters';
import type { Component, Mixture } from './mixture';

/** The draws of one round. */
export interface Round {
  /** A column for each coordinate. */
  scores: Float64Array[];
  weights: Float64Array;
}

/** Something for the search to reach. */
export interface Goal<R extends Round> {
  /** Goals with the same number add up to one integral, and share its part of the proposal by their sizes. */
  integral: number;
  /** A row has reached it if its level is `wanted` or more. There the best proposal is in proportion to φ times `sizes`. */
  measure(round: R): { levels: Float64Array; wanted: number; sizes?: Float64Array };
}

interface Progress {
  level: number;
  /** In a row. */
  timesReached: number;
  /** The rounds in a row that have come no nearer. Each widens the proposal, which may carry it over a level stretch. */
  stalls: number;
  /** The integral over the points at `level` or beyond. */
  mass: number;
  components: Component[];
  /** The mean of |z|² there. */
  square: number;
}

/** The budget is shared among so many rounds. Larger rounds find no better proposal, so a budget over the most buys more of them. */
const [ROUNDS, NARROW_ROUNDS, MOST_SHARED] = [10, 25, 2 ** 17];
/** Of the defensive components: the target itself, which bounds the weights (Hesterberg 1995); all coordinates wide; and one. */
const DEFENCE = { target: 0.04, allWide: 0.08, oneWide: 0.08 };
/** Within a goal and among the goals, this share is spread evenly, so that what looks small is still drawn. */
const EVEN_SHARE = 0.25;
/** A goal that was not reached is given up once it is sure to add less than this share. */
const NEGLIGIBLE = 1e-3;
/** After so many stalls, the sd has passed 6 and still no draw comes nearer. The goal is then taken to be impossible. */
const [WIDENING, MOST_STALLS] = [1.6, 5];

/** Of more clusters than this, each fit misses a few. */
const MANY_CLUSTERS = 20;

function mixtureOf(parts: { share: number; progress: Progress }[], dimensions: number): Mixture {
  const origin = new Array<number>(dimensions).fill(0);
  const square = parts.length > 0 ? sum(parts.map(({ share, progress }) => share * progress.square)) : dimensions + 4;
  const rest = 1 - sum(Object.values(DEFENCE));
  const fitted = parts.flatMap(({ share, progress: { components } }) =>
    components.map((each) => ({
      ...each,
      weight: rest * share * ((1 - EVEN_SHARE) * each.weight + EVEN_SHARE / components.length),
    })),
  );
  const radius = Math.sqrt(Math.max(1, ...parts.map(({ progress }) => progress.square - dimensions + 1)));
  return {
    components: [
      ...fitted,
      { weight: 1 - sum(fitted.map(({ weight }) => weight)) - DEFENCE.allWide - DEFENCE.oneWide, mean: origin, sd: 1 },
      { weight: DEFENCE.allWide, mean: origin, sd: Math.sqrt(Math.max(1, square / dimensions)) },
    ],
    oneWide: { weight: DEFENCE.oneWide, sd: Math.max(2, radius) },
    // Five more sds leave out under 1e-9 of the event's own probability. Φ underflows at 37.5.
    reach: Math.min(37, Math.max(8.5, radius + 5)),
  };
}

/** The level to fit at: the highest at which the points beyond it have `enough` effective ones. It never falls. */
function nextLevel(levels: Float64Array, weights: Float64Array, before: number, enough: number, most: number): number {
  const order = ascendingOrder(levels).reverse();
  const higher = order.filter((row) => levels[row] > before);
  // A few points above a level stretch are all that there is to go on.
  if (higher.length < 5) return before;
  let [unit, total, squares] = [0, 0, 0];
  for (const [i, row] of higher.entries()) {
    // Weights may be so small that their squares underflow, so they are counted in units of the largest.
    const shrink = weights[row] > unit ? unit / weights[row] : 1;
    unit = Math.max(unit, weights[row]);
    const w = weights[row] / unit || 0;
    total = total * shrink + w;
    squares = squares * shrink ** 2 + w * w;
    if ((total > 0 && total ** 2 >= enough * squares) || i >= most) return levels[row];
  }
  return levels[higher[higher.length - 1]];
}

/** The largest weights are cut down to the next, so that at least `fewest` points count (Koblents and Míguez 2015). */
function cloudOf({ scores }: Round, rows: number[], weights: number[], fewest: number): Cloud {
  const cap = weights.toSorted((a, b) => b - a)[Math.min(weights.length, Math.ceil(fewest)) - 1];
  const cut = weights.map((w) => Math.min(1, w / cap));
  const total = sum(cut);
  return {
    points: rows.map((row) => Float64Array.from(scores, (column) => column[row])),
    weights: Float64Array.from(cut, (w) => w / total),
  };
}

function widened(progress: Progress, dimensions: number): Progress {
  const start = { weight: 1, mean: new Array<number>(dimensions).fill(0), sd: 1 };
  const components = (progress.components.length > 0 ? progress.components : [start]).map((each) => ({
    ...each,
    sd: WIDENING * each.sd,
  }));
  const stalls = progress.stalls + 1;
  return { ...progress, stalls, components, square: Math.max(progress.square, dimensions + WIDENING ** (2 * stalls)) };
}

function advanced<R extends Round>(
  goal: Goal<R>,
  round: R,
  before: Progress,
  rowsEach: number,
  random: Uniforms,
): Progress {
  const { levels, wanted, sizes } = goal.measure(round);
  // With a thirtieth of the rows, a round gains about two sds. A mean in d dimensions needs some d points more.
  const enough = Math.min(rowsEach / 8, Math.max(rowsEach / 30, 2 * round.scores.length));
  const level = Math.min(wanted, nextLevel(levels, round.weights, before.level, enough, 0.15 * rowsEach));
  const isReached = level >= wanted;
  const weightAt = (row: number): number => round.weights[row] * (isReached && sizes ? sizes[row] : 1);
  const rows = [...levels.keys()].filter((row) => levels[row] >= level && weightAt(row) > 0);
  const weights = rows.map(weightAt);
  const mass = sum(weights) / levels.length;
  const isStalled = !isReached && mass > before.mass / 2 && level - before.level <= 0.02 * Math.abs(level);
  if (rows.length === 0 || isStalled) return widened(before, round.scores.length);
  const cloud = cloudOf(round, rows, weights, enough / 8);
  const clusters = clustersOf(cloud, random);
  const strays = isReached && clusters.length > MANY_CLUSTERS ? straysOf(cloud, clusters) : [];
  const others = [...(before.timesReached > 0 ? before.components : []), ...strays];
  return {
    level,
    timesReached: isReached ? before.timesReached + 1 : 0,
    stalls: 0,
    mass,
    components: withUnmatched(withNarrow(cloud, clusters), others),
    square: sum(cloud.points.map((point, i) => cloud.weights[i] * point.reduce((total, z) => total + z * z, 0))),
  };
}

/** The first fit at the goal rests on points that were drawn for a lower level. */
const isSettled = ({ timesReached, components }: Progress): boolean =>
  timesReached >= (components.length > MANY_CLUSTERS ? 4 : 2);

export interface Found {
  mixture: Mixture;
  /** Of the model, in the search. */
  draws: number;
  /** The most that the goals which were not reached may add, if that is not negligible. */
  missed?: number;
}

/** `draw` gives a round of so many rows from a proposal. All rounds together have `budget` rows at most. */
export function findMixture<R extends Round>(
  goals: Goal<R>[],
  dimensions: number,
  budget: number,
  draw: (mixture: Mixture, index: number, rows: number) => R,
  random: Uniforms,
): Found {
  let progress = goals.map((): Progress => ({
    level: -Infinity,
    timesReached: 0,
    stalls: 0,
    mass: 1,
    components: [],
    square: dimensions,
  }));
  const reachedMass = (integral: number): number =>
    sum(progress.map(({ timesReached, mass }, i) => (timesReached > 0 && goals[i].integral === integral ? mass : 0)));
  const isLive = (i: number): boolean =>
    progress[i].timesReached > 0 ||
    (progress[i].stalls < MOST_STALLS && !(progress[i].mass < NEGLIGIBLE * reachedMass(goals[i].integral)));
  const live = (): number[] => [...goals.keys()].filter(isLive);
  const fitted = (): number[] => live().filter((i) => progress[i].components.length > 0);
  // A narrow event is neared in smaller steps. Where it is one cluster, it gets more rounds, of fewer rows.
  const isNarrow = (i: number): boolean => progress[i].components.some(({ sd, weight }) => sd < 1 && weight > 0.7);
  let spent = 0;
  for (let rounds = 0; live().some((i) => !isSettled(progress[i])); rounds++) {
    const rows = Math.floor(Math.min(budget, MOST_SHARED) / (live().every(isNarrow) ? NARROW_ROUNDS : ROUNDS));
    if (spent + rows > budget) break;
    spent += rows;
    const parts = fitted().map((i, _, all) => ({ share: 1 / all.length, progress: progress[i] }));
    const round = draw(mixtureOf(parts, dimensions), rounds, rows);
    const going = live();
    progress = progress.map((before, i) =>
      going.includes(i) ? advanced(goals[i], round, before, rows / going.length, random) : before,
    );
  }
  const unreached = live().filter((i) => progress[i].timesReached === 0);
  const missed = sum(unreached.map((i) => progress[i].mass));
  const integrals = [...new Set(goals.map(({ integral }) => integral))];
  if (!integrals.every(reachedMass))
    throw new Refusal(
      `the search for a proposal did not reach the event in ${formatCount(spent)} draws${missed > 0 && missed < 0.1 ? `, and came only to where a probability of about ${formatBound(missed)} is left` : ''}. The event may be impossible; if not, ask for more draws, or name a proposal`,
    );
  const reached = fitted().filter((i) => progress[i].timesReached > 0);
  const parts = reached.map((i) => {
    const share = progress[i].mass / reachedMass(goals[i].integral) / integrals.length;
    return { share: (1 - EVEN_SHARE) * share + EVEN_SHARE / reached.length, progress: progress[i] };
  });
  return {
    mixture: mixtureOf(parts, dimensions),
    draws: spent,
    missed: unreached.length > 0 ? missed : undefined,
  };
}
