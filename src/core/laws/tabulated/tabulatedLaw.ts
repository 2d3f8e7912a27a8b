// A law that was worked out once, as atoms and a continuous part, and can then be used like any other.
import { METER, unlessTooLong, workLeft } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import { spacing, sum } from '../../numerics/doubles';
import { errorOfTail } from '../common/accuracy';
import {
  convexSupportOf,
  cornersOf,
  distinct,
  inheritedFrom,
  MOST_ATOMS,
  tailMass,
  type Accuracy,
  type Atom,
  type Component,
  type Law,
  type RoughTails,
} from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { CdfLaw } from './cdfLaw';
import { COARSE, curveOf, type Curve } from './curve';
import { FLOOR, type Tails } from './fitter';

/** Its accuracy is that of what it was made from. The curve adds its own errors. */
export interface Parts extends Accuracy {
  /** Each is normalised, and the atoms have the share `weight`. */
  atoms?: DiscreteLaw;
  curve?: Curve;
  weight: number;
  /** The convex support. */
  support: readonly [number, number];
  components?(): Component[];
  /** That of the law which it is a table of. */
  expect?: Law['expect'];
}

export class TabulatedLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;
  override readonly cost = 'lookup';
  readonly components: Law['components'];
  readonly expect: Law['expect'];

  constructor(readonly parts: Parts) {
    const { atoms, curve, weight } = parts;
    const share = 1 - weight;
    super(
      inheritedFrom(parts, curve ? { error: share * (curve.error + curve.unresolved), leftOut: curve.leftOut } : {}),
    );
    this.components = parts.components;
    this.expect = parts.expect;
    const ends = [
      ...(atoms ? [atoms.places[0], atoms.places[atoms.places.length - 1]] : []),
      ...(curve ? [curve.edges[0], curve.edges[curve.panels.length]] : []),
    ];
    this.support = [Math.min(...ends), Math.max(...ends)];
    this.lattice = !curve && (atoms?.lattice ?? false);
  }

  tail(x: number, isUpper: boolean): number {
    const { atoms, curve, weight } = this.parts;
    const onAtoms = atoms ? weight * tailMass(atoms, x, isUpper) : 0;
    return Math.min(1, onAtoms + (curve ? (1 - weight) * curve.tail(x, isUpper) : 0));
  }

  cdf = (x: number): number => this.tail(x, false);
  survival = (x: number): number => this.tail(x, true);
  convexSupport = (): readonly [number, number] => this.parts.support;
  corners = (): number[] => this.parts.curve?.breaks ?? [];
  table = (): DiscreteLaw | undefined => (this.parts.curve ? undefined : this.parts.atoms);

  override errorAt(x: number): number {
    const { curve, weight } = this.parts;
    const own = curve ? (1 - weight) * curve.errorAt(x) : 0;
    return errorOfTail(this.parts, Math.min(this.cdf(x), this.survival(x))) + own;
  }

  override pdf(x: number): number {
    return (1 - this.parts.weight) * (this.parts.curve?.pdf(x) ?? 0);
  }

  override massAt(x: number): number {
    return this.parts.weight * (this.parts.atoms?.massAt(x) ?? 0);
  }

  override atoms(): Atom[] {
    return this.parts.atoms?.atoms().map((atom) => ({ ...atom, mass: this.parts.weight * atom.mass })) ?? [];
  }

  override quantile(p: number): number {
    const { atoms, curve } = this.parts;
    if (curve && !atoms) return p > 0.5 ? curve.locate(1 - p, true) : curve.locate(p, false);
    return this.table()?.quantile(p) ?? super.quantile(p);
  }

  override upperQuantile(q: number): number {
    const { atoms, curve } = this.parts;
    if (curve && !atoms) return q > 0.5 ? curve.locate(1 - q, false) : curve.locate(q, true);
    return this.table()?.upperQuantile(q) ?? super.upperQuantile(q);
  }
}

/** The error of its CDF, but for some thousand doubles beside a pole. There `errorAt` tells of the doubt. */
export function errorAwayFromPoles(law: Law): number {
  const { curve, weight = 0 } = law instanceof TabulatedLaw ? law.parts : {};
  return Math.max(0, (law.error ?? 0) - (1 - weight) * (curve?.unresolved ?? 0));
}

