// Makes the whole record of a smooth function of one argument from its value and its derivative.
import { encloseLog, encloseProduct, encloseSum, enclosureOf, singularOn, withSlope } from '../intervals/arithmetic';
import {
  absoluteSlope,
  constantOn,
  intersectSlopes,
  keepsSign,
  logSize,
  roughness,
  type Enclosure,
} from '../intervals/enclosure';
import { between, ENTIRE, interval, magnitude, times } from '../intervals/interval';
import * as W from '../numerics/wide';
import type { Wide } from '../numerics/wide';
import type { Notation, Primitive } from './record';

type Real = (x: number) => number;
export type Points = (from: number, to: number) => number[];

interface Smooth extends Notation, Pick<Primitive, 'domainError' | 'sign' | 'loop' | 'exported' | 'exportedLog'> {
  at: Real;
  derivative: Real;
  domain?: [number, number];
  /** Enough of the extrema in an interval to find the range there. Left out, the function is monotone. */
  extrema?: Points;
  /** The same for the derivative. */
  inflections?: Points;
  hasPole?: (from: number, to: number) => boolean;
  /** For a function that leaves the range of doubles: log |f|, and f'/f, which is monotone while f keeps its sign. */
  logarithm?: { at: Real; derivative: Real; sign: Real };
  /** f(x) is this multiple of x for tiny x. */
  slopeAtZero?: number;
  /** |f(x)| is log |x| plus this for huge x. */
  offsetFromLog?: number;
}

export const atZero: Points = (from, to) => (from < 0 && to > 0 ? [0] : []);

/** Past e^±FAR the first term of an expansion is the whole function, since the next is e^-FAR = 4e-44 of it. */
const FAR = 100;

function wideValue(f: Smooth, a: Wide): Wide {
  if (f.slopeAtZero && a.log < -FAR) return W.multiply(a, W.wide(f.slopeAtZero));
  const value = f.at(a.value);
  if (W.inRange(value) || Number.isNaN(value)) return W.wide(value);
  if (f.offsetFromLog !== undefined && a.log > FAR) return W.wide(Math.sign(value) * (a.log + f.offsetFromLog));
  return f.logarithm && a.value !== 0 ? W.fromLog(f.logarithm.sign(a.value), f.logarithm.at(a.value)) : W.wide(value);
}

function encloseSmooth(f: Smooth, a: Enclosure): Enclosure {
  if (f.slopeAtZero && logSize(a) < -FAR) return encloseProduct(a, constantOn(W.wide(f.slopeAtZero)));
  if (f.offsetFromLog !== undefined && a.lo.value > 0 && a.lo.log > FAR) {
    return encloseSum(intersectSlopes(encloseLog(a)), constantOn(W.wide(f.offsetFromLog)));
  }
  const [start, end] = f.domain ?? [-Infinity, Infinity];
  const atEdge = (start > -Infinity && a.lo.value <= start) || (end < Infinity && a.hi.value >= end);
  const ends = [a.lo, a.hi].map((w) => (w.value < start ? W.wide(start) : w.value > end ? W.wide(end) : w));
  const [from, to] = [ends[0].value, ends[1].value];
  if (f.hasPole?.(from, to)) return singularOn();
  const extrema = f.extrema?.(from, to) ?? [];
  // A periodic function has no value at infinity, and its extrema give its range.
  const values = [...ends, ...extrema.map(W.wide)].map((x) => wideValue(f, x)).filter((y) => !Number.isNaN(y.value));
  if (values.length === 0) return singularOn();
  const [lo, hi] = [values.reduce(W.min), values.reduce(W.max)];
  if (atEdge) return singularOn(lo, hi);
  const rough = roughness(a);
  if (f.logarithm && keepsSign({ lo, hi })) {
    const factor = between(f.logarithm.derivative(from), f.logarithm.derivative(to));
    const logSlope = times(factor, absoluteSlope(a));
    return enclosureOf(lo, hi, ENTIRE, logSlope, magnitude(logSlope) === 0 ? 0 : rough, a.singular);
  }
  const slopes = [from, to, ...(f.inflections?.(from, to) ?? [])].map(f.derivative).filter((y) => !Number.isNaN(y));
  const slope = times(interval(Math.min(...slopes), Math.max(...slopes)), absoluteSlope(a));
  return withSlope(lo, hi, slopes.length ? slope : ENTIRE, magnitude(slope) === 0 ? 0 : rough, a.singular);
}

/** An argument under this may be all that a cancellation has left, with a relative error that is huge. */
const SMALL = 1e-3;

/** |x f'(x)/f(x)| where that is far from 1: in a steep tail, or near zero unless f vanishes there too. */
function conditionOf(f: Smooth, { value: x, log }: Wide, y: number): number {
  const nearZero = Math.abs(x) < SMALL ? Math.abs((x * f.derivative(x)) / y) : NaN;
  if (nearZero < 0.5 && W.inRange(y)) return nearZero;
  return f.logarithm && y !== 0 && log > 0 ? Math.abs(x * f.logarithm.derivative(x)) : 1;
}

export const smooth = (f: Smooth): Primitive => ({
  parameters: ['x'],
  ...f,
  value: (x) => W.safe(f.at(x)),
  wide: (a) => wideValue(f, a),
  enclose: (a) => encloseSmooth(f, a),
  conditionNumber: (_, [x], result) => conditionOf(f, x, result.value),
});
