// Extended-range ("wide") numbers: a double's digits with a far wider exponent, so that x^-152 * exp(-4.5/x) is an
// ordinary product.
import { TINY } from './doubles';

/**
 * `value` is right where a double can hold it. Beyond that it gives only the sign, as an infinity or the least
 * double, and `log`, the logarithm of the absolute value, gives the size.
 */
export interface Wide {
  readonly value: number;
  readonly log: number;
}

export const wide = (value: number): Wide => ({ value, log: Math.log(Math.abs(value)) });

export const ZERO = wide(0);
export const ONE = wide(1);
export const INFINITE = wide(Infinity);
export const UNDEFINED = wide(NaN);

export function fromLog(sign: number, log: number): Wide {
  return log === -Infinity ? ZERO : { value: sign * Math.max(Math.exp(log), Number.MIN_VALUE), log };
}

/** Whether a double has all its digits: it is not zero, subnormal, infinite or NaN. */
export const inRange = (value: number): boolean => Math.abs(value) >= TINY && Math.abs(value) < Infinity;
/** The value, or NaN wherever it might have overflowed or underflowed. */
export const safe = (value: number): number => (inRange(value) ? value : NaN);
export const fitsDouble = (a: Wide): boolean => inRange(a.value) || a.value === 0;
const signOf = (a: Wide): number => (a.value < 0 ? -1 : 1);

export const negate = (a: Wide): Wide => ({ value: -a.value, log: a.log });
export const abs = (a: Wide): Wide => (a.value < 0 ? negate(a) : a);

export function less(a: Wide, b: Wide): boolean {
  if (fitsDouble(a) || fitsDouble(b) || signOf(a) !== signOf(b)) return a.value < b.value;
  return a.value < 0 ? a.log > b.log : a.log < b.log;
}

export const min = (a: Wide, b: Wide): Wide => (less(b, a) || Number.isNaN(b.value) ? b : a);
export const max = (a: Wide, b: Wide): Wide => (less(a, b) || Number.isNaN(b.value) ? b : a);

export function add(a: Wide, b: Wide): Wide {
  const value = a.value + b.value;
  if (Number.isFinite(value) && (inRange(value) || (fitsDouble(a) && fitsDouble(b)))) return wide(value);
  if (a.log === Infinity && b.log === Infinity) return wide(value);
  const larger = a.log > b.log ? a : b;
  const ratio = Math.exp(-Math.abs(a.log - b.log));
  return fromLog(signOf(larger), larger.log + Math.log1p(signOf(a) === signOf(b) ? ratio : -ratio));
}

export function multiply(a: Wide, b: Wide): Wide {
  const value = a.value * b.value;
  const log = a.log + b.log;
  return inRange(value) && fitsDouble(a) && fitsDouble(b) ? { value, log } : fromLog(signOf(a) * signOf(b), log);
}

export function divide(a: Wide, b: Wide): Wide {
  const value = a.value / b.value;
  const log = a.log - b.log;
  return inRange(value) && fitsDouble(a) && fitsDouble(b) ? { value, log } : fromLog(signOf(a) * signOf(b), log);
}

export const exp = (a: Wide): Wide => fromLog(1, a.value);

export const log = (a: Wide): Wide => (a.value < 0 ? UNDEFINED : wide(inRange(a.value) ? Math.log(a.value) : a.log));

export function power(a: Wide, b: Wide): Wide {
  const p = b.value;
  if (p === 0) return Number.isNaN(a.value) ? a : ONE;
  if (a.value < 0 && !Number.isInteger(p)) return UNDEFINED;
  const size = a.log === 0 && !Number.isNaN(p) ? 0 : p * a.log;
  if (fitsDouble(a) && Math.abs(size) < 700) return { value: p === 2 ? a.value * a.value : a.value ** p, log: size };
  return fromLog(a.value < 0 && p % 2 !== 0 ? -1 : 1, size);
}
