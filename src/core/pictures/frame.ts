// What part of a law a plot shows, and on which scales.
import { massBetween, type Law } from '../laws/common/law';
import { clamp, spacing } from '../numerics/doubles';
import { gridOf, LINEAR, LOG, positionOf, type Axis } from './axis';

export type AxesChoice = 'auto' | 'linear' | 'log' | 'loglog';

export interface Frame {
  x: Axis;
  logY: boolean;
}

export type Curve = [x: number, y: number][];

export type Spread = Pick<Law, 'quantile' | 'support'>;

/** The share of the mass that may lie outside the frame on each side. */
const OUTSIDE = 2e-4;
/** A tail is heavy if it reaches this many times further than the 90th percentile. The normal's ratio is 2.8. */
const HEAVY = 16;

function logAxis(from: number, median: number, to: number, width: number): Axis {
  return {
    scale: from > 0 && to > 30 * from ? LOG : { kind: 'asinh', centre: from > 0 ? from : median, width },
    from,
    to,
  };
}

export function frameOf(law: Spread, axes: AxesChoice = 'auto'): Frame {
  const [lowest, low, quarter, median, threeQuarters, high, highest] = [
    OUTSIDE,
    0.1,
    0.25,
    0.5,
    0.75,
    0.9,
    1 - OUTSIDE,
  ].map((p) => clamp(law.quantile(p), -1e300, 1e300));
  const [start, end] = law.support;
  const width = threeQuarters - quarter || highest - lowest || Math.max(1, 1000 * spacing(median));
  const [leftReach, rightReach] = [median - low || width, high - median || width];
  const isHeavy = highest - median > HEAVY * rightReach || median - lowest > HEAVY * leftReach;
  const hasStrongPole = start === 0 && low > 0 && median > 1e4 * low;
  const logY = axes === 'auto' ? isHeavy || hasStrongPole : axes !== 'linear';
  if (logY && axes !== 'log') {
    const from = start >= 0 ? Math.max(law.quantile(0.004), 1e-300) : lowest;
    if (from < highest) return { x: logAxis(from, median, highest, width / 2), logY };
  }
  const limit = HEAVY / 3;
  const [from, to] = [Math.max(lowest, median - limit * leftReach), Math.min(highest, median + limit * rightReach)];
  const margin = (to - from || width) / 25;
  const x = {
    scale: LINEAR,
    from: from - start < 4 * margin ? start : from - margin,
    to: end - to < 4 * margin ? end : to + margin,
  };
  return { x: x.from < x.to ? x : { ...x, from: from - width, to: to + width }, logY };
}

const MOST_CLOSE_UPS = 4;

/** Frames for the peaks that hold real mass but are too narrow to be made out in the whole picture. */
export function closeUpsOf(law: Law, { x }: Frame): Frame[] {
  if (!law.shape) return [];
  const { pieces, modes } = law.shape();
  if (modes.length < 2 || modes.length > 200) return [];
  const span = (from: number, to: number): number => positionOf(x.scale, to) - positionOf(x.scale, from);
  const peaks = modes.flatMap((mode) => {
    const sides = pieces.filter(({ origin }) => origin === mode);
    // The peak reaches to where it has fallen most of the way to its valley.
    const ends = sides.map(({ end, peak }) => {
      const floor = Math.max(...sides.map((side) => law.pdf(side.end)));
      let reach = Math.sign(end - mode) * Math.max(spacing(mode), 1e-300);
      while (Math.abs(reach) < Math.abs(end - mode) && law.pdf(mode + reach) - floor > (peak - floor) / 500)
        reach *= 1.2;
      return mode + 1.2 * reach;
    });
    const [from, to] = [
      Math.max(law.support[0], Math.min(mode, ...ends)),
      Math.min(law.support[1], Math.max(mode, ...ends)),
    ];
    const mass = massBetween(law, from, to);
    const isSeen = mode >= x.from && mode <= x.to && span(from, to) > span(x.from, x.to) / 12;
    return !isSeen && mass > 1e-5 && from < to ? [{ from, to, mass }] : [];
  });
  const largest = peaks.sort((a, b) => b.mass - a.mass).slice(0, MOST_CLOSE_UPS);
  return largest
    .sort((a, b) => a.from - b.from)
    .map(({ from, to }) => ({ x: { scale: LINEAR, from, to }, logY: false }));
}

/** An even grid, and the places that one would miss: peaks, valleys, both sides of jumps, and where mass crowds. */
export function curvePoints(law: Law, axis: Axis, count: number, more: number[] = []): number[] {
  const points = [...gridOf(axis, count), ...more];
  if (law.shape) {
    const { pieces, jumps } = law.shape();
    const places = [
      ...pieces.slice(0, 1000).flatMap(({ origin, end }) => [origin, end]),
      ...jumps.slice(0, 1000),
      ...law.support,
    ];
    points.push(...places.flatMap((at) => [at - 2 * spacing(at) - 1e-300, at + 2 * spacing(at) + 1e-300]));
    points.push(...(law.knots?.().slice(0, 2000) ?? []));
    for (let i = 1; i < count / 2; i++) points.push(law.quantile((2 * i) / count));
  }
  // Within rounding of an atom, two branches of a function may both count toward the density.
  points.push(...law.atoms().flatMap(({ at }) => [-1, 1].map((side) => at + side * (1e-9 * Math.abs(at) + 1e-300))));
  return points.filter((x) => x >= axis.from && x <= axis.to).sort((a, b) => a - b);
}

/** At an end of the axis the curve takes its value from inside, so that it does not drop to a bad point there. */
export function pdfCurve(law: Law, axis: Axis, count = 400, more: number[] = []): Curve {
  if (law.lattice) return [...new Set(gridOf(axis, count).map(Math.round))].map((k) => [k, law.massAt(k)]);
  const inside = (x: number): number =>
    clamp(x, axis.from + 2 * spacing(axis.from) + 1e-300, axis.to - 2 * spacing(axis.to) - 1e-300);
  return curvePoints(law, axis, count, more).map((x) => [x, Math.min(law.pdf(inside(x)), Number.MAX_VALUE)]);
}
