import { charge } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { variable } from '../../functions/tree';
import { sum, TINY } from '../../numerics/doubles';
import type { Shape, Tail } from '../common/features';
import type { Atom, Expected, Law, Statistic } from '../common/law';
import type { Cell } from './cells';
import { CellTable, LEVEL_ROUNDING } from './cellTable';
import { expectation } from './expectation';
import type { Integrand } from './integrand';
import { integrate, type Integral } from './integrate';
import { shapeOf } from './shape';
import { hasTooFewDoubles } from './subdivide';
import { tailOf } from './tails';

/**
 * The cells hold the mass to about 1e-16 of the whole. The outermost FAR_TAIL on each side is analysed again as a
 * law of its own when it is first needed, and so on outward, which keeps the digits of any tail that doubles can hold.
 */
const FAR_TAIL = 1e-8;
/** A value far out passes through up to 37 of those laws. */
const WORK_OF_TAIL = 0.1;

/** A power is fitted to three digits, and a cell of few doubles is only a mean. The noise of a fit is typical, not a bound. */
function uncertainShare(cell: Cell): number {
  if (cell.kind === 'power') return Math.max(0.01, cell.noise);
  return hasTooFewDoubles(cell.from, cell.to) ? 1 : Math.min(1, 16 * cell.noise);
}

/** The law whose density is proportional to a formula. */
export class DensityLaw extends CellTable implements Law {
  readonly support: readonly [number, number];
  readonly kind = 'density';
  readonly cost = 'lookup';
  readonly lattice = false;
  readonly warnings: readonly string[];
  /** The typical relative rounding error of the PDF. */
  readonly noise: number;

  constructor(
    readonly g: Integrand,
    /** Of a far tail: its share of the outermost law. */
    private readonly share = 1,
    private readonly integral: Integral = integrate(g),
  ) {
    super(integral.cells, integral.logMass);
    this.warnings = integral.warnings;
    this.support = [g.from, g.to];
    this.noise = sum(this.cells.map((cell, i) => Math.min(cell.noise, 1e-6) * this.masses[i]));
  }

  /** The share of the mass on which the cells and the PDF may disagree. */
  uncertainMass(): number {
    // Mass that is misplaced is missing in one place, and too much in another.
    return 2 * this.integral.errorBound + sum(this.cells.map((cell, i) => this.masses[i] * uncertainShare(cell)));
  }

  readonly shape: () => Shape = lazy(() => shapeOf(this.g, this.integral));

  readonly tails: () => [Tail, Tail] = lazy(() => {
    const scale = this.quantile(0.75) - this.quantile(0.25);
    return [tailOf(this.g, -1, this.cells[0], scale), tailOf(this.g, 1, this.cells[this.cells.length - 1], scale)];
  });

  private readonly ends = lazy((): [number, number] => [
    this.g.endOfSupport(-1, this.fromLeft(0.5)),
    this.g.endOfSupport(1, this.fromLeft(0.5)),
  ]);
  private readonly belowZero = lazy(() => (this.pdf(0) > 0 ? this.massBelow(0) : NaN));
  private readonly lowerTail = lazy(() => this.part(this.g.from, this.fromLeft(FAR_TAIL)));
  private readonly upperTail = lazy(() => this.part(this.fromRight(FAR_TAIL), this.g.to));

  expect(statistic: Statistic): Expected {
    const value = expectation(this.g, this.integral, statistic(variable(this.g.name)));
    // A moment of a log-normal can lie beyond the last double, and yet exist.
    return value === null && this.tails().some(({ kind }) => kind === 'intermediate') ? undefined : value;
  }

  convexSupport(): [number, number] {
    return [...this.ends()];
  }

  vanishesOn(from: number, to: number): boolean {
    return from >= this.cells[0].from && to <= this.cells[this.cells.length - 1].to && this.g.vanishesOn(from, to);
  }

  readonly corners = lazy((): number[] => {
    const { poles, jumps } = this.shape();
    const breaks = this.integral.breaks.flatMap(([, to]) => (Math.abs(to) > TINY ? [to] : []));
    return [...this.convexSupport(), ...poles, ...jumps, ...breaks];
  });

