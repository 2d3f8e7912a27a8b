// The law of a variable whose law is known for each value of a discrete y: F(x) is the sum of P(y) F(x | y).
import { Refusal } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { lazy } from '../../base/lazy';
import { charge } from '../../base/budget';
import { sum } from '../../numerics/doubles';
import {
  convexSupportOf,
  cornersOf,
  inheritedFrom,
  regimeOf,
  tailMass,
  type Accuracy,
  type Atom,
  type Component,
  type Law,
} from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { mergedAtoms } from '../discrete/discreteLaw';
import { CdfLaw } from '../tabulated/cdfLaw';
import { NeverHolds } from './events';

/** A value of y with less mass is left out. */
export const LEAST_WEIGHT = 1e-18;
/** At the very end of y's range a parameter may round out of its own. A refusal with less weight is passed over. */
export const EXCUSED_WEIGHT = 1e-10;

export function unlessExcused<T>(weight: number, make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    // A posterior may give rounding's worth of weight to a y at which its conditions cannot hold.
    if (error instanceof NeverHolds) return undefined;
    const isExcusable = error instanceof OutOfReach ? error.obstacle.kind === 'too rare' : error instanceof Refusal;
    if (isExcusable && weight <= EXCUSED_WEIGHT) return undefined;
    throw error;
  }
}

/** A run of the usual length seldom meets a fault that is this rare. The rest of the law is given, with a warning. */
const RARE_FAULT = 1e-5;

type Part = Required<Component>;

const heaviest = (parts: Part[]): Part[] => parts.toSorted((a, b) => b.weight - a.weight).slice(0, 8);

/** The laws given each value of y, and what is lost with those that have none. */
function partsOf(outer: Law, given: (y: number) => Law): { parts: Part[]; lost: Accuracy } {
  const parts: Part[] = [];
  const warnings: string[] = [];
  let [leftOut, faulty] = [0, 0];
  for (const { at: y, mass: weight } of outer.atoms()) {
    try {
      const law = weight > LEAST_WEIGHT ? unlessExcused(weight, () => given(y)) : undefined;
      if (law) parts.push({ y, weight, law });
      else leftOut += weight;
    } catch (error) {
      faulty += weight;
      if (!(error instanceof Refusal) || error instanceof OutOfReach || faulty > RARE_FAULT) throw error;
      warnings[0] ??= `the model fails with probability ${formatNumber(weight, 2)}, since ${error.message}`;
    }
  }
  if (parts.length === 0) throw new NeverHolds();
  return { parts, lost: { warnings, error: leftOut + faulty, leftOut: leftOut + faulty, isSupportLoose: false } };
}

export class FiniteMixture extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;
  override readonly cost: Law['cost'];
  readonly parts: Part[];
  /** For each side, whether the values of y that were left out would reach further. */
  private readonly isOpen: boolean[];

  constructor(outer: Law, given: (y: number) => Law) {
    const { parts, lost } = partsOf(outer, given);
    const laws = parts.map(({ law }) => law);
    const [from, to] = convexSupportOf(outer);
    const values = outer.atoms().filter(({ mass }) => mass > LEAST_WEIGHT);
    const hasAllValues = values[0].at === from && values[values.length - 1].at === to;
    const support = hullOf(laws.map((law) => law.support));
    const bulk = hullOf(parts.flatMap(({ law, weight }) => (weight > 1e-12 ? [law.support] : [])));
    const isOpen = bulk.map((end, side) => !hasAllValues && end !== support[side]);
    super(
      inheritedFrom(outer, lost, {
        warnings: heaviest(parts).flatMap(({ law }) => law.warnings),
        error: sum(parts.map(({ law, weight }) => weight * (law.error ?? 0))),
        leftOut: sum(parts.map(({ law, weight }) => weight * (law.leftOut ?? 0))),
        isSupportLoose: isOpen.includes(true) || laws.some((law) => law.isSupportLoose),
      }),
    );
    this.parts = parts;
    this.support = support;
    this.isOpen = isOpen;
    this.lattice = laws.every((law) => law.lattice);
    this.cost = laws.some((law) => law.cost === 'integral') ? 'integral' : 'root';
  }

  components(): Part[] {
    return heaviest(this.parts);
  }

  override readonly atoms = lazy((): Atom[] =>
    this.lattice
      ? super.atoms()
      : mergedAtoms(
          this.parts.flatMap(({ law, weight }) => law.atoms().map((atom) => ({ ...atom, mass: weight * atom.mass }))),
        ),
  );

  cdf(x: number): number {
    return this.tail(x, false);
  }

  survival(x: number): number {
    return this.tail(x, true);
  }

  override pdf(x: number): number {
    return sum(this.parts.map(({ law, weight }) => weight * law.pdf(x)));
  }

  convexSupport(): [number, number] {
    const [from, to] = hullOf(this.parts.map(({ law }) => convexSupportOf(law)));
    return [this.isOpen[0] ? -Infinity : from, this.isOpen[1] ? Infinity : to];
  }

  corners(): number[] {
    return this.parts.flatMap(({ law, weight }) => (weight > 1e-14 ? cornersOf(law) : []));
  }

  regimeAt(x: number): number {
    return this.parts.reduce((regime, { law }) => (37 * regime + regimeOf(law, x)) % 1e9, 0);
  }

  private tail(x: number, isUpper: boolean): number {
    charge(this.parts.length / 2);
    let total = 0;
    for (const { law, weight } of this.parts) total += weight * tailMass(law, x, isUpper);
    return Math.min(1, total);
  }
}

export const hullOf = (intervals: (readonly [number, number])[]): [number, number] => [
  Math.min(...intervals.map(([from]) => from)),
  Math.max(...intervals.map(([, to]) => to)),
];
