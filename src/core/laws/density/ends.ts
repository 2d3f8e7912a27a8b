// Poles and infinite ends: whether the integral converges there, and the mass that lies beyond the reach of doubles.
// Near such an anchor g is taken to be a power of the distance d, so that the mass beyond d goes as d^index at a pole,
// and as d^-index at infinity. The integral converges if the index is positive.
import { formatNumber } from '../../base/format';
import { logSize } from '../../intervals/enclosure';
import { HUGE, spacing, TINY } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { PowerCell } from './cells';
import { NotIntegrable, OVERFLOWING_LOG, type Integrand } from './integrand';

/** A box of this share of x is narrow for a power of x, but at a huge x it holds many periods of a sine. */
const NARROW = 2 ** -30;
/** A bound within this of the value, in logs, differs only by the slope across the box. */
const SAME_LEVEL = 1e-3;
/** A bound that is over the value by more than 1/ε = e^36 comes from terms that cancel, and says nothing. */
const USELESS_BOUND = 40;
/** An index this near to 1 is a level density: messages give a power to two decimals. */
const LEVEL = 0.005;
/** A drift of 1 is 1/(x log x), which diverges. This leaves 2% for the error of the fit. */
const DIVERGENT_DRIFT = 0.98;
/** Where rounding error passes this, g is no longer evaluated. Differences of log g then still give an index to 1e-7. */
const UNRELIABLE = 1e-7;
/** The error of an index that is fitted over short steps, or beside a pole that lies between two doubles. */
const ROUGH_INDEX = 1e-3;
/** A little over the mass that a level density of 1 has within TINY of zero. */
const LOG_VANISHED = -600;
/** Logarithms of up to some hundreds are rounded by 1e-13, and an index is a difference of a few of them. */
const INDEX_ROUNDING = 1e-12;

/** log g at x; or, if g oscillates so fast that a narrow box at x holds whole periods, the logarithm of its peaks. */
export function logLocalMaximum(g: Integrand, x: number, width = x * NARROW): number {
  const bound = logSize(g.encloser.over(Math.min(x, x + width), Math.max(x, x + width)));
  const value = g.rawLog(x);
  return bound - value < SAME_LEVEL || !(bound < value + USELESS_BOUND) ? value : bound;
}

/**
 * Fits the index from three points, the first of which is nearest to the anchor. If 1/index drifts with log d, as it
 * does for 1/(x log(x)^2), the mass beyond is larger by the factor 1/(1 - drift).
 */
function extrapolate(g: Integrand, anchor: number, points: number[], indexError: number): PowerCell | undefined {
  const origin = Number.isFinite(anchor) ? anchor : 0;
  const logDistances = points.map((x) => Math.log(Math.abs(x - origin)));
  const levels = points.map((x) => logLocalMaximum(g, x, (x - origin) * NARROW));
  const step = Math.abs(logDistances[1] - logDistances[0]);
  if (levels[0] === -Infinity || Number.isNaN(levels[0])) return undefined;
  if (levels[0] === Infinity) {
    if (g.evaluator.at(points[0]).cancels()) return undefined;
    throw divergence(g, anchor, points[0], -Infinity);
  }
  // No power fits a function that is zero at times, and so far out one that is this small holds no mass.
  if (levels.includes(-Infinity) && levels[0] + logDistances[0] < LOG_VANISHED) return undefined;
  const [index, before] = [0, 1].map(
    (i) => (levels[i + 1] - levels[i] + (logDistances[i + 1] - logDistances[i])) / step,
  );
  // A pole keeps its power as it is neared. That of a merely steep g falls with the distance, which is quartered here.
  if (origin !== 0 && !(index < 1 - LEVEL && 1 - index > (1 - before) / 2)) return undefined;
  const drifts = Math.abs(index - before) > INDEX_ROUNDING && (index < ROUGH_INDEX || before > 0);
  const drift = drifts ? (1 / index - 1 / before) / step : 0;
  // A logarithmic factor gives an index of about 1/700 at the last double, so a drift at 0.1 or more has another cause.
  if (index < indexError || (index < 0.1 && drift > DIVERGENT_DRIFT)) throw divergence(g, anchor, points[0], index);
  const correction = Math.abs(drift) < DIVERGENT_DRIFT ? drift : 0;
  const logMass = levels[0] + logDistances[0] - Math.log(index * (1 - correction));
  return logMass > -Infinity ? new PowerCell(anchor, points[0], index, logMass, Math.abs(correction)) : undefined;
}

function divergence(g: Integrand, anchor: number, edge: number, index: number): NotIntegrable {
  const rounded = (power: number): string => formatNumber(Math.round(power * 100) / 100);
  if (Number.isFinite(anchor)) {
    const how = index > -50 ? `like the distance to the power ${rounded(index - 1)}` : 'faster than any power';
    return new NotIntegrable(
      `the ${g.noun} is not integrable at ${g.place(anchor)}: it grows ${how}, and the integral diverges`,
      anchor,
      edge,
    );
  }
  const how =
    index < -1 - LEVEL
      ? 'grows without bound'
      : index < -1 + LEVEL
        ? 'does not fall to zero'
        : `falls only like |${g.name}|^${rounded(-1 - index)}`;
  const advice =
    index < -1 + LEVEL ? 'check the signs, or give the support with "on"' : 'a tail must fall faster than that';
  const verdict = g.noun === 'pmf' ? 'the sum of the pmf diverges' : `the ${g.noun} is not integrable`;
  return new NotIntegrable(`${verdict}: as ${g.name} → ${formatNumber(anchor)} it ${how}; ${advice}`, anchor, edge);
}

