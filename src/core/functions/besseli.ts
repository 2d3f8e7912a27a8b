// I_ν(x), for an order over -1 or a whole one. For ν >= 0 and x >= 0 it rises with x and falls with ν.
import { encloseAbs, encloseNegation, enclosureOf, isSingle, singularOn } from '../intervals/arithmetic';
import { absoluteSlope, intersectSlopes, isConstantOn, roughness, type Enclosure } from '../intervals/enclosure';
import { ENTIRE, interval, plus, times, ZERO_INTERVAL, type Interval } from '../intervals/interval';
import { logScaledBesselI } from '../numerics/bessel';
import * as W from '../numerics/wide';
import type { Wide } from '../numerics/wide';
import type { Primitive } from './record';

const isOdd = (order: number): boolean => Math.abs(order % 2) === 1;

function besselI({ value: order }: Wide, x: Wide): Wide {
  const isWhole = Number.isInteger(order);
  if (Number.isNaN(x.value) || !(isWhole || (order > -1 && x.value >= 0))) return W.UNDEFINED;
  if (x.value === 0) return order === 0 ? W.ONE : isWhole || order > 0 ? W.ZERO : W.INFINITE;
  const size = Math.abs(x.value);
  const log = size === Infinity ? size : size + logScaledBesselI(isWhole ? Math.abs(order) : order, size, x.log);
  return W.fromLog(x.value < 0 && isOdd(order) ? -1 : 1, log);
}

/** log(I_b/I_a) at x. */
const logRatio = (a: number, b: number, { value, log }: Wide): number =>
  logScaledBesselI(b, value, log) - logScaledBesselI(a, value, log);

/** R = I_(ν+1)/I_ν, so that I'/I = ν/x + R. It falls with ν. */
const ratio = (order: number, x: Wide): number => (x.value === 0 ? 0 : Math.exp(logRatio(order, order + 1, x)));

/** Bounds of R. From ν = -1/2 on it rises with x. Under that, x R still rises and R/x falls. */
function ratioOver({ lo, hi }: Interval, x: Enclosure): Interval {
  const width = lo < -0.5 ? Math.exp(x.hi.log - x.lo.log) : 1;
  return interval(ratio(hi, x.lo) / width, ratio(lo, x.hi) * width);
}

/** Bounds of ∂ log I/∂ν. It rises with x, and log I is concave in ν, so a chord just outside each end bounds it. */
function orderSlopeOver({ lo, hi }: Interval, x: Enclosure): Interval {
  // A step of 1e-4 leaves the chord twelve digits of the sixteen.
  const [before, after] = [lo, hi].map((order) => 1e-4 * Math.max(1, order));
  return interval(logRatio(hi, hi + after, x.lo) / after, logRatio(lo - before, lo, x.hi) / before);
}

/** For x >= 0, and an order that is not negative or is a single number over -1. */
function encloseRightHalf(order: Enclosure, x: Enclosure): Enclosure {
  const orders = interval(order.lo.value, order.hi.value);
  let [lo, hi] = [besselI(order.hi, x.lo), besselI(order.lo, x.hi)];
  if (orders.lo < 0) {
    // I_ν(x)/x^ν rises with x.
    const spread = W.power(W.divide(x.lo, x.hi), order.lo);
    [lo, hi] = x.lo.value === 0 ? [W.ZERO, W.INFINITE] : [W.divide(lo, spread), W.multiply(hi, spread)];
  }
  if (x.lo.value === 0 && (orders.lo !== 0 || orders.hi !== 0)) return singularOn(lo, hi);
  const alongX = plus(times(orders, x.logSlope), times(ratioOver(orders, x), absoluteSlope(x)));
  const alongOrder = isConstantOn(order) ? ZERO_INTERVAL : times(orderSlopeOver(orders, x), absoluteSlope(order));
  const rough = roughness(order) + roughness(x);
  return enclosureOf(lo, hi, ENTIRE, plus(alongX, alongOrder), rough, order.singular || x.singular);
}

function enclose(order: Enclosure, x: Enclosure): Enclosure {
  const isWhole = isSingle(order) && Number.isInteger(order.lo.value);
  const size = intersectSlopes(encloseAbs(x));
  const orderSize = intersectSlopes(encloseAbs(order));
  if (x.lo.value >= 0 && (order.lo.value >= 0 || (isSingle(order) && order.lo.value > -1)))
    return encloseRightHalf(order, x);
  const f = encloseRightHalf(orderSize, size);
  // I_-n = I_n, and I_n(-x) = (-1)^n I_n(x).
  if (isWhole && (x.lo.value >= 0 || !isOdd(order.lo.value))) return f;
  if (isWhole && x.hi.value <= 0) return encloseNegation(f);
  // Here it is defined only in part. For -1 < ν < 0 the recurrence in ν gives I_ν <= (1 + 2/x) I_0.
  const hasFractions = !isWhole && order.lo.value < 0 && order.hi.value > -1;
  const hi = hasFractions ? W.multiply(besselI(W.ZERO, size.hi), W.add(W.ONE, W.divide(W.wide(2), size.lo))) : f.hi;
  return singularOn(x.lo.value < 0 ? W.negate(hi) : W.ZERO, hi);
}

export const BESSEL_I: Primitive = {
  parameters: ['order', 'x'],
  synonyms: ['iv'],
  help: 'The modified Bessel function of the first kind. The order is over -1, or a whole number.',
  typeset: { symbol: 'I', subscripts: 1 },
  value: (order, x) => W.safe(besselI(W.wide(order), W.wide(x)).value),
  wide: besselI,
  enclose,
  // x I'/I is at most sqrt(ν² + x²), and ∂ log I/∂ν is about asinh(ν/x).
  conditionNumber: (i, [{ value: order }, { value: x }]) =>
    i ? Math.hypot(order, x) : Math.abs(order * Math.asinh(order / x)),
};
