import { derivative, evaluate } from '../../numerics/chebyshev';
import { clamp } from '../../numerics/doubles';

/** A coordinate along x. With an anchor it is log |x - anchor|, in which a pole there or a power tail is smooth. */
export interface Scale {
  anchor?: number;
  /** On which side of the anchor x lies. */
  side: number;
}

export const LINEAR: Scale = { side: 0 };

export const coordinateOf = ({ anchor, side }: Scale, x: number): number =>
  anchor === undefined ? x : Math.log(Math.abs(side * (x - anchor)));
export const placeOf = ({ anchor, side }: Scale, t: number): number =>
  anchor === undefined ? t : anchor + side * Math.exp(t);

/** On [from, to], the logarithm of one tail of a law as a Chebyshev series in u, which runs from -1 to 1. */
export class Panel {
  private readonly start: number;
  private readonly half: number;
  private readonly series: number[];
  private readonly slopes: number[];
  private readonly ends: number[];

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly scale: Scale,
    /** Whether that tail is P(X > x). It is the smaller one, which so keeps its digits. */
    readonly isUpper: boolean,
    series: number[],
    /** The error of that tail: in probability, and of its logarithm where it is a series. */
    private readonly error: number,
    private readonly errorOfLog = Infinity,
  ) {
    this.start = coordinateOf(scale, from);
    this.half = (coordinateOf(scale, to) - this.start) / 2;
    // Coefficients at the level of rounding only cost time.
    this.series = series.slice(
      0,
      Math.max(2, series.findLastIndex((c) => Math.abs(c) > 2e-15 * (1 + Math.abs(series[0]))) + 1),
    );
    this.slopes = derivative(this.series);
    this.ends = [-1, 1].map((u) => evaluate(this.series, u));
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
    const log = u === -1 ? this.ends[0] : u === 1 ? this.ends[1] : evaluate(this.series, u);
    return isUpper === this.isUpper ? Math.exp(log) : -Math.expm1(log);
  }

  errorAt(x: number): number {
    return Math.min(this.error, Math.expm1(this.errorOfLog) * this.tail(this.uOf(x)));
  }

  /** dF/du */
  density(u: number): number {
    return (this.isUpper ? -1 : 1) * evaluate(this.slopes, u) * this.tail(u);
  }

  pdf(x: number): number {
    const { anchor } = this.scale;
    return Math.max(0, this.density(this.uOf(x)) / Math.abs(this.half * (anchor === undefined ? 1 : x - anchor))) || 0;
  }

  /** By how many factors of e the distance from the anchor changes between two values of u. */
  logSpan(a: number, b: number): number {
    return this.scale.anchor === undefined ? 0 : Math.abs(this.half * (b - a));
  }
}
