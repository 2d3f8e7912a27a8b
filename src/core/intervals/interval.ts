// Interval arithmetic on doubles. Rounding is to nearest, so these bound a formula as it is computed.

export interface Interval {
  readonly lo: number;
  readonly hi: number;
}

export const ENTIRE: Interval = { lo: -Infinity, hi: Infinity };
export const ZERO_INTERVAL: Interval = { lo: 0, hi: 0 };

/** An end that is NaN is unknown. */
export const interval = (lo: number, hi: number): Interval => ({
  lo: Number.isNaN(lo) ? -Infinity : lo,
  hi: Number.isNaN(hi) ? Infinity : hi,
});

export const between = (a: number, b: number): Interval => interval(Math.min(a, b), Math.max(a, b));
export const plus = (a: Interval, b: Interval): Interval => interval(a.lo + b.lo, a.hi + b.hi);
export const opposite = (a: Interval): Interval => ({ lo: -a.hi, hi: -a.lo });
export const hull = (a: Interval, b: Interval): Interval => ({ lo: Math.min(a.lo, b.lo), hi: Math.max(a.hi, b.hi) });
export const magnitude = (a: Interval): number => Math.max(-a.lo, a.hi);

/** Two bounds of one quantity can miss each other by rounding; then the gap between them is kept. */
export const meet = (a: Interval, b: Interval): Interval => between(Math.max(a.lo, b.lo), Math.min(a.hi, b.hi));

/** An infinite end is never reached, so zero times it is zero. */
const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export const scaled = (a: Interval, factor: number): Interval => between(product(a.lo, factor), product(a.hi, factor));

export function times(a: Interval, b: Interval): Interval {
  const p = product(a.lo, b.lo);
  const q = product(a.lo, b.hi);
  const r = product(a.hi, b.lo);
  const s = product(a.hi, b.hi);
  return interval(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

export const reciprocal = (a: Interval): Interval => (a.lo > 0 || a.hi < 0 ? { lo: 1 / a.hi, hi: 1 / a.lo } : ENTIRE);
