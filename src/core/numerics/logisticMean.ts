// E f(S) for a logistic S, by adaptive Clenshaw-Curtis quadrature. For any continuous Y, the log-odds S of F(Y) is
// logistic. So this gives the mean of a bounded function of Y, and poles and heavy tails of Y need no care.
import { antiderivative, evaluate, interpolate, nodesOn, truncationError } from './chebyshev';
import { sum } from './doubles';

export interface QuadratureOptions {
  /** Relative to the mean, down to means of 1e-9. */
  tolerance: number;
  /** How often a panel may be halved, unless its error is still over LARGEST_ERROR. */
  depth: number;
}

/** The panels' ends, out to a tail of e^-40 = 4e-18. They are fixed, so that every function meets the same nodes. */
const ENDS = [0, 2, 4, 8, 16, 24, 32, 40];
/** An error of this size would begin to show in a test of 10^9 draws, whose CDF is known to about 1e-5. */
const LARGEST_ERROR = 3e-6;
/** How far a panel stays from a break. The gap holds no more mass than the finest tolerance in use. */
export const BREAK_MARGIN = 1e-11;

const weight = (s: number): number => 1 / (2 + 2 * Math.cosh(s));

/** Two close points between which f jumps, if one step between nodes holds most of its change and keeps it. */
function jumpOf(
  f: (s: number) => number,
  nodes: number[],
  values: number[],
  width: number,
): [number, number] | undefined {
  const steps = values.slice(1).map((value, j) => Math.abs(value - values[j]));
  const largest = Math.max(...steps);
  if (largest <= sum(steps) / 2) return undefined;
  let [from, to] = nodes.slice(steps.indexOf(largest));
  while (to - from > width) {
    const half = (from + to) / 2;
    if (Math.abs(f(half) - f(from)) > Math.abs(f(to) - f(half))) to = half;
    else from = half;
    if (Math.abs(f(to) - f(from)) < largest / 2) return undefined;
  }
  return [from, to];
}

/** `breaks` are places where f may be undefined. Panels end just short of each, on both sides. */
export function logisticMean(
  f: (s: number) => number,
  { tolerance, depth }: QuadratureOptions,
  breaks: number[],
): number {
  let total = 0;
  const allowed = (more: number): number => tolerance * Math.max(total + more, 1e-9);
  /** f is taken at a and b. */
  const addTrapezoid = (left: number, right: number, [a, b] = [left, right]): void => {
    if (left < right) total += ((f(a) + f(b)) / 2) * weight(left) * (right - left);
  };
  const integrate = (from: number, to: number, level: number): void => {
    const half = (to - from) / 2;
    const nodes = nodesOn(from, to);
    const values = nodes.map(f);
    const series = interpolate(values.map((value, j) => value * weight(nodes[j])));
    const value = half * evaluate(antiderivative(series), 1);
    const error = half * truncationError(series);
    if (!(error > allowed(value)) || (level >= depth && error < LARGEST_ERROR)) {
      total += value;
      return;
    }
    const [left, right] = jumpOf(f, nodes, values, 10 * tolerance) ?? [from + half, from + half];
    addTrapezoid(left, right);
    integrate(from, left, level + 1);
    integrate(right, to, level + 1);
  };
  const panel = (from: number, to: number, among = breaks): void => {
    if (from >= to) return;
    const [at, ...rest] = among.filter((s) => s > from - BREAK_MARGIN && s < to + BREAK_MARGIN);
    if (at === undefined) return integrate(from, to, 0);
    panel(from, at - BREAK_MARGIN, rest);
    addTrapezoid(Math.max(from, at - BREAK_MARGIN), Math.min(to, at + BREAK_MARGIN), [
      at - BREAK_MARGIN,
      at + BREAK_MARGIN,
    ]);
    panel(at + BREAK_MARGIN, to, rest);
  };
  for (let i = 1; i < ENDS.length && Math.exp(-ENDS[i - 1]) > allowed(0); i++) {
    panel(-ENDS[i], -ENDS[i - 1]);
    panel(ENDS[i - 1], ENDS[i]);
  }
  return total;
}
