import { unlessRefused } from '../../diagnostics';
import type { Expression } from '../../formula/primitives';
import { call, constant, variable } from '../../formula/tree';
import { lazy } from '../../lazy';
import { clamp, countBelow, countUpTo, partialSums, sum } from '../../numerics/doubles';
import type { Law, Moments } from '../law';
import type { Cell } from './cells';
import { expectation } from './expectation';
import type { Integrand } from './integrand';
import { integrate, type Integral } from './integrate';
import { shapeOf, type Shape } from './shape';
import { tailOf, type Tail } from './tails';

/**
 * The cells hold the mass to about 1e-16 of the whole. The outermost FAR_TAIL on each side is analysed again as a
 * law of its own when it is first needed, and so on outward, which keeps the digits of any tail that doubles can hold.
 */
const FAR_TAIL = 1e-8;

/** The law whose density is proportional to a formula. */
export class DensityLaw implements Law {
  readonly support: readonly [number, number];
  readonly cells: readonly Cell[];
  /** The logarithm of the integral of g. */
  readonly logMass: number;
  readonly warnings: readonly string[];
  /** The typical relative rounding error of the PDF. */
  readonly noise: number;
  /** The mass before each cell, and, counting from the right, after it. */
  readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly masses: number[];
  private readonly starts: number[];
  private readonly integral: Integral;

  constructor(
    readonly g: Integrand,
    /** Of a far tail: its share of the outermost law. */
    private readonly share = 1,
  ) {
    this.integral = integrate(g);
    ({ cells: this.cells, logMass: this.logMass, warnings: this.warnings } = this.integral);
    this.support = [g.from, g.to];
    const weights = this.cells.map((cell) => Math.exp(cell.logMass - this.logMass));
    const total = partialSums(weights)[weights.length];
    this.masses = weights.map((weight) => weight / total);
    this.before = partialSums(this.masses);
    this.after = partialSums(this.masses.toReversed());
    this.noise = sum(this.cells.map((cell, i) => Math.min(cell.noise, 1e-6) * this.masses[i]));
    this.starts = this.cells.map((cell) => cell.from);
  }

  readonly shape: () => Shape = lazy(() => shapeOf(this.g, this.integral));

  readonly tails: () => [Tail, Tail] = lazy(() => {
    const scale = this.quantile(0.75) - this.quantile(0.25);
    return [
      tailOf(this.g, -1, this.cells[0].from, scale),
      tailOf(this.g, 1, this.cells[this.cells.length - 1].to, scale),
    ];
  });

  readonly moments: () => Moments = lazy(() => {
    const isHeavy = this.tails().some(({ kind }) => kind === 'power');
    const moment = (centre: number, order: number): number | null | undefined => {
      const value = this.expect(call('pow', call('+', variable(this.g.name), constant(-centre)), constant(order)));
      return (value === null && !isHeavy) || value === Infinity ? undefined : value;
    };
    const median = this.quantile(0.5);
    const offset = moment(median, 1);
    if (typeof offset !== 'number') return { mean: offset, variance: offset };
    const spread = this.quantile(0.75) - this.quantile(0.25);
    const mean = Math.abs(median + offset) < 1e-13 * spread ? 0 : median + offset;
    return { mean, variance: moment(mean, 2) };
  });

  private readonly lowerTail = lazy(() => this.part(this.g.from, this.fromLeft(FAR_TAIL)));
  private readonly upperTail = lazy(() => this.part(this.fromRight(FAR_TAIL), this.g.to));

  expect(h: Expression): number | null | undefined {
    return expectation(this.g, this.logMass, h);
  }

  pdf(x: number): number {
    if (!(x >= this.g.from && x <= this.g.to)) return 0;
    return Math.exp(this.g.rawLog(x) - this.logMass) || 0;
  }

  cdf(x: number): number {
    const p = this.massBelow(x);
    const tail = p < FAR_TAIL && x > this.g.from ? this.lowerTail() : undefined;
    return tail && x < tail.g.to ? FAR_TAIL * tail.cdf(x) : p;
  }

  survival(x: number): number {
    const q = this.massAbove(x);
    const tail = q < FAR_TAIL && x < this.g.to ? this.upperTail() : undefined;
    return tail && x > tail.g.from ? FAR_TAIL * tail.survival(x) : q;
  }

  quantile(p: number): number {
    if (p <= 0) return this.g.from;
    if (p > 0.5) return this.upperQuantile(1 - p);
    return (p < FAR_TAIL ? this.lowerTail()?.quantile(p / FAR_TAIL) : undefined) ?? this.fromLeft(p);
  }

  upperQuantile(q: number): number {
    if (q <= 0) return this.g.to;
    if (q >= 0.5) return this.quantile(1 - q);
    return (q < FAR_TAIL ? this.upperTail()?.upperQuantile(q / FAR_TAIL) : undefined) ?? this.fromRight(q);
  }

  /** The CDF from the cells alone: right to about 1e-16, but not in proportion to a far tail. */
  massBelow(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 0;
    return Math.min(
      1,
      x >= this.cells[i].to ? this.before[i + 1] : this.before[i] + this.masses[i] * this.cells[i].share(x),
    );
  }

  massAbove(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 1;
    const beyond = this.after[this.cells.length - 1 - i];
    return Math.min(1, x >= this.cells[i].to ? beyond : beyond + this.masses[i] * (1 - this.cells[i].share(x)));
  }

  private fromLeft(p: number): number {
    const i = Math.min(countBelow(this.before, p), this.cells.length) - 1;
    return this.cells[i].locate(clamp((p - this.before[i]) / this.masses[i], 0, 1));
  }

  private fromRight(q: number): number {
    const passed = Math.min(countUpTo(this.after, q), this.cells.length) - 1;
    const i = this.cells.length - 1 - passed;
    return this.cells[i].locate(clamp(1 - (q - this.after[passed]) / this.masses[i], 0, 1));
  }

  /** The law on a far tail, unless doubles or the analysis cannot resolve that any better. */
  private part(from: number, to: number): DensityLaw | undefined {
    if (!(from < to) || this.integral.error > 0 || this.share < 1e-300) return undefined;
    const law = unlessRefused(() => new DensityLaw(this.g.on(from, to), this.share * FAR_TAIL));
    return law && Math.abs(law.logMass - this.logMass - Math.log(FAR_TAIL)) < 1e-3 ? law : undefined;
  }
}
