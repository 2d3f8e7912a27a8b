const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Golden-section search for the low point of f on [a, b], to `tolerance` of the interval. NaN counts as high. */
export function minimize(f: (x: number) => number, a: number, b: number, tolerance: number): number {
  const at = (x: number): [number, number] => {
    const y = f(x);
    return [x, Number.isNaN(y) ? Infinity : y];
  };
  let [left, right] = [at(b - GOLDEN * (b - a)), at(a + GOLDEN * (b - a))];
  for (let share = 1; share > tolerance; share *= GOLDEN) {
    if (left[1] <= right[1]) [b, right, left] = [right[0], left, at(right[0] - GOLDEN * (right[0] - a))];
    else [a, left, right] = [left[0], right, at(left[0] + GOLDEN * (b - left[0]))];
  }
  return left[1] <= right[1] ? left[0] : right[0];
}
