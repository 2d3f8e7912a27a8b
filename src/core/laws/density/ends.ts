// Poles and infinite ends: whether the integral converges there, and the mass that lies beyond the reach of doubles.
import { formatNumber } from '../../base/format';
import { logSize } from '../../intervals/enclosure';
import { HUGE, spacing, TINY } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { PowerCell } from './cells';
import { NotIntegrable, type Integrand } from './integrand';

/** log g near x. At a huge x a narrow box holds many periods, so of an oscillation this is the crest. */
export function crest(g: Integrand, x: number, width = x * 2 ** -30): number {
  const bound = logSize(g.encloser.over(Math.min(x, x + width), Math.max(x, x + width)));
  const value = g.rawLog(x);
  return bound - value < 1e-3 || !(bound < value + 40) ? value : bound;
}

/**
 * Fits the mass per unit of log-distance, m(s), at three steps on the way out to an anchor.
 * Its rate of decay is the index. A drift of 1/index, as in 1/(x log(x)^2), multiplies the mass by 1/(1 - drift).
 */
function extrapolate(g: Integrand, anchor: number, points: number[], doubt: number): PowerCell | undefined {
  const origin = Number.isFinite(anchor) ? anchor : 0;
  const logDistances = points.map((x) => Math.log(Math.abs(x - origin)));
  const levels = points.map((x) => crest(g, x, (x - origin) * 2 ** -30));
  const step = Math.abs(logDistances[1] - logDistances[0]);
  if (levels[0] === -Infinity || Number.isNaN(levels[0])) return undefined;
  if (levels[0] === Infinity) {
    if (g.evaluator.at(points[0]).cancels()) return undefined;
    throw divergence(g, anchor, -Infinity);
  }
  const [index, before] = [0, 1].map(
    (i) => (levels[i + 1] - levels[i] + (logDistances[i + 1] - logDistances[i])) / step,
  );
  // A pole keeps its power as it is neared. A merely steep g does not.
  if (origin !== 0 && !(index < 0.995 && 1 - index > (1 - before) / 2)) return undefined;
  const drift = Math.abs(index - before) > 1e-12 && (index < 1e-3 || before > 0) ? (1 / index - 1 / before) / step : 0;
  if (index < doubt || (index < 0.1 && drift > 0.98)) throw divergence(g, anchor, index);
  const correction = Math.abs(drift) < 0.98 ? drift : 0;
  const logMass = levels[0] + logDistances[0] - Math.log(index * (1 - correction));
  return logMass > -Infinity ? new PowerCell(anchor, points[0], index, logMass, Math.abs(correction)) : undefined;
}

function divergence(g: Integrand, anchor: number, index: number): NotIntegrable {
  const rounded = (power: number): string => formatNumber(Math.round(power * 100) / 100);
  if (Number.isFinite(anchor)) {
    const how = index > -50 ? `like the distance to the power ${rounded(index - 1)}` : 'faster than any power';
    return new NotIntegrable(
      `the density is not integrable at ${g.place(anchor)}: it grows ${how}, and the integral diverges`,
      anchor,
    );
  }
  const how =
    index < -1.005
      ? 'grows without bound'
      : index < -0.995
        ? 'does not fall to zero'
        : `falls only like |${g.name}|^${rounded(-1 - index)}`;
  const advice =
    index < -0.995 ? 'check the signs, or give the support with "on"' : 'a tail must fall faster than that';
  return new NotIntegrable(
    `the density is not integrable: as ${g.name} → ${formatNumber(anchor)} it ${how}; ${advice}`,
    anchor,
  );
}

/** Where rounding error passes this, g is no longer evaluated, but carried on as a power. */
const UNRELIABLE = 1e-7;

const isUnreliable = (g: Integrand, x: number): boolean => g.evaluator.at(x).errorInLogs() > UNRELIABLE;

/**
 * How far toward an infinite end g can be evaluated. That is short of the last double where terms cancel, as in
 * sqrt(1 + x^2) - x, or where even the logarithms overflow, as in 2^x/gamma(x), long after g has vanished.
 */
export function horizon(g: Integrand, side: number): number {
  const inner = Math.max(1, side * (side > 0 ? g.from : g.to));
  const last = inner < HUGE / 2 ? HUGE : Number.MAX_VALUE;
  const isUndefined = (x: number): boolean => Number.isNaN(g.evaluator.at(side * x).wide().value);
  const fails = (x: number): boolean => isUndefined(x) || isUnreliable(g, side * x);
  if (!fails(last)) return side * last;
  const [reached, failed] = boundary(fails, inner, last);
  const isExcused = isUndefined(failed) ? g.rawLog(side * reached * 0.99) < -1e200 : reached > 1000 * inner;
  return side * (isExcused ? reached * 0.99 : last);
}

/** How near to zero g can be evaluated: TINY, unless terms cancel there, as in x - sin(x). */
function reachAtZero(g: Integrand, side: number): number {
  const limit = 1e-3 * Math.min(1, Math.abs(side > 0 ? g.to : g.from));
  if (!isUnreliable(g, side * TINY) || !(limit > TINY) || isUnreliable(g, side * limit)) return TINY;
  return boundary((x) => !isUnreliable(g, side * x), TINY, limit)[1];
}

/** The cell from `edge`, the horizon, to infinity; undefined if g has vanished by then. */
export function farCell(g: Integrand, edge: number): PowerCell | undefined {
  const room = Math.abs(edge) / Math.max(1, Math.sign(edge) * (edge > 0 ? g.from : g.to));
  const factor = room > 1e100 ? 2 ** 12 : Math.min(4, room ** 0.4);
  const start = Math.abs(edge) === Number.MAX_VALUE ? edge * (1 - 2 ** -20) : edge;
  return extrapolate(g, edge * Infinity, [start, start / factor, start / factor ** 2], room > 1e100 ? 1e-9 : 1e-3);
}

/** The cell on one side of `at`: always if that is zero, and elsewhere if there is a pole. */
export function nearCell(g: Integrand, at: number, side: number): PowerCell | undefined {
  const reach = at === 0 ? reachAtZero(g, side) : 2 ** Math.round(Math.log2(4096 * spacing(at)));
  const factor = reach === TINY ? 2 ** 8 : 4;
  const points = [1, factor, factor ** 2].map((multiple) => at + side * reach * multiple);
  if (!points.every((x) => x > g.from && x < g.to)) return undefined;
  // A pole that lies between two doubles blurs the power.
  return extrapolate(g, at, points, reach === TINY ? 1e-12 : 1e-3);
}
