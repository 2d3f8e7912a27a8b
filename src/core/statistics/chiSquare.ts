import { sum } from '../numerics/doubles';
import { gammaTails } from '../numerics/incompleteGamma';

export interface Fit {
  verdict: 'pass' | 'fail' | 'untested';
  statistic: number;
  degreesOfFreedom: number;
  p: number;
}

/** A sound sampler fails this often. */
export const FALSE_ALARM_RATE = 0.001;
/** With fewer draws expected in a bin, the chi-square law is a poor guide at that rate. */
const FEWEST_EXPECTED = 20;

/** Where to cut: into equal shares, and into tenths of the outermost share for as far as the draws reach. */
export function testProbabilities(draws: number): number[] {
  const bins = Math.min(100, Math.floor(draws / (1.25 * FEWEST_EXPECTED)));
  const cuts = Array.from({ length: Math.max(0, bins - 1) }, (_, i) => (i + 1) / bins);
  for (let p = 1e-3; draws * p >= 2 * FEWEST_EXPECTED; p /= 10) cuts.push(p, 1 - p);
  return cuts.sort((a, b) => a - b);
}

/** Pearson's test. Sparse bins join their neighbours, but a draw where none can be fails outright. */
export function chiSquare(counts: number[], probabilities: number[]): Fit {
  const draws = sum(counts);
  const groups: { count: number; mean: number }[] = [];
  counts.forEach((count, i) => {
    const last = groups.at(-1);
    const mean = draws * probabilities[i];
    if (last && last.mean < FEWEST_EXPECTED) Object.assign(last, { count: last.count + count, mean: last.mean + mean });
    else groups.push({ count, mean });
  });
  const [rest] = groups.length > 1 && groups[groups.length - 1].mean < FEWEST_EXPECTED ? groups.splice(-1) : [];
  if (rest) {
    groups[groups.length - 1].count += rest.count;
    groups[groups.length - 1].mean += rest.mean;
  }
  const degreesOfFreedom = groups.length - 1;
  const statistic = sum(groups.map(({ count, mean }) => (count - mean) ** 2 / mean));
  if (counts.some((count, i) => count > 0 && probabilities[i] === 0))
    return { verdict: 'fail', statistic, degreesOfFreedom, p: 0 };
  if (degreesOfFreedom < 1) return { verdict: 'untested', statistic: 0, degreesOfFreedom: 0, p: 1 };
  const [, p] = gammaTails(statistic / 2, degreesOfFreedom / 2);
  return { verdict: p < FALSE_ALARM_RATE ? 'fail' : 'pass', statistic, degreesOfFreedom, p };
}
