// A tail of X + Y or of XY, for independent continuous X and Y: the integral of Y's tail against X's law.
import { gauss } from '../../numerics/gauss';
import { FLOOR, type Curve } from './curve';
import type { Panel } from './panel';

export interface Operation {
  apply(x: number, y: number): number;
  /** The y that gives z with x. Both operations are symmetric, so it also gives x from y. */
  solve(z: number, x: number): number;
  /** Whether the result falls as y rises. */
  reverses(x: number): boolean;
}

export const SUM: Operation = { apply: (x, y) => x + y, solve: (z, x) => z - x, reverses: () => false };
export const PRODUCT: Operation = {
  apply: (x, y) => (x && y ? x * y : 0),
  solve: (z, x) => (z === 0 ? 0 : z / x),
  reverses: (x) => x < 0,
};

/** Of the whole integral, for each of its parts. It is well under that of a table, which would otherwise see noise. */
const TOLERANCE = 2e-13;
const MOST_HALVINGS = 60;

/** An interval of x that lies in one panel of X, and whose image lies in one panel of Y or outside Y's table. */
interface Part {
  x: Panel;
  y: Panel | undefined;
  from: number;
  to: number;
  /** Which tail of Y counts there. */
  isUpper: boolean;
}

export function convolvedTail(
  first: Curve,
  second: Curve,
  { solve, reverses }: Operation,
  z: number,
  isUpper: boolean,
): number {
  const [start, end] = [first.edges[0], first.edges[first.edges.length - 1]];
  const cuts = [...first.edges, ...second.edges.map((y) => solve(z, y)), ...(reverses(-1) ? [0] : [])];
  const edges = Float64Array.from(cuts.filter((x) => x >= start && x <= end)).sort();
  const parts: Part[] = [];
  let [total, estimate] = [0, 0];
  for (let i = 1; i < edges.length; i++) {
    const [from, to] = [edges[i - 1], edges[i]];
    const [x, centre] = [first.panelAt(to), from / 2 + to / 2];
    if (!x || from === to) continue;
    const part = { x, y: second.panelAt(solve(z, centre)), from, to, isUpper: isUpper !== reverses(centre) };
    const [mass, tail] = [
      Math.abs(x.tail(x.uOf(to)) - x.tail(x.uOf(from))),
      second.tail(solve(z, centre), part.isUpper),
    ];
    if (part.y) parts.push(part);
    else total += mass * tail;
    estimate +=
      mass *
      (part.y ? Math.min(tail, ...[from, to].map((at) => second.tail(solve(z, at || centre), part.isUpper))) : tail);
  }

  const allowed = Math.max(TOLERANCE * estimate, FLOOR / 100);
  const integrate = (x: Panel, y: Panel, from: number, to: number, side: boolean, depth: number): number => {
    const [u0, u1] = [x.uOf(from), x.uOf(to)];
    // A zero end stands for the limit from inside the part.
    const [v0, v1] = [from || Number.MIN_VALUE, to || -Number.MIN_VALUE].map((at) => y.uOf(solve(z, at)));
    const [f0, f1, t0, t1] = [x.tail(u0), x.tail(u1), y.tail(v0, side), y.tail(v1, side)];
    const mass = Math.abs(f1 - f0);
    // The tail is monotone, so the trapezoid is off by at most half of this rectangle.
    if (mass * Math.abs(t1 - t0) < allowed) return (mass * (t0 + t1)) / 2;
    // It is taken along whichever law changes more, or comes nearer to its anchor; along Y, by parts.
    const isAlongX = x.logSpan(u0, u1) + Math.abs(u1 - u0) >= y.logSpan(v0, v1) + Math.abs(v1 - v0);
    const base = t1 > t0 ? f1 : f0;
    const { value, error } = isAlongX
      ? gauss((u) => x.density(u) * y.tail(y.uOf(solve(z, x.xOf(u))), side), u0, u1)
      : gauss(
          (v) => y.density(v) * Math.abs(x.tail(x.uOf(solve(z, y.xOf(v)))) - base),
          Math.min(v0, v1),
          Math.max(v0, v1),
        );
    const cut = isAlongX ? x.xOf((u0 + u1) / 2) : solve(z, y.xOf((v0 + v1) / 2));
    if (!(error > allowed) || depth >= MOST_HALVINGS || !(cut > from && cut < to))
      return isAlongX ? value : value + mass * Math.min(t0, t1);
    return integrate(x, y, from, cut, side, depth + 1) + integrate(x, y, cut, to, side, depth + 1);
  };
  for (const { x, y, from, to, isUpper: side } of parts) total += integrate(x, y as Panel, from, to, side, 0);
  return total;
}
