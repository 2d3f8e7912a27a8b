// An event is an expression whose value is 1 or 0. This finds where one holds, and a law given that it does.
import { Refusal } from '../../base/diagnostics';
import { charge } from '../../base/budget';
import { where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { isConstant } from '../../functions/tree';
import type { Enclosure } from '../../intervals/enclosure';
import { clamp, countBelow, middleInteger, roundest, spacing, TINY } from '../../numerics/doubles';
import { errorOfTail } from '../common/accuracy';
import {
  continuousMass,
  convexSupportOf,
  cornersOf,
  inheritedFrom,
  isListed,
  massBetween,
  MOST_ATOMS,
  regimeOf,
  tailMass,
  type Accuracy,
  type Atom,
  type Expected,
  type Law,
  type Statistic,
} from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { CdfLaw } from '../tabulated/cdfLaw';
import { complementOf, LevelSets, type Edges } from './levelSets';
import { mappingsOf, type Mapping, type Values } from './mapping';
import { piecewiseOf } from './pieces';

export function isEvent(expression: Expression): boolean {
  if (expression.kind !== 'call') return isConstant(expression, 0) || isConstant(expression, 1);
  const { op, args } = expression;
  return op === '<' || op === '==' || (op === 'where' && isEvent(args[1]) && isEvent(args[2]));
}

/** A budget of some milliseconds. */
const MOST_RUNS = 20_000;

/** The whole numbers at which an event holds. Past 2^53 they cannot be told apart. */
function wholeNumbersOf(input: Law, event: Mapping): Edges {
  const edges: Edges = [];
  let runs = 0;
  const visit = (first: number, last: number): void => {
    charge(1);
    if (++runs > MOST_RUNS) throw new OutOfReach({ kind: 'too many turns' });
    const f = first < last ? event.enclose(first, last) : undefined;
    // Intervals leave out a pole at an end, where the event still has a value.
    const isLevel = ({ lo, hi }: Enclosure): boolean =>
      lo.value === hi.value && [first, last].every((k) => event.value(k) === lo.value);
    const isDecided = !f || isLevel(f) || (runs > 200 && massBetween(input, first - 1, last) < 1e-20);
    if (isDecided && (event.value(first) === 1) !== (edges.length % 2 === 1)) edges.push(first - 1);
    if (isDecided) return;
    const half = middleInteger(first, last);
    visit(first, half);
    visit(half + 1, last);
  };
  const [first, last] = input.support.map((end) => clamp(end, 1 - 2 ** 53, 2 ** 53 - 1));
  visit(Math.ceil(first), Math.floor(last));
  return edges.length % 2 ? [...edges, Infinity] : edges;
}

/** The part of a law on which an event holds. Of a law that is not on whole numbers, `edges` is for its density alone. */
export class Restriction {
  readonly chance: number;

  constructor(
    readonly input: Law,
    readonly edges: Edges,
    readonly atoms: Atom[] = [],
    readonly event?: Statistic,
  ) {
    this.chance = this.massBetween(-Infinity, Infinity);
  }

  massBetween(from: number, to: number): number {
    const { input, edges, atoms } = this;
    charge((edges.length + atoms.length) / 4);
    let mass = 0;
    for (const atom of atoms) if (atom.at > from && atom.at <= to) mass += atom.mass;
    for (let i = 0; i < edges.length; i += 2) {
      const [a, b] = [Math.max(from, edges[i]), Math.min(to, edges[i + 1])];
      if (a < b) mass += (input.lattice ? massBetween : continuousMass)(input, a, b);
    }
    return mass;
  }
}

/** Compiles an event in the variable `name` once, for any law of it and any values of the others. */
export function restrictionsOf(event: Expression, name: string): (input: Law, held: Values) => Restriction {
  const [mapping, pieces] = [mappingsOf(event, name, 'the condition'), piecewiseOf(event, name, 'the condition')];
  return (input, held) => {
    const h = mapping(held);
    if (input.lattice) return new Restriction(input, wholeNumbersOf(input, h), [], h.of);
    const atoms = input.atoms();
    if (atoms.length >= MOST_ATOMS) throw new OutOfReach({ kind: 'too many values' });
    return new Restriction(
      input,
      isListed(input) ? [] : complementOf(new LevelSets(input, pieces, held).below(0)),
      atoms.filter(({ at }) => h.value(at) === 1),
      h.of,
    );
  };
}

export class NeverHolds extends Refusal {
  constructor() {
    super('no outcome of the model meets its conditions, so they never hold');
  }
}

/** The accuracy of a law once it is conditioned on an event of this probability, which magnifies its errors. */
export function givenEvent(law: Partial<Accuracy>, chance: number): Accuracy {
  const error = law.error ? errorOfTail({ error: law.error }, chance) / chance : 0;
  const leftOut = (law.leftOut ?? 0) / chance;
  return { ...inheritedFrom(law), error: error + leftOut, leftOut };
}

export class RestrictedLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;

  constructor(private readonly part: Restriction) {
    const { input, chance } = part;
    if (!(chance > 0)) throw new NeverHolds();
    super(givenEvent(input, chance));
    this.lattice = input.lattice;
    this.support = this.within(input.support, (x) => x);
  }

  cdf(x: number): number {
    return Math.min(1, this.part.massBetween(-Infinity, x) / this.part.chance);
  }

  survival(x: number): number {
    return Math.min(1, this.part.massBetween(x, Infinity) / this.part.chance);
  }

  override quantile(p: number): number {
    return this.locate(p, 1) ?? super.quantile(p);
  }

  override upperQuantile(q: number): number {
    return this.locate(q, -1) ?? super.upperQuantile(q);
  }

  /** Of a continuous law: from the input's own quantile, going in from one `side`. */
  private locate(share: number, side: number): number | undefined {
    const { input, edges, chance } = this.part;
    if (this.lattice || input.atoms().length > 0) return undefined;
    const ends = side > 0 ? edges : edges.toReversed();
    for (let [i, left] = [0, share * chance]; i < ends.length; i += 2) {
      const [from, to] = [Math.min(ends[i], ends[i + 1]), Math.max(ends[i], ends[i + 1])];
      const mass = massBetween(input, from, to);
      if (left <= mass || i + 2 === ends.length) {
        const below = input.cdf(ends[i]) + side * left;
        return clamp(
          below < 0.5 ? input.quantile(below) : input.upperQuantile(input.survival(ends[i]) - side * left),
          from,
          to,
        );
      }
      left -= mass;
    }
    return undefined;
  }

  /** E h(X) 1(event) over the event's probability. */
  expect(statistic: Statistic): Expected {
    const { input, chance, event } = this.part;
    const part = event && input.expect?.((x) => where(event(x), statistic(x), ZERO));
    return part && part / chance;
  }

  override atoms(): Atom[] {
    return this.lattice
      ? super.atoms()
      : this.part.atoms.map((atom) => ({ ...atom, mass: atom.mass / this.part.chance }));
  }

  convexSupport(): [number, number] {
    const { input, edges } = this.part;
    const whole = convexSupportOf(input);
    // An edge was found by search, and is put at the shortest number that is as good.
    const ends = this.within(whole, (x) =>
      Math.abs(x) < TINY ? 0 : roundest(x, (y) => Math.abs(y - x) <= 4 * spacing(x)),
    );
    // Windows that recur until the search runs out of mass, as those of mod do, go on without end.
    const recurs = (side: number): boolean =>
      edges.length > 4 && !Number.isFinite(whole[side]) && tailMass(input, ends[side], side === 1) < 1e-12;
    return [recurs(0) ? whole[0] : ends[0], recurs(1) ? whole[1] : ends[1]];
  }

  corners(): number[] {
    const { input, edges } = this.part;
    return [...edges, ...cornersOf(input).filter((x) => countBelow(edges, x) % 2 === 1)];
  }

  regimeAt(x: number): number {
    return countBelow(this.part.edges, x) + 8 * regimeOf(this.part.input, x);
  }

  private within([from, to]: readonly [number, number], stated: (edge: number) => number): [number, number] {
    const { edges, atoms } = this.part;
    const ends = edges.map((x, i) => (this.lattice ? x + ((i + 1) % 2) : stated(x)));
    const places = [...ends.map((x) => clamp(x, from, to)), ...atoms.map(({ at }) => at)];
    return [Math.min(...places), Math.max(...places)];
  }
}
