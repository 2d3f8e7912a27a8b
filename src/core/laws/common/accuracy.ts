// The accuracy that every law is worked out to, and the warning for one that falls short.
import { formatBound, formatNumber } from '../../base/format';
import type { Accuracy } from './law';

/** The CDF is right to this, or a warning says otherwise. It would take 10^18 draws to see such an error. */
export const CDF_TOLERANCE = 1e-9;

/** The same, of a law that is made from tables. */
export const TABULATED_TOLERANCE = 1e-8;

/** A CDF that may be off by more than this would show as a different law in a picture, and is refused. */
export const MOST_ERROR = 0.01;

export const errorWarnings = (error = 0): string[] =>
  error > TABULATED_TOLERANCE
    ? [`the true law could not be tabulated closely: its CDF may be off by up to ${formatBound(error)}`]
    : [];

/** The logarithm of a share of the mass that may be left out: a thousandth of the rounding error of a CDF near 1. */
export const LOG_NEGLIGIBLE = Math.log(1e-19);

/** `place` is where a search ran out of its budget, and `consequence` says how much mass is at stake. */
export const unsettledWarning = (name: string, place: string, consequence: string): string =>
  `the analysis could not settle ${name} in ${place}: ${consequence}`;

/** For a bound on a share of the mass, which may be over 1. */
export const massInWords = (share: number): string =>
  share < 1 ? `up to ${formatNumber(share, 2)} of the mass` : 'mass';

/** The relative error of a tail from a closed form or from the analysis of a density, in its bulk and beyond 1e-8. */
const ROUNDING = 1e-13;
const FAR_ROUNDING = 1e-7;

/** The error of a tail of this mass. */
export function errorOfTail({ error = 0, leftOut = 0 }: Partial<Accuracy>, tail: number): number {
  const fitted = error > TABULATED_TOLERANCE ? error : error * Math.sqrt(2 * tail);
  return leftOut + fitted + tail * (tail < 1e-8 ? FAR_ROUNDING : ROUNDING) + 1e-300;
}
