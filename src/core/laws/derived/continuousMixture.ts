// The law of a variable whose law is known for each value of a continuous y: F(x) is the mean over y of F(x | y).
//
// The mean is taken over the log-odds s of y, which is logistic whatever y's law, so its poles and tails need no care.
// The range of s is first cut at the breaks of y, between which all that depends on y alone is smooth and monotone, and
// where a corner of the laws turns back or vanishes. A narrow window, such as that about a pole of 1/y, then lies at the end
// of a panel, where the quadrature looks. An integral that misses its tolerance is refused.
import { charge, unlessTooLong } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { AdaptiveIntegral } from '../../numerics/adaptive';
import { clamp, roundest, spacing } from '../../numerics/doubles';
import { CDF_TOLERANCE, TABULATED_TOLERANCE } from '../common/accuracy';
import {
  convexSupportOf,
  cornersOf,
  distinct,
  inheritedFrom,
  isListed,
  regimeOf,
  tailMass,
  type Atom,
  type Law,
  type RoughTails,
} from '../common/law';
import { OutOfReach, withinReach } from '../common/outOfReach';
import { CdfLaw } from '../tabulated/cdfLaw';
import { errorAwayFromPoles, TabulatedLaw } from '../tabulated/tabulatedLaw';
import { atLogOdds, Conditionals, LAST_BREAK, logOddsOf, MOST_KEPT } from './conditionals';
import { marksOf, turnsOf } from './turns';

/** The panels' ends, out to a tail of e^-40 = 4e-18. They are fixed, so that every x meets the same nodes. */
const ENDS = [0, 2, 4, 8, 16, 24, 32, 40];
/** For each panel. The absolute one is the rounding error of a CDF. */
const TOLERANCE = { relative: 3e-11, absolute: 1e-16 };
/** Where an integral takes over SLOW_INTEGRAL, a table of some hundred must do with this. Its panels are then mostly shared. */
const ROUGH_TOLERANCE = { relative: 1e-6, absolute: 1e-13 };
const SLOW_INTEGRAL = 15_000;

/** The variable that is mixed over. */
interface Mixing {
  law: Law;
  label: string;
  /** Where a formula in it alone turns, jumps, has a pole or changes its sign. */
  breaks: number[];
}

const isWhole = (law: Law): boolean =>
  law.lattice || (isListed(law) && law.atoms().every(({ at }) => Number.isInteger(at)));

/**
 * The error that comes from the law of y. A table cannot place the mass within some thousand doubles of a pole, but that
 * matters only by as much as the laws differ across them.
 */
function errorFrom(outer: Law, given: (y: number) => Law): number {
  const stretches = outer instanceof TabulatedLaw ? (outer.parts.curve?.atPoles ?? []) : [];
  const distance = (a: Law, b: Law): number =>
    Math.max(...[0.25, 0.5, 0.75].map((p) => a.quantile(p)).map((x) => Math.abs(a.cdf(x) - b.cdf(x))));
  const effects = stretches.map(({ panel, error }) =>
    error < CDF_TOLERANCE ? error : error * (unlessRefused(() => distance(given(panel.from), given(panel.to))) ?? 1),
  );
  return errorAwayFromPoles(outer) + Math.max(0, ...effects);
}

/** The bounds count as the support if a law far out comes within this share of their width of them. */
const NEAR_END = 1e-4;

/** An end that the laws of all the panels share does not move with y. Any other is taken from the `bounds`. */
function endsOf(
  bounds: readonly [number, number],
  laws: Law[],
  outermost: (() => Law | undefined)[],
): { support: [number, number]; isLoose: boolean } {
  const endOf = (law: Law | undefined, side: number): number =>
    law && !law.isSupportLoose ? convexSupportOf(law)[side] : NaN;
  const [from, to] = bounds.map((bound, side) => {
    const first = unlessRefused(() => endOf(laws[laws.length >> 1], side)) ?? NaN;
    const isShared =
      first !== bound &&
      Number.isFinite(first) &&
      unlessRefused(() => laws.every((law) => Math.abs(endOf(law, side) - first) <= 1e-12 * Math.abs(first)));
    return isShared ? roundest(first, (x) => Math.abs(x - first) <= 1e-12 * Math.abs(first)) : bound;
  });
  const margin = to - from < Infinity ? NEAR_END * (to - from) : 1e-11;
  const isReached = (end: number, side: number): boolean =>
    outermost.some((law) => {
      const own = unlessRefused(() => endOf(law(), side)) ?? NaN;
      return own === end || Math.abs(own - end) <= margin;
    });
  return { support: [from, to], isLoose: ![from, to].every(isReached) };
}

