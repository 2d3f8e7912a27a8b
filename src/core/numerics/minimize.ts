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
