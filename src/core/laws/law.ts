export interface Atom {
  at: number;
  mass: number;
}

/** Null where a moment does not exist, and undefined where it could not be worked out. */
export interface Moments {
  mean?: number | null;
  variance?: number | null;
}

/** What is true of one variable. */
export interface Law {
  readonly support: readonly [number, number];
  /** Where the numbers below may be off, or doubles cannot hold the law. */
  readonly warnings: readonly string[];
  /** The density of the continuous part. */
  pdf(x: number): number;
  /** P(X <= x) */
  cdf(x: number): number;
  /** P(X > x) */
  survival(x: number): number;
  /** The least x with P(X <= x) >= p. */
  quantile(p: number): number;
  /** The least x with P(X > x) <= q. */
  upperQuantile(q: number): number;
  moments(): Moments;
}

/** P(from < X <= to), from the side on which it keeps its digits. */
export function massBetween(law: Law, from: number, to: number): number {
  const below = law.cdf(to);
  return Math.max(0, below < 0.5 ? below - law.cdf(from) : law.survival(from) - law.survival(to));
}
