// A tail of X + Y or of XY, for independent continuous X and Y: the integral of Y's tail against X's law.
import { charge } from '../../base/budget';
import { clamp } from '../../numerics/doubles';
import { gauss } from '../../numerics/gauss';
import type { Curve } from './curve';
import { FLOOR } from './fitter';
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
/** Of the ends of an interval of a product's factor. Within this, the Gauss rule sees a term like 1/x. */
const MOST_RATIO = 16;

/** One end of an interval of x: its coordinates in a panel of each law, and their tails there. */
interface End {
  at: number;
  u: number;
  v: number;
  f: number;
  t: number;
}

/** An interval of x that lies in one panel of X, and whose image lies in one panel of Y. */
interface Part {
  x: Panel;
  y: Panel;
  /** Which tail of Y counts there. */
  isUpper: boolean;
}

/** The part of that integral over the x in an interval. */
function integral(
  first: Curve,
  second: Curve,
  { solve, reverses }: Operation,
  z: number,
  isUpper: boolean,
  start: number,
  end: number,
): number {
  const cuts = [start, end, ...first.edges, ...second.edges.map((y) => solve(z, y)), ...(reverses(-1) ? [0] : [])];
  const edges = new Float64Array(cuts.filter((x) => x >= start && x <= end)).sort();
  /** A zero stands for the limit from the side `toward`. */
  const endOf = ({ x, y, isUpper: side }: Part, at: number, toward: number): End => {
    const [u, v] = [x.uOf(at), y.uOf(solve(z, at || toward * Number.MIN_VALUE))];
    return { at, u, v, f: x.tail(u), t: y.tail(v, side) };
  };
  const parts: [Part, End, End][] = [];
  let [total, estimate] = [0, 0];
  for (let i = 1; i < edges.length; i++) {
    const [from, to] = [edges[i - 1], edges[i]];
    const [x, centre] = [first.panelAt(to), from / 2 + to / 2];
    if (!x || from === to) continue;
    const [y, side] = [second.panelAt(solve(z, centre)), isUpper !== reverses(centre)];
    if (y) {
      const part = { x, y, isUpper: side };
      const [a, b] = [endOf(part, from, 1), endOf(part, to, -1)];
      parts.push([part, a, b]);
      estimate += Math.abs(b.f - a.f) * Math.min(a.t, b.t);
    } else if (second.tail(solve(z, centre), side) > 0) total += Math.abs(x.tail(x.uOf(to)) - x.tail(x.uOf(from)));
  }
  charge(edges.length / 2);

  const allowed = Math.max(TOLERANCE * (total + estimate), FLOOR / 100);
  const integrate = (part: Part, a: End, b: End, depth: number): number => {
    const { x, y, isUpper: side } = part;
    const mass = Math.abs(b.f - a.f);
    // The tail is monotone, so the trapezoid is off by at most half of this rectangle.
    if (mass * Math.abs(b.t - a.t) < allowed) return (mass * (a.t + b.t)) / 2;
    const halved = (cut: number): number => {
      const half = endOf(part, cut, 1);
      return integrate(part, a, half, depth + 1) + integrate(part, half, b, depth + 1);
    };
    charge(3.5);
    // z/x changes over every decade of x, which no rule that is even in x or in z/x can see.
    const isLinear = x.logSpan(a.u, b.u) + y.logSpan(a.v, b.v) === 0;
    if (reverses(-1) && isLinear && Math.max(a.at / b.at, b.at / a.at) > MOST_RATIO && a.at * Math.sign(b.at) > 0)
      return halved(Math.sign(a.at) * Math.sqrt(Math.abs(a.at)) * Math.sqrt(Math.abs(b.at)));
    // It is taken along whichever law changes more, or comes nearer to its anchor; along Y, by parts.
    const isAlongX = x.logSpan(a.u, b.u) + Math.abs(b.u - a.u) >= y.logSpan(a.v, b.v) + Math.abs(b.v - a.v);
    const base = b.t > a.t ? b.f : a.f;
    const { value, error } = isAlongX
      ? gauss((u) => x.density(u) * y.tail(y.uOf(solve(z, x.xOf(u))), side), a.u, b.u)
      : gauss(
          (v) => y.density(v) * Math.abs(x.tail(x.uOf(solve(z, y.xOf(v)))) - base),
          Math.min(a.v, b.v),
          Math.max(a.v, b.v),
        );
    const cut = isAlongX ? x.xOf((a.u + b.u) / 2) : solve(z, y.xOf((a.v + b.v) / 2));
    if (!(error > allowed) || depth >= MOST_HALVINGS || !(cut > a.at && cut < b.at))
      return isAlongX ? value : value + mass * Math.min(a.t, b.t);
    return halved(cut);
  };
  for (const [part, a, b] of parts) total += integrate(part, a, b, 0);
  return total;
}

export function convolvedTail(first: Curve, second: Curve, operation: Operation, z: number, isUpper: boolean): number {
  const [start, end] = [first.edges[0], first.edges[first.edges.length - 1]];
  if (first !== second || operation !== SUM) return integral(first, second, operation, z, isUpper, start, end);
  // Of two equal terms, either both lie beyond z/2, or just one does.
  const half = clamp(z / 2, start, end);
  return (
    first.tail(half, isUpper) ** 2 +
    2 * integral(first, second, SUM, z, isUpper, isUpper ? start : half, isUpper ? half : end)
  );
}
