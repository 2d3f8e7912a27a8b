// A law as it is told to a user, who means numbers on paper. There 0.1 × 3 is 0.3, and a quantile of 1 may be infinite.
import { Refusal } from '../../base/diagnostics';
import { roundest, spacing, sum } from '../../numerics/doubles';
import type { Atom, Law } from './law';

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

const statedPlace = ({ at, error = 0 }: Atom): number =>
  Math.abs(at) <= error ? 0 : error ? roundest(at, (x) => Math.abs(x - at) <= error) : at;

/** The user's own x was rounded too, perhaps more than once. */
const ownError = (x: number): number => 2 * spacing(x);

/** The atoms that are at x on paper. */
const atomsAt = (law: Law, x: number): Atom[] =>
  law.atoms().filter(({ at, error = 0 }) => Math.abs(at - x) <= error + (Number.isInteger(at) ? 0 : ownError(at)));

export function statedCdf(law: Law, x: number): number {
  if (law.lattice || law.shape || !Number.isFinite(x)) return law.cdf(x);
  // A law may have more atoms than it lists. Those without a density beside them get the usual error.
  const isUnlisted = law.massAt(x) === 0 && law.cost !== 'integral' && law.pdf(x) === 0 && x !== 0;
  return law.cdf(Math.max(isUnlisted ? x + ownError(x) : x, ...atomsAt(law, x).map(({ at }) => at)));
}

export const statedMass = (law: Law, x: number): number =>
  (law.lattice ? 0 : sum(atomsAt(law, x).map(({ mass }) => mass))) || law.massAt(x);

export function statedQuantile(law: Law, p: number): number {
  if (!(p >= 0 && p <= 1)) throw new Refusal(`a quantile is asked for by a probability from 0 to 1, not ${p}`);
  const x = (p === 0 || p === 1 ? law.convexSupport?.()[p] : undefined) ?? law.quantile(p);
  return statedPlace((law.lattice ? undefined : law.atoms().find(({ at }) => at === x)) ?? { at: x, mass: 0 });
}
