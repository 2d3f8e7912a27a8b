// The accuracy that every law is worked out to, and the warning for one that falls short.
import { formatNumber } from '../../base/format';

/** The CDF is right to this, or a warning says otherwise. It would take 10^18 draws to see such an error. */
export const CDF_TOLERANCE = 1e-9;

/** The logarithm of a share of the mass that may be left out: a thousandth of the rounding error of a CDF near 1. */
export const LOG_NEGLIGIBLE = Math.log(1e-19);

/** `place` is where a search ran out of its budget, and `consequence` says how much mass is at stake. */
export const unsettledWarning = (name: string, place: string, consequence: string): string =>
  `the analysis could not settle ${name} in ${place}: ${consequence}`;

/** For a bound on a share of the mass, which may be over 1. */
export const massInWords = (share: number): string =>
  share < 1 ? `up to ${formatNumber(share, 2)} of the mass` : 'mass';
