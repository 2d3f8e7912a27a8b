import { clamp, HUGE, spacing } from '../../numerics/doubles';
import { boundary, crossing } from '../../numerics/roots';
import { errorOfTail } from '../common/accuracy';
import { continuousMass, latticeAtoms, massBetween, type Accuracy, type Atom, type Law } from '../common/law';

const EXACT: Accuracy = { warnings: [], error: 0, leftOut: 0, isSupportLoose: false };

/** A law that is known by its CDF. Its quantiles and its density are found from that, but a CDF cannot bound a mean. */
export abstract class CdfLaw implements Law {
  abstract readonly support: readonly [number, number];
  abstract readonly lattice: boolean;
  readonly cost: Law['cost'] = 'root';
  readonly warnings: readonly string[];
  readonly error: number;
  readonly leftOut: number;
  readonly isSupportLoose: boolean;
  // Mixtures make laws by the hundred thousand, so this is a plain field and no closure.
  private knownScale: number | undefined;

  constructor(accuracy = EXACT) {
    this.warnings = accuracy.warnings;
    this.error = accuracy.error;
    this.leftOut = accuracy.leftOut;
    this.isSupportLoose = accuracy.isSupportLoose;
  }

  abstract cdf(x: number): number;
  abstract survival(x: number): number;

  errorAt(x: number): number {
    return errorOfTail(this, Math.min(this.cdf(x), this.survival(x)));
  }

  massAt(x: number): number {
    if (this.lattice) return Number.isInteger(x) ? massBetween(this, x - 1, x) : 0;
    return this.atoms().find(({ at }) => at === x)?.mass ?? 0;
  }

  atoms(): Atom[] {
    return this.lattice ? latticeAtoms(this) : [];
  }

  /** A central difference. A step of 1e-3 of the spread leaves an error of about its square. */
  pdf(x: number): number {
    if (this.lattice || !Number.isFinite(x)) return 0;
    const step = Math.max(1e-3 * this.scale(), 100 * spacing(x));
    return continuousMass(this, x - step, x + step) / (2 * step);
  }

  quantile(p: number): number {
    return this.least((x) => this.cdf(x) - p, p);
  }

  upperQuantile(q: number): number {
    return this.least((x) => q - this.survival(x), q);
  }

  private scale(): number {
    return (this.knownScale ??=
      this.quantile(0.75) - this.quantile(0.25) || this.quantile(0.999) - this.quantile(0.001) || 1);
  }

  /** The least x at which a tail's `excess` over `mass` is not negative. */
  private least(excess: (x: number) => number, mass: number): number {
    const reached = (x: number): boolean => excess(x) >= 0;
    const [from, to] = this.support.map((end) => clamp(end, -HUGE, HUGE));
    if (reached(from)) return from;
    if (this.lattice) return Math.floor(boundary(reached, from, to, (a, b) => Math.floor(b) - Math.floor(a) <= 1)[1]);
    // Where the CDF is an integral, it has only so many digits.
    const tolerance = this.cost === 'integral' && this.atoms().length === 0 ? 1e-11 : 0;
    if (!tolerance) return boundary(reached, from, to)[1];
    const [a, b] = boundary(reached, from, to, (a, b, x) => b - a < Math.abs(x));
    return crossing(excess, a, excess(a), b, excess(b), tolerance * mass);
  }
}
