// The law of y = h(x). Intervals cut x's range into branches on which h rises, falls or is flat. The CDF sums the mass
// of each branch's preimage, the PDF sums p(x)/|h'(x)| over the branches, and a flat branch is an atom.
import { Refusal } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { lazy } from '../../base/lazy';
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { constant, namesIn, substitute } from '../../functions/tree';
import { absoluteSlope, direction, isConstantOn, type Enclosure } from '../../intervals/enclosure';
import { clamp, HUGE, middle, middleInteger, spacing, sum } from '../../numerics/doubles';
import { boundary, crossing } from '../../numerics/roots';
import { CDF_TOLERANCE, LOG_NEGLIGIBLE } from '../common/accuracy';
import { massBetween, MOST_ATOMS, OutOfReach, type Atom, type Expected, type Law, type Statistic } from '../common/law';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { CdfLaw } from './cdfLaw';

export type Values = ReadonlyMap<string, number>;

/** An expression, read as a function of one of its variables while the others are held. */
interface Mapping {
  name: string;
  value(x: number): number;
  enclose(from: number, to: number): Enclosure;
  of: Statistic;
}

/** Compiles once, for any number of held values. */
export function mappingsOf(expression: Expression, name: string): (held: Values) => Mapping {
  const others = [...namesIn(expression)].filter((other) => other !== name);
  const evaluator = new Evaluator(expression, [name, ...others]);
  const encloser = new Encloser(expression, name);
  return (held) => {
    const values = others.map((other) => held.get(other) ?? NaN);
    const ranges = new Map(others.map((other, i) => [other, { lo: values[i], hi: values[i] }]));
    return {
      name,
      value(x) {
        for (let i = 0; i < values.length; i++) evaluator.inputs[i + 1] = values[i];
        return evaluator.at(x).value();
      },
      enclose: (from, to) => encloser.over(from, to, ranges),
      of: (x) =>
        substitute(
          expression,
          new Map([[name, x], ...others.map((other, i): [string, Expression] => [other, constant(values[i])])]),
        ),
    };
  };
}

interface Branch {
  /** It holds the x in (from, to]. */
  from: number;
  to: number;
  kind: 'rises' | 'falls' | 'flat' | 'point';
  mass: number;
  /** The least and greatest values of h there. */
  low: number;
  high: number;
}

/** Around a turn or a jump, this little mass is taken to be at one point. Ten thousand such stay within CDF_TOLERANCE. */
const POINT_MASS = 1e-13;
/** A budget of about a second. */
const MOST_BOXES = 30_000;

function undefinedAt(h: Mapping, x: number): Refusal {
  return new Refusal(`the formula is undefined (not a number) when ${h.name} = ${formatNumber(x)}`);
}

export function transformed(input: Law, h: Mapping): Law {
  const listed = input.allAtoms ? input.allAtoms() : input.lattice ? input.atoms() : undefined;
  if (!listed?.length || (!input.allAtoms && listed.length === MOST_ATOMS)) return new TransformLaw(input, h);
  const images = listed.map(({ at, mass }) => ({ at: h.value(at), weight: mass }));
  const stray = images.findIndex(({ at }) => Number.isNaN(at));
  if (stray >= 0) throw undefinedAt(h, listed[stray].at);
  return new DiscreteLaw(images, {
    warnings: input.warnings,
    expect: (statistic) => input.expect((x) => statistic(h.of(x))),
  });
}

class TransformLaw extends CdfLaw {
  readonly support: [number, number];
  readonly lattice: boolean;
  override readonly warnings: readonly string[];
  override readonly momentError: number | undefined;
  /** The boxes that were looked at. */
  setupCost = 0;
  private readonly branches: Branch[] = [];

  constructor(
    readonly input: Law,
    readonly h: Mapping,
  ) {
    super();
    ({ warnings: this.warnings, momentError: this.momentError } = input);
    const [from, to] = input.support.map((end) => clamp(end, -HUGE, HUGE));
    if (input.lattice) this.cutLattice(Math.ceil(from), Math.floor(to));
    else this.cut(input.massAt(from) > 0 ? from - spacing(from) : from, to);
    this.support = [
      Math.min(...this.branches.map(({ low }) => low)),
      Math.max(...this.branches.map(({ high }) => high)),
    ];
    this.lattice = this.branches.every(
      ({ kind, low, mass }) => mass <= POINT_MASS || (kind === 'flat' && Number.isInteger(low)),
    );
  }

  override readonly atoms = lazy((): Atom[] => {
    const flats = this.branches.filter(({ kind }) => kind === 'flat');
    const carried = this.input.atoms().filter(({ at }) => !flats.some(({ from, to }) => at > from && at <= to));
    const parts = [
      ...flats.map(({ low, mass }) => ({ at: low, weight: mass })),
      ...carried.map(({ at, mass }) => ({ at: this.h.value(at), weight: mass })),
    ];
    const total = sum(parts.map(({ weight }) => weight));
    return total > POINT_MASS ? new DiscreteLaw(parts).atoms().map(({ at, mass }) => ({ at, mass: mass * total })) : [];
  });

