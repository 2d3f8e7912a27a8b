// Interval arithmetic on doubles. Rounding is to nearest, so these bound a formula as it is computed.

export interface Range {
  readonly lo: number;
  readonly hi: number;
}

export const ENTIRE: Range = { lo: -Infinity, hi: Infinity };
export const NIL: Range = { lo: 0, hi: 0 };

/** An end that is NaN is unknown. */
export const range = (lo: number, hi: number): Range => ({
  lo: Number.isNaN(lo) ? -Infinity : lo,
  hi: Number.isNaN(hi) ? Infinity : hi,
});

export const between = (a: number, b: number): Range => range(Math.min(a, b), Math.max(a, b));
export const plus = (a: Range, b: Range): Range => range(a.lo + b.lo, a.hi + b.hi);
export const opposite = (a: Range): Range => ({ lo: -a.hi, hi: -a.lo });
export const hull = (a: Range, b: Range): Range => ({ lo: Math.min(a.lo, b.lo), hi: Math.max(a.hi, b.hi) });
export const magnitude = (a: Range): number => Math.max(-a.lo, a.hi);

/** Two bounds of one quantity can miss each other by rounding; then the gap between them is kept. */
export const meet = (a: Range, b: Range): Range => between(Math.max(a.lo, b.lo), Math.min(a.hi, b.hi));

/** An infinite end is never reached, so zero times it is zero. */
const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export const scaled = (a: Range, factor: number): Range => between(product(a.lo, factor), product(a.hi, factor));

export function times(a: Range, b: Range): Range {
  const p = product(a.lo, b.lo);
  const q = product(a.lo, b.hi);
  const r = product(a.hi, b.lo);
  const s = product(a.hi, b.hi);
  return range(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

export const reciprocal = (a: Range): Range => (a.lo > 0 || a.hi < 0 ? { lo: 1 / a.hi, hi: 1 / a.lo } : ENTIRE);
