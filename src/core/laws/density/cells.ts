// The support is cut into cells, on each of which the CDF is a short formula.
import { antiderivative, DEGREE, evaluate, NODES, turningPoints } from '../../numerics/chebyshev';
import { clamp, countBelow } from '../../numerics/doubles';

export type Cell = PolynomialCell | PowerCell;

interface CellMethods {
  readonly from: number;
  readonly to: number;
  readonly logMass: number;
  /** The error of the density here, beside its largest value in the cell. */
  readonly noise: number;
  /** The share of the cell's mass that lies left of x. */
  share(x: number): number;
  /** The slope of `share`. */
  density(x: number): number;
  /** The inverse of `share`. */
  locate(share: number): number;
  /** The places inside where the density turns. */
  turns(): number[];
}

/** g is e^logScale times a polynomial in t, which runs from -1 to 1 across the cell. */
export class PolynomialCell implements CellMethods {
  readonly kind = 'polynomial';
  readonly logMass: number;
  private readonly integral: number[];
  private readonly total: number;
  private integralAtNodes: Float64Array | undefined;

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly series: number[],
    logScale: number,
    readonly noise: number,
  ) {
    this.integral = antiderivative(series);
    this.total = evaluate(this.integral, 1);
    this.logMass = logScale + Math.log(to - from) + Math.log(this.total / 2);
  }

  share(x: number): number {
    return clamp(evaluate(this.integral, 2 * ((x - this.from) / (this.to - this.from)) - 1) / this.total, 0, 1);
  }

  density(x: number): number {
    const width = this.to - this.from;
    return Math.max(0, evaluate(this.series, 2 * ((x - this.from) / width) - 1) / this.total) * (2 / width);
  }

  /** Newton's method, from a chord between two nodes and kept inside them. */
  locate(share: number): number {
    const target = share * this.total;
    const integrals = (this.integralAtNodes ??= NODES.map((node) => evaluate(this.integral, node)));
    const j = clamp(countBelow(integrals, target), 1, DEGREE);
    let low = NODES[j - 1];
    let high = NODES[j];
    let t = low + (high - low) * (clamp((target - integrals[j - 1]) / (integrals[j] - integrals[j - 1]), 0, 1) || 0);
    for (let step = 0; step < 100; step++) {
      const excess = evaluate(this.integral, t) - target;
      if (excess < 0) low = t;
      else high = t;
      const next = t - excess / evaluate(this.series, t);
      // Newton's method squares the error, so a step of 1e-9 leaves only rounding.
      if (Math.abs(next - t) < 1e-9) return this.position(next);
      t = next > low && next < high ? next : (low + high) / 2;
      if (high - low < 1e-15) break;
    }
    return this.position(t);
  }

  turns(): number[] {
    return turningPoints(this.series, Math.max(this.noise, 1e-14)).map((t) => this.position(t));
  }

  private position(t: number): number {
    return clamp(this.from + (this.to - this.from) * ((t + 1) / 2), this.from, this.to);
  }
}

/**
 * The last interval before a pole or infinity, where doubles run out and g is carried on as a power.
 * The mass between the anchor and x goes as |x - anchor|^index, or as |x|^-index if the anchor is infinite.
 */
export class PowerCell implements CellMethods {
  readonly kind = 'power';
  readonly from: number;
  readonly to: number;

  constructor(
    readonly anchor: number,
    readonly edge: number,
    readonly index: number,
    readonly logMass: number,
    readonly noise: number,
  ) {
    [this.from, this.to] = anchor < edge ? [anchor, edge] : [edge, anchor];
  }

  /** An index of 1 is a level density, and a fitted index is good to about three digits. */
  get isPole(): boolean {
    return Number.isFinite(this.anchor) && this.index < 0.999;
  }

  share(x: number): number {
    const { anchor, edge } = this;
    const outer = clamp(Number.isFinite(anchor) ? (x - anchor) / (edge - anchor) : edge / x, 0, 1) ** this.index;
    return anchor < edge ? outer : 1 - outer;
  }

  density(x: number): number {
    const { anchor, edge, index } = this;
    if (!Number.isFinite(anchor)) return (index * (edge / x) ** index) / Math.abs(x);
    return (index * ((x - anchor) / (edge - anchor)) ** (index - 1)) / Math.abs(edge - anchor);
  }

  locate(share: number): number {
    const { anchor, edge } = this;
    const ratio = (anchor < edge ? share : 1 - share) ** (1 / this.index);
    return Number.isFinite(anchor)
      ? anchor + (edge - anchor) * ratio
      : clamp(edge / ratio, -Number.MAX_VALUE, Number.MAX_VALUE);
  }

  turns(): number[] {
    return [];
  }
}
