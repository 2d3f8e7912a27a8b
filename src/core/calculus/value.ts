import * as W from '../numerics/wide';

/** A value of a sum or an integral. Its error is absolute, so that a value which has cancelled to zero still has one. */
export interface Value {
  wide: W.Wide;
  logError: number;
}

export const exactly = (wide: W.Wide): Value => ({ wide, logError: -Infinity });

/** A value that is under its own error may be rounding alone, and is taken as zero. */
export const withError = (wide: W.Wide, logError: number): Value => ({
  wide: wide.log < logError ? W.ZERO : wide,
  logError,
});

export const UNKNOWN: Value = { wide: W.ZERO, logError: Infinity };

/** A value that has cancelled to zero counts as exact, since it is known to be negligible. */
export function relativeErrorOf({ wide, logError }: Value): number {
  if (logError === Infinity) return Infinity;
  return Number.isFinite(wide.log) ? Math.exp(logError - wide.log) : 0;
}
