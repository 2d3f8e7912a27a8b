/** The smallest double with full precision. */
export const TINY = 2 ** -1022;
/** The largest power of two, which leaves room to add two such numbers' halves. */
export const HUGE = 2 ** 1023;

/** The spacing of doubles near x, within a factor of two and never under it. */
export const spacing = (x: number): number => Math.max(Math.abs(x) * Number.EPSILON, Number.MIN_VALUE);

export const clamp = (x: number, low: number, high: number): number => (x < low ? low : x > high ? high : x);

/**
 * Halves [a, b] in the ordering of doubles, roughly: at zero, then by the exponent, then by the value.
 * Some 64 halvings reach any scale. The result is a or b only when they are neighbours.
 */
export function middle(a: number, b: number): number {
  if (a < 0 && b > 0) return 0;
  if (b <= 0) return a === 0 ? 0 : -middle(-b, -a);
  const [low, high] = [Math.max(a, Number.MIN_VALUE), Math.min(b, Number.MAX_VALUE)];
  return high > 4 * low ? Math.sqrt(low) * Math.sqrt(high) : a + (high - a) / 2;
}

/** The point at which to cut a run of whole numbers: its first half ends there. */
export const middleInteger = (from: number, to: number): number => clamp(Math.floor(middle(from, to)), from, to - 1);

/** The number with the fewest digits near x that is still `acceptable`. */
export function roundest(x: number, acceptable: (candidate: number) => boolean): number {
  for (let digits = 1; digits < 17; digits++) {
    const candidate = Number(x.toPrecision(digits));
    if (acceptable(candidate)) return candidate;
  }
  return x;
}

/** log(e^a + e^b) */
export function logAdd(a: number, b: number): number {
  const larger = Math.max(a, b);
  return Number.isFinite(larger) ? larger + Math.log1p(Math.exp(-Math.abs(a - b))) : larger;
}

export function logSum(logs: readonly number[]): number {
  const largest = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  return Number.isFinite(largest)
    ? largest + Math.log(logs.reduce((total, log) => total + Math.exp(log - largest), 0))
    : largest;
}

export const sum = (values: Iterable<number>): number => {
  let total = 0;
  for (const value of values) total += value;
  return total;
};

/** One number from each of very many items, kept off the JavaScript heap. `Float64Array.from` would list them there first. */
export const doublesOf = <T>(items: readonly T[], value: (item: T) => number): Float64Array =>
  new Float64Array(items.length).map((_, i) => value(items[i]));

/** The sums of the first 0, 1, ..., n values, with Kahan's compensation. */
export function partialSums(values: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(values.length + 1);
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const step = values[i] - lost;
    sums[i + 1] = sums[i] + Math.max(0, step);
    lost = sums[i + 1] - sums[i] - step;
  }
  return sums;
}

/** How many of the ascending `values` are under x. */
export function countBelow(values: ArrayLike<number>, x: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const probe = (low + high) >>> 1;
    if (values[probe] < x) low = probe + 1;
    else high = probe;
  }
  return low;
}

/** How many of the ascending `values` are at most x. */
export function countUpTo(values: ArrayLike<number>, x: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const probe = (low + high) >>> 1;
    if (values[probe] <= x) low = probe + 1;
    else high = probe;
  }
  return low;
}

/** `count` + 1 evenly spaced points, both ends included. */
export const evenPoints = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, i) => (i === count ? to : from + (to / count - from / count) * i));

/**
 * The doubles (from, to] that may stand for one number which was computed in two ways, as an atom is by a law and by a
 * draw. The margin is some hundreds of units in the last place, but never reaches from one whole number to the next.
 */
export function roundingInterval(at: number): [number, number] {
  const margin = Number.isInteger(at)
    ? Math.max(spacing(at), Math.min(0.25, 1e-13 * Math.abs(at)))
    : 1e-13 * Math.abs(at);
  return [at - margin, at + margin];
}

/** The positions of the values from the least to the greatest. Equal ones keep their order. */
export function ascendingOrder(values: Float64Array): Uint32Array {
  const order = new Uint32Array(values.length).map((_, i) => i);
  const isSorted = values.every((value, i) => i === 0 || value >= values[i - 1]);
  return isSorted ? order : order.sort((i, j) => values[i] - values[j] || i - j);
}
