// A law with atoms and a density.
import { countBelow } from '../numerics/doubles';
import { inheritedFrom, type Atom, type Expected, type Statistic } from './common/law';
import type { DensityLaw } from './density/densityLaw';
import { CdfLaw } from './tabulated/cdfLaw';
import { hullOf } from './derived/finiteMixture';
import type { DiscreteLaw } from './discrete/discreteLaw';

export class MixedLaw extends CdfLaw {
  readonly kind = 'mixed';
  readonly lattice = false;
  readonly logMass = 0;
  override readonly cost = 'lookup';
  readonly support: [number, number];
  /** The CDF just before each atom. */
  private readonly before: Float64Array;

  /** `weight` is the share of the atoms. */
  constructor(
    readonly discrete: DiscreteLaw,
    readonly density: DensityLaw,
    readonly weight: number,
  ) {
    super(inheritedFrom(discrete, density));
    this.support = hullOf([discrete.support, density.support]);
    this.before = discrete.places.map((x) => this.cdf(x) - this.massAt(x));
  }

  cdf(x: number): number {
    return this.weight * this.discrete.cdf(x) + (1 - this.weight) * this.density.cdf(x);
  }

  survival(x: number): number {
    return this.weight * this.discrete.survival(x) + (1 - this.weight) * this.density.survival(x);
  }

  override pdf(x: number): number {
    return (1 - this.weight) * this.density.pdf(x);
  }

  override massAt(x: number): number {
    return this.weight * this.discrete.massAt(x);
  }

  override atoms(): Atom[] {
    return this.discrete.atoms().map((atom) => ({ ...atom, mass: this.weight * atom.mass }));
  }

  override quantile(p: number): number {
    const { discrete, density, weight } = this;
    const last = discrete.places[countBelow(this.before, p) - 1] ?? -Infinity;
    if (p <= 0 || p <= this.cdf(last)) return Math.max(last, this.support[0]);
    return density.quantile((p - weight * discrete.cdf(last)) / (1 - weight));
  }

  override errorAt(x: number): number {
    return this.weight * this.discrete.errorAt(x) + (1 - this.weight) * this.density.errorAt(x);
  }

  expect(statistic: Statistic): Expected {
    const [onAtoms, elsewhere] = [this.discrete, this.density].map((law) => law.expect(statistic));
    if (onAtoms === null || elsewhere === null) return null;
    return onAtoms === undefined || elsewhere === undefined
      ? undefined
      : this.weight * onAtoms + (1 - this.weight) * elsewhere;
  }

  convexSupport(): [number, number] {
    return hullOf([this.discrete.convexSupport(), this.density.convexSupport()]);
  }

  corners(): number[] {
    return this.density.corners();
  }
}
