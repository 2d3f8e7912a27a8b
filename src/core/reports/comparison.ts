// How far the subject's law is from the one that `compare` names.
import { formatBound, formatNumber } from '../base/format';
import type { Claim } from '../language/model';
import { TABULATED_TOLERANCE } from '../laws/common/accuracy';
import type { Law } from '../laws/common/law';
import { roundingInterval } from '../numerics/doubles';
import type { Histogram } from '../pictures/histogram';
import type { Plan } from '../sampling/plan';
import type { Program } from '../sampling/program';
import { dkwBand, kolmogorovDistance } from '../statistics/distance';
import { claimedLaw, claimsOf } from './claims';

/** More would not fit a legend in a narrow panel. */
const LONGEST_NAME = 40;

/** The claimed law as it was typed. */
export function nameOfClaim({ distribution: { span } }: Claim, { model }: Program): string {
  const typed = model.text.slice(span.start, span.end).replace(/\s+/g, ' ');
  return typed.length > LONGEST_NAME ? `${typed.slice(0, LONGEST_NAME - 1)}…` : typed;
}

export const comparisonsOf = (program: Program): Claim[] =>
  claimsOf(program).filter(({ kind, target }) => kind === 'compare' && target.name === program.subject);

/** A distance within the error of the two CDFs is not told from zero. */
export function distanceInWords(law: Law, other: Law): string {
  const { value } = kolmogorovDistance(law, other);
  const error = Math.max(TABULATED_TOLERANCE, (law.error ?? 0) + (other.error ?? 0));
  if (value <= error) return `under ${formatBound(2 * error)}`;
  return formatNumber(value, value > 1000 * error ? 3 : 1);
}

/** At the ends of the bins and on both sides of each stem. */
function distanceOfDraws({ bins, stems, outside, draws }: Histogram, other: Law): number {
  const countUpTo = (x: number): number =>
    [...bins, ...stems].reduce((total, { to, count }) => total + (to <= x ? count : 0), outside[0]);
  const places = [...bins.map(({ to }) => to), ...(bins.length ? [] : stems).flatMap(({ to }) => roundingInterval(to))];
  return Math.max(0, ...places.map((x) => Math.abs(countUpTo(x) / draws - other.cdf(x))));
}

/** Where the true law is out of reach, the draws stand in for it, with the noise that they have 19 times in 20. */
export function comparisonsInWords(plan: Plan, histogram: Histogram): string[] {
  const { program } = plan;
  const { law, isPending } = plan.truth();
  return (isPending ? [] : comparisonsOf(program)).map((claim) => {
    const other = claimedLaw(claim, program).law;
    const head = `Kolmogorov distance from ${nameOfClaim(claim, program)}`;
    if (law) return `${head}: ${distanceInWords(law, other)}`;
    const noise = formatNumber(dkwBand(histogram.draws, 0.05), 2);
    return `${head}: about ${formatNumber(distanceOfDraws(histogram, other), 2)} by the draws, whose own noise may reach ${noise}`;
  });
}
