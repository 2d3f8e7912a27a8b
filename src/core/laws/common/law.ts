import type { Expression } from '../../functions/primitives';
import { call, constant } from '../../functions/tree';
import { countBelow, sum } from '../../numerics/doubles';
import type { Shape, Tail } from './features';

export interface Atom {
  at: number;
  mass: number;
  /** How far rounding may have moved a place that was computed, as 0.1 × 3 is. */
  error?: number;
}

/** Null where it does not exist, and undefined where it could not be worked out. */
export type Expected = number | null | undefined;

/** A number that is off by no more than `error`. */
export interface Bounded {
  value: number;
  error: number;
}

/** Null only where it is proved not to exist, and undefined where it could not be worked out. */
export type Moment = Bounded | null | undefined;

export interface Moments<T = Moment> {
  mean: T;
  variance: T;
}

/** A function of the variable, given as a way to build its formula from the variable's own. */
export type Statistic = (x: Expression) => Expression;

/** How far a law that is made from others can be trusted. */
export interface Accuracy {
  /** Where its numbers may be off for a cause in the model, or doubles cannot hold the law. */
  readonly warnings: readonly string[];
  /** The largest error of its CDF. Where it is within TABULATED_TOLERANCE, it shrinks as the root of a tail. */
  readonly error: number;
  /** The mass that was left out or misplaced as negligible. A far tail may be off by all of it. */
  readonly leftOut: number;
  /** Whether `convexSupport` is only known to hold the mass, and may not be the least such interval. */
  readonly isSupportLoose: boolean;
}

/** What is true of one variable. */
export interface Law extends Partial<Accuracy> {
  /** An interval that holds all of the mass that the CDF can show. */
  readonly support: readonly [number, number];
  /** Whether all the mass is on whole numbers. */
  readonly lattice: boolean;
  readonly warnings: readonly string[];
  /** What one value of the CDF or one quantile takes: a look at a table, a search for a root, or an integral. */
  readonly cost: 'lookup' | 'root' | 'integral';
  /** Of a law that was typed: the logarithm of its integral or sum. */
  readonly logMass?: number;
  /** Of a table: the law that it was made from, which is slower and may refuse. */
  readonly source?: Law;
  /** The density of the continuous part. */
  pdf(x: number): number;
  /** P(X = x) */
  massAt(x: number): number;
  /** Ascending. Of a law with more than MOST_ATOMS, only that many from its bulk. */
  atoms(): Atom[];
  /** P(X <= x) */
  cdf(x: number): number;
  /** P(X > x) */
  survival(x: number): number;
  /** The least x with P(X <= x) >= p. */
  quantile(p: number): number;
  /** The least x with P(X > x) <= q. */
  upperQuantile(q: number): number;
  /** The error of the smaller tail at x. */
  errorAt(x: number): number;
  /** Of a law that knows its own tails to the end. */
  expect?(statistic: Statistic): Expected;
  /** Its mean and variance, if they are known better than through `expect`. */
  moments?(): Moments;
  /** A place with at most this mass below it, or on side 1 above it, however little that is. */
  outerQuantile?(tail: number, side: number): number;
  /** The least closed interval that holds all the mass, however far out.  */
  convexSupport?(): readonly [number, number];
  /** The places where the density may have a jump, a corner or a pole. Left out, they are the ends of its support. */
  corners?(): number[];
  /** Quicker values for a table, if its own are too slow for one. */
  roughly?(): RoughTails | undefined;
  /** A number that changes wherever x passes a corner or an atom, if that is quicker to find than they are. */
  regimeAt?(x: number): number;
  /** Whether [from, to] is known to hold no mass at all. */
  vanishesOn?(from: number, to: number): boolean;
  /** Of a discrete law: all of its atoms, however many, unless some of its mass is not tabled. */
  table?(): { places: Float64Array; masses: Float64Array } | undefined;
  /** Of a density that was analysed. Its knots are where its polynomial pieces meet. */
  shape?(): Shape;
  tails?(): [Tail, Tail];
  knots?(): number[];
  /** Of a mixture: a few of the laws that are mixed. */
  components?(): Component[];
}

export interface RoughTails {
  tail(x: number, isUpper: boolean): number;
  error: number;
}

/** The law given that an earlier variable is y. It has a weight if that variable is discrete. */
export interface Component {
  y: number;
  weight?: number;
  law: Law;
}

/** More than a plot or a listing can show. */
export const MOST_ATOMS = 5000;

