// Finds where a sum over whole numbers has its mass, by intervals, as for a density. Most of that is listed value by
// value. Where the formula changes by under 1 in 20,000 a step, a sum is an integral to 1e-10, by the Euler-Maclaurin
// formula, so a long run of that kind is kept whole.
import TinyQueue from 'tinyqueue';
import { Refusal } from '../../base/diagnostics';
import { logSize, roughness } from '../../intervals/enclosure';
import { magnitude } from '../../intervals/interval';
import { logAdd, logSum, middle, middleWhole } from '../../numerics/doubles';
import { farCell, horizon } from '../density/ends';
import { NotIntegrable, type Integrand } from '../density/integrand';
import { NEGLIGIBLE } from '../density/subdivide';

const SHORT = 32;
const LONG = 4096;
const GENTLE = 5e-5;
export const MOST_VALUES = 1e6;
const MOST_SPLITS = 40_000;

export interface Run {
  from: number;
  to: number;
}

export interface Found {
  values: [k: number, log: number][];
  /** Ascending. One may have no end. */
  gentle: Run[];
  /** Each with a bound on the logarithm of its mass. */
  unsettled: (Run & { bound: number })[];
  /** A rough logarithm of the whole mass. */
  logMass: number;
}

const distanceOf = ({ from, to }: Run): number => Math.max(from, -to);

export function joined(runs: Run[]): Run[] {
  const stretches: Run[] = [];
  for (const { from, to } of runs.toSorted((a, b) => a.from - b.from)) {
    const last = stretches.at(-1);
    if (last && from <= last.to + 1) last.to = to;
    else stretches.push({ from, to });
  }
  return stretches;
}

/** log g(k). Between whole numbers g may be anything, but at one it must be a weight. */
export function logWeight(g: Integrand, k: number): number {
  const log = g.rawLog(k);
  if (log < Infinity) return log;
  const { value } = g.evaluator.at(k).wide();
  if (value < 0 && g.evaluator.cancels()) return -Infinity;
  throw new Refusal(
    `the pmf is ${value < 0 ? 'negative' : value > 0 ? 'infinite' : 'undefined (not a number)'} at ${g.place(k)}`,
  );
}

function reachOf(g: Integrand, side: number): number {
  const end = side > 0 ? g.to : g.from;
  if (Number.isFinite(end)) return end;
  const edge = horizon(g, side);
  try {
    farCell(g, edge);
  } catch (error) {
    if (!(error instanceof NotIntegrable)) throw error;
    throw new NotIntegrable(
      error.message.replace('the density is not integrable', 'the sum of the pmf diverges'),
      error.at,
    );
  }
  return Math.trunc(edge);
}

/** Takes the runs with the highest bounds first; or else those nearest to zero. */
function searchOneWay(g: Integrand, runs: Run[], logMass: number, nearestFirst: boolean): Found {
  const values: Found['values'] = [];
  const gentle: Run[] = [];
  const open = new TinyQueue<Run & { bound: number; slope: number }>(
    [],
    (a, b) => (nearestFirst ? 0 : b.bound - a.bound) || distanceOf(a) - distanceOf(b),
  );
  const add = (from: number, to: number): void => {
    if (from > to) return;
    const f = g.encloser.over(from, to);
    const isSmooth = to - from >= LONG && !f.singular && roughness(f) < 1e-13;
    const slope = isSmooth ? magnitude(f.logSlope) / (to - from) : Infinity;
    open.push({ from, to, slope, bound: from === to ? Infinity : logSize(f) + Math.log(to - from + 1) });
  };
  const [first, last] = [reachOf(g, -1), reachOf(g, 1)];
  for (const { from, to } of runs) {
    add(Math.max(from, first), Math.min(to, last, -1));
    add(Math.max(from, first, 0), Math.min(to, last));
  }
  for (let splits = 0; splits < MOST_SPLITS && values.length < MOST_VALUES; splits++) {
    const run = open.pop();
    if (!run) break;
    if (!(run.bound > logMass + NEGLIGIBLE)) {
      if (nearestFirst) continue;
      break;
    }
    const { from, to, bound, slope } = run;
    // The CDF's error is a 24th of the pmf's change in one step, so a faint run may be steeper.
    const isGentle =
      slope < GENTLE || (slope < 20 * GENTLE && (slope * Math.exp(bound - logMass)) / (to - from) < 1e-9);
    const isSafe = Math.max(-from, to) < 2 ** 53;
    if (isGentle || (!isSafe && to - from < 1e-6 * Math.abs(from))) {
      gentle.push({ from: from === first ? g.from : from, to: to === last ? g.to : to });
      logMass = logAdd(logMass, g.log(middle(from, to)) + Math.log(to - from));
    } else if (isSafe && to - from < (splits < 1000 || bound === Infinity ? SHORT : LONG)) {
      const start = values.length;
      for (let k = from; k <= to; k++) values.push([k, logWeight(g, k)]);
      logMass = logAdd(logMass, logSum(values.slice(start).map(([, log]) => log)));
    } else {
      const cut = middleWhole(from, to);
      add(from, cut);
      add(cut + 1, to);
    }
  }
  const unsettled = open.data.filter(({ bound }) => bound > logMass + NEGLIGIBLE);
  return { values, gentle: joined(gentle), unsettled, logMass };
}

/** Searches some runs of g's support. What is negligible beside them and `logMassElsewhere` is left out. */
export function search(g: Integrand, runs: Run[] = [g], logMassElsewhere = -Infinity): Found {
  const first = searchOneWay(g, runs, logMassElsewhere, false);
  // Where large terms cancel, the bounds of far runs stay high, and can use up the search before it has seen the bulk.
  const isStarved = first.unsettled.some(
    (run) => distanceOf(run) < MOST_VALUES && g.rawLog(run.from) > first.logMass - 30,
  );
  const second = isStarved && first.values.length < MOST_VALUES ? searchOneWay(g, runs, logMassElsewhere, true) : first;
  return second.logMass >= first.logMass && second.values.length < MOST_VALUES ? second : first;
}
