// 95% intervals.
import { familyNamed } from '../families';
import type { Family } from '../families/family';
import { closedMembersOf } from '../language/members/laws';
import { normalQuantile } from '../numerics/special';

export type Interval = [from: number, to: number];

/** The chance of missing on each side. */
const TAIL = 0.025;
export const Z = -normalQuantile(TAIL);
/** A Poisson count with a greater mean than this, 3.69, is 0 less often than TAIL. */
export const UNSEEN = -Math.log(TAIL);

const quantileOf = (name: string, parameters: number[], isUpper: boolean): number =>
  closedMembersOf(familyNamed(name) as Family)?.(parameters)?.inverse(TAIL, isUpper) ?? NaN;

/** Past 1,000 degrees of freedom, the first term of Fisher's expansion is right to 3e-6. */
export const studentsT = (df: number): number =>
  df > 1000 ? Z + (Z ** 3 + Z) / (4 * df) : quantileOf('StudentT', [df], true);

/** From so many of the rarer outcome on, Wilson's interval is within 2% of the exact one's width. */
const MANY = 1000;

/** Of a probability, after Clopper and Pearson (1934). */
export function binomialInterval(hits: number, trials: number): Interval {
  if (hits > trials / 2) {
    const [from, to] = binomialInterval(trials - hits, trials);
    return [1 - to, 1 - from];
  }
  if (hits === 0) return [0, -Math.expm1(-UNSEEN / trials)];
  if (hits < MANY && trials < 1e7)
    return [quantileOf('Beta', [hits, trials - hits + 1], false), quantileOf('Beta', [hits + 1, trials - hits], true)];
  if (hits < MANY) return [quantileOf('Gamma', [hits, trials], false), quantileOf('Gamma', [hits + 1, trials], true)];
  const half = Z * Math.sqrt((hits * (trials - hits)) / trials + Z ** 2 / 4);
  return [-half, half].map((side) => (hits + Z ** 2 / 2 + side) / (trials + Z ** 2)) as Interval;
}

/**
 * How many standard errors an interval reaches below and above a mean. `skewness` is that of the mean itself. On the side
 * of a long tail, Student's interval is lengthened by the cubic transformation of Hall (1992) and Willink (2005).
 */
export function reachesOf(df: number, skewness: number): Interval {
  const t = studentsT(df);
  const a = skewness / 6;
  if (!(Math.abs(a) > 1e-6)) return [t, t];
  const inverse = (r: number): number => (Math.cbrt(1 + 6 * a * (r - a)) - 1) / (2 * a);
  return [Math.max(t, inverse(t)), Math.max(t, -inverse(-t))];
}
