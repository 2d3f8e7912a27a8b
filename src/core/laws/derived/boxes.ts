// Where h(x) <= t within the bulk of a law. Intervals are halved, but only where they cannot tell h from t, which costs
// far less than cutting h into all of its branches.
import { charge } from '../../base/budget';
import { lazy } from '../../base/lazy';
import { direction } from '../../intervals/enclosure';
import { clamp, HUGE, middle, spacing } from '../../numerics/doubles';
import { boundary, crossing } from '../../numerics/roots';
import { cornersOf, massBetween, tailMass, type Law } from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import type { Mapping } from './mapping';

/** A box with less mass is taken to lie on one side. It is under the rounding error of a CDF. */
export const LEAST_MASS = 1e-16;
/** A budget of some milliseconds. */
const MOST_BOXES = 4000;
/** Down to this depth a trend is tested by intervals alone. The other tests cost several times as much. */
const PLAIN_DEPTH = 6;

/** An interval of a law, with its halves. Every function of that law shares them. */
interface Range {
  from: number;
  to: number;
  halves(): Range[];
}

/** Near the place with this mass below it, or above it. A law without a table would take long to find the very place. */
function roughQuantile(law: Law, mass: number, isUpper: boolean, from: number, to: number, slack: number): number {
  if (law.cost === 'lookup') return isUpper ? law.upperQuantile(mass) : law.quantile(mass);
  for (let x = middle(from, to); x > from && x < to; x = middle(from, to)) {
    const excess = tailMass(law, x, isUpper) - mass;
    if (excess <= 0 && excess >= -slack) return x;
    if (excess > 0 === isUpper) from = x;
    else to = x;
  }
  return isUpper ? to : from;
}

/** Log-odds beyond which there is less than LEAST_MASS. */
const LAST_ODDS = 40;

/** On this scale the bulk of a law is halved by its mass, and a tail by the logarithm of its mass. */
const scaleAt = (law: Law, x: number): number =>
  Math.asinh(clamp(Math.log(law.cdf(x) / law.survival(x)), -LAST_ODDS, LAST_ODDS));

const tailAtScale = (scale: number): number => 1 / (1 + Math.exp(Math.abs(Math.sinh(scale))));

function rangeOf(law: Law, from: number, to: number): Range {
  const halves = (): Range[] => {
    if (massBetween(law, from, to) < LEAST_MASS) return [];
    charge(10);
    const [start, end] = [scaleAt(law, from), scaleAt(law, to)];
    const centre = (start + end) / 2;
    const tail = tailAtScale(centre);
    const slack = tail - tailAtScale(Math.abs(centre) + (end - start) / 4);
    const median = roughQuantile(law, tail, centre > 0, from, to, slack);
    const cut = median > from && median < to ? median : middle(from, to);
    return cut > from && cut < to ? [rangeOf(law, from, cut), rangeOf(law, cut, to)] : [];
  };
  return { from, to, halves: lazy(halves) };
}

interface Bulk {
  range: Range;
  corners(): number[];
}

const bulks = new WeakMap<Law, Bulk>();

export function bulkOf(law: Law): Bulk {
  const known = bulks.get(law);
  if (known) return known;
  const [start, end] = law.support.map((x) => clamp(x, -HUGE, HUGE));
  const [from, to] = law.support.map((x, side) =>
    // The support of a function's law may end only where doubles do.
    Math.abs(x) < 1e100 ? x : roughQuantile(law, LEAST_MASS / 10, side === 1, start, end, LEAST_MASS / 10),
  );
  const bulk = {
    range: rangeOf(law, clamp(from, -HUGE, HUGE), clamp(to, -HUGE, HUGE)),
    corners: lazy(() => cornersOf(law)),
  };
  bulks.set(law, bulk);
  return bulk;
}

interface Box {
  range: Range;
  low: number;
  high: number;
  /** Its values at the two ends, if h is monotone there. */
  ends?: [number, number];
  isSmooth: boolean;
  /** How often it has been halved. */
  depth: number;
  halves?: Box[];
}

/** From each x on, until it is next called, the points are inside the set or not. */
export type Mark = (x: number, isInside: boolean) => void;

/** What is known beforehand. A strictly monotone function may still be flat throughout, where a factor is zero. */
type Monotony = 'strict' | 'weak' | undefined;

