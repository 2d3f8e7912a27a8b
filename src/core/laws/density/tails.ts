// The kind of a tail, read from log g far beyond the bulk.
import type { Tail } from '../common/features';
import type { Cell } from './cells';
import { logLocalMaximum } from './ends';
import type { Integrand } from './integrand';

/** `outermost` is the last cell on this side, and `scale` the width of the bulk. */
export function tailOf(g: Integrand, side: number, outermost: Cell, scale: number): Tail {
  if (Number.isFinite(side > 0 ? g.to : g.from)) return { kind: 'bounded' };
  if (outermost.kind === 'power' && Math.abs(outermost.anchor) === Infinity) {
    return { kind: 'power', exponent: Number((outermost.index + 1).toPrecision(5)) };
  }
  const bulkEnd = side > 0 ? outermost.to : outermost.from;
  // A power falls by the same amount over each ten decades.
  const [top, high, mid] = [1e300, 1e290, 1e280].map((x) => logLocalMaximum(g, side * x));
  const exponent = (high - top) / Math.log(1e10);
  if (Math.abs((mid - high) / (high - top) - 1) < 1e-3)
    return { kind: 'power', exponent: Number(exponent.toPrecision(8)) };
  if (g.rawLog(bulkEnd + side * scale) === -Infinity) return { kind: 'bounded' };
  // Twenty decades past the bulk, only the leading term of log g is left.
  const near = Math.min(Math.max(Math.abs(bulkEnd), scale) * 1e20, 1e290);
  const [first, second] = [near, near * 1e4].map((x) => -logLocalMaximum(g, side * x));
  if (!(second < Infinity)) return { kind: 'superexponential' };
  const order = Number((Math.log(second / first) / Math.log(1e4)).toPrecision(4));
  // The log-normal, whose log g goes as log(x)^2, shows an order of about 2/log(1e22) = 0.04 here.
  return order > 0.06
    ? { kind: 'exponential', order, rate: Number((first / near ** order).toPrecision(6)) }
    : { kind: 'intermediate' };
}
