// Whether a sum has an error bar. The central limit theorem needs a finite variance, and many draws that share in it.
import { formatCount, formatNumber } from '../base/format';
import { sum } from '../numerics/doubles';
import { paretoShape } from '../statistics/tailFit';
import type { Circumstances } from './estimate';
import type { Moments } from './summaries/moments';
import { MOST_EXTREMES, outermost, type TermsPlan } from './summaries/terms';

/** Of the leading term. Third and fourth powers are summed over its extremes alone, which hold them whenever they matter. */
interface Tail {
  count: number;
  /** How many draws share in the variance: (Σd²)²/Σd⁴. */
  sharing: number;
  /** Of the variance, after Satterthwaite (1946). */
  df: number;
  /** Of the mean. */
  skewness: number;
  range: number;
  /** Pareto's k. */
  shape?: number;
}

export function tailOf(
  extremes: number[],
  { count, means: [mean], products }: Moments,
  { usual = [0, 0] }: TermsPlan,
): Tail {
  const median = usual[0] / 2 + usual[1] / 2;
  const furthest = outermost(extremes, median, MOST_EXTREMES);
  const scaled = furthest.map((term) => (term - mean) / Math.sqrt(products[0][0]));
  const sharing = Math.min(count, 1 / sum(scaled.map((d) => d ** 4)));
  const distances = furthest
    .slice(-Math.ceil(Math.min(count / 5, 3 * Math.sqrt(count))))
    .map((term) => Math.abs(term - median));
  return {
    count,
    sharing,
    df: (2 * sharing) / (1 - sharing / count),
    skewness: sum(scaled.map((d) => d ** 3)),
    range: Math.max(usual[1], ...furthest) - Math.min(usual[0], ...furthest),
    shape: paretoShape(distances),
  };
}

/** From 1/2 on, the variance is infinite. From 0.7 on, no run of a practical length finds even a finite one (Vehtari et al. 2024). */
const HEAVY_SHAPE = { unknown: 0.5, finite: 0.7 };
/** Where the variance is infinite, a handful of draws hold most of it at any N. With this many, a high k is a quirk of the fit. */
const MANY_SHARING = 30;
/** With fewer than this, one draw holds over half of the variance. Under 30 draws, that happens to any law. */
const [FEWEST_SHARING, FEWEST_JUDGED] = [2.5, 30];
/** The draws may show so many times less variance than the true law has. */
const MOST_UNSEEN = 10;

/** Why no error bar can be trusted, if none can. `seen` is the variance of the leading term in the draws. */
export function doubtAbout(
  { count, sharing, shape = -Infinity }: Tail,
  seen: number,
  known: Circumstances,
  effectiveDraws?: number,
): string | undefined {
  const { termVariance, hasHeavyWeights } = known;
  const isWeighted = effectiveDraws !== undefined;
  const terms = isWeighted ? 'the weighted values' : 'the values that are averaged';
  const ending = isWeighted
    ? `, so there is no error bar. The effective number of weights is ${formatCount(effectiveDraws)} of ${formatCount(count)}; the proposal needs more mass wherever the target counts`
    : ', so there is no error bar';
  if (hasHeavyWeights && typeof termVariance !== 'number') return `the weights have an infinite variance${ending}`;
  if (termVariance === null) return `${terms} have an infinite variance${ending}`;
  if (shape > HEAVY_SHAPE[termVariance === undefined ? 'unknown' : 'finite'] && sharing < MANY_SHARING)
    return `a few draws carry the sum: ${terms} have a tail like that of an infinite variance (Pareto k = ${formatNumber(shape, 2)})${ending}`;
  if (sharing < FEWEST_SHARING && count >= FEWEST_JUDGED)
    return `a few draws carry the sum, and one or two hold most of its variance${ending}`;
  if (termVariance !== undefined && termVariance > MOST_UNSEEN * seen && seen > 0)
    return `most of the true variance of ${terms} lies where no draw has fallen${ending}`;
  return undefined;
}
