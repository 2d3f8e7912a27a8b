// The mean and variance of any law, with their errors.
import { Evaluator } from '../../formula/evaluate';
import { variable } from '../../functions/tree';
import { clamp } from '../../numerics/doubles';
import { centralPower, type Expected, type Law, type Moment, type Moments, type Statistic } from './law';

/** A moment is given as a plain number only if it is sure to be right to this share of the law's spread. */
const MOMENT_TOLERANCE = 1e-5;

/** The relative error of an integral or sum that the analysis of a formula has settled without a warning. */
const ANALYSIS_ERROR = 1e-11;

/** `expect` gives the mean of (X - centre)^order. The mean is taken about the median, so that a law far from zero keeps its digits. */
export function momentsAbout(median: number, expect: (centre: number, order: number) => Moment): Moments {
  const offset = expect(median, 1);
  if (!offset) return { mean: offset, variance: offset };
  const mean = { value: median + offset.value, error: offset.error };
  const variance = expect(mean.value, 2);
  return { mean, variance: variance && { value: variance.value, error: variance.error + mean.error ** 2 } };
}

/** By the analysis of a formula, if the law has one behind it. Positive and negative parts may have cancelled in it. */
export function meanByFormula(law: Law, statistic: Statistic): Moment {
  const value = law.expect?.(statistic);
  if (typeof value !== 'number') return value;
  const h = new Evaluator(statistic(variable('x')), ['x']);
  const size = Math.max(Math.abs(value), ...[0.25, 0.75].map((p) => Math.abs(h.at(law.quantile(p)).value()) || 0));
  return Number.isFinite(size) ? { value, error: Math.max(ANALYSIS_ERROR, law.error ?? 0) * size } : undefined;
}

export const boundedMomentsOf = (law: Law): Moments =>
  law.moments?.() ??
  momentsAbout(law.quantile(0.5), (centre, order) => meanByFormula(law, centralPower(centre, order)));

/** A law that is warned of as inexact has moments that are as good as it is, if that leaves them two digits. */
export const momentToleranceOf = ({ error = 0 }: Law): number => clamp(30 * error, MOMENT_TOLERANCE, 0.05);

/** The value, if its error is within a share of its own size or of `scale`. One that cannot be told from zero is zero. */
export function ifAccurate(moment: Moment, scale = 0, share = MOMENT_TOLERANCE): Expected {
  if (!moment) return moment;
  const { value, error } = moment;
  if (!(error <= share * Math.max(Math.abs(value), scale))) return undefined;
  return Math.abs(value) <= error ? 0 : value;
}

/** Those that are accurate enough to be given. */
export function momentsOf(law: Law, { mean, variance } = boundedMomentsOf(law)): Moments<Expected> {
  const share = momentToleranceOf(law);
  const given = ifAccurate(variance, 0, share);
  return {
    mean: ifAccurate(mean, given ? Math.sqrt(given) : law.quantile(0.75) - law.quantile(0.25), share),
    variance: given,
  };
}