  knots(): number[] {
    return this.cells.map((cell) => cell.from);
  }

  /** A far tail that could not be analysed again has only the accuracy of the cells. */
  errorAt(x: number): number {
    const isLower = this.massBelow(x) < 0.5;
    const tail = isLower ? this.massBelow(x) : this.massAbove(x);
    const far = tail < FAR_TAIL ? (isLower ? this.lowerTail() : this.upperTail()) : undefined;
    if (far) return FAR_TAIL * (far.errorAt(x) + 1e-7 * (isLower ? far.cdf(x) : far.survival(x)));
    return this.integral.error + Number.EPSILON + (1e-13 + this.noise) * tail;
  }

  massAt(): number {
    return 0;
  }

  atoms(): Atom[] {
    return [];
  }

  pdf(x: number): number {
    if (!(x >= this.g.from && x <= this.g.to)) return 0;
    return Math.exp(this.g.rawLog(x) - this.logMass) || 0;
  }

  cdf(x: number): number {
    const p = this.massBelow(x);
    const tail = p < FAR_TAIL && x > this.g.from ? this.lowerTail() : undefined;
    if (tail) charge(WORK_OF_TAIL);
    return tail && x < tail.g.to ? FAR_TAIL * tail.cdf(x) : p;
  }

  survival(x: number): number {
    const q = this.massAbove(x);
    const tail = q < FAR_TAIL && x < this.g.to ? this.upperTail() : undefined;
    if (tail) charge(WORK_OF_TAIL);
    return tail && x > tail.g.from ? FAR_TAIL * tail.survival(x) : q;
  }

  quantile(p: number): number {
    if (p <= 0) return this.g.from;
    const gap = this.startOfGap(p, 1 - p);
    if (gap !== undefined) return gap;
    // Rounding would put the median of an even law at 1e-16, or at -2e-308.
    if (Math.abs(p - this.belowZero()) < 4e-15 * Math.min(p, 1 - p)) return 0;
    if (p > 0.5) return this.upperQuantile(1 - p);
    return (p < FAR_TAIL ? this.lowerTail()?.quantile(p / FAR_TAIL) : undefined) ?? this.fromLeft(p);
  }

  upperQuantile(q: number): number {
    if (q <= 0) return this.g.to;
    if (q >= 0.5) return this.quantile(1 - q);
    const far = q < FAR_TAIL ? this.upperTail()?.upperQuantile(q / FAR_TAIL) : undefined;
    return this.startOfGap(1 - q, q) ?? far ?? this.fromRight(q);
  }

  /** The lower end of an interval on which g is zero, and which has the masses p below it and q above, to rounding. */
  private startOfGap(p: number, q: number): number | undefined {
    const { cells, cumulative, g } = this;
    const margin = (LEVEL_ROUNDING + this.noise) * Math.min(p, q);
    const first = p < q ? cumulative.holdingLower(p - margin) : cumulative.holdingUpper(q + margin);
    const isReached = (i: number): boolean =>
      p < q ? cumulative.before(i + 1) <= p + margin : cumulative.after(i) >= q - margin;
    for (let i = first; i + 1 < cells.length && isReached(i); i++) {
      const centre = cells[i].to / 2 + cells[i + 1].from / 2;
      // Cells leave out what is negligible, so the gap may start beyond the end of this one.
      if (centre > cells[i].to && g.vanishesOn(centre, centre))
        return g.on(g.from, centre).endOfSupport(1, cells[i].from);
    }
    return undefined;
  }

  /** The law on a far tail, unless doubles or the analysis cannot resolve that any better. */
  private part(from: number, to: number): DensityLaw | undefined {
    if (!(from < to) || this.integral.error > 0 || this.share < 1e-300) return undefined;
    const law = unlessRefused(() => new DensityLaw(this.g.on(from, to), this.share * FAR_TAIL));
    // The tail must come out with the mass that it was cut to have.
    return law && Math.abs(law.logMass - this.logMass - Math.log(FAR_TAIL)) < 1e-3 ? law : undefined;
  }
}