const isUnreliable = (g: Integrand, x: number): boolean => g.evaluator.at(x).errorInLogs() > UNRELIABLE;

/**
 * How far toward an infinite end g can be evaluated. That is short of the last double where terms cancel, as in
 * sqrt(1 + x^2) - x, or where even the logarithms overflow, as in 2^x/gamma(x), long after g has vanished.
 */
export function evaluationLimit(g: Integrand, side: number): number {
  const inner = Math.max(1, side * (side > 0 ? g.from : g.to));
  const last = inner < HUGE / 2 ? HUGE : Number.MAX_VALUE;
  const isUndefined = (x: number): boolean => Number.isNaN(g.evaluator.at(side * x).wide().value);
  const fails = (x: number): boolean => isUndefined(x) || isUnreliable(g, side * x);
  if (!fails(last)) return side * last;
  const [reached, failed] = boundary(fails, inner, last);
  const limit = side * reached * 0.99;
  // The arithmetic is to blame, and not the formula, if log g is itself near overflow, or if terms cancel only after
  // three decades in which a power can be fitted. Otherwise the search goes on, and will name the fault.
  const isArithmetic = isUndefined(failed) ? g.rawLog(limit) < OVERFLOWING_LOG : reached > 1000 * inner;
  return isArithmetic ? limit : side * last;
}

/** How near to zero g can be evaluated: TINY, unless terms cancel there, as in x - sin(x). */
function reachAtZero(g: Integrand, side: number): number {
  // Beyond a thousandth of the support, a formula's leading power no longer describes it.
  const limit = 1e-3 * Math.min(1, Math.abs(side > 0 ? g.to : g.from));
  if (!(limit > TINY) || !isUnreliable(g, side * TINY) || isUnreliable(g, side * limit)) return TINY;
  return boundary((x) => !isUnreliable(g, side * x), TINY, limit)[1];
}

/** The cell from `edge`, the evaluation limit, to infinity; undefined if g has vanished by then. */
export function farCell(g: Integrand, edge: number): PowerCell | undefined {
  const room = Math.abs(edge) / Math.max(1, Math.sign(edge) * (edge > 0 ? g.from : g.to));
  // Past 1e100 only the leading power is left, and long steps fit it best. With less room, two steps must stay inside it.
  const [factor, indexError] = room > 1e100 ? [2 ** 12, 1e-9] : [Math.min(4, room ** 0.4), ROUGH_INDEX];
  const start = Math.abs(edge) === Number.MAX_VALUE ? edge * (1 - 2 ** -20) : edge;
  return extrapolate(g, edge * Infinity, [start, start / factor, start / factor ** 2], indexError);
}

/**
 * The cell beside a pole that lies exactly on a double other than zero. There g is d^(index - 1) times a smooth factor,
 * which adds c d to log g. So the fitted index has an error that is quartered with d, and Richardson's extrapolation
 * removes it. Undefined unless two such extrapolations agree, which they do not for a pole of any other kind.
 */
function exactPole(g: Integrand, at: number, reach: number): PowerCell | undefined {
  const levels = [1, 4, 16, 64].map((multiple) => g.rawLog(at + reach * multiple));
  const fitted = [0, 1, 2].map((i) => 1 + (levels[i + 1] - levels[i]) / Math.log(4));
  const [index, second] = [0, 1].map((i) => fitted[i] - (fitted[i + 1] - fitted[i]) / 3);
  const error = Math.abs(index - second);
  if (!(error < INDEX_ROUNDING && index > INDEX_ROUNDING && index < 1 - LEVEL)) return undefined;
  return new PowerCell(at, at + reach, index, levels[0] + Math.log(Math.abs(reach) / index), 0);
}

/** The cell on one side of `at`: always if that is zero, and elsewhere if there is a pole. */
export function nearCell(g: Integrand, at: number, side: number): PowerCell | undefined {
  // At 4,096 doubles from a pole, half a double's error in its place moves the index by less than ROUGH_INDEX.
  const reach = at === 0 ? reachAtZero(g, side) : 2 ** Math.round(Math.log2(4096 * spacing(at)));
  const [factor, indexError] = reach === TINY ? [2 ** 8, INDEX_ROUNDING] : [4, ROUGH_INDEX];
  const points = [1, factor, factor ** 2].map((multiple) => at + side * reach * multiple);
  if (!points.every((x) => x > g.from && x < g.to)) return undefined;
  return (at === 0 ? undefined : exactPole(g, at, side * reach)) ?? extrapolate(g, at, points, indexError);
}
