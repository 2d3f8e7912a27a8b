// Interval arithmetic with slopes: from the enclosures of an operation's arguments, that of its result.
import * as W from '../numerics/wide';
import {
  absoluteSlope,
  constantOn,
  intersectSlopes,
  keepsSign,
  logSize,
  normalised,
  roughness,
  type Enclosure,
} from './enclosure';
import { between, ENTIRE, hull, opposite, plus, scaled, times, ZERO_INTERVAL, type Interval } from './interval';

type F = Enclosure;

const MINUS_INFINITE = W.negate(W.INFINITE);

/** The ends are filled in by the caller, from the primitive's value. */
export function enclosureOf(
  lo: W.Wide,
  hi: W.Wide,
  slope: Interval,
  logSlope: Interval,
  rough: number,
  singular: boolean,
): F {
  if (Number.isNaN(lo.value)) lo = MINUS_INFINITE;
  if (Number.isNaN(hi.value)) hi = W.INFINITE;
  return { lo, hi, left: lo, right: hi, slope, logSlope, rough, singular };
}

/** A result that may jump or blow up in the box, so that only its values are bounded. */
export const singularOn = (lo = MINUS_INFINITE, hi = W.INFINITE): F => enclosureOf(lo, hi, ENTIRE, ENTIRE, 1, true);
export const copy = (a: F): F => enclosureOf(a.lo, a.hi, a.slope, a.logSlope, a.rough, a.singular);
export const isSingle = (a: F): boolean => a.lo.value === a.hi.value && a.lo.log === a.hi.log;

/** How large `part` can be beside a result of the given size. */
const weight = (part: F, size: number): number => (logSize(part) === -Infinity ? 0 : Math.exp(logSize(part) - size));

/** A result whose slope is known as it stands, not relative to its size. */
export function withSlope(lo: W.Wide, hi: W.Wide, slope: Interval, rough: number, singular: boolean): F {
  return enclosureOf(lo, hi, scaled(slope, Math.exp(-logSize({ lo, hi }))), ENTIRE, rough, singular);
}

export const encloseNegation = (a: F): F =>
  enclosureOf(W.negate(a.hi), W.negate(a.lo), opposite(a.slope), a.logSlope, a.rough, a.singular);

/** The log-slope of a sum is a mean of its terms', with weights a/(a + b) and b/(a + b). */
function logSlopeOfSum(a: F, b: F): Interval {
  if (!keepsSign(a) || !keepsSign(b)) return ENTIRE;
  const sign = Math.sign(a.lo.value) * Math.sign(b.lo.value);
  const least = Math.min(b.lo.log, b.hi.log) - logSize(a);
  const most = logSize(b) - Math.min(a.lo.log, a.hi.log);
  // Where the terms cancel to six digits, their logarithms are too coarse to give the weights.
  const margin = 1e-6 * (1 + Math.abs(logSize(a)));
  if (sign < 0 && !(most < -margin || least > margin)) return ENTIRE;
  const mean = (logRatio: number): Interval =>
    plus(
      scaled(a.logSlope, 1 / (1 + sign * Math.exp(logRatio))),
      scaled(b.logSlope, 1 / (1 + sign * Math.exp(-logRatio))),
    );
  return hull(mean(least), mean(most));
}

export function encloseSum(a: F, b: F): F {
  const f = enclosureOf(
    W.add(a.lo, b.lo),
    W.add(a.hi, b.hi),
    ZERO_INTERVAL,
    logSlopeOfSum(a, b),
    0,
    a.singular || b.singular,
  );
  const [p, q] = [weight(a, logSize(f)), weight(b, logSize(f))];
  f.slope = plus(scaled(a.slope, p), scaled(b.slope, q));
  f.rough = roughness(a) * Math.min(1, p) + roughness(b) * Math.min(1, q) || 0;
  return f;
}

const product = (a: W.Wide, b: W.Wide): W.Wide => (a.value === 0 || b.value === 0 ? W.ZERO : W.multiply(a, b));

/** Combines the ends of two ranges by an operation that is monotone in each. */
function corners(a: F, b: F, combine: (p: W.Wide, q: W.Wide) => W.Wide): [W.Wide, W.Wide] {
  const [p, q] = [combine(a.lo, b.lo), combine(a.hi, b.hi)];
  if (a.lo === a.hi || b.lo === b.hi) return [W.min(p, q), W.max(p, q)];
  const [r, s] = [combine(a.lo, b.hi), combine(a.hi, b.lo)];
  return [W.min(W.min(p, q), W.min(r, s)), W.max(W.max(p, q), W.max(r, s))];
}

