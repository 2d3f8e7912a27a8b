// The Chebyshev interpolant of a function's values at the nodes of one panel, and its error. It is fitted to their
// logarithms if they keep one sign, and then the error is relative. Otherwise it is a share of the largest value.
import { evaluate, interpolate, truncationError } from '../numerics/chebyshev';
import * as W from '../numerics/wide';
import { relativeErrorOf, withError, type Value } from './value';

/** Thirty times the tolerance of the quadrature that gives the values, and a 300th of that of a CDF. */
const TOLERANCE = 3e-12;
/** Beyond e^±100 the tolerance grows with the logarithm, as its rounding error does. */
const LOG_ORDINARY = 100;
/** Interpolation at 21 Chebyshev nodes magnifies the errors of the values by at most its Lebesgue constant, 2.9. */
export const LEBESGUE = 3;

interface PanelFit {
  /** For t from -1 to 1. */
  at(t: number): Value;
  error: number;
  /** Whether the error is within the tolerance, or within the errors of most of the values themselves. */
  isGood: boolean;
}

/** Whether its logarithm is known to three digits. One that is lost in rounding would put noise into a whole panel. */
const hasLogarithm = (value: Value): boolean =>
  Number.isFinite(value.wide.log) &&
  relativeErrorOf(value) < 1e-3 * Math.max(1, Math.abs(value.wide.log) / LOG_ORDINARY);

export function fitPanel(values: Value[]): PanelFit {
  const logs = values.map(({ wide }) => wide.log);
  const signs = values.map(({ wide }) => Math.sign(wide.value));
  const top = Math.max(...logs);
  const inLogs = values.every((value, j) => signs[j] === signs[0] && hasLogarithm(value));
  // Where all values are zero, any unit will do.
  const unit = top === -Infinity ? 0 : top;
  const series = interpolate(logs.map((log, j) => (inLogs ? log - unit : signs[j] * Math.exp(log - unit))));
  const error = truncationError(series);
  const noises = values
    .map((value) => (inLogs ? relativeErrorOf(value) : Math.exp(value.logError - unit)))
    .sort((a, b) => a - b);
  const tolerance = TOLERANCE * Math.max(1, ...(inLogs ? logs : [unit]).map((log) => Math.abs(log) / LOG_ORDINARY));
  // By the lower quartile, so that noise at one end of a panel does not spoil the other.
  const noise = LEBESGUE * noises[noises.length >> 2];
  const logError = Math.log(LEBESGUE * error + noise);

  function at(t: number): Value {
    const height = evaluate(series, t);
    if (inLogs) return { wide: W.fromLog(signs[0], height + unit), logError: logError + height + unit };
    // A sign that no value has is an error of the fit.
    const size = signs.includes(Math.sign(height)) ? Math.abs(height) : 0;
    return withError(W.fromLog(Math.sign(height), Math.log(size) + unit), logError + unit);
  }
  return { at, error, isGood: error <= tolerance + noise };
}
