// The laws that mistakes make of a true one.
import { convexSupportOf, type Atom, type Law } from '../../laws/common/law';
import { CdfLaw } from '../../laws/tabulated/cdfLaw';
import { clamp, countBelow, partialSums, roundingInterval } from '../../numerics/doubles';

type Parts = Pick<Law, 'support' | 'lattice' | 'cdf' | 'pdf' | 'massAt' | 'atoms' | 'corners'>;

/** It is only tested and drawn, so its upper tail needs no digits of its own. */
class MistakenLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;

  constructor(private readonly parts: Parts) {
    super();
    this.support = parts.support;
    this.lattice = parts.lattice;
  }

  cdf = (x: number) => this.parts.cdf(x);
  survival = (x: number) => 1 - this.parts.cdf(x);
  override pdf = (x: number) => this.parts.pdf(x);
  override massAt = (x: number) => this.parts.massAt(x);
  override atoms = () => this.parts.atoms();
  corners = () => (this.parts.corners?.() ?? this.support).filter(Number.isFinite);
}

const ascending = (atoms: Atom[]): Atom[] => atoms.sort((a, b) => a.at - b.at);

/** The law of scale × X + shift. */
export function moved(law: Law, scale: number, shift: number): Law {
  const source = (y: number): number => (y - shift) / scale;
  const ends = convexSupportOf(law).map((x) => scale * x + shift);
  return new MistakenLaw({
    support: [Math.min(...ends), Math.max(...ends)],
    lattice: law.lattice && Math.abs(scale) === 1 && Number.isInteger(shift),
    cdf: (y) => (scale > 0 ? law.cdf(source(y)) : law.survival(source(y)) + law.massAt(source(y))),
    pdf: (y) => law.pdf(source(y)) / Math.abs(scale),
    massAt: (y) => law.massAt(source(y)),
    atoms: () => ascending(law.atoms().map(({ at, mass }) => ({ at: scale * at + shift, mass }))),
  });
}

/** The law of |X|. */
export function folded(law: Law): Law {
  const massAt = (y: number): number => (y < 0 ? 0 : law.massAt(y) + (y > 0 ? law.massAt(-y) : 0));
  const places = (): number[] => [...new Set(law.atoms().map(({ at }) => Math.abs(at)))];
  return new MistakenLaw({
    support: [0, Math.max(...convexSupportOf(law).map(Math.abs))],
    lattice: law.lattice,
    cdf: (y) => (y < 0 ? 0 : law.cdf(y) - law.cdf(-y) + law.massAt(-y)),
    pdf: (y) => (y < 0 ? 0 : law.pdf(y) + law.pdf(-y)),
    massAt,
    atoms: () => ascending(places().map((at) => ({ at, mass: massAt(at) }))),
  });
}

/** Ascending edges, with the true CDF at each. Strip i runs from edge i to edge i + 1, which it holds. */
export interface Strips {
  edges: number[];
  levels: number[];
}

/** The law whose density on strip i is in proportion to constants[i] + factors[i] f(x), where f is the true one. */
export function reweighted(law: Law, { edges, levels }: Strips, factors: number[], constants: number[] = []): Law {
  const massUpTo = (i: number, x: number, level: number): number =>
    (constants[i] ? constants[i] * (x - edges[i]) : 0) + factors[i] * (level - levels[i]);
  const masses = factors.map((_, i) => massUpTo(i, edges[i + 1], levels[i + 1]));
  const before = partialSums(masses);
  const total = before[masses.length];
  const stripOf = (x: number): number => clamp(countBelow(edges, x), 1, masses.length) - 1;
  const isFilled = (factor: number, i: number): boolean => factor > 0 || constants[i] > 0;
  const [from, to] = [edges[factors.findIndex(isFilled)], edges[factors.findLastIndex(isFilled) + 1]];
  return new MistakenLaw({
    support: [from, to],
    lattice: law.lattice,
    cdf(x) {
      if (x <= from || x >= to) return x <= from ? 0 : 1;
      const i = stripOf(x);
      return (before[i] + massUpTo(i, x, law.cdf(x))) / total;
    },
    pdf: (x) => (x < from || x > to ? 0 : ((constants[stripOf(x)] ?? 0) + factors[stripOf(x)] * law.pdf(x)) / total),
    // A curve needs a point on each side of a jump. Without constants, the strips only follow a smooth weight.
    corners: () => (constants.length > 0 ? edges.flatMap(roundingInterval) : [from, to]),
    massAt: (x) => (factors[stripOf(x)] * law.massAt(x)) / total,
    atoms: () => law.atoms().map(({ at, mass }) => ({ at, mass: (factors[stripOf(at)] * mass) / total })),
  });
}
