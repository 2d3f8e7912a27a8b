// The mean of a bounded function of a random y. It is integrated in s, the log-odds of y's CDF, which has the logistic
// density whatever y's law is, so poles and heavy tails of y need no care.
import { antiderivative, evaluate, interpolate, NODES } from './chebyshev';
import { sum } from './doubles';

export interface Precision {
  /** Relative to the mean, down to means of 1e-9. */
  tolerance: number;
  /** How often a panel may be halved, unless its error is still over COARSEST. */
  depth: number;
}

/** The panels' ends on each side. They are fixed, so that the same nodes come up for every function. */
const ENDS = [0, 2, 4, 8, 16, 24, 32, 40];
const COARSEST = 3e-6;
export const HAIR = 1e-11;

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

/** Panels also end a HAIR from each of `breaks`, so that both its sides have a node, and the very place has none. */
export function meanOverOdds(f: (s: number) => number, { tolerance, depth }: Precision, breaks: number[]): number {
  let total = 0;
  const allowed = (more: number): number => tolerance * Math.max(total + more, 1e-9);
  const bridge = (left: number, right: number): void => {
    if (left < right) total += ((f(left) + f(right)) / 2) * weight(left) * (right - left);
  };
  const integrate = (from: number, to: number, level: number): void => {
    const half = (to - from) / 2;
    const nodes = Array.from(NODES, (t) => (t === 1 ? to : from + half * (t + 1)));
    const values = nodes.map(f);
    const series = interpolate(values.map((value, j) => value * weight(nodes[j])));
    const value = half * evaluate(antiderivative(series), 1);
    const error = half * Math.max(...series.slice(-3).map(Math.abs));
    if (!(error > allowed(value)) || (level >= depth && error < COARSEST)) {
      total += value;
      return;
    }
    const [left, right] = jumpOf(f, nodes, values, 10 * tolerance) ?? [from + half, from + half];
    bridge(left, right);
    integrate(from, left, level + 1);
    integrate(right, to, level + 1);
  };
  const panel = (from: number, to: number, among = breaks): void => {
    if (from >= to) return;
    const [at, ...rest] = among.filter((s) => s > from - HAIR && s < to + HAIR);
    if (at === undefined) return integrate(from, to, 0);
    panel(from, at - HAIR, rest);
    bridge(Math.max(from, at - HAIR), Math.min(to, at + HAIR));
    panel(at + HAIR, to, rest);
  };
  for (let i = 1; i < ENDS.length && Math.exp(-ENDS[i - 1]) > allowed(0); i++) {
    panel(-ENDS[i], -ENDS[i - 1]);
    panel(ENDS[i - 1], ENDS[i]);
  }
  return total;
}
