import { clamp, countBelow, countUpTo, partialSums } from '../../numerics/doubles';

/** The masses of a law's parts, summed from each end so that both tails keep their digits. */
export class CumulativeMasses {
  /** Entry i is the mass of the first i parts, and of the last i. */
  private readonly fromLeft: Float64Array;
  private readonly fromRight: Float64Array;
  private readonly count: number;

  constructor(masses: Float64Array) {
    this.count = masses.length;
    this.fromLeft = partialSums(masses);
    this.fromRight = partialSums(masses.toReversed());
  }

  before(part: number): number {
    return this.fromLeft[part];
  }

  after(part: number): number {
    return this.fromRight[this.count - 1 - part];
  }

  /** The part that holds the quantile p. */
  holdingLower(p: number): number {
    return clamp(countBelow(this.fromLeft, p), 1, this.count) - 1;
  }

  /** The part that holds the least x with P(X > x) <= q. */
  holdingUpper(q: number): number {
    return this.count - Math.min(countUpTo(this.fromRight, q), this.count);
  }
}
