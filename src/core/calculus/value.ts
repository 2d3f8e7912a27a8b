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

/** A value that is not known at all lies beyond the reach of an analysis, which has its own rule for the tail there. */
export const ceilingOf = ({ wide, logError }: Value): W.Wide =>
  logError < Infinity ? W.add(wide, W.fromLog(1, logError)) : wide;

/** A value that has cancelled to zero has none. Its error shows in its ceiling. */
export function relativeErrorOf({ wide, logError }: Value): number {
  if (logError === Infinity) return Infinity;
  return Number.isFinite(wide.log) ? Math.exp(logError - wide.log) : 0;
}