export class ContinuousMixture extends CdfLaw {
  readonly support = [-Infinity, Infinity] as const;
  readonly lattice: boolean;
  override readonly cost = 'integral';
  private readonly laws: Conditionals;
  private readonly bounds: readonly [number, number];
  private readonly tolerance: typeof TOLERANCE;
  private readonly breaks: number[];
  private readonly turns: number[];
  /** Two of the laws from each panel. What they have in common does not move with y. */
  private readonly pairs: Law[][];
  private readonly known = [new Map<number, number>(), new Map<number, number>()];

  /** `bounds` are known to hold all of its mass. */
  constructor(
    private readonly mixing: Mixing,
    given: (y: number) => Law,
    bounds: readonly [number, number],
  ) {
    const outer = mixing.law;
    const laws = new Conditionals(outer, given);
    const ofAtoms = outer.atoms().flatMap(({ at }) => [at - spacing(at), at]);
    const known = logOddsOf(outer, [...mixing.breaks, ...cornersOf(outer), ...ofAtoms]);
    const turns = turnsOf(laws, known);
    const breaks = [...known, ...turns].sort((a, b) => a - b);
    const edges = distinct([...ENDS.slice(0, -2).flatMap((s) => [-s, s]), ...breaks]);
    const pairs = edges
      .slice(1)
      .map((to, i) => [0.31, 0.73].flatMap((t) => laws.at(edges[i] + t * (to - edges[i])) ?? []));
    const ends = endsOf(
      bounds,
      pairs.flat(),
      [0.4, -36, 36, ...breaks.slice(0, 8)].map((s) => () => laws.at(s)),
    );
    const own = { error: TOLERANCE.relative, leftOut: edges.length * TOLERANCE.absolute };
    const central = [-1.3, 0.4, 1.7].flatMap((s) => laws.at(s) ?? []).sort((a, b) => (b.error ?? 0) - (a.error ?? 0));
    super({
      ...inheritedFrom({ ...inheritedFrom(outer), error: errorFrom(outer, given) }, own, ...central.slice(0, 1)),
      isSupportLoose: ends.isLoose,
    });
    this.bounds = ends.support;
    // Of laws that are inexact, an integral needs only a few digits more than they have.
    this.tolerance = this.error > TABULATED_TOLERANCE ? { ...TOLERANCE, absolute: 1e-5 * this.error } : TOLERANCE;
    this.laws = laws;
    this.turns = turns.map((s) => atLogOdds(outer, s));
    this.breaks = breaks;
    this.pairs = pairs;
    this.lattice = pairs.flat().every(isWhole);
  }

  cdf(x: number): number {
    return this.tail(x, false);
  }

  survival(x: number): number {
    return this.tail(x, true);
  }

  convexSupport(): readonly [number, number] {
    return this.bounds;
  }

  /** An atom that moves with y becomes a density. One that is missed here shows as a jump, and so as an error of the table. */
  override readonly atoms = lazy((): Atom[] => {
    if (this.lattice) return super.atoms();
    const staying = this.pairs.flatMap(
      ([first, second]) => first?.atoms().filter(({ at }) => second?.atoms().some((other) => other.at === at)) ?? [],
    );
    const atoms = [...new Map(staying.map((atom) => [atom.at, atom])).values()].map((atom) => {
      const isUpper = this.cdf(atom.at) > 0.5;
      const mass = Math.abs(this.tail(atom.at, isUpper) - this.tail(atom.at - 2 * spacing(atom.at), isUpper));
      return { ...atom, mass };
    });
    return atoms.filter(({ mass }) => mass > Math.exp(-LAST_BREAK)).sort((a, b) => a.at - b.at);
  });

