// A law with atoms and a density.
import { lazy } from '../base/lazy';
import { countBelow } from '../numerics/doubles';
import { inheritedFrom, type Atom, type Expected, type Statistic } from './common/law';
import { LEVEL_ROUNDING } from './density/cellTable';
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
  /** The mass above each atom, negated so that it ascends. */
  private readonly negatedAfter: Float64Array;
  private readonly endOfDensity = lazy(() => this.density.convexSupport()[1]);

  /** `weight` is the share of the atoms. */
  constructor(
    readonly discrete: DiscreteLaw,
    readonly density: DensityLaw,
    readonly weight: number,
  ) {
    super(inheritedFrom(discrete, density));
    this.support = hullOf([discrete.support, density.support]);
    this.before = discrete.places.map((x) => this.cdf(x) - this.massAt(x));
    this.negatedAfter = discrete.places.map((x) => -this.survival(x));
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
    if (p <= 0) return this.support[0];
    if (!discrete.table()) return super.quantile(p);
    const least = p * (1 - LEVEL_ROUNDING);
    const passed = countBelow(this.before, least);
    const last = discrete.places[passed - 1] ?? -Infinity;
    if (least <= this.cdf(last)) return last;
    const share = (p - weight * discrete.cdf(last)) / (1 - weight);
    const x = share < 1 - LEVEL_ROUNDING ? density.quantile(share) : this.endOfDensity();
    return Math.min(x, discrete.places[passed] ?? Infinity);
  }

  override upperQuantile(q: number): number {
    const { discrete, density, weight } = this;
    if (!discrete.table()) return super.upperQuantile(q);
    const most = q * (1 + LEVEL_ROUNDING);
    const next = discrete.places[countBelow(this.negatedAfter, -most)] ?? Infinity;
    if (this.survival(next) + this.massAt(next) > most) return next;
    const left = q - weight * (discrete.survival(next) + discrete.massAt(next));
    return Math.min(next, left > LEVEL_ROUNDING * q ? density.upperQuantile(left / (1 - weight)) : this.endOfDensity());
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