/** A continuous part with less mass than this is left out. */
export const LEAST_CONTINUOUS = 1e-11;

/** The parts of a law whose atoms have the share `weight`, which is all but the whole. */
export const atomsAlone = (parts: Parts): Parts => ({
  ...parts,
  // The rounding of that share is no mass.
  leftOut: parts.leftOut + Math.max(0, 1 - parts.weight - 4 * spacing(1)),
  weight: 1,
});

export const tooManyAtoms = (): OutOfReach => new OutOfReach({ kind: 'too many values' });

/** All of a law's atoms, and their share of its mass. */
function atomsOf(law: Law): Pick<Parts, 'atoms' | 'weight' | 'leftOut'> {
  const table = law.table?.();
  if (table) {
    const atoms =
      table instanceof DiscreteLaw ? table : new DiscreteLaw({ places: table.places, weights: table.masses });
    return { atoms, weight: 1, leftOut: 0 };
  }
  const isTooLong = law.lattice && (law.table || law.upperQuantile(FLOOR) - law.quantile(FLOOR) >= MOST_ATOMS);
  const listed = isTooLong ? [] : law.atoms();
  if (isTooLong || listed.length >= MOST_ATOMS) throw tooManyAtoms();
  const atoms = listed.length ? DiscreteLaw.of(listed) : undefined;
  if (!atoms || !law.lattice) return { atoms, weight: sum(listed.map(({ mass }) => mass)), leftOut: 0 };
  return { atoms, weight: 1, leftOut: law.cdf(atoms.support[0] - 1) + law.survival(atoms.support[1]) };
}

/** With more corners than this, they are not searched for an end. */
const MOST_ENDS = 30;

function tabulate(law: Law, rough?: RoughTails): TabulatedLaw {
  const { atoms, weight, leftOut } = atomsOf(law);
  const support = convexSupportOf(law);
  const parts = {
    ...inheritedFrom(law, { leftOut, error: rough?.error }),
    atoms,
    weight,
    support,
    components: law.components?.bind(law),
    expect: law.expect?.bind(law),
  };
  if (1 - weight < LEAST_CONTINUOUS) return new TabulatedLaw(atomsAlone(parts));
  const tails: Tails = (x, isUpper) =>
    ((rough?.tail(x, isUpper) ?? tailMass(law, x, isUpper)) - weight * (atoms ? tailMass(atoms, x, isUpper) : 0)) /
    (1 - weight);
  const breaks = distinct([...cornersOf(law), ...(atoms?.places ?? [])]);
  // A corner with no mass beyond it is an end, which the table can approach in the logarithm of the distance.
  const [from, to] = support.map((end, side) => {
    const outward = side ? breaks : breaks.toReversed();
    const isEnd = (x: number): boolean => tails(x, side === 1) < FLOOR / 10;
    return (law.isSupportLoose && breaks.length < MOST_ENDS ? outward.find(isEnd) : undefined) ?? end;
  });
  return new TabulatedLaw({
    ...parts,
    curve: curveOf(tails, [from, to], breaks, law.cost === 'integral' ? COARSE : undefined, parts.error),
  });
}

/** A fine table takes about so many times the work of a rough one. */
const FINE_WORK = 3;

/** Of a slow law, a rough table comes first, so that there is one if the work runs out. */
function bestTable(law: Law): TabulatedLaw {
  const [rough, before] = [law.roughly?.(), METER.units];
  const first = tabulate(law, rough);
  if (!rough || FINE_WORK * (METER.units - before) > workLeft()) return first;
  const second = unlessRefused(() => unlessTooLong(0.9 * workLeft(), () => tabulate(law)));
  return second && second.error < first.error ? second : first;
}

const tables = new WeakMap<Law, TabulatedLaw>();

export function tabulated(law: Law): TabulatedLaw {
  const table = law instanceof TabulatedLaw ? law : (tables.get(law) ?? bestTable(law));
  tables.set(law, table);
  return table;
}