export function encloseProduct(a: F, b: F): F {
  const [lo, hi] = corners(a, b, product);
  const slope = plus(times(a.slope, normalised(b)), times(b.slope, normalised(a)));
  return enclosureOf(lo, hi, slope, plus(a.logSlope, b.logSlope), a.rough + b.rough, a.singular || b.singular);
}

export function encloseQuotient(a: F, b: F): F {
  if (!keepsSign(b)) return encloseProduct(a, powerOf(b, -1));
  const [lo, hi] = corners(a, b, W.divide);
  const inverse = normalised({ lo: W.divide(W.ONE, b.hi), hi: W.divide(W.ONE, b.lo) });
  const slope = times(plus(a.slope, opposite(times(normalised(a), b.logSlope))), inverse);
  return enclosureOf(
    lo,
    hi,
    slope,
    plus(a.logSlope, opposite(b.logSlope)),
    a.rough + b.rough,
    a.singular || b.singular,
  );
}

function powerOf(a: F, p: number): F {
  if (p === 0) return constantOn(W.ONE);
  const whole = Number.isInteger(p);
  const exponent = W.wide(p);
  const ends = [a.lo, a.hi].map((end) => W.power(whole ? end : W.max(end, W.ZERO), exponent));
  let lo = W.min(ends[0], ends[1]);
  const hi = W.max(ends[0], ends[1]);
  const rough = Math.abs(p) * a.rough;
  const avoidsZero = a.lo.value > 0 || (whole && a.hi.value < 0);
  if (!avoidsZero) {
    const odd = whole && p % 2 !== 0;
    if (p < 0 && odd && a.lo.value < 0) return a.hi.value > 0 ? singularOn() : singularOn(MINUS_INFINITE, ends[0]);
    if (p < 0) return singularOn(lo);
    if (!odd) lo = W.ZERO;
    if (!whole) return a.lo.value === 0 && isSingle(a) ? constantOn(W.ZERO) : singularOn(lo, hi);
  }
  if (p < 1) return enclosureOf(lo, hi, ENTIRE, scaled(a.logSlope, p), rough, a.singular);
  const { lo: from, hi: to } = normalised(a);
  const lowerPower = between(from ** (p - 1), to ** (p - 1));
  const slope = scaled(times(avoidsZero ? lowerPower : hull(lowerPower, ZERO_INTERVAL), a.slope), p);
  return enclosureOf(lo, hi, slope, scaled(a.logSlope, p), rough, a.singular);
}

export function encloseExp(a: F): F {
  const rough = roughness(a) && roughness(a) * Math.exp(logSize(a));
  return enclosureOf(W.exp(a.lo), W.exp(a.hi), ENTIRE, absoluteSlope(a), rough, a.singular);
}

export function encloseLog(a: F): F {
  if (!(a.lo.value > 0)) return singularOn(MINUS_INFINITE, W.log(W.max(a.hi, W.ZERO)));
  return withSlope(W.log(a.lo), W.log(a.hi), a.logSlope, a.rough, a.singular);
}

export function enclosePower(a: F, b: F): F {
  if (isSingle(b) && !b.singular) return powerOf(a, b.lo.value);
  if (a.lo.value < 0) {
    // Defined only for whole exponents, as in (-1)^k, with either sign.
    const { hi } = enclosePower(intersectSlopes(encloseAbs(a)), b);
    return singularOn(W.negate(hi), hi);
  }
  return encloseExp(intersectSlopes(encloseProduct(b, intersectSlopes(encloseLog(a)))));
}

/** One of two, with the values [lo, hi], where it is not known which: continuous, but with a corner. */
function either(a: F, b: F, lo: W.Wide, hi: W.Wide): F {
  const size = logSize({ lo, hi });
  const slope = hull(scaled(a.slope, weight(a, size)), scaled(b.slope, weight(b, size)));
  return enclosureOf(lo, hi, slope, hull(a.logSlope, b.logSlope), 1, true);
}

export function encloseMax(a: F, b: F): F {
  if (!W.less(a.lo, b.hi)) return copy(a);
  if (!W.less(b.lo, a.hi)) return copy(b);
  return either(a, b, W.max(a.lo, b.lo), W.max(a.hi, b.hi));
}

export function encloseAbs(a: F): F {
  if (a.lo.value >= 0) return copy(a);
  return a.hi.value <= 0 ? encloseNegation(a) : either(a, encloseNegation(a), W.ZERO, W.max(a.hi, W.negate(a.lo)));
}
