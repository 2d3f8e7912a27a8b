// Holds the states of chains against the true law, with allowance for their dependence.
import { LIMITS } from '../../base/limits';
import { massBetween, type Law } from '../../laws/common/law';
import { countBelow, countUpTo, evenPoints, roundest, sum } from '../../numerics/doubles';
import { minimize } from '../../numerics/minimize';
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

export interface Judged {
  fit: Fit;
  missed?: Missed;
  /** The states that are far enough apart to be nearly independent. */
  independent: number;
}

/** With fewer, the stride itself is a guess. */
const FEWEST_FOR_A_MISS = 30;
/** The test of a miss gets this share of the false alarms. It is spread over every stretch between two cuts. */
const SHARE_OF_MISS = 0.1;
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
  return { sorted, thinned: new Float64Array(Math.floor(values.length / stride) || 0).map((_, i) => values[(i + 1) * stride - 1]) };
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

export interface Evidence {
  law: Law;
  /** Of the law, or close to it. */
  quantile(p: number): number;
  /** The kept states of each chain. */
  chains: Float64Array[];
  effectiveDraws: number;
  /** For each chain, the counts of all its states between the cuts; and the probabilities of those bins. */
  cuts: number[];
  counts: number[][];
  probabilities: number[];
  /** The test of independent draws. */
  test(values: Float64Array): Fit;
}

export function judgeChains({ law, quantile, chains, effectiveDraws, cuts, counts, probabilities, test }: Evidence): Judged {
  const all = spacedOut(joined(chains));
  const independent = all.thinned.length;
  const chanceOf = ({ mass }: Missed, { thinned }: Spaced): number =>
    thinned.length < FEWEST_FOR_A_MISS ? 1 : (cuts.length * (1 - Math.min(1, mass)) ** thinned.length) / SHARE_OF_MISS;
  const failed = (missed: Missed, states: Spaced): Judged => ({
    fit: { ...UNTESTED, verdict: 'fail', p: chanceOf(missed, states) },
    missed: withMode(missed, law, states.sorted, quantile),
    independent,
  });

  const pooled = counts[0].map((_, bin) => sum(counts.map((own) => own[bin])));
  const ofAll = emptiest(cuts, pooled, probabilities);
  if (ofAll && chanceOf(ofAll, all) < FALSE_ALARM_RATE) return failed(ofAll, all);
  // Chains that are stuck in different modes may fill the histogram between them.
  const ofEach = counts.map((own) => emptiest(cuts, own, probabilities));
  if (ofEach.every((missed) => missed !== undefined)) {
    const each = chains.map(spacedOut);
    if (ofEach.every((missed, i) => chanceOf(missed, each[i]) < FALSE_ALARM_RATE)) return failed({ ...ofEach[0], chain: 1 }, each[0]);
  }
  if (independent < LIMITS.fewestIndependent || !(effectiveDraws >= LIMITS.fewestEffective)) return { fit: UNTESTED, independent };
  return { fit: test(all.thinned), independent };
}
