// How far the subject's law is from the one that `compare` names.
import { formatBound, formatNumber } from '../base/format';
import type { Sampler } from '../kernel/sampler';
import type { Claim } from '../language/model';
import { TABULATED_TOLERANCE } from '../laws/common/accuracy';
import type { Law } from '../laws/common/law';
import { countUpTo, evenPoints, roundingInterval } from '../numerics/doubles';
import type { Plan } from '../sampling/plan';
import type { Program } from '../sampling/program';
import { dkwBand, kolmogorovDistance } from '../statistics/distance';
import { firstDraws } from '../statistics/pilot';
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

/** The draws' CDF is held against the other at so many of them, so it may pass the largest gap by 1/PLACES. */
const PLACES = 2000;

/** Each place is tried from both sides, since it may be an atom. */
function distanceOfDraws(sorted: Float64Array, other: Law): number {
  const places = evenPoints(0, sorted.length - 1, PLACES).map((i) => sorted[Math.round(i)]);
  const gapAt = (x: number): number => Math.abs(countUpTo(sorted, x) / sorted.length - other.cdf(x));
  return Math.max(...[...new Set(places)].flatMap(roundingInterval).map(gapAt));
}

/** Where the true law is out of reach, so many draws stand in for it, with the noise that they have 19 times in 20. */
export function comparisonsInWords(plan: Plan, sampler: Sampler, draws: number, seed: number): string[] {
  const { program } = plan;
  const { law, isPending } = plan.truth();
  return (isPending ? [] : comparisonsOf(program)).map((claim) => {
    const other = claimedLaw(claim, program).law;
    const head = `Kolmogorov distance from ${nameOfClaim(claim, program)}`;
    if (law) return `${head}: ${distanceInWords(law, other)}`;
    const values = firstDraws(sampler, draws, seed);
    const noise = formatNumber(dkwBand(draws, 0.05) + 1 / PLACES, 2);
    return `${head}: about ${formatNumber(distanceOfDraws(values.sort(), other), 3)} by the draws, whose own noise may reach ${noise}`;
  });
}
