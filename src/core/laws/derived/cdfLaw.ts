// An expectation is a Stieltjes sum of h dF over a grid. It needs only the CDF, and no quantile for each node.
import { lazy } from '../../base/lazy';
import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { clamp, evenPoints, HUGE, spacing, sum } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { CDF_TOLERANCE } from '../common/accuracy';
import {
  continuousMass,
  latticeAtoms,
  massBetween,
  type Atom,
  type Expected,
  type Law,
  type Statistic,
} from '../common/law';

/** The sum goes out to tails of this mass, the tolerance of a mixture's CDF. */
const OUTERMOST = 1e-11;
/** The trend of a tail is read between there and the tail of this many times the mass. */
const TAIL_RATIO = 1000;
/** If h(x) P(X > x) falls by less over that span, the tail is within 0.05 of a power that diverges. */
const SLOWEST_DECAY = 0.7;
/** With Richardson's correction, this many intervals give about four digits. */
const INTERVALS = 240;
const SUM_ERROR = 1e-4;

/** A law that is known by its CDF. All else is found from that, numerically. */
export abstract class CdfLaw implements Law {
  abstract readonly support: readonly [number, number];
  abstract readonly lattice: boolean;
  readonly cost: Law['cost'] = 'root';
  readonly warnings: readonly string[] = [];
  /** Ten times SUM_ERROR, so that the last digit shown is right. */
  readonly momentError: number | undefined = 1e-3;
  /** Where the CDF is costly, a quantile that cannot be an atom is found only to this share of its size. */
  protected readonly quantileTolerance: number = 0;

  abstract cdf(x: number): number;
  abstract survival(x: number): number;

  private readonly scale = lazy(
    () => this.quantile(0.75) - this.quantile(0.25) || this.quantile(0.999) - this.quantile(0.001) || 1,
  );
  private readonly quantiles = new Map<number, number>();
  private readonly grid = lazy(() => this.makeGrid());

  massAt(x: number): number {
    if (this.lattice) return Number.isInteger(x) ? massBetween(this, x - 1, x) : 0;
    return this.atoms().find(({ at }) => at === x)?.mass ?? 0;
  }

  atoms(): Atom[] {
    return this.lattice ? latticeAtoms(this) : [];
  }

  /** A central difference. A step of 1e-3 of the spread leaves an error of about its square. */
  pdf(x: number): number {
    const step = Math.max(1e-3 * this.scale(), 100 * spacing(x));
    return this.lattice ? 0 : continuousMass(this, x - step, x + step) / (2 * step);
  }

  quantile(p: number): number {
    return this.least(p, (x) => this.cdf(x) >= p);
  }

  upperQuantile(q: number): number {
    return this.least(-q || -Number.MIN_VALUE, (x) => this.survival(x) <= q);
  }

  expect(statistic: Statistic): Expected {
    const evaluator = new Evaluator(statistic(variable('x')), ['x']);
    const h = (x: number): number => evaluator.at(x).value();
    const atoms = this.atoms();
    const onAtoms = sum(atoms.map(({ at, mass }) => mass * h(at)));
    if (sum(atoms.map(({ mass }) => mass)) > 1 - 10 * OUTERMOST) return Number.isFinite(onAtoms) ? onAtoms : null;

    const { points, masses, tails } = this.grid();
    const terms = masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * i + 1]) : 0));
    const size = sum(terms.map(Math.abs));
    // The midpoint rule on intervals of twice the width gives Richardson's correction.
    const coarse = sum(masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * (i | 1)]) : 0)));
    const beyond = tails.map(([near, far]) => tailRemainder(h(near), h(far), size));
    const total = onAtoms + (4 * sum(terms) - coarse) / 3 + sum(beyond);
    if (!Number.isFinite(total)) return null;
    const unit = 10 ** Math.floor(Math.log10(SUM_ERROR * (size + Math.abs(onAtoms)) || 1));
    return Number((Math.round(total / unit) * unit).toPrecision(8));
  }

  /** Intervals that are even near the median and grow outward: their ends and midpoints, their masses, and two points of each tail. */
  private makeGrid(): { points: number[]; masses: number[]; tails: number[][] } {
    const [median, width] = [this.quantile(0.5), this.scale() / 4];
    const outer = [TAIL_RATIO * OUTERMOST, OUTERMOST];
    const tails = [outer.map((p) => this.quantile(p)), outer.map((q) => this.upperQuantile(q))];
    const [from, to] = tails.map(([, far]) => Math.asinh((far - median) / width));
    const points = evenPoints(from, to, 2 * INTERVALS).map((s) => median + width * Math.sinh(s));
    const masses = Array.from({ length: INTERVALS }, (_, i) => continuousMass(this, points[2 * i], points[2 * i + 2]));
    return { points, tails, masses };
  }

  /** The least x at which `reached` holds. Costly ones are kept under `key`. */
  private least(key: number, reached: (x: number) => boolean): number {
    const known = this.quantiles.get(key);
    if (known !== undefined) return known;
    const [from, to] = this.support.map((end) => clamp(end, -HUGE, HUGE));
    const tolerance = this.quantileTolerance && !this.lattice && this.atoms().length === 0 ? this.quantileTolerance : 0;
    const x = reached(from) ? from : boundary(reached, from, to, (a, b, x) => b - a < tolerance * Math.abs(x))[1];
    if (this.quantileTolerance) this.quantiles.set(key, x);
    return x;
  }
}

/**
 * The part of E h beyond the grid, from h at two points of the tail. If h(x) P(X > x) goes as P(X > x)^c, that part is
 * its last value over c. NaN if it does not converge. `size` is that of the rest of the sum.
 */
function tailRemainder(atNear: number, atFar: number, size: number): number {
  const last = atFar * OUTERMOST;
  if (Math.abs(last) < CDF_TOLERANCE * size) return 0;
  const decay = Math.abs(last / (atNear * TAIL_RATIO * OUTERMOST || Infinity));
  return decay < SLOWEST_DECAY ? (last * Math.log(1 / TAIL_RATIO)) / Math.log(decay) : NaN;
}
