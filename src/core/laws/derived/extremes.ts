// Extremes and order statistics of independent draws. Their tails at x are functions of those of the draws at x.
import { lazy } from '../../base/lazy';
import { betaTails, mirrored } from '../../families/tails';
import { charge } from '../../base/budget';
import { TABULATED_TOLERANCE } from '../common/accuracy';
import { convexSupportOf, cornersOf, inheritedFrom, regimeOf, type Atom, type Law } from '../common/law';
import { CdfLaw } from '../tabulated/cdfLaw';

/** From each law's P(X <= x) and P(X > x), the result's. */
type Rule = (below: number[], above: number[]) => [number, number];

class ExtremeLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;

  /** `pick` gives an end of the support from the same end of each law's. Each law stands for so many `copies`. */
  constructor(
    private readonly laws: Law[],
    private readonly rule: Rule,
    private readonly pick: (...ends: number[]) => number,
    copies = 1,
  ) {
    const inherited = inheritedFrom(...laws);
    // An error that shrinks as the root of a tail grows as the root of the number of copies.
    const growth = inherited.error > TABULATED_TOLERANCE ? copies : Math.sqrt(copies);
    super({ ...inherited, error: growth * inherited.error, leftOut: copies * inherited.leftOut });
    this.lattice = laws.every((law) => law.lattice);
    this.support = this.endsOf(laws.map((law) => law.support));
  }

  cdf(x: number): number {
    return this.tailsAt(x)[0];
  }

  survival(x: number): number {
    return this.tailsAt(x)[1];
  }

  override readonly atoms = lazy((): Atom[] => {
    if (this.lattice) return super.atoms();
    const places = new Map(this.laws.flatMap((law) => law.atoms().map((atom) => [atom.at, atom])));
    const atoms = [...places.values()].map((atom) => {
      const [before, after] = [this.tailsAt(atom.at, true), this.tailsAt(atom.at)];
      return { ...atom, mass: after[0] < 0.5 ? after[0] - before[0] : before[1] - after[1] };
    });
    return atoms.filter(({ mass }) => mass > 0).sort((a, b) => a.at - b.at);
  });

  convexSupport(): [number, number] {
    return this.endsOf(this.laws.map(convexSupportOf));
  }

  corners(): number[] {
    return this.laws.flatMap((law) => [...cornersOf(law), ...law.atoms().map(({ at }) => at)]);
  }

  regimeAt(x: number): number {
    return this.laws.reduce((regime, law) => (37 * regime + regimeOf(law, x)) % 1e9, 0);
  }

  private endsOf(supports: (readonly [number, number])[]): [number, number] {
    return [this.pick(...supports.map(([from]) => from)), this.pick(...supports.map(([, to]) => to))];
  }

  private tailsAt(x: number, lessAtom = false): [number, number] {
    charge(2 * this.laws.length);
    const [below, above]: number[][] = [[], []];
    for (const law of this.laws) {
      const [p, jump] = [law.cdf(x), lessAtom ? law.massAt(x) : 0];
      below.push(Math.max(0, p - jump));
      above.push(Math.min(1, (p < 0.5 ? 1 - p : law.survival(x)) + jump));
    }
    return this.rule(below, above);
  }
}

const all = (chances: number[]): number => chances.reduce((p, q) => p * q);
const any = (chances: number[]): number => chances.reduce((p, q) => p + q - p * q);

export const extreme = (laws: Law[], isMax: boolean): Law =>
  new ExtremeLaw(
    laws,
    (below, above) => (isMax ? [all(below), any(above)] : [any(below), all(above)]),
    isMax ? Math.max : Math.min,
  );

/** The k-th smallest of n is the law's quantile at a Beta(k, n + 1 - k) draw. */
export function orderStatistic(law: Law, k: number, n: number): Law {
  const rule: Rule = ([below], [above]) =>
    below < above ? betaTails(below, k, n + 1 - k) : mirrored(betaTails(above, n + 1 - k, k));
  return new ExtremeLaw([law], rule, Math.max, n);
}
