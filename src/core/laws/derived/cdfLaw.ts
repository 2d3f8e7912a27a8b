import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { lazy } from '../../base/lazy';
import { clamp, evenPoints, HUGE, spacing, sum } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { latticeAtoms, massBetween, type Atom, type Expected, type Law, type Statistic } from '../law';

/** An expectation is summed out to tails of this mass, and their trend tells whether it exists. */
const OUTERMOST = 1e-11;
const STEPS = 240;

/** A law that is known by its CDF. All else is found from that, numerically. */
export abstract class CdfLaw implements Law {
  abstract readonly support: readonly [number, number];
  abstract readonly lattice: boolean;
  readonly warnings: readonly string[] = [];
  readonly coarseness: number | undefined = 1e-3;

  abstract cdf(x: number): number;
  abstract survival(x: number): number;

  private readonly scale = lazy(
    () => this.quantile(0.75) - this.quantile(0.25) || this.quantile(0.999) - this.quantile(0.001) || 1,
  );
  private readonly quantiles = new Map<number, number>();
  private readonly steps = lazy(() => this.divide());

  massAt(x: number): number {
    if (this.lattice) return Number.isInteger(x) ? massBetween(this, x - 1, x) : 0;
    return this.atoms().find(({ at }) => at === x)?.mass ?? 0;
  }

  atoms(): Atom[] {
    return this.lattice ? latticeAtoms(this) : [];
  }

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

  /** A sum over atoms and narrow steps, good to about four digits. */
  expect(statistic: Statistic): Expected {
    const evaluator = new Evaluator(statistic(variable('x')), ['x']);
    const h = (x: number): number => evaluator.at(x).value();
    const atoms = this.atoms();
    const onAtoms = sum(atoms.map(({ at, mass }) => mass * h(at)));
    if (sum(atoms.map(({ mass }) => mass)) > 1 - 1e-10) return Number.isFinite(onAtoms) ? onAtoms : null;
    const { points, masses, tails } = this.steps();
    const terms = masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * i + 1]) : 0));
    // The midpoint rule on steps of twice the width gives Richardson's correction.
    const coarse = sum(masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * (i | 1)]) : 0)));
    // In a tail, |h| times the mass beyond must shrink as that mass does. The rate at which it does gives the rest.
    const beyond = tails.map(([near, far]) => {
      const share = (h(far) * OUTERMOST) / (Math.abs(h(near)) * 1000 * OUTERMOST || Infinity);
      const isFaint = Math.abs(h(far)) * OUTERMOST < 1e-9 * sum(terms.map(Math.abs));
      return isFaint
        ? 0
        : Math.abs(share) < 0.7
          ? (h(far) * OUTERMOST * Math.log(1e-3)) / Math.log(Math.abs(share))
          : NaN;
    });
    const total = onAtoms + (4 * sum(terms) - coarse) / 3 + sum(beyond);
    if (!Number.isFinite(total)) return null;
    const unit = 10 ** Math.floor(Math.log10(1e-4 * (sum(terms.map(Math.abs)) + Math.abs(onAtoms)) || 1));
    return Number((Math.round(total / unit) * unit).toPrecision(8));
  }

  /** Steps that are even near the median and grow outward: their ends and midpoints, their masses, and two points of each tail. */
  private divide(): { points: number[]; masses: number[]; tails: number[][] } {
    const [median, width] = [this.quantile(0.5), this.scale() / 4];
    const outer = [1000 * OUTERMOST, OUTERMOST];
    const tails = [outer.map((p) => this.quantile(p)), outer.map((q) => this.upperQuantile(q))];
    const [from, to] = tails.map(([, far]) => Math.asinh((far - median) / width));
    const points = evenPoints(from, to, 2 * STEPS).map((s) => median + width * Math.sinh(s));
    return {
      points,
      tails,
      masses: Array.from({ length: STEPS }, (_, i) => continuousMass(this, points[2 * i], points[2 * i + 2])),
    };
  }

  /** Where the CDF is costly, a quantile that cannot be an atom is found only to this share of its size. */
  protected readonly resolution: number = 0;

  private least(key: number, reached: (x: number) => boolean): number {
    const known = this.quantiles.get(key);
    if (known !== undefined) return known;
    const [from, to] = this.support.map((end) => clamp(end, -HUGE, HUGE));
    const resolution = this.resolution && !this.lattice && this.atoms().length === 0 ? this.resolution : 0;
    const x = reached(from) ? from : boundary(reached, from, to, resolution)[1];
    if (this.resolution) this.quantiles.set(key, x);
    return x;
  }
}

/** P(from < X <= to), less the atoms. */
export function continuousMass(law: Law, from: number, to: number): number {
  const atoms = law.atoms().filter(({ at }) => at > from && at <= to);
  return Math.max(0, massBetween(law, from, to) - sum(atoms.map(({ mass }) => mass)));
}
