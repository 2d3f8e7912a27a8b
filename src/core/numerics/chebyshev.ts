// Polynomials on [-1, 1] as coefficients of the Chebyshev polynomials T_0, T_1, ...
import { boundary } from './roots';

/** At this degree e^t is right to the last digit over a range of e^8, so a few dozen pieces cover a usual density. */
export const DEGREE = 20;

/** Ascending, both ends included. */
export const NODES = Float64Array.from({ length: DEGREE + 1 }, (_, j) => Math.sin(Math.PI * (j / DEGREE - 0.5)));

/** Between two nodes, as a share of their interval: sin(π/DEGREE)/2, rounded up. */
export const WIDEST_GAP = 0.08;

const halvedAtEnds = (i: number): number => (i === 0 || i === DEGREE ? 0.5 : 1);

const TRANSFORM = Array.from(NODES, (_, k) =>
  NODES.map(
    (_, j) => (2 / DEGREE) * halvedAtEnds(j) * halvedAtEnds(k) * Math.cos((Math.PI * k * (DEGREE - j)) / DEGREE),
  ),
);

/** NODES moved to [from, to]. */
export function nodesOn(from: number, to: number): number[] {
  const nodes: number[] = [];
  for (let j = 0; j < DEGREE; j++) nodes.push(from + (to - from) * ((NODES[j] + 1) / 2));
  nodes.push(to);
  return nodes;
}

/** An estimate of an interpolant's error. It takes three coefficients, since symmetry can make every other one zero. */
export const truncationError = (series: readonly number[]): number => Math.max(...series.slice(-3).map(Math.abs));

function dot(row: Float64Array, values: readonly number[]): number {
  let total = 0;
  for (let j = 0; j <= DEGREE; j++) total += row[j] * values[j];
  return total;
}

/** The polynomial that takes the given values at NODES. */
export const interpolate = (values: readonly number[]): number[] => TRANSFORM.map((row) => dot(row, values));

/** T_k has the integral 2/(1 - k²) for an even k. */
const WEIGHTS = NODES.map((_, j) =>
  TRANSFORM.reduce((total, row, k) => total + (k % 2 ? 0 : (2 * row[j]) / (1 - k * k)), 0),
);
const LAST_ROWS = TRANSFORM.slice(-3);

/** The integral of that polynomial over [-1, 1], and its `truncationError`. */
export const clenshawCurtis = (values: readonly number[]): { value: number; error: number } => ({
  value: dot(WEIGHTS, values),
  error: Math.max(
    Math.abs(dot(LAST_ROWS[0], values)),
    Math.abs(dot(LAST_ROWS[1], values)),
    Math.abs(dot(LAST_ROWS[2], values)),
  ),
});

/** The values at NODES of the polynomial through (nodes, values), by the barycentric formula. */
export function moveToNodes(nodes: readonly number[], values: readonly number[]): number[] {
  const weights = nodes.map((t, i) => 1 / nodes.reduce((product, s, j) => (i === j ? product : product * (t - s)), 1));
  return nodes.map((node, i) => {
    if (node === NODES[i]) return values[i];
    let [top, bottom] = [0, 0];
    for (let j = 0; j <= DEGREE; j++) {
      const term = weights[j] / (NODES[i] - nodes[j]);
      top += term * values[j];
      bottom += term;
    }
    return top / bottom;
  });
}

/** Clenshaw's recurrence. */
export function evaluate(series: readonly number[], t: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const current = 2 * t * next + (series[k] - afterNext);
    afterNext = next;
    next = current;
  }
  return series[0] + t * next - afterNext;
}

/** The integral from -1 to t. */
export function antiderivative(series: readonly number[]): number[] {
  const at = (k: number): number => (k < series.length ? series[k] : 0);
  const result = [0, at(0) - at(2) / 2];
  for (let k = 2; k <= series.length; k++) result.push((at(k - 1) - at(k + 1)) / (2 * k));
  result[0] = -evaluate(result, -1);
  return result;
}

export function derivative(series: readonly number[]): number[] {
  const result = new Array<number>(series.length + 1).fill(0);
  for (let k = series.length - 1; k > 0; k--) result[k - 1] = result[k + 1] + 2 * k * series[k];
  result[0] /= 2;
  return result.slice(0, Math.max(1, series.length - 1));
}

/** An upper bound of the polynomial's size, since |T_k| <= 1. */
const sizeBound = (series: readonly number[]): number => series.reduce((total, c) => total + Math.abs(c), 0);

/** The local extrema in (-1, 1), ascending. One that provably rises less than `noise` may be left out. */
export function turningPoints(series: readonly number[], noise: number): number[] {
  const slope = derivative(series);
  if (2 * Math.abs(slope[0]) >= sizeBound(slope)) return [];
  const bend = sizeBound(derivative(derivative(slope)));
  const found: number[] = [];
  const search = (a: number, atA: number, b: number, atB: number): void => {
    // The slope strays from its chord by at most this much.
    const stray = (bend * (b - a) ** 2) / 8;
    const changesSign = atA < 0 !== atB < 0;
    if (!changesSign && Math.min(Math.abs(atA), Math.abs(atB)) >= stray) return;
    if (stray * (b - a) > noise && Math.abs(atA - atB) < 8 * stray) {
      const half = (a + b) / 2;
      const atHalf = evaluate(slope, half);
      search(a, atA, half, atHalf);
      search(half, atHalf, b, atB);
    } else if (changesSign) {
      // Shifted away from zero, where doubles are needlessly dense.
      found.push(boundary((s) => evaluate(slope, s - 3) < 0 === atB < 0, a + 3, b + 3)[0] - 3);
    }
  };
  search(-1, evaluate(slope, -1), 1, evaluate(slope, 1));
  return found;
}
