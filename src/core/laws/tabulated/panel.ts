import { evaluate } from '../../numerics/chebyshev';
import { clamp } from '../../numerics/doubles';

/** A coordinate along x. With an anchor it is log |x - anchor|, in which a pole there or a power tail is smooth. */
export interface Scale {
  anchor?: number;
  /** On which side of the anchor x lies. */
  side: number;
}

export const coordinateOf = ({ anchor, side }: Scale, x: number): number =>
  anchor === undefined ? x : Math.log(Math.abs(side * (x - anchor)));
export const placeOf = ({ anchor, side }: Scale, t: number): number =>
  anchor === undefined ? t : anchor + side * Math.exp(t);

function derivative(series: number[]): number[] {
  const slopes = new Array<number>(series.length + 1).fill(0);
  for (let k = series.length - 1; k > 0; k--) slopes[k - 1] = slopes[k + 1] + 2 * k * series[k];
  slopes[0] /= 2;
  return slopes.slice(0, Math.max(1, series.length - 1));
}

/** On [from, to], the logarithm of one tail of a law as a Chebyshev series in u, which runs from -1 to 1. */
export class Panel {
  private readonly start: number;
  private readonly half: number;
  private readonly slopes: number[];

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly scale: Scale,
    /** Whether that tail is P(X > x). It is the smaller one, which so keeps its digits. */
    readonly isUpper: boolean,
    private readonly series: number[],
  ) {
    this.start = coordinateOf(scale, from);
    this.half = (coordinateOf(scale, to) - this.start) / 2;
    this.slopes = derivative(series);
  }

  uOf(x: number): number {
    return x <= this.from
      ? -1
      : x >= this.to
        ? 1
        : clamp((coordinateOf(this.scale, x) - this.start) / this.half - 1, -1, 1) || 0;
  }

  xOf(u: number): number {
    return placeOf(this.scale, this.start + this.half * (u + 1));
  }

  tail(u: number, isUpper = this.isUpper): number {
    const log = evaluate(this.series, u);
    return isUpper === this.isUpper ? Math.exp(log) : -Math.expm1(log);
  }

  /** dF/du */
  density(u: number): number {
    return (this.isUpper ? -1 : 1) * evaluate(this.slopes, u) * this.tail(u);
  }

  /** dx/du */
  stretch(x: number): number {
    return Math.abs(this.half * (this.scale.anchor === undefined ? 1 : x - this.scale.anchor));
  }

  /** By how many factors of e the distance from the anchor changes between two values of u. */
  logSpan(a: number, b: number): number {
    return this.scale.anchor === undefined ? 0 : Math.abs(this.half * (b - a));
  }
}