  cdf(y: number): number {
    return Math.min(
      1,
      sum(
        this.branches.map((branch) =>
          y >= branch.high ? branch.mass : y < branch.low ? 0 : this.massBeside(branch, y, branch.kind === 'rises'),
        ),
      ),
    );
  }

  survival(y: number): number {
    return Math.min(
      1,
      sum(
        this.branches.map((branch) =>
          y >= branch.high ? 0 : y < branch.low ? branch.mass : this.massBeside(branch, y, branch.kind === 'falls'),
        ),
      ),
    );
  }

  override pdf(y: number): number {
    const densities = this.branches
      .filter(({ low, high }) => y > low && y < high)
      .map((branch) => {
        const x = this.preimage(branch, y);
        const step = 4 * spacing(x);
        const { lo, hi } = absoluteSlope(this.h.enclose(x - step, x + step));
        return (this.input.pdf(x) * 2 * (x + step - (x - step))) / Math.abs(lo + hi) || 0;
      });
    return sum(densities);
  }

  override expect(statistic: Statistic): Expected {
    return this.input.expect((x) => statistic(this.h.of(x)));
  }

  private massBeside(branch: Branch, y: number, left: boolean): number {
    const x = this.preimage(branch, y);
    return left ? massBetween(this.input, branch.from, x) : massBetween(this.input, x, branch.to);
  }

  /** The last x of the branch that is on the same side of y as its start. */
  private preimage({ from, to, kind, low, high }: Branch, y: number): number {
    const sign = kind === 'rises' ? 1 : -1;
    if (this.input.lattice) return boundary((x) => this.h.value(Math.ceil(x)) > y === sign > 0, from, to)[0];
    if (this.input.atoms().length > 0) return boundary((x) => this.h.value(x) > y === sign > 0, from, to)[0];
    const [start, end] = sign > 0 ? [low - y, high - y] : [y - high, y - low];
    return start < 0 ? crossing((x) => sign * (this.h.value(x) - y), from, start, to, end) : from;
  }

  /** Undefined if it is negligible. */
  private massOfBox(from: number, to: number): number | undefined {
    const mass = massBetween(this.input, from, to);
    if (Math.log(mass) < LOG_NEGLIGIBLE) return undefined;
    if (++this.setupCost > MOST_BOXES) throw new OutOfReach('the function has too many turns and jumps');
    return mass;
  }

  private kindOn(from: number, to: number, left: number, right: number): Branch['kind'] | undefined {
    const f = this.h.enclose(from, to);
    if (f.singular) return undefined;
    return isConstantOn(f) && left === right ? 'flat' : ([undefined, 'rises', 'falls'] as const).at(direction(f));
  }

  private cut(from: number, to: number): void {
    const mass = this.massOfBox(from, to);
    if (mass === undefined) return;
    const half = middle(from, to);
    const isLast = mass < POINT_MASS || !(half > from && half < to);
    const [left, centre, right] = [from, half, to].map((x) => this.h.value(x));
    if (isLast) return this.addPoint(from, to, mass, [right, centre, left].find(Number.isFinite));
    if (Number.isNaN(centre) && Number.isNaN(left) && Number.isNaN(right))
      throw undefinedAt(this.h, this.input.quantile(this.input.cdf(from) + mass / 2));
    const kind = this.kindOn(from, to, left, right);
    if (kind) return this.addBranch({ from, to, kind, mass, low: Math.min(left, right), high: Math.max(left, right) });
    this.cut(from, half);
    this.cut(half, to);
  }

  /** Of whole numbers, both ends included. What h does between two of them does not matter. */
  private cutLattice(first: number, last: number): void {
    const from = first - 1;
    // Past 2^53 every double is whole.
    if (Math.max(first, -last) >= 2 ** 53) return this.cut(from, last);
    const mass = this.massOfBox(from, last);
    if (mass === undefined) return;
    const half = middleInteger(first, last);
    const [left, right] = [first, last].map((k) => this.h.value(k));
    if (mass < POINT_MASS || (first === last && !Number.isFinite(right)))
      return this.addPoint(from, last, mass, [right, left].find(Number.isFinite));
    const kind = first === last ? 'flat' : this.kindOn(first, last, left, right);
    if (kind)
      return this.addBranch({ from, to: last, kind, mass, low: Math.min(left, right), high: Math.max(left, right) });
    this.cutLattice(first, half);
    this.cutLattice(half + 1, last);
  }

  /** It joins the last branch if it carries that on. */
  private addBranch(next: Branch): void {
    const { kind, to, mass, low, high } = next;
    const last = this.branches.at(-1);
    const carriesOn =
      last?.kind === kind &&
      last.to === next.from &&
      (kind === 'rises' || high <= last.low) &&
      (kind === 'falls' || low >= last.high);
    if (!carriesOn) this.branches.push(next);
    else
      Object.assign(last, {
        to,
        mass: last.mass + mass,
        low: Math.min(low, last.low),
        high: Math.max(high, last.high),
      });
  }

  private addPoint(from: number, to: number, mass: number, value: number | undefined): void {
    if (value !== undefined) this.branches.push({ from, to, kind: 'point', mass, low: value, high: value });
    else if (mass > CDF_TOLERANCE) throw undefinedAt(this.h, to);
  }
}
