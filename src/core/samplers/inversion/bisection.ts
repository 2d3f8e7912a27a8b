// The baseline: solve F(x) = u by halving, with no table.
import type { Law } from '../../laws/common/law';
import { middle } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';

/** Of x's own size. The error in u is held to a hundred times this, which is that of the inversion table. */
const TOLERANCE = 1e-12;

export function inverseByBisection(law: Law): (u: number) => number {
  // The generator gives no u nearer to 0 or 1 than 2^-53.
  const [lowest, highest] = [law.quantile(2 ** -54), law.upperQuantile(2 ** -54)];
  const isNarrow = (low: number, high: number, x: number): boolean =>
    high - low <= TOLERANCE * Math.abs(x) && law.cdf(high) - law.cdf(low) <= 100 * TOLERANCE;
  return (u) => {
    // The upper half is solved on 1 - F, which keeps its digits in the tail.
    const reached = u < 0.5 ? (x: number) => law.cdf(x) >= u : (x: number) => law.survival(x) <= 1 - u;
    const [low, high] = boundary(reached, lowest, highest, isNarrow);
    const x = middle(low, high);
    return x > low && x < high ? x : Math.min(high, Number.MAX_VALUE);
  };
}
