/** The shorter part of the golden section. */
const GOLDEN = (3 - Math.sqrt(5)) / 2;

/**
 * Golden-section search for the low point of f on [a, b], to `tolerance` of the interval. NaN counts as high. The result
 * is no higher than `best`, where the search starts.
 */
export function minimize(
  f: (x: number) => number,
  a: number,
  b: number,
  tolerance: number,
  best = a + GOLDEN * (b - a),
): number {
  const at = (x: number): number => {
    const y = f(x);
    return Number.isNaN(y) ? Infinity : y;
  };
  let lowest = at(best);
  for (let share = 1; share > tolerance; share *= 1 - GOLDEN) {
    const next = best - a > b - best ? best - GOLDEN * (best - a) : best + GOLDEN * (b - best);
    const value = at(next);
    if (value < lowest) [a, b, best, lowest] = next < best ? [a, best, next, value] : [best, b, next, value];
    else if (next < best) a = next;
    else b = next;
  }
  return best;
}

/**
 * The simplex search of Nelder and Mead (1965), which needs no slopes, and so copes with corners and edges. It starts
 * from a simplex of this `size`, and ends when that has shrunk to `tolerance`, or after `mostSteps`. NaN counts as high.
 */
export function nelderMead(
  f: (x: number[]) => number,
  start: number[],
  size: number,
  tolerance: number,
  mostSteps = 400 * start.length,
): { x: number[]; y: number } {
  const at = (x: number[]): { x: number[]; y: number } => {
    const y = f(x);
    return { x, y: Number.isNaN(y) ? Infinity : y };
  };
  const between = (from: number[], to: number[], share: number): number[] =>
    from.map((each, j) => each + share * (to[j] - each));
  let corners = [start, ...start.map((each, j) => start.with(j, each + size))].map(at);
  for (let step = 0; ; step++) {
    corners.sort((a, b) => (a.y === b.y ? 0 : a.y - b.y));
    const [best] = corners;
    const isNear = ({ x }: { x: number[] }): boolean => x.every((each, j) => Math.abs(each - best.x[j]) <= tolerance);
    if (step === mostSteps || corners.every(isNear)) return best;
    const others = corners.slice(0, -1);
    const worst = corners[others.length];
    const centre = start.map((_, j) => others.reduce((total, { x }) => total + x[j], 0) / others.length);
    let next = at(between(centre, worst.x, -1));
    if (next.y < best.y) {
      const further = at(between(centre, worst.x, -2));
      if (further.y < next.y) next = further;
    } else if (!(next.y < others[others.length - 1].y))
      next = at(between(centre, worst.x, next.y < worst.y ? -0.5 : 0.5));
    corners =
      next.y < worst.y ? [...others, next] : corners.map(({ x }, i) => (i ? at(between(best.x, x, 0.5)) : best));
  }
}
