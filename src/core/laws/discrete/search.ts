// Finds where a sum over whole numbers has its mass, by intervals, as for a density. Most of that is listed value by
// value. Where the formula changes by under 1 in 20,000 a step, a sum is an integral to 1e-10, by the Euler-Maclaurin
// formula, so a long run of that kind is kept whole.
import { charge } from '../../base/budget';
import { logSize, roughness } from '../../intervals/enclosure';
import { magnitude } from '../../intervals/interval';
import { logAdd, logSum, middle, middleInteger } from '../../numerics/doubles';
import { splitBestFirst } from '../../numerics/subdivision';
import { CDF_TOLERANCE, LOG_NEGLIGIBLE } from '../common/accuracy';
import { evaluationLimit, farCell } from '../density/ends';
import { BadValue, type Integrand } from '../density/integrand';

/** A run under SHORT is listed, which costs less than bounding its halves. After FINE_SPLITS, so is one under LONG. */
const [SHORT, LONG, FINE_SPLITS] = [32, 4096, 1000];
/** The largest change of log g in one step for which a sum is an integral: its relative error is then 1e-10. */
const SLOW = 5e-5;
export const RUN_ERROR = SLOW ** 2 / 24;
/** The budget: a table of about 100 MB, and some seconds. */
export const MOST_VALUES = 1e6;
const FULL_BUDGET: SearchBudget = { values: MOST_VALUES, splits: 40_000 };

export interface SearchBudget {
  values: number;
  splits: number;
}

export interface Run {
  from: number;
  to: number;
}

export interface Mass {
  values: [k: number, log: number][];
  /** Ascending. One may have no end. */
  smooth: Run[];
  /** Each with a bound on the logarithm of its mass. */
  unsettled: (Run & { logBound: number })[];
  /** A rough logarithm of the whole mass. */
  logMass: number;
}

const distanceOf = ({ from, to }: Run): number => Math.max(from, -to);

export function joined(runs: Run[]): Run[] {
  const result: Run[] = [];
  for (const { from, to } of runs.toSorted((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (last && from <= last.to + 1) last.to = to;
    else result.push({ from, to });
  }
  return result;
}

/** log g(k). Between whole numbers g may be anything, but at one it must be a weight. */
export function logWeight(g: Integrand, k: number): number {
  const log = g.rawLog(k);
  if (log < Infinity) return log;
  const { value } = g.evaluator.at(k).wide();
  if (value < 0 && g.evaluator.cancels()) return -Infinity;
  if (Number.isNaN(value)) throw new BadValue(`the pmf is undefined (not a number) at ${g.place(k)}`, 'undefined', k);
  const fault = value < 0 ? 'negative' : 'infinite';
  throw new BadValue(`the pmf is ${fault} at ${g.place(k)}`, fault, k);
}

function reachOf(g: Integrand, side: number): number {
  const end = side > 0 ? g.to : g.from;
  if (Number.isFinite(end)) return end;
  const edge = evaluationLimit(g, side);
  // This refuses a sum that diverges.
  farCell(g, edge);
  return Math.trunc(edge);
}

interface BoundedRun extends Run {
  logBound: number;
  /** A bound on the change of log g in one step. */
  slope: number;
}

function bounded(g: Integrand, from: number, to: number): BoundedRun[] {
  if (from > to) return [];
  const f = g.encloser.over(from, to);
  const isSmooth = to - from >= LONG && !f.singular && roughness(f) < 1e-13;
  const slope = isSmooth ? magnitude(f.logSlope) / (to - from) : Infinity;
  return [{ from, to, slope, logBound: from === to ? Infinity : logSize(f) + Math.log(to - from + 1) }];
}

/** Takes the runs with the highest bounds first; or else those nearest to zero. */
function searchOneWay(g: Integrand, runs: Run[], logMass: number, budget: SearchBudget, nearestFirst: boolean): Mass {
  const values: Mass['values'] = [];
  const smooth: Run[] = [];
  const [first, last] = [reachOf(g, -1), reachOf(g, 1)];
  const matters = ({ logBound }: BoundedRun): boolean => logBound > logMass + LOG_NEGLIGIBLE;
  let splits = 0;

  const split = (run: BoundedRun): BoundedRun[] => {
    const isEarly = splits++ < FINE_SPLITS;
    if (!matters(run)) return [];
    const { from, to, logBound, slope } = run;
    // The CDF's error is a 24th of the pmf's change in one step, so a run of little mass may be steeper.
    const isSlow =
      slope < SLOW || (slope < 20 * SLOW && (slope * Math.exp(logBound - logMass)) / (to - from) < CDF_TOLERANCE);
    const isSafe = Math.max(-from, to) < 2 ** 53;
    // The integral reaches half a step beyond the run, where a jump would cost it half of a term.
    const isIntegral = isSlow && !g.encloser.over(from - 0.5, to + 0.5).singular;
    if (isIntegral || (!isSafe && to - from < 1e-6 * Math.abs(from))) {
      smooth.push({ from: from === first ? g.from : from, to: to === last ? g.to : to });
      logMass = logAdd(logMass, g.log(middle(from, to)) + Math.log(to - from));
    } else if (isSafe && to - from < (isEarly || logBound === Infinity ? SHORT : LONG)) {
      const start = values.length;
      charge(to - from + 1);
      for (let k = from; k <= to; k++) values.push([k, logWeight(g, k)]);
      logMass = logAdd(logMass, logSum(values.slice(start).map(([, log]) => log)));
    } else {
      const cut = middleInteger(from, to);
      return [...bounded(g, from, cut), ...bounded(g, cut + 1, to)];
    }
    return [];
  };

  const sides = runs.flatMap(({ from, to }) => [
    ...bounded(g, Math.max(from, first), Math.min(to, last, -1)),
    ...bounded(g, Math.max(from, first, 0), Math.min(to, last)),
  ]);
  const open = splitBestFirst(sides, {
    order: (a, b) => (nearestFirst ? 0 : b.logBound - a.logBound) || distanceOf(a) - distanceOf(b),
    split,
    isDone: (next) => splits >= budget.splits || values.length >= budget.values || !(nearestFirst || matters(next)),
  });
  return { values, smooth: joined(smooth), unsettled: open.filter(matters), logMass };
}

/** Searches some runs of g's support. What is negligible beside them and `logMassElsewhere` is left out. */
export function search(g: Integrand, runs: Run[] = [g], logMassElsewhere = -Infinity, budget = FULL_BUDGET): Mass {
  const first = searchOneWay(g, runs, logMassElsewhere, budget, false);
  // Where large terms cancel, the bounds of far runs stay high, and can use up the search before it has seen the bulk.
  const missedBulk = first.unsettled.some(
    (run) => distanceOf(run) < MOST_VALUES && g.rawLog(run.from) > first.logMass - 30,
  );
  const second =
    missedBulk && first.values.length < budget.values ? searchOneWay(g, runs, logMassElsewhere, budget, true) : first;
  return second.logMass >= first.logMass && second.values.length < budget.values ? second : first;
}
