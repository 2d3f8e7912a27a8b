// The kind of a tail, read from log g far beyond the bulk.
import { formatNumber } from '../../base/format';
import { PowerCell, type Cell } from './cells';
import { crest } from './ends';
import type { Integrand } from './integrand';

export type Tail =
  | { kind: 'bounded' }
  /** p(x) goes as |x|^-exponent. */
  | { kind: 'power'; exponent: number }
  /** log p(x) goes as -rate |x|^order. */
  | { kind: 'exponential'; order: number; rate: number }
  /** Lighter than any power, yet heavier than any of those, like the log-normal. */
  | { kind: 'intermediate' }
  | { kind: 'superexponential' };

/** `outermost` is the last cell on this side, and `scale` the width of the bulk. */
export function tailOf(g: Integrand, side: number, outermost: Cell, scale: number): Tail {
  if (Number.isFinite(side > 0 ? g.to : g.from)) return { kind: 'bounded' };
  if (outermost instanceof PowerCell && Math.abs(outermost.anchor) === Infinity) {
    return { kind: 'power', exponent: Number((outermost.index + 1).toPrecision(5)) };
  }
  const bulkEnd = side > 0 ? outermost.to : outermost.from;
  const [top, high, mid] = [1e300, 1e290, 1e280].map((x) => crest(g, side * x));
  const exponent = (high - top) / Math.log(1e10);
  if (Math.abs((mid - high) / (high - top) - 1) < 1e-3)
    return { kind: 'power', exponent: Number(exponent.toPrecision(8)) };
  if (g.rawLog(bulkEnd + side * scale) === -Infinity) return { kind: 'bounded' };
  const near = Math.min(Math.max(Math.abs(bulkEnd), scale) * 1e20, 1e290);
  const [first, second] = [near, near * 1e4].map((x) => -crest(g, side * x));
  if (!(second < Infinity)) return { kind: 'superexponential' };
  const order = Number((Math.log(second / first) / Math.log(1e4)).toPrecision(4));
  return order > 0.06
    ? { kind: 'exponential', order, rate: Number((first / near ** order).toPrecision(6)) }
    : { kind: 'intermediate' };
}

export function describeTail(tail: Tail, name: string): string {
  switch (tail.kind) {
    case 'bounded':
      return 'bounded';
    case 'power':
      return `a power law of exponent ${formatNumber(tail.exponent, 4)}`;
    case 'intermediate':
      return 'between a power law and an exponential';
    case 'superexponential':
      return 'far lighter than Gaussian';
    case 'exponential':
      if (tail.order === 1) return `exponential, rate ${formatNumber(tail.rate, 4)}`;
      return tail.order === 2 ? 'Gaussian' : `like exp(−a|${name}|^${formatNumber(tail.order, 3)})`;
  }
}
