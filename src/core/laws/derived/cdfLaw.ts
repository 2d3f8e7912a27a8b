import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../formula/tree';
import { lazy } from '../../lazy';
import { clamp, HUGE, spacing, sum } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { latticeAtoms, massBetween, type Atom, type Expected, type Law, type Statistic } from '../law';

/** An expectation is summed out to tails of this mass, and their trend tells whether it exists. */
const OUTERMOST = 1e-11;
const STEPS = 400;

/** A law that is known by its CDF. All else is found from that, numerically. */
export abstract class CdfLaw implements Law {
  abstract readonly support: readonly [number, number];
  abstract readonly lattice: boolean;
  readonly warnings: readonly string[] = [];

  abstract cdf(x: number): number;
  abstract survival(x: number): number;

  private readonly scale = lazy(
    () => this.quantile(0.75) - this.quantile(0.25) || this.quantile(0.999) - this.quantile(0.001) || 1,
  );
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
    return this.least((x) => this.cdf(x) >= p);
  }

  upperQuantile(q: number): number {
    return this.least((x) => this.survival(x) <= q);
  }

  /** A sum over atoms and narrow steps, good to about five digits. */
  expect(statistic: Statistic): Expected {
    const evaluator = new Evaluator(statistic(variable('x')), ['x']);
    const h = (x: number): number => evaluator.at(x).value();
    const atoms = this.atoms();
    const onAtoms = sum(atoms.map(({ at, mass }) => mass * h(at)));
    if (sum(atoms.map(({ mass }) => mass)) > 1 - 1e-10) return Number.isFinite(onAtoms) ? onAtoms : null;
    const { points, masses, outer } = this.steps();
    const terms = masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * i + 1]) : 0));
    // The midpoint rule on steps of twice the width gives Richardson's correction.
    const coarse = sum(masses.map((mass, i) => (mass > 0 ? mass * h(points[2 * (i | 1)]) : 0)));
    const band = (least: number, most: number, size = (term: number) => term): number =>
      sum(terms.filter((_, i) => outer[i] >= least && outer[i] < most).map(size));
    const [last, before] = [band(0, 1e3 * OUTERMOST, Math.abs), band(1e3 * OUTERMOST, 1e6 * OUTERMOST, Math.abs)];
    const ratio = last / before || 0;
    if (!(ratio < 0.7) || !Number.isFinite(coarse)) return null;
    const total = onAtoms + (4 * sum(terms) - coarse) / 3 + (band(0, 1e3 * OUTERMOST) * ratio) / (1 - ratio);
    const unit = 10 ** Math.floor(Math.log10(1e-4 * (sum(terms.map(Math.abs)) + Math.abs(onAtoms)) || 1));
    return Number((Math.round(total / unit) * unit).toPrecision(8));
  }

  /** Steps that are even near the median and grow outward: their ends and midpoints, masses, and the mass beyond each. */
  private divide(): { points: number[]; masses: number[]; outer: number[] } {
    const [median, width] = [this.quantile(0.5), this.scale() / 4];
    const [from, to] = [this.quantile(OUTERMOST), this.upperQuantile(OUTERMOST)].map((x) =>
      Math.asinh((x - median) / width),
    );
    const points = Array.from(
      { length: 2 * STEPS + 1 },
      (_, i) => median + width * Math.sinh(from + ((to - from) * i) / (2 * STEPS)),
    );
    const starts = Array.from({ length: STEPS }, (_, i) => 2 * i);
    return {
      points,
      masses: starts.map((i) => continuousMass(this, points[i], points[i + 2])),
      outer: starts.map((i) => (points[i] < median ? this.cdf(points[i]) : this.survival(points[i + 2]))),
    };
  }

  private least(reached: (x: number) => boolean): number {
    const [from, to] = this.support.map((end) => clamp(end, -HUGE, HUGE));
    return reached(from) ? from : boundary(reached, from, to)[1];
  }
}

/** P(from < X <= to), less the atoms. */
export function continuousMass(law: Law, from: number, to: number): number {
  const atoms = law.atoms().filter(({ at }) => at > from && at <= to);
  return Math.max(0, massBetween(law, from, to) - sum(atoms.map(({ mass }) => mass)));
}
