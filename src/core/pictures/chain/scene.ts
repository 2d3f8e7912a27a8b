// Where the moves of a chain are drawn: along the density of one variable, or in the plane of two.
import { ifDoneWithin } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import type { Target } from '../../chains/target';
import { NO_MASS } from '../../formula/logarithm';
import type { Law } from '../../laws/common/law';
import { clamp, evenPoints, sum } from '../../numerics/doubles';
import { LINEAR, type Axis } from '../axis';
import type { Curve } from '../frame';

export type Point = [x: number, y: number];

export interface Scene {
  target: Target;
  /** The variables that are shown, and an axis for each. */
  places: number[];
  axes: Axis[];
  pointOf(state: number[]): Point;
  /** log f, where a fault counts as zero: a picture looks at points that no chain would visit. */
  logAt(state: number[]): number;
}

/** The share of the law, or of the states, that may lie beyond each end of an axis. */
const OUTSIDE = 0.004;
/** A heavy tail is cut off at so many times the width of the middle 80%, or the moves would be too small to see. */
const FARTHEST = 2;

function axisOver(quantile: (p: number) => number, shown: number[], isWhole: boolean): Axis {
  const [lowest, low, high, highest] = [OUTSIDE, 0.1, 0.9, 1 - OUTSIDE].map(quantile);
  const reach = FARTHEST * (high - low) || Infinity;
  const from = Math.min(Math.max(lowest, low - reach), ...shown);
  const to = Math.max(Math.min(highest, high + reach), ...shown);
  const margin = Math.max((to - from) / 12, isWhole ? 0.7 : 0) || Math.abs(from) / 10 || 1;
  return { scale: LINEAR, from: from - margin, to: to + margin };
}

function quantilesOf(values: number[]): (p: number) => number {
  const sorted = values.toSorted((a, b) => a - b);
  return (p) => sorted[Math.floor(p * sorted.length)];
}

/** `laws` are the true ones of the shown variables, where those are known. They show what the states have missed. */
export function sceneOf(
  target: Target,
  places: number[],
  laws: (Law | undefined)[],
  states: Curve,
  path: number[][],
): Scene {
  const { law, isWhole } = target;
  const axes = places.map((j, side) => {
    const shown = path.map((state) => state[j]);
    return axisOver(
      laws[side]
        ? (p) => (laws[side] as Law).quantile(p)
        : quantilesOf([...states.map((state) => state[side]), ...shown]),
      shown,
      isWhole,
    );
  });
  const heightAt = (x: number): number =>
    (Number.isFinite(x) ? (target.discrete ? law?.massAt(x) : law?.pdf(x)) : 0) || 0;
  return {
    target,
    places,
    axes,
    pointOf: (state) => (law ? [state[0], heightAt(state[0])] : [state[places[0]], state[places[1]]]),
    logAt: (state) => unlessRefused(() => target.logAt(target.isWhole ? state.map(Math.round) : state)) ?? NO_MASS,
  };
}

const CELLS = 90;
/** The contours hold these shares of the mass in the picture. */
const HELD = [0.25, 0.5, 0.75, 0.9, 0.99];
/** About a fifth of a second. */
const WORK_OF_CONTOURS = 2e5;

/** Where a level crosses the sides of one cell, by marching squares. Its corners go round it. */
function crossings(corners: Point[], logs: number[], level: number): Curve[] {
  const points = corners.flatMap(([x, y], i): Curve => {
    const next = (i + 1) % 4;
    if (logs[i] >= level === logs[next] >= level) return [];
    // Beside a zero, the edge lies somewhere in between.
    const t = Math.min(logs[i], logs[next]) > NO_MASS ? clamp((level - logs[i]) / (logs[next] - logs[i]), 0, 1) : 0.5;
    return [[x + t * (corners[next][0] - x), y + t * (corners[next][1] - y)]];
  });
  return [points.slice(0, 2), points.slice(2)].filter(({ length }) => length > 0);
}

/** Short pieces of the contours of a density of two variables. */
export function contoursOf({ axes, logAt }: Scene): Curve[] {
  const [xs, ys] = axes.map(({ from, to }) => evenPoints(from, to, CELLS));
  const logs = ifDoneWithin(WORK_OF_CONTOURS, () => ys.map((y) => xs.map((x) => logAt([x, y])))) ?? [];
  const falling = logs.flat().sort((a, b) => b - a);
  const masses = falling.map((log) => Math.exp(log - falling[0]));
  const total = sum(masses);
  const levels = HELD.map((share) => {
    let held = 0;
    return falling[masses.findIndex((mass) => (held += mass) >= share * total)];
  });
  const pieces: Curve[] = [];
  for (let j = 1; j < logs.length; j++)
    for (let i = 1; i <= CELLS; i++) {
      const round = [[i - 1, j - 1], [i, j - 1], [i, j], [i - 1, j]]; // prettier-ignore
      const corners = round.map(([column, row]): Point => [xs[column], ys[row]]);
      const own = round.map(([column, row]) => logs[row][column]);
      for (const level of new Set(levels)) pieces.push(...crossings(corners, own, level));
    }
  return pieces;
}
