// A law as it is told to a user, who means numbers on paper. There 0.1 × 3 is 0.3, and a quantile of 1 may be infinite.
// Each number comes with its error.
import { unlessTooLong } from '../../base/budget';
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { roundest, spacing, sum } from '../../numerics/doubles';
import { crossing } from '../../numerics/roots';
import { CDF_TOLERANCE } from './accuracy';
import { convexSupportOf, cornersOf, isListed, type Atom, type Bounded, type Law } from './law';

/** Each atom is put at the shortest number within its rounding error, and those that then agree are merged. */
export function statedAtoms(law: Law): Atom[] {
  const atoms: Atom[] = [];
  for (const atom of law.atoms()) {
    const [at, last] = [statedPlace(atom), atoms.at(-1)];
    if (last && at - last.at <= (atom.error ?? 0)) last.mass += atom.mass;
    else atoms.push({ at, mass: atom.mass });
  }
  return atoms;
}

/** Only so many atoms are listed in words. */
export const MOST_ATOMS_TOLD = 20;

/**
 * How far an atom's mass may be off. Rounding may hide where an atom ends and a density begins, as in max(1 + x³, 1).
 * The mass that is hidden is up to four times the doubt beside it, for powers up to the twelfth.
 */
export function errorOfMasses(law: Law): number {
  const doubts = (isListed(law) ? [] : law.atoms().slice(0, MOST_ATOMS_TOLD)).map(({ at }) => law.errorAt(at));
  return Math.max(law.error ?? 0, ...doubts.filter((doubt) => doubt > CDF_TOLERANCE).map((doubt) => 4 * doubt));
}

const statedPlace = ({ at, error = 0 }: Atom): number =>
  Math.abs(at) <= error ? 0 : error ? roundest(at, (x) => Math.abs(x - at) <= error) : at;

/** The user's own x was rounded too, perhaps more than once. */
const ownError = (x: number): number => 2 * spacing(x);

/** The atoms that are at x on paper. A whole number is exact, and so is an infinity. */
const atomsAt = (law: Law, x: number): Atom[] =>
  law.atoms().filter(({ at, error = 0 }) => Math.abs(at - x) <= error + (Math.floor(at) === at ? 0 : ownError(at)));

/** The double that stands for the user's x. */
function placeFor(law: Law, x: number): number {
  if (law.lattice || law.shape || !Number.isFinite(x)) return x;
  // A law may have more atoms than it lists. Those without a density beside them get the usual error.
  const isUnlisted = law.massAt(x) === 0 && law.pdf(x) === 0 && x !== 0;
  return Math.max(isUnlisted ? x + ownError(x) : x, ...atomsAt(law, x).map(({ at }) => at));
}

/** About a second, for one value from the law that a table was made of. */
const MOST_WORK = 1e6;

/** What the law behind a table says, unless it refuses or takes too long. */
const fromSource = ({ source }: Law, units: number, work: (source: Law) => Bounded | undefined): Bounded | undefined =>
  source && unlessRefused(() => unlessTooLong(units, () => work(source)));

/** A probability is asked of the source too unless the table has nine decimals of it, and six digits. */
const isClose = ({ value, error }: Bounded): boolean => error <= Math.min(CDF_TOLERANCE, 1e-6 * value);

const better = (own: Bounded, other?: Bounded): Bounded => (other && other.error < own.error ? other : own);

/** `work` is what may be spent on bettering a table's value. */
export function statedCdf(law: Law, x: number, work = MOST_WORK): Bounded {
  const at = placeFor(law, x);
  const own = { value: law.cdf(at), error: law.errorAt(at) };
  if (own.value > 0 && own.value < 1 && isClose(own)) return own;
  const [from, to] = convexSupportOf(law);
  // An end of the support is given to twelve digits, and may be rounded past an atom.
  if (at >= to || ((at < from || (x === from && !law.lattice)) && law.massAt(at) === 0))
    return { value: Number(at >= to), error: 0 };
  if (isClose(own)) return own;
  return better(
    own,
    fromSource(law, work, (source) => ({ value: source.cdf(at), error: source.errorAt(at) })),
  );
}

export const statedMass = (law: Law, x: number): number =>
  (law.lattice ? 0 : sum(atomsAt(law, x).map(({ mass }) => mass))) || law.massAt(x);

/** A root of the source's CDF, between two places that the table has shown to hold it. */
function quantileOf(source: Law, p: number, from: number, to: number): Bounded | undefined {
  const excess = (x: number): number => (p > 0.5 ? 1 - p - source.survival(x) : source.cdf(x) - p);
  const [left, right] = [from, to].map(excess);
  if (!(left < 0 && right >= 0)) return undefined;
  const tolerance = 1e-11 * Math.min(p, 1 - p);
  const value = crossing(excess, from, left, to, right, tolerance);
  return { value, error: ((tolerance + source.errorAt(value)) * (to - from)) / (right - left) };
}

/** A place that the support is sure to reach, on side 0 or 1, since the CDF shows mass beyond it. */
export function innerEndOf(law: Law, side: number): number {
  const tail = Math.max(CDF_TOLERANCE, 2 * (law.error ?? 0));
  return side ? law.upperQuantile(tail) : law.quantile(tail);
}

export function statedQuantile(law: Law, p: number, work = MOST_WORK): Bounded {
  if (!(p >= 0 && p <= 1)) throw new Refusal(`a quantile is asked for by a probability from 0 to 1, not ${p}`);
  const exactly = (x: number): Bounded => ({
    value: statedPlace((law.lattice ? undefined : law.atoms().find(({ at }) => at === x)) ?? { at: x, mass: 0 }),
    error: 0,
  });
  if (p === 0 || p === 1) {
    const end = exactly(law.convexSupport?.()[p] ?? law.quantile(p));
    return law.isSupportLoose ? { ...end, error: Math.abs(end.value - innerEndOf(law, p)) || 0 } : end;
  }
  const value = law.quantile(p);
  const doubt = law.errorAt(value);
  const [from, to] = convexSupportOf(law);
  const low = doubt < p ? law.quantile(p - doubt) : from;
  const high = p + doubt < 1 ? law.quantile(p + doubt) : to;
  // Where the CDF stays at p across a gap, its rounding must not decide the side.
  const isAtGap = doubt < CDF_TOLERANCE && doubt < 1e-6 * Math.min(p, 1 - p);
  const marks = isAtGap && low < high ? [...law.atoms().map(({ at }) => at), ...cornersOf(law)] : [];
  const near = Math.min(...marks.filter((x) => x >= low && x <= high));
  if (low === high || near < Infinity) return exactly(low === high ? value : near);
  const own = { value, error: Math.max(value - low, high - value) };
  if (isClose({ value: Math.min(p, 1 - p), error: doubt }) || !Number.isFinite(high - low)) return own;
  return better(
    own,
    fromSource(law, work, (source) => quantileOf(source, p, low, high)),
  );
}
