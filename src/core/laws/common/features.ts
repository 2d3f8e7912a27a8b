// What the analysis of a density finds out about its shape.
import { formatNumber } from '../../base/format';

/** A monotone piece: the density falls from `origin` to `end`. A piece that rises has its origin on the right. */
export interface Piece {
  origin: number;
  end: number;
  /** The PDF at the origin, as seen from inside the piece. Infinite at a pole. */
  peak: number;
}

export interface Shape {
  pieces: Piece[];
  modes: number[];
  poles: number[];
  jumps: number[];
}

export type Tail =
  | { kind: 'bounded' }
  /** p(x) goes as |x|^-exponent. */
  | { kind: 'power'; exponent: number }
  /** log p(x) goes as -rate |x|^order. */
  | { kind: 'exponential'; order: number; rate: number }
  /** Lighter than any power, yet heavier than any of those, like the log-normal. */
  | { kind: 'intermediate' }
  | { kind: 'superexponential' };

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
