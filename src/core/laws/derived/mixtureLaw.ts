// The law of a variable whose law, given an earlier one y, is known: F(x) is the mean over y of F(x | y).
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import type { Budget } from '../../formula/budget';
import { evenPoints, sum } from '../../numerics/doubles';
import { BREAK_MARGIN, logisticMean, type QuadratureOptions } from '../../numerics/logisticMean';
import { minimize } from '../../numerics/minimize';
import { typicalValue, type Atom, type Component, type Expected, type Law, type Statistic } from '../common/law';
import { mergedAtoms } from '../discrete/discreteLaw';
import { CdfLaw } from './cdfLaw';

/** Laws and values of the CDF are cached, up to some tens of megabytes. */
const MOST_KEPT = 50_000;

export class MixtureLaw extends CdfLaw {
  readonly support = [-Infinity, Infinity] as const;
  readonly lattice: boolean;
  override readonly cost = 'integral';
  override readonly warnings: readonly string[];
  protected override readonly quantileTolerance: number;
  /** The values of a discrete y. */
  private readonly outerAtoms: Atom[] | undefined;
  private readonly kept = new Map<number, Law | undefined>();
  private readonly known = [new Map<number, number>(), new Map<number, number>()];

  constructor(
    private readonly outer: Law,
    private readonly given: (y: number) => Law,
    private readonly quadrature: QuadratureOptions,
    private readonly budget: Budget,
  ) {
    super();
    this.quantileTolerance = quadrature.tolerance;
    const atoms = outer.atoms();
    this.outerAtoms = sum(atoms.map(({ mass }) => mass)) > 1 - 1e-12 ? atoms : undefined;
    const some = this.components().map(({ law }) => law);
    this.lattice = some.every((law) => law.lattice);
    this.warnings = [...new Set([...outer.warnings, ...(some[some.length >> 1]?.warnings ?? [])])];
  }

  /** A few of the laws that are mixed. Those of a discrete y come with their weights. */
  readonly components = lazy((): Component[] => {
    if (!this.outerAtoms)
      return [0.02, 0.2, 0.5, 0.8, 0.98]
        .map((p) => typicalValue(this.outer, p))
        .map((y) => ({ y, law: this.given(y) }));
    const heaviest = this.outerAtoms.toSorted((a, b) => b.mass - a.mass).slice(0, 8);
    return heaviest.map(({ at, mass }) => ({ y: at, weight: mass, law: this.lawAt(at, () => at, mass) as Law }));
  });

  override readonly atoms = lazy((): Atom[] => {
    if (this.lattice) return super.atoms();
    if (this.outerAtoms) {
      return mergedAtoms(
        this.outerAtoms.flatMap(({ at: y, mass: weight }) =>
          (this.lawAt(y, () => y, weight)?.atoms() ?? []).map((atom) => ({ ...atom, mass: weight * atom.mass })),
        ),
      );
    }
    // An atom that moves with y becomes a density. One that stays in place is found in several components.
    const seen = Array.from(
      { length: 33 },
      (_, i) =>
        this.atOdds((i - 16) / 2)
          ?.atoms()
          .map(({ at }) => at) ?? [],
    ).flat();
    const places = [...new Set(seen.sort((a, b) => a - b).filter((at, i) => at === seen[i + 1]))];
    return places.map((at) => ({ at, mass: this.mean((law) => law.massAt(at)) }));
  });

  cdf(x: number): number {
    return this.tail(0, x, (law) => law.cdf(x));
  }

  survival(x: number): number {
    return this.tail(1, x, (law) => law.survival(x));
  }

  /** The log-odds of y at which the laws reach furthest out. A far tail may come from a narrow window about one. */
  private readonly peaks = lazy((): number[] => {
    const places = evenPoints(-20, 20, 40);
    const spreads = places.map((s) => this.spreadAt(s));
    const isPeak = (_: number, i: number): boolean => {
      const sides = [spreads[i - 1], spreads[i + 1]];
      return spreads[i] >= Math.max(...sides) && spreads[i] > 1.001 * Math.min(...sides);
    };
    return places.filter(isPeak).map((s) => minimize((t) => -this.spreadAt(t), s - 1, s + 1, BREAK_MARGIN / 4));
  });

  /** Whether the laws blow up at a y inside its range, as a/y does at 0. The tails are then too rough for a moment. */
  private hasPole(): boolean {
    if (this.outerAtoms) return this.components().some(({ law }) => law instanceof MixtureLaw && law.hasPole());
    // A pole of order p grows by 10^(7p) between these two distances, and a smooth peak not at all.
    return this.peaks().some(
      (s) => this.spreadAt(s + BREAK_MARGIN) > 10 * Math.max(this.spreadAt(s - 1e-4), this.spreadAt(s + 1e-4)),
    );
  }

  override expect(statistic: Statistic): Expected {
    if (this.hasPole()) return undefined;
    const values =
      this.outerAtoms && this.outerAtoms.length <= 8
        ? this.components().map(({ law }) => law.expect(statistic))
        : [undefined];
    if (values.includes(undefined)) return super.expect(statistic);
    return values.includes(null) ? null : sum(this.components().map(({ weight = 0 }, i) => weight * (values[i] ?? 0)));
  }

  private tail(side: number, x: number, of: (law: Law) => number): number {
    const known = this.known[side];
    if (known.size > MOST_KEPT) known.clear();
    const value = known.get(x) ?? Math.min(1, Math.max(0, this.mean(of)));
    known.set(x, value);
    return value;
  }

  /** At the very end of y's range a parameter may round out of its own, where there is no mass to speak of. */
  private lawAt(key: number, y: () => number, weight: number): Law | undefined {
    if (this.kept.has(key)) return this.kept.get(key);
    if (this.kept.size > MOST_KEPT) this.kept.clear();
    let law: Law | undefined;
    try {
      law = this.given(y());
    } catch (error) {
      if (!(error instanceof Refusal) || weight > 1e-10) throw error;
    }
    this.kept.set(key, law);
    return law;
  }

  private atOdds(s: number): Law | undefined {
    const tail = 1 / (1 + Math.exp(Math.abs(s)));
    return this.lawAt(
      s,
      () =>
        s > 0 ? this.outer.upperQuantile(tail) : s < 0 ? this.outer.quantile(tail) : typicalValue(this.outer, 0.5),
      tail,
    );
  }

  private spreadAt(s: number): number {
    return this.budget.spend(() => {
      const law = unlessRefused(() => this.atOdds(s));
      return law ? Math.max(-law.quantile(0.25), law.quantile(0.75)) : Infinity;
    });
  }

  private mean(of: (law: Law) => number): number {
    const valueOf = (law: Law | undefined): number => (law ? of(law) : 0);
    if (this.outerAtoms)
      return sum(this.outerAtoms.map(({ at, mass }) => mass * valueOf(this.lawAt(at, () => at, mass))));
    return logisticMean((s) => this.budget.spend(() => valueOf(this.atOdds(s))), this.quadrature, this.peaks());
  }
}
