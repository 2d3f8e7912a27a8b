// Holds the states of chains against the true law, with allowance for their dependence.
import { LIMITS } from '../../base/limits';
import { massBetween, type Law } from '../../laws/common/law';
import { countBelow, countUpTo, evenPoints, partialSums, roundest, sum } from '../../numerics/doubles';
import { minimize } from '../../numerics/minimize';
import { boundary } from '../../numerics/roots';
import { incompleteBeta } from '../../numerics/special';
import { dependenceOf } from '../../statistics/chains';
import { FALSE_ALARM_RATE, type Fit } from '../../statistics/chiSquare';
import { joined } from '../../statistics/convergence';

/** A stretch of the law in which no state fell. */
export interface Missed {
  from: number;
  to: number;
  mass: number;
  /** The highest point of the law, if it lies inside. */
  mode?: number;
  /** Left out if all the chains missed it. Otherwise each missed something, and this is the one that is meant, from 1. */
  chain?: number;
}

/** The share of the states that are at most `at`, where it is further from the law's than their dependence allows. */
export interface Misplaced {
  at: number;
  seen: number;
  mass: number;
}

export interface Judged {
  fit: Fit;
  missed?: Missed;
  misplaced?: Misplaced;
  /** Of a pass: a probability that the chains get wrong by less than this could hide. */
  blindSpot?: number;
  /** The states that are far enough apart to be nearly independent. */
  independent: number;
}

/** With fewer, the stride itself is a guess. */
const FEWEST_FOR_A_MISS = 30;
/** How the false alarms are shared out. That of a miss is spread over every stretch between two cuts. */
const ALARMS = { miss: 0.05, shares: 0.25, fit: 0.7 };
/** The shares are tested at the cuts nearest to these probabilities. */
const LEVELS = [0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95];
/** A smaller stretch is left to the chi-square test, since a sound chain may take long to reach a far tail. */
const LEAST_MISSED = 0.005;

export const UNTESTED: Fit = { verdict: 'untested', statistic: 0, degreesOfFreedom: 0, p: 1 };

interface Spaced {
  sorted: Float64Array;
  thinned: Float64Array;
}

function spacedOut(values: Float64Array): Spaced {
  const sorted = values.slice().sort();
  const isStill = !(sorted[0] < sorted[sorted.length - 1]);
  const stride = isStill ? values.length : dependenceOf({ values, sorted }).stride;
  return {
    sorted,
    thinned: new Float64Array(Math.floor(values.length / stride) || 0).map((_, i) => values[(i + 1) * stride - 1]),
  };
}

/** The run of empty bins with the most mass. */
function emptiest(cuts: number[], counts: number[], probabilities: number[]): Missed | undefined {
  const edges = [-Infinity, ...cuts, Infinity];
  const runs: Missed[] = [];
  counts.forEach((count, i) => {
    if (count > 0) return;
    if (counts[i - 1] !== 0) runs.push({ from: edges[i], to: NaN, mass: 0 });
    const run = runs[runs.length - 1];
    run.to = edges[i + 1];
    run.mass += probabilities[i];
  });
  return runs.filter(({ mass }) => mass > LEAST_MISSED).sort((a, b) => b.mass - a.mass)[0];
}

/** The stretch reaches on to the nearest states. It holds a mode if the law rises from both of those. */
function withMode(missed: Missed, law: Law, sorted: Float64Array, quantile: (p: number) => number): Missed {
  const from = sorted[countUpTo(sorted, missed.from) - 1] ?? -Infinity;
  const to = sorted[countBelow(sorted, missed.to)] ?? Infinity;
  const heightAt = (x: number): number => (Number.isFinite(x) ? law.massAt(x) || law.pdf(x) : 0);
  const places = evenPoints(law.cdf(from), law.cdf(to), 50)
    .slice(1, -1)
    .map(quantile)
    .filter((x) => x > from && x < to);
  const heights = places.map(heightAt);
  const best = heights.indexOf(Math.max(...heights));
  if (!(heights[best] > 1.5 * Math.max(heightAt(from), heightAt(to)))) return missed;
  const [left, right] = [places[best - 1] ?? places[best], places[best + 1] ?? places[best]];
  const isAtom = law.massAt(places[best]) > 0;
  const peak = isAtom ? places[best] : minimize((x) => -law.pdf(x), left, right, 1e-3, places[best]);
  const near = isAtom ? 0 : (right - left) / 4;
  return {
    ...missed,
    mass: massBetween(law, from, to) - (to < Infinity ? law.massAt(to) : 0),
    mode: Math.abs(peak) <= near ? 0 : roundest(peak, (x) => Math.abs(x - peak) <= near),
  };
}