  /** Those that do not move with y, and those of the laws at its breaks. They only save a table the search for them. */
  readonly corners = lazy((): number[] => {
    const { law: outer, breaks } = this.mixing;
    const spread = outer.quantile(0.75) - outer.quantile(0.25);
    const atBreaks = distinct([...breaks, ...this.turns, ...cornersOf(outer)]).flatMap((y) => {
      const step = 1e-13 * Math.max(Math.abs(y), spread);
      return [-step, step].flatMap((offset) => {
        if (!(Math.min(outer.cdf(y + offset), outer.survival(y + offset)) > 0)) return [];
        const [near = [], far = []] = [1, 8].map((k) => unlessRefused(() => marksOf(this.laws.given(y + k * offset))));
        // At a pole the corners have no limit. They grow on the way there.
        return near.length === far.length ? near.filter((x, i) => Math.abs(x) < 2 * Math.abs(far[i]) || x === 0) : near;
      });
    });
    const marks = this.pairs.map((pair) => pair.map(cornersOf));
    const staying = marks.flatMap(([first = [], second = []]) => first.filter((x) => second.includes(x)));
    // A law just beside a break has its corners just beside the true ones.
    const scale = Math.max(0, ...marks[marks.length >> 1].flat().map(Math.abs)) || spread;
    return [...atBreaks, ...staying].map((x) =>
      Math.abs(x) < 1e-11 * scale ? 0 : roundest(x, (y) => Math.abs(y - x) <= 1e-11 * Math.abs(x)),
    );
  });

  readonly roughly = lazy((): RoughTails | undefined => {
    const central = this.pairs[this.pairs.length >> 1][0];
    if (this.lattice || !central) return undefined;
    // The first integral also makes the laws that the later ones share.
    const [first, second] = [0.37, 0.61].map((p) => central.quantile(p));
    unlessTooLong(20 * SLOW_INTEGRAL, () => withinReach(() => this.cdf(first)));
    if (unlessTooLong(SLOW_INTEGRAL, () => withinReach(() => this.cdf(second))) !== undefined) return undefined;
    return {
      tail: (x, isUpper) => clamp(this.integrate(x, isUpper, ROUGH_TOLERANCE), 0, 1),
      error: this.pairs.length * ROUGH_TOLERANCE.relative,
    };
  });

  private tail(at: number, isUpper: boolean): number {
    const known = this.known[Number(isUpper)];
    const x = this.lattice ? Math.floor(at) : at;
    if (known.size > MOST_KEPT) known.clear();
    const value = known.get(x) ?? clamp(this.integrate(x, isUpper), 0, 1);
    known.set(x, value);
    return value;
  }

  private integrate(x: number, isUpper: boolean, tolerance = this.tolerance): number {
    const { laws, lattice, breaks } = this;
    const tooSharp = (): OutOfReach => new OutOfReach({ kind: 'too sharp', name: this.mixing.label });
    const at = (s: number): number => {
      charge(0.4);
      const law = laws.at(s);
      if (lattice && law && !isWhole(law)) throw tooSharp();
      return law ? tailMass(law, x, isUpper) / (2 + 2 * Math.cosh(s)) : 0;
    };
    const regimeAt = (s: number): number => {
      const law = laws.at(s);
      return law ? regimeOf(law, x) : -1;
    };
    const integral = new AdaptiveIntegral(
      { at, regimeAt: lattice || tolerance === ROUGH_TOLERANCE ? undefined : regimeAt },
      tolerance,
    );
    for (let i = 1; i < ENDS.length && Math.exp(-ENDS[i - 1]) > integral.allowed / 100; i++) {
      integral.add(-ENDS[i], -ENDS[i - 1], breaks);
      integral.add(ENDS[i - 1], ENDS[i], breaks);
    }
    const { value, shortfall } = integral.finish();
    if (shortfall > Math.max(CDF_TOLERANCE, this.error)) throw tooSharp();
    return value;
  }
}
