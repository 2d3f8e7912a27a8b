// Cuts the range of a law into branches, on each of which a function h is shown to rise, to fall or to be flat.
import { clamp, HUGE, middle, middleInteger, roundest, spacing } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { splitBestFirst } from '../../numerics/subdivision';
import { CDF_TOLERANCE, LOG_NEGLIGIBLE } from '../common/accuracy';
import { massBetween, type Law } from '../common/law';
import { NoValue, type Mapping, type Trend } from './mapping';

export interface Branch {
  /** It holds the x in (from, to]. */
  from: number;
  to: number;
  /** Only a flat branch is an atom. An unsettled one, of which nothing was shown, is put at one of its values. */
  kind: Trend | 'unsettled';
  mass: number;
  /** The least and greatest values of h there. */
  low: number;
  high: number;
  /** Of a flat branch: whether algebra shows that, and not only the values. */
  isExact?: boolean;
}

/** Around a turn, this little mass is taken to be at one point. Ten thousand such stay within CDF_TOLERANCE. */
export const POINT_MASS = 1e-13;
/** A budget of about half a second. The heaviest boxes come first, so it leaves the least mass unsettled. */
const MOST_SPLITS = 12_000;

interface Box {
  from: number;
  to: number;
  mass: number;
  /** Whether h is smooth on a wider box, and not constant there. A flat part is then only one of rounding. */
  varies: boolean;
}

class Cutter {
  readonly found: Branch[] = [];
  leftOut = 0;

  constructor(
    private readonly input: Law,
    private readonly h: Mapping,
  ) {}

  boxOver(from: number, to: number, varies = false): Box[] {
    const mass = from < to ? massBetween(this.input, from, to) : 0;
    if (Math.log(mass) >= LOG_NEGLIGIBLE) return [{ from, to, mass, varies }];
    this.leftOut += mass;
    return [];
  }

  /** Settles a box, or gives its parts. Past 2^53 every double is whole. */
  split(box: Box): Box[] {
    if (box.mass < POINT_MASS) return this.leaveUnsettled(box);
    const isWhole = this.input.lattice && Math.max(box.from + 1, -box.to) < 2 ** 53;
    return isWhole ? this.splitWholeNumbers(box) : this.splitReals(box);
  }

  /** A box in which a corner could not be placed, as in min(x, atan(x)), is still a branch if its slope keeps one sign. */
  giveUpOn(box: Box): Box[] {
    const { lo, hi } = this.h.enclose(box.from, box.to).slope;
    const [left, right] = [box.from, box.to].map(this.h.value);
    const isSloped = !this.input.lattice && lo * hi > 0 && Number.isFinite(lo + hi + left + right);
    return isSloped ? this.add(box, lo > 0 ? 'rises' : 'falls', left, right) : this.leaveUnsettled(box);
  }

  private leaveUnsettled(box: Box, kind: Branch['kind'] = 'unsettled'): Box[] {
    const { from, to, mass } = box;
    const inner = this.input.lattice ? from + 1 : middle(from, to);
    const value = [to, inner, from]
      .slice(0, this.input.lattice ? 2 : 3)
      .map(this.h.value)
      .find(Number.isFinite);
    if (value !== undefined) this.add(box, kind, value, value);
    else if (mass > CDF_TOLERANCE) throw this.h.refusalAt(to, this.input.lattice ? mass : undefined);
    else this.leftOut += mass;
    return [];
  }

  private splitReals(box: Box): Box[] {
    const { h, input } = this;
    const { from, to, mass } = box;
    const half = middle(from, to);
    if (!(half > from && half < to)) return this.leaveUnsettled(box, 'level');
    const places = [from, half, to];
    const [left, centre, right] = places.map(h.value);
    if (![left, centre, right].some(Number.isFinite) && places.every(h.isUndefinedAt)) {
      // Those may be three single points of 0/0, as the whole numbers are of sin(x)/mod(x, 1).
      const typical = input.quantile(input.cdf(from) + mass / 2);
      if (h.isUndefinedAt(typical)) throw new NoValue(h.refusalAt(typical).message, mass);
    }
    const found = h.trendOn(from, to);
    // Intervals leave out a pole at an end, where h may still have a value of another piece.
    const { trend, isSmooth } =
      found.isSmooth && h.pieceAt(from) !== h.pieceAt(to) ? { trend: undefined, isSmooth: false } : found;
    // The middle of a flat may lie where its piece ties with the next.
    const level = (isSmooth ? (trend === 'flat' ? places : [half]) : []).map(h.levelAt).find((y) => y !== undefined);
    if (level !== undefined) {
      this.found.push({ from, to, mass, kind: 'flat', low: level, high: level, isExact: true });
      return [];
    }
    // Slopes that cancel may leave a rounding error of one sign. A monotone function whose ends agree is flat, unless they underflowed.
    const endsAgree = Number.isFinite(left) && Math.abs(right - left) <= 2 * spacing(left);
    const isFlat = trend === 'flat' || (trend !== 'level' && endsAgree && !(left === 0 && h.underflowsAt(half)));
    if (trend && !Number.isNaN(left) && !Number.isNaN(right))
      return this.add(box, isFlat ? (box.varies ? 'level' : 'flat') : trend, left, right);
    // A millionth is far above rounding, also that of a value which went through logarithms.
    const differs = (y: number, x: number): boolean =>
      Math.abs(y - centre) > 1e-6 * Math.abs(centre) + h.error(half) + h.error(x);
    const varies = box.varies || (isSmooth && (differs(left, from) || differs(right, to)));
    const edges = [from, ...((isSmooth ? undefined : this.switchIn(from, half, to)) ?? [half]), to];
    return edges.slice(1).flatMap((end, i) => this.boxOver(edges[i], end, varies));
  }

