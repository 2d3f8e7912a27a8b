// Bounds of an analytic function that has no rule of its own, from its values at the Chebyshev nodes of the box.
import { derivative, evaluate, interpolate, nodesOn, truncationError, turningPoints } from '../numerics/chebyshev';
import * as W from '../numerics/wide';
import type { Wide } from '../numerics/wide';
import { enclosureOf, singularOn } from './arithmetic';
import { absoluteSlope, logSize, roughness, type Enclosure } from './enclosure';
import { ENTIRE, interval, scaled, times, type Interval } from './interval';

/** A series that has come down to this share of its size has resolved the function. */
const RESOLVED = 1e-7;
/** Across a narrower share of x, differences would be rounding, so the slope is taken from a wider box. */
const NARROWEST = 1e-5;

/** A node is the exponential of up to 709, so it is off by 2e-13. Where f is like e^x, so is f's logarithm. */
const areLevel = (a: Wide, b: Wide): boolean =>
  Math.abs(a.log - b.log) < 1e-12 * Math.max(1, Math.min(Math.abs(a.log), Math.abs(b.log)));

/** The range of the series' slope. An error of the last coefficients grows by the square of the degree. */
function slopesOf(series: number[], error: number): Interval {
  const slope = derivative(series);
  const values = [-1, 1, ...turningPoints(slope, 400 * error)].map((u) => evaluate(slope, u));
  return interval(Math.min(...values) - 2000 * error, Math.max(...values) + 2000 * error);
}

/** Undefined if the nodes neither resolve the function nor show it to be monotone. */
export function encloseBySampling(f: (x: Wide) => Wide, x: Enclosure): Enclosure | undefined {
  const sign = x.lo.value >= 0 ? 1 : x.hi.value <= 0 ? -1 : 0;
  const [near, far] = sign < 0 ? [x.hi, x.lo] : [x.lo, x.hi];
  const isEndless = far.log === Infinity || near.log === Infinity;
  const inLogs = sign !== 0 && (near.value !== 0 || isEndless);
  const ends = inLogs
    ? [Math.max(near.log, Math.min(-745, far.log - 1)), Math.min(far.log, Math.max(709, near.log + 1))]
    : [x.lo.value, x.hi.value];
  const [from, to] = inLogs && Number.isFinite(near.log + far.log) ? [near.log, far.log] : ends;
  const margin = inLogs ? Math.max(0, NARROWEST - (to - from)) / 2 : 0;
  const [start, half] = [from - margin, (to - from) / 2 + margin];
  if (!(half > 0 && half < Infinity)) return undefined;
  const at = (t: number): Wide => f(inLogs ? W.fromLog(sign, t) : W.wide(t));
  const [values, atEnds] = [nodesOn(start, start + 2 * half).map(at), [f(x.lo), f(x.hi)]];
  const hull = (some: Wide[]): [Wide, Wide] => [some.reduce(W.min), some.reduce(W.max)];

  const size = Math.max(...values.map(({ log }) => log));
  const keepsSign = values.every(
    ({ value, log }) => Math.sign(value) === Math.sign(values[0].value) && Number.isFinite(log),
  );
  const heights = values.map(({ value, log }) =>
    keepsSign ? log - size : Math.sign(value) * Math.exp(log - size) || value * 0,
  );
  const series = interpolate(heights);
  const error = Math.max(
    truncationError(series),
    Number.EPSILON * (1 + 8 * Math.max(...heights.map(Math.abs)) + (size > -Infinity ? Math.abs(size) : 0)),
  );
  const isExact = !isEndless && (!inLogs || near.value !== 0);
  if (!(isExact && error < RESOLVED * Math.min(1e100, Math.max(1, ...heights.map(Math.abs))))) {
    const all = inLogs && sign < 0 ? [atEnds[1], ...values, atEnds[0]] : [atEnds[0], ...values, atEnds[1]];
    if (margin > 0) return atEnds.some(({ value }) => Number.isNaN(value)) ? undefined : singularOn(...hull(atEnds));
    const goes = (less: typeof W.less): boolean =>
      all.every((y, j) => !Number.isNaN(y.value) && (j === 0 || !less(y, all[j - 1]) || areLevel(y, all[j - 1])));
    if (!goes(W.less) && !goes((a, b) => W.less(b, a))) return undefined;
    return enclosureOf(...hull(all), ENTIRE, ENTIRE, 1, x.singular || all.some(({ log }) => log === Infinity));
  }

  const turns = turningPoints(series, error)
    .map((u) => start + half * (u + 1))
    .filter((t) => t > from && t < to);
  const [lo, hi] = hull([...atEnds, ...(margin > 0 ? [] : values), ...turns.map(at)]);
  const slopes = times(scaled(slopesOf(series, error), 1 / half), inLogs ? x.logSlope : absoluteSlope(x));
  if (keepsSign) return enclosureOf(lo, hi, ENTIRE, slopes, roughness(x), x.singular);
  return enclosureOf(
    lo,
    hi,
    scaled(slopes, Math.exp(size - logSize({ lo, hi })) || 0),
    ENTIRE,
    roughness(x),
    x.singular,
  );
}
