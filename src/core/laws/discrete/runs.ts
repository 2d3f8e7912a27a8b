// Runs of whole numbers. Those too faint to be drawn can still hold a share of a moment, or make it diverge.
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../formula/primitives';
import { variable } from '../../formula/tree';
import { expectation } from '../density/expectation';
import type { Integrand } from '../density/integrand';
import type { Expected, Statistic } from '../law';

export interface Run {
  from: number;
  to: number;
}

export function joined(runs: Run[]): Run[] {
  const stretches: Run[] = [];
  for (const { from, to } of runs.toSorted((a, b) => a.from - b.from)) {
    const last = stretches.at(-1);
    if (last && from <= last.to + 1) last.to = to;
    else stretches.push({ from, to });
  }
  return stretches;
}

const MOST_GAPS = 8;

/** What the ascending runs leave of the support. Only a gap that spans much of its distance from zero can matter. */
export function gapsOf(g: Integrand, covered: Run[]): Run[] {
  const starts = [g.from, ...covered.map(({ to }) => to + 1)];
  const gaps = starts.map((from, i) => ({ from, to: i < covered.length ? covered[i].from - 1 : g.to }));
  const wide = gaps.filter(({ from, to }) => to - from > 4096 + Math.min(Math.abs(from), Math.abs(to)) / 100);
  return wide.filter((_, i) => i < MOST_GAPS / 2 || i >= wide.length - MOST_GAPS / 2);
}

/** The sum of h times the pmf over a run. An integral stands in for it where the formula is smooth between whole numbers. */
function shareOf(g: Integrand, logMass: number, { from, to }: Run, h: Expression, scale: number): Expected {
  const share = expectation(g.on(from - 0.5, to + 0.5), logMass, h);
  const nearest = [0, 1, 2, 3, 4, 5].map((steps) => (from + to > 0 ? from + steps : to - steps));
  const bendAt = (k: number): number => g.rawLog(k - 0.5) + g.rawLog(k + 0.5) - 2 * g.rawLog(k);
  if (share === null ? to - from === Infinity : share && nearest.every((k) => Math.abs(bendAt(k)) < 0.1)) return share;
  // Otherwise it is known only if its terms have died out.
  const value = new Evaluator(h, [g.name]);
  const reach = nearest.map((k) => Math.abs(k * value.at(k).value()) * Math.exp(g.rawLog(k) - logMass) || 0);
  return Math.max(...reach) <= 1e-10 * scale ? 0 : undefined;
}

export function withFaintRuns(
  g: Integrand,
  logMass: number,
  runs: Run[],
  statistic: Statistic,
  fromTable: number,
): Expected {
  const h = statistic(variable(g.name));
  const shares = runs.map((run) => shareOf(g, logMass, run, h, Math.max(1, Math.abs(fromTable))));
  if (shares.includes(null)) return null;
  return shares.every((share) => typeof share === 'number') ? shares.reduce((a, b) => a + b, fromTable) : undefined;
}