/** What a law takes over from those that it is made of. */
export function inheritedFrom(...laws: Partial<Accuracy>[]): Accuracy {
  // Mixtures make laws by the hundred thousand, so this is a plain loop.
  const total = { error: 0, leftOut: 0, warnings: [] as readonly string[], isSupportLoose: false };
  for (const law of laws) {
    total.error += law.error ?? 0;
    total.leftOut += law.leftOut ?? 0;
    total.isSupportLoose ||= law.isSupportLoose ?? false;
    if (law.warnings?.length) total.warnings = [...new Set([...total.warnings, ...law.warnings])];
  }
  return total;
}

export const convexSupportOf = (law: Law): readonly [number, number] => law.convexSupport?.() ?? law.support;

export const cornersOf = (law: Law): number[] => distinct([...(law.corners?.() ?? convexSupportOf(law))]);

/** The finite ones, ascending. Those that agree to twelve digits count as one. */
export const distinct = (places: number[]): number[] =>
  places
    .filter((x) => Math.abs(x) < 1e150)
    .sort((a, b) => a - b)
    .filter((x, i, all) => !(x - all[i - 1] <= 1e-12 * Math.abs(x)));

export const regimeOf = (law: Law, x: number): number => law.regimeAt?.(x) ?? countBelow(cornersOf(law), x);

/** Whether `atoms` lists all of its mass. */
export const isListed = (law: Law): boolean => sum(law.atoms().map(({ mass }) => mass)) > 1 - 1e-12;

export const tailMass = (law: Law, x: number, isUpper: boolean): number => (isUpper ? law.survival(x) : law.cdf(x));

/** Where a difference of two tails has lost its digits: by the density, if that is level across the interval. */
function sliverMass(law: Law, from: number, to: number): number {
  const left = law.pdf(from);
  const right = law.pdf(to);
  return from < to && Math.abs(left - right) < 1e-7 * left && to - from < 1e-6 / left
    ? ((left + right) / 2) * (to - from)
    : 0;
}

/** P(from < X <= to), from the side on which it keeps its digits. */
export function massBetween(law: Law, from: number, to: number): number {
  if (from === -Infinity) return to === Infinity ? 1 : law.cdf(to);
  if (to === Infinity) return law.survival(from);
  const below = law.cdf(to);
  const tail = below < 0.5 ? below : law.survival(from);
  const mass = tail - (below < 0.5 ? law.cdf(from) : law.survival(to));
  return (mass < 1e-9 * tail && law.shape && sliverMass(law, from, to)) || Math.max(0, mass);
}

/** A value just under a quantile. The quantile itself may be exactly 0, which would not do for a scale or a divisor. */
export const typicalValue = (law: Law, p: number): number => law.quantile(p - 1e-13);

export const centralPower =
  (centre: number, order: number): Statistic =>
  (x) =>
    call('pow', call('+', x, constant(-centre)), constant(order));

/** The atoms of a law on whole numbers, from its CDF. Beyond a tail of 1e-15 that has no digits left. */
export function latticeAtoms(law: Law): Atom[] {
  const first = Math.max(law.quantile(1e-15), law.quantile(0.5) - MOST_ATOMS / 2);
  const count = Math.min(MOST_ATOMS, law.upperQuantile(1e-15) - first + 1);
  return Array.from({ length: count }, (_, i) => ({ at: first + i, mass: law.massAt(first + i) })).filter(
    ({ mass }) => mass > 0,
  );
}

/** The probabilities up to the first edge, between each two, and past the last. */
export function probabilitiesBetween(law: Law, edges: number[]): number[] {
  const below = [0, ...edges.map((edge) => law.cdf(edge)), 1];
  const above = below.map((p, i) => (i > edges.length ? 0 : p > 0.999 ? law.survival(edges[i - 1]) : 1 - p));
  return below.slice(1).map((p, i) => Math.max(0, p < 0.5 ? p - below[i] : above[i] - above[i + 1]));
}

/** F⁻¹(u). The upper half is found from 1 - F, which keeps its digits in the tail. */
export const inverseCdf = (law: Law, u: number): number => (u < 0.5 ? law.quantile(u) : law.upperQuantile(1 - u));

/** P(from < X <= to), less the atoms. */
export function continuousMass(law: Law, from: number, to: number): number {
  let mass = massBetween(law, from, to);
  for (const atom of law.atoms()) if (atom.at > from && atom.at <= to) mass -= atom.mass;
  return Math.max(0, mass);
}