/** The level sets of a function that is no line, within the bulk of a law. */
export class Boxes {
  private readonly whole: Box;
  private boxes = 0;

  constructor(
    private readonly input: Law,
    readonly h: Mapping,
    private readonly from: number,
    to: number,
    private readonly known: Monotony,
  ) {
    const { range } = bulkOf(input);
    const [start, end] = [range.from, range.to].map((x) => clamp(x, from, to));
    const own = start === range.from && end === range.to ? range : rangeOf(input, start, end);
    this.whole = (known && this.monotoneOver(own)) || this.boxOver(own, 0);
  }

  /** Its one value if it is flat, NaN if it is strictly monotone, and undefined if neither is known. */
  level(): number | undefined {
    const { ends } = this.whole;
    return ends && this.known === 'strict' ? (ends[0] === ends[1] ? ends[0] : NaN) : undefined;
  }

  /** An end may be a pole that was found only to some doubles, so the values are taken just inside. */
  private monotoneOver(range: Range): Box | undefined {
    charge(1);
    const step = (x: number): number => Math.min(16 * spacing(x), range.to / 2 - range.from / 2);
    const ends: [number, number] = [
      this.h.value(range.from + step(range.from)),
      this.h.value(range.to - step(range.to)),
    ];
    return ends.some(Number.isNaN)
      ? undefined
      : { range, low: Math.min(...ends), high: Math.max(...ends), ends, isSmooth: this.known === 'strict', depth: 0 };
  }

  /** Beyond the bulk, the set goes on as it ends. */
  mark(t: number, mark: Mark): void {
    const from: Mark = (x, isInside) => mark(x === this.whole.range.from ? this.from : x, isInside);
    // Jumps are peeled off one at a time, which would be too deep for recursion.
    const open = [this.whole];
    const visit = (box: Box): void => {
      const { range, low, high, ends } = box;
      if (high <= t || low > t) return from(range.from, high <= t);
      if (ends) {
        const sign = ends[0] < ends[1] ? 1 : -1;
        // Where h may be flat, a value of exactly t is inside the set, and must not end the search.
        const excess = (y: number): number => sign * (y - t || (box.isSmooth ? 0 : -1e-300));
        from(range.from, sign > 0);
        const root = crossing(
          (x) => excess(this.h.value(x)),
          range.from,
          excess(ends[0]),
          range.to,
          excess(ends[1]),
          box.isSmooth ? Math.abs(t) * Number.EPSILON : 0,
        );
        return from(root, sign < 0);
      }
      box.halves ??= this.halvesOf(box).map((half) => this.boxOver(half, box.depth + 1));
      if (box.halves.length === 0) from(range.from, this.h.value(range.to) <= t);
      for (let i = box.halves.length - 1; i >= 0; i--) open.push(box.halves[i]);
    };
    while (open.length > 0) visit(open.pop() as Box);
  }

  /** A jump is found at once, where halving would take dozens of steps. */
  private halvesOf({ range, isSmooth }: Box): Range[] {
    const { h, input } = this;
    const piece = isSmooth ? 0 : h.pieceAt(range.from);
    if (isSmooth || piece === h.pieceAt(range.to)) return range.halves();
    const [before, after] = boundary((x) => h.pieceAt(x) !== piece, range.from, range.to);
    return [rangeOf(input, range.from, before), rangeOf(input, after, range.to)].filter(({ from, to }) => from < to);
  }

  private boxOver(range: Range, depth: number): Box {
    charge(1);
    if (++this.boxes > MOST_BOXES) throw new OutOfReach({ kind: 'too many turns' });
    const f = this.h.enclose(range.from, range.to);
    const ends: [number, number] = [this.h.value(range.from), this.h.value(range.to)];
    const isSmooth = !f.singular;
    const isMonotone =
      direction(f) !== 0 || (isSmooth && depth > PLAIN_DEPTH && this.h.trendOn(range.from, range.to).trend);
    if (!isMonotone || ends.some(Number.isNaN)) return { range, low: f.lo.value, high: f.hi.value, isSmooth, depth };
    return { range, low: Math.min(ends[0], ends[1]), high: Math.max(ends[0], ends[1]), ends, isSmooth, depth };
  }
}
