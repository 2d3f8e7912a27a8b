// The baseline: solve F(x) = u by halving, with no table.
import { DensityLaw } from '../laws/density/densityLaw';
import type { Law } from '../laws/law';
import { middle } from '../numerics/doubles';
import { invertingBy } from './inversion/byFunction';
import type { Method } from './method';

const TOLERANCE = 1e-12;

/** Holds the solution for every u that the generator can give. */
const bracketOf = (law: Law): [number, number] => [law.quantile(2 ** -54), law.upperQuantile(2 ** -54)];

/** Halves in the ordering of doubles until the bracket is within TOLERANCE of x's own size. */
export function bisect(law: Law, u: number, [low, high] = bracketOf(law)): number {
  // The upper half is solved on 1 - F, which keeps its digits in the tail.
  const isBelow = u < 0.5 ? (x: number) => law.cdf(x) < u : (x: number) => law.survival(x) > 1 - u;
  for (;;) {
    const x = middle(low, high);
    if (!(x > low && x < high)) return Math.min(high, Number.MAX_VALUE);
    if (high - low <= TOLERANCE * Math.abs(x) && law.cdf(high) - law.cdf(low) <= 100 * TOLERANCE) return x;
    if (isBelow(x)) low = x;
    else high = x;
  }
}

export const BISECTION: Method = {
  name: 'bisection',
  label: 'Bisection',
  detail: 'The inverse CDF, by search: slow, and plain.',
  builder(law) {
    if (!(law instanceof DensityLaw)) return undefined;
    return () => {
      const bracket = bracketOf(law);
      return invertingBy(law, (u) => bisect(law, u, bracket));
    };
  },
};
