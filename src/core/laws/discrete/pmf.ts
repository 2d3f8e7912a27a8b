// The law of a pmf, given as a formula. Intervals find where its mass is, as for a density. Most of that is tabled
// value by value. Where the formula changes by under 1 in 20,000 a step, a sum is an integral to 1e-10, by the
// Euler-Maclaurin formula, so a long stretch of that kind is held as a density.
import TinyQueue from 'tinyqueue';
import { Refusal, unlessRefused } from '../../diagnostics';
import { formatCount, formatNumber, formatStretch } from '../../format';
import { logSize, roughness } from '../../formula/enclosure';
import { magnitude } from '../../formula/ranges';
import { lazy } from '../../lazy';
import { clamp, logAdd, logSum, middle, sum } from '../../numerics/doubles';
import { DensityLaw } from '../density/densityLaw';
import { farCell, horizon } from '../density/ends';
import { NoMass, NotIntegrable, type Integrand } from '../density/integrand';
import { NEGLIGIBLE } from '../density/survey';
import { DiscreteLaw, type Part } from './discreteLaw';
import { gapsOf, joined, withFaintRuns, type Run } from './runs';

const SHORT = 32;
const LONG = 4096;
const GENTLE = 5e-5;
const MOST_VALUES = 1e6;
const MOST_SPLITS = 40_000;

const distanceOf = ({ from, to }: Run): number => Math.max(from, -to);

/** The point at which to cut a run of whole numbers: its first half ends there. */
export const middleWhole = (from: number, to: number): number => clamp(Math.floor(middle(from, to)), from, to - 1);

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
function search(g: Integrand, nearestFirst = false) {
  const values: [k: number, log: number][] = [];
  const gentle: Run[] = [];
  const open = new TinyQueue<Run & { bound: number; slope: number }>(
    [],
    (a, b) => (nearestFirst ? 0 : b.bound - a.bound) || distanceOf(a) - distanceOf(b),
  );
  let logMass = -Infinity;
  const add = (from: number, to: number): void => {
    if (from > to) return;
    const f = g.encloser.over(from, to);
    const isSmooth = to - from >= LONG && !f.singular && roughness(f) < 1e-13;
    const slope = isSmooth ? magnitude(f.logSlope) / (to - from) : Infinity;
    open.push({ from, to, slope, bound: from === to ? Infinity : logSize(f) + Math.log(to - from + 1) });
  };
  for (const k of [0, 1, -1, 2, 10]) if (k >= g.from && k <= g.to) logWeight(g, k);
  const [first, last] = [reachOf(g, -1), reachOf(g, 1)];
  add(first, Math.min(last, -1));
  add(Math.max(first, 0), last);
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
      gentle.push(run);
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
  return { values, gentle, unsettled: open.data.filter(({ bound }) => bound > logMass + NEGLIGIBLE), logMass };
}

/** Where large terms cancel, the bounds of far runs stay high, and can use up the search before it has seen the bulk. */
function searchBothWays(g: Integrand): ReturnType<typeof search> {
  const first = search(g);
  const isStarved = first.unsettled.some(
    (run) => distanceOf(run) < MOST_VALUES && g.rawLog(run.from) > first.logMass - 30,
  );
  const second = isStarved && first.values.length < MOST_VALUES ? search(g, true) : first;
  return second.logMass >= first.logMass && second.values.length < MOST_VALUES ? second : first;
}

export function pmfLaw(g: Integrand): DiscreteLaw {
  const { values, gentle, unsettled, logMass: logUnit } = searchBothWays(g);
  if (logUnit === -Infinity && unsettled.some(({ from }) => g.rawLog(from) > -Infinity))
    throw new Refusal(
      `the pmf is spread over too many values, which neither fit into a table of ${formatCount(MOST_VALUES)} nor change smoothly`,
    );
  if (logUnit === -Infinity)
    throw new NoMass(
      `the pmf has no mass: no whole number of ${formatStretch(g.from, g.to)} was found where it is not zero`,
    );
  const parts: Part[] = values.map(([at, log]) => ({ at, weight: Math.exp(log - logUnit) }));
  const warnings: string[] = [];
  const addStretch = (from: number, stretch?: DensityLaw): unknown =>
    stretch && parts.push({ at: from, weight: Math.exp(stretch.logMass - logUnit), stretch });
  for (const { from, to } of joined(gentle)) {
    const stretch = new DensityLaw(g.on(from - 0.5, to + 0.5));
    if (Math.max(stretch.survival(2 ** 53), stretch.cdf(-(2 ** 53))) * Math.exp(stretch.logMass - logUnit) > 1e-9) {
      warnings.push(
        'doubles cannot hold this law: some of its mass is on whole numbers past 2^53, which round to their neighbours',
      );
    }
    addStretch(from, stretch);
  }
  const doubt = Math.exp(logSum(unsettled.map(({ bound }) => bound)) - logUnit);
  if (doubt > 1e-9) {
    const stretches = joined(unsettled);
    for (const { from, to } of stretches.slice(0, 4))
      addStretch(
        from,
        unlessRefused(() => new DensityLaw(g.on(from - 0.5, to + 0.5))),
      );
    const share = doubt < 1 ? `up to ${formatNumber(doubt, 2)} of the mass` : 'mass';
    warnings.push(
      `the analysis could not settle ${g.name} in ${formatStretch(stretches[0].from, stretches[stretches.length - 1].to)}: ${share} may lie there, and the law is only approximate there`,
    );
  }
  const total = sum(parts.map(({ weight }) => weight));
  if (!(total > 0 && total < Infinity))
    throw new Refusal(`the pmf varies too wildly on ${formatStretch(g.from, g.to)} to be summed`);
  const heaviest = values.reduce((best, value) => (value[1] > best[1] ? value : best), values[0]);
  const noise = heaviest?.[1] > logUnit - 20 ? g.evaluator.at(heaviest[0]).roundingError() : 0;
  if (noise > 1e-7)
    warnings.push(
      `the formula loses precision to rounding: near ${g.place(heaviest[0])} it may be off by ${formatNumber(noise, 1)} of its value`,
    );

  const covered = (): Run[] =>
    parts.map(({ at, stretch }) => ({ from: at, to: stretch ? stretch.support[1] - 0.5 : at }));
  const leftOut = lazy(() => gapsOf(g, joined(covered())));
  const law: DiscreteLaw = new DiscreteLaw(parts, {
    logUnit,
    support: [g.from, g.to],
    warnings: [...new Set(warnings)],
    expect: (statistic, fromTable) => withFaintRuns(g, law.logMass, leftOut(), statistic, fromTable),
    isEndless: () => g.to === Infinity && [1e15, 1e15 + 1].some((k) => g.rawLog(k) > -Infinity),
  });
  return law;
}
