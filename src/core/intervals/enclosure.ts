// What is known of an expression f over a box. The box is x = a + (b - a)t, and slopes are taken in t on [0, 1].
import * as W from '../numerics/wide';
import {
  between,
  ENTIRE,
  interval,
  magnitude,
  meet,
  reciprocal,
  scaled,
  times,
  ZERO_INTERVAL,
  type Interval,
} from './interval';

export interface Enclosure {
  lo: W.Wide;
  hi: W.Wide;
  /** f at the two ends of the box. */
  left: W.Wide;
  right: W.Wide;
  /** f' over the largest |f|, so that it stays a double when f does not. */
  slope: Interval;
  /** f'/f, which stays narrow across many orders of magnitude, but is lost where f has a zero. */
  logSlope: Interval;
  /** A bound on the size of any feature that could hide between interpolation nodes, as a share of the largest |f|. */
  rough: number;
  /** The box may hold a jump, a corner, a pole or the edge of a function's domain. */
  singular: boolean;
}

/**
 * A term whose slope across the box is at most this multiple of its size cannot hide between the 21 Chebyshev nodes:
 * they are at most 0.08 of the box apart, and 12 × 0.08 is about 1.
 */
const MOST_RESOLVED_SLOPE = 12;

/** A normalised value or slope under this may have underflowed on its way. It leaves 58 decades above 1e-308. */
const UNDERFLOW = 1e-250;

export const logSize = (f: Pick<Enclosure, 'lo' | 'hi'>): number => Math.max(f.lo.log, f.hi.log);
export const keepsSign = (f: Pick<Enclosure, 'lo' | 'hi'>): boolean => f.lo.value > 0 || f.hi.value < 0;
export const isConstantOn = (f: Enclosure): boolean => f.slope.lo === 0 && f.slope.hi === 0;
export const roughness = (f: Enclosure): number =>
  magnitude(f.slope) > MOST_RESOLVED_SLOPE ? 1 : Math.min(1, f.rough);

const scaledDown = (w: W.Wide, log: number): number =>
  w.value === 0 ? 0 : w.log === log ? Math.sign(w.value) : Math.sign(w.value) * Math.exp(w.log - log);

/** The values of f over the largest |f|. */
export function normalised(f: Pick<Enclosure, 'lo' | 'hi'>): Interval {
  const size = logSize(f);
  return interval(scaledDown(f.lo, size), scaledDown(f.hi, size));
}

/** f' itself. */
export const absoluteSlope = (f: Enclosure): Interval => scaled(f.slope, Math.exp(logSize(f)));

/** 1 where f is known not to fall, -1 where it is known not to rise, and otherwise 0. */
export function direction(f: Enclosure): number {
  const sign = f.lo.value < 0 ? -1 : 1;
  if (f.logSlope.lo >= 0) return sign;
  if (f.logSlope.hi <= 0) return -sign;
  return f.slope.lo > UNDERFLOW ? 1 : f.slope.hi < -UNDERFLOW ? -1 : 0;
}

/** A quantity that does not depend on x. Its ends are unknown unless it is a single number. */
export function constantOn(lo: W.Wide, hi = lo): Enclosure {
  const end = lo === hi ? lo : W.UNDEFINED;
  return { lo, hi, left: end, right: end, slope: ZERO_INTERVAL, logSlope: ZERO_INTERVAL, rough: 0, singular: false };
}

/** x itself, over [a, b]. */
export function variableOn(a: number, b: number): Enclosure {
  const [lo, hi] = [W.wide(a), W.wide(b)];
  const step = (b - a) / Math.max(-a, b, Number.MIN_VALUE);
  const logSlope = a > 0 || b < 0 ? between((b - a) / a, (b - a) / b) : ENTIRE;
  return { lo, hi, left: lo, right: hi, slope: interval(step, step), logSlope, rough: 0, singular: false };
}

/** Narrows the bounds of f' and f'/f by each other, since f' = f · (f'/f). */
export function intersectSlopes(f: Enclosure): Enclosure {
  const size = logSize(f);
  if (size === -Infinity) f.slope = ZERO_INTERVAL;
  else if (size === Infinity) f.slope = ENTIRE;
  if (!keepsSign(f)) f.logSlope = ENTIRE;
  else if (size < Infinity) {
    const share = normalised(f);
    if (Math.min(Math.abs(share.lo), Math.abs(share.hi)) > UNDERFLOW)
      f.logSlope = meet(f.logSlope, times(f.slope, reciprocal(share)));
    f.slope = meet(f.slope, times(f.logSlope, share));
  }
  return f;
}

/** The greatest value of a function with these ends and slopes: where the steepest lines from the two ends meet. */
function peak(left: number, right: number, { lo, hi }: Interval): number {
  const rounded = (end: number, climb: number): number =>
    end + climb * (1 + 1e-12) + 2 * Number.EPSILON * Math.abs(end);
  const [fromLeft, fromRight] = [rounded(left, Math.max(0, hi)), rounded(right, Math.max(0, -lo))];
  if (!(hi > 0 && lo < 0 && hi - lo < Infinity)) return Math.min(fromLeft, fromRight);
  return Math.max(left, right, (hi / (hi - lo)) * fromRight - (lo / (hi - lo)) * rounded(left, 0));
}

function meanValueRange(left: number, right: number, slope: Interval): Interval {
  return interval(-peak(-left, -right, { lo: -slope.hi, hi: -slope.lo }), peak(left, right, slope));
}

/** Narrows the values by the mean-value theorem. That removes most of the overestimate where a variable repeats. */
export function meanValueForm(f: Enclosure): Enclosure {
  const { left, right } = f;
  const size = logSize(f);
  if (!(left.log < Infinity && right.log < Infinity)) return f;
  const [least, most] = [W.min(left, right), W.max(left, right)];
  // Slopes that cancel exactly, as in x + |x| for negative x, leave a constant.
  if (isConstantOn(f) && !f.singular && !W.less(least, most)) return constantOn(least);
  let [lo, hi] = [least, most];
  if (direction(f) === 0) {
    if (keepsSign(f) && left.value !== 0 && right.value !== 0) {
      const logs = meanValueRange(left.log, right.log, f.logSlope);
      const [near, far] = [W.fromLog(Math.sign(left.value), logs.lo), W.fromLog(Math.sign(left.value), logs.hi)];
      [lo, hi] = left.value > 0 ? [near, far] : [far, near];
    } else if (Number.isFinite(size)) {
      const shares = meanValueRange(scaledDown(left, size), scaledDown(right, size), f.slope);
      const restore = (share: number): W.Wide => W.fromLog(Math.sign(share), Math.log(Math.abs(share)) + size);
      [lo, hi] = [restore(shares.lo - UNDERFLOW), restore(shares.hi + UNDERFLOW)];
    } else return f;
  }
  f.lo = W.min(least, W.max(f.lo, lo));
  f.hi = W.max(most, W.min(f.hi, hi));
  const shrinkage = Math.exp(size - logSize(f));
  f.slope = shrinkage < 1e-20 / UNDERFLOW ? scaled(f.slope, shrinkage) : ENTIRE;
  return intersectSlopes(f);
}