interface Evidence {
  law: Law;
  /** Of the law, or close to it. */
  quantile(p: number): number;
  /** The kept states of each chain. */
  chains: Float64Array[];
  effectiveDraws: number;
  rHat: number;
  /** The share of the trajectories that diverged. */
  diverged: number;
  /** For each batch of each chain, the counts of all its states between the cuts; and the probabilities of those bins. */
  cuts: number[];
  batches: number[][][];
  probabilities: number[];
  /** The test of independent draws. */
  test(values: Float64Array): Fit;
}

const totalOf = (counts: number[][]): number[] => counts[0].map((_, bin) => sum(counts.map((own) => own[bin])));

/**
 * Thinning for the slowest tail throws away most of what the bulk can tell. So a few shares are also tested on all the
 * states, by Student's t on batch means. A chain that has lingered in a tail less than it should also shows too little
 * variance there, so the variance is raised as a binomial one would be, and to what the effective number implies.
 */
function sharesOf({
  cuts,
  batches,
  probabilities,
  effectiveDraws,
}: Evidence): (Misplaced & { p: number; reach: number })[] {
  const below = [...partialSums(probabilities).subarray(1, -1)];
  const nearest = (level: number): number =>
    below.reduce((best, p, i) => (Math.abs(p - level) < Math.abs(below[best] - level) ? i : best), 0);
  const places = [...new Set(LEVELS.map(nearest))].filter((i) => below[i] > 0.02 && below[i] < 0.98);
  const all = batches.flat();
  const df = all.length - 1;
  const tailOf = (t: number): number => places.length * incompleteBeta(df / (df + t * t), df / 2, 0.5);
  const [, critical] = boundary((t) => tailOf(t) < ALARMS.shares * FALSE_ALARM_RATE, 0, 100);
  return places.map((i) => {
    const mass = below[i];
    const shares = all.map((counts) => sum(counts.slice(0, i + 1)) / sum(counts));
    const seen = sum(shares) / shares.length;
    const variance = sum(shares.map((share) => (share - seen) ** 2)) / df / shares.length;
    const raised = variance * Math.max(1, (mass * (1 - mass)) / (seen * (1 - seen))) || 0;
    const error = Math.sqrt(Math.max(raised, (mass * (1 - mass)) / Math.min(effectiveDraws, sum(all.flat()))));
    return { at: cuts[i], seen, mass, p: tailOf((seen - mass) / error) / ALARMS.shares, reach: critical * error };
  });
}

export function judgeChains(evidence: Evidence): Judged {
  const { law, quantile, chains, effectiveDraws, cuts, probabilities, test } = evidence;
  const counts = evidence.batches.map(totalOf);
  const all = spacedOut(joined(chains));
  const independent = all.thinned.length;
  const chanceOf = ({ mass }: Missed, { thinned }: Spaced): number =>
    thinned.length < FEWEST_FOR_A_MISS ? 1 : (cuts.length * (1 - Math.min(1, mass)) ** thinned.length) / ALARMS.miss;
  const failed = (missed: Missed, states: Spaced): Judged => ({
    fit: { ...UNTESTED, verdict: 'fail', p: chanceOf(missed, states) },
    missed: withMode(missed, law, states.sorted, quantile),
    independent,
  });

  const ofAll = emptiest(cuts, totalOf(counts), probabilities);
  if (ofAll && chanceOf(ofAll, all) < FALSE_ALARM_RATE) return failed(ofAll, all);
  // Chains that are stuck in different modes may fill the histogram between them.
  const ofEach = counts.map((own) => emptiest(cuts, own, probabilities));
  if (ofEach.every((missed) => missed !== undefined)) {
    const each = chains.map(spacedOut);
    if (ofEach.every((missed, i) => chanceOf(missed, each[i]) < FALSE_ALARM_RATE))
      return failed({ ...ofEach[0], chain: 1 }, each[0]);
  }
  if (!(effectiveDraws >= LIMITS.fewestEffective && evidence.rHat <= LIMITS.largestRHat))
    return { fit: UNTESTED, independent };
  const shares = sharesOf(evidence).sort((a, b) => a.p - b.p);
  if (shares[0]?.p < FALSE_ALARM_RATE) {
    const [{ at, seen, mass, p }] = shares;
    return { fit: { ...UNTESTED, verdict: 'fail', p }, misplaced: { at, seen, mass }, independent };
  }
  const fit = independent < LIMITS.fewestIndependent ? UNTESTED : test(all.thinned);
  if (fit.verdict === 'untested') return { fit, independent };
  if (fit.p < ALARMS.fit * FALSE_ALARM_RATE) return { fit, independent };
  if (evidence.diverged > LIMITS.mostDiverged) return { fit: UNTESTED, independent };
  const blindSpot = shares.length > 0 ? Math.max(...shares.map(({ reach }) => reach)) : undefined;
  return { fit: { ...fit, verdict: 'pass' }, blindSpot, independent };
}