  /** The two doubles at which one piece of h gives way to the next, if the box seems to hold only a few pieces. */
  private switchIn(from: number, half: number, to: number): [number, number] | undefined {
    const { pieceAt } = this.h;
    const [first, central, last] = [from, half, to].map(pieceAt);
    if ((central === first) === (central === last)) return undefined;
    return central === first
      ? boundary((x) => pieceAt(x) !== central, half, to)
      : boundary((x) => pieceAt(x) === central, from, half);
  }

  /** What h does between two whole numbers does not matter. */
  private splitWholeNumbers(box: Box): Box[] {
    const first = box.from + 1;
    const last = box.to;
    const [left, right] = [first, last].map(this.h.value);
    if (first >= last) return this.leaveUnsettled(box, 'flat');
    const { trend } = this.h.trendOn(first, last);
    if (trend && trend !== 'level' && !Number.isNaN(left + right)) return this.add(box, trend, left, right);
    const half = middleInteger(first, last);
    return [...this.boxOver(box.from, half), ...this.boxOver(half, last)];
  }

  private add({ from, to, mass }: Box, kind: Branch['kind'], left: number, right: number): Box[] {
    const isSloped = kind === 'rises' || kind === 'falls';
    // A flat branch may differ in its last digit from end to end.
    const level =
      isSloped || left === right ? left : roundest(left, (y) => Math.abs(y - left) <= Math.abs(right - left));
    const ends = isSloped ? { low: Math.min(left, right), high: Math.max(left, right) } : { low: level, high: level };
    this.found.push({ from, to, kind, mass, ...ends });
    return [];
  }
}

/** A smooth function that is flat anywhere is flat throughout. So a flat that runs smoothly into a slope is rounding. */
function withoutFalseAtoms(all: Branch[], h: Mapping): void {
  const branches = all.filter(({ kind, mass }) => kind !== 'unsettled' || mass > POINT_MASS);
  const spread = (branch: Branch, neighbour: Branch | undefined): void => {
    if (branch.kind !== 'flat' || branch.isExact) return;
    if (!neighbour || neighbour.kind === 'flat' || neighbour.kind === 'unsettled') return;
    const [from, to] = [Math.min(branch.to, neighbour.to), Math.max(branch.from, neighbour.from)];
    const reach = 8 * spacing(from);
    if (neighbour.to - neighbour.from > reach && !h.enclose(from - reach, to + reach).singular) branch.kind = 'level';
  };
  branches.forEach((branch, i) => spread(branch, branches[i - 1]));
  for (let i = branches.length - 1; i >= 0; i--) spread(branches[i], branches[i + 1]);
}

/** Each branch joins the one before it, if it carries that on. */
function joined(branches: Branch[]): Branch[] {
  const result: Branch[] = [];
  for (const branch of branches) {
    const { from, to, kind, mass, low, high } = branch;
    const last = result.at(-1);
    const carriesOn =
      last?.kind === kind &&
      last.to === from &&
      (kind === 'rises' || high <= last.low) &&
      (kind === 'falls' || low >= last.high);
    if (!carriesOn) result.push(branch);
    else
      Object.assign(last, {
        to,
        mass: last.mass + mass,
        low: Math.min(low, last.low),
        high: Math.max(high, last.high),
      });
  }
  return result;
}

/** Ascending. `leftOut` is the negligible mass that is in none of them. */
export function branchesOf(input: Law, h: Mapping): { branches: Branch[]; leftOut: number } {
  const cutter = new Cutter(input, h);
  const [from, to] = input.support.map((end) => clamp(end, -HUGE, HUGE));
  const whole = input.lattice
    ? cutter.boxOver(Math.ceil(from) - 1, Math.floor(to))
    : cutter.boxOver(input.massAt(from) > 0 ? from - spacing(from) : from, to);
  const open = splitBestFirst(whole, {
    order: (a, b) => b.mass - a.mass,
    split: (box) => cutter.split(box),
    isDone: (_, splits) => splits >= MOST_SPLITS,
  });
  for (const box of open) cutter.giveUpOn(box);
  const branches = cutter.found.sort((a, b) => a.from - b.from);
  if (!input.lattice) withoutFalseAtoms(branches, h);
  return { branches: joined(branches), leftOut: cutter.leftOut };
}

/** Where h turns, jumps, has a corner or a pole, or changes its sign. */
export function breaksOf(input: Law, h: Mapping): number[] {
  const main = branchesOf(input, h).branches.filter(({ kind }) => kind !== 'level' && kind !== 'unsettled');
  const zeros = main
    .filter(({ low, high }) => low < 0 && high > 0)
    .map(({ from, to, kind }) => boundary((x) => h.value(x) > 0 === (kind === 'rises'), from, to)[0]);
  return [...main.slice(1).map(({ from }, i) => main[i].to / 2 + from / 2), ...zeros];
}
