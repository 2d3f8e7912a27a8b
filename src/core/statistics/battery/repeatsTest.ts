// The test of repeated values, and what can be said of where they come from.
import { formatCount, formatNumber, plural } from '../../base/format';
import { evenPoints } from '../../numerics/doubles';
import { gammaTails } from '../../numerics/incompleteGamma';
import type { Test, TestInput } from './test';

/** A gap lies this near to a whole number of steps one time in five by chance, and so many gaps never do. */
const NEAR_WHOLE = 0.1;
const FEWEST_GAPS = 10;
const MOST_GAPS = 100;
/** A CDF in doubles cannot show a finer grid. */
const MOST_BITS = 44;

/** Pairs of neighbouring values that differ, from the middle 80% of the draws. */
function neighbours(sorted: Float64Array): [number, number][] {
  const pairs = new Map<number, number>();
  let next = 0;
  for (const rank of evenPoints(0.1 * sorted.length, 0.9 * sorted.length, MOST_GAPS).map(Math.floor)) {
    next = Math.max(next, rank);
    while (sorted[next] === sorted[rank]) next++;
    if (next < sorted.length) pairs.set(sorted[rank], sorted[next]);
  }
  return [...pairs];
}

const areMultiples = (gaps: number[], step: number): boolean =>
  gaps.length >= FEWEST_GAPS &&
  gaps.every((gap) => gap > step / 2 && Math.abs(gap / step - Math.round(gap / step)) < NEAR_WHOLE);

/** The step of a grid that the values lie on, if it is coarser than their last digit. */
export function gridStepOf({ sorted, law, precision }: TestInput): number | undefined {
  const pairs = neighbours(sorted);
  const gaps = pairs.map(([from, to]) => to - from);
  const step = Math.min(...gaps);
  const widest = Math.max(
    ...pairs
      .flat()
      .map(precision.cellOf)
      .map(([from, to]) => to - from),
  );
  return !law.lattice && law.atoms().length === 0 && step > 1.5 * widest && areMultiples(gaps, step) ? step : undefined;
}

/** A grid is named only if the values lie on it. The count of repeats alone cannot tell what made them. */
function patternOf({ values, sorted, law }: TestInput, repeats: number): string {
  let successive = 0;
  for (let i = 1; i < values.length; i++) if (values[i] === values[i - 1]) successive++;
  if (successive > 0.9 * repeats && successive < values.length - 1) return '; they repeat the draw just before';
  const masses = neighbours(sorted).map(([from, to]) => law.cdf(to) - law.cdf(from));
  // n draws among 2^b values have about n²/2^(b+1) repeats, unless they use them all.
  const mostBits = Math.min(MOST_BITS, Math.log2(sorted.length ** 2 / repeats) + 2);
  for (let bits = Math.ceil(Math.log2(sorted.length - repeats)); bits <= mostBits; bits++)
    if (areMultiples(masses, 2 ** -bits)) return `, as if the uniforms had only ${bits} bits`;
  return repeats < sorted.length / 3 ? '' : `, with only ${formatCount(sorted.length - repeats)} different ones`;
}

/** Ties are about Poisson. Their mean is tripled, since a value may have been rounded more than once. */
export const REPEATS: Test = {
  name: 'repeated values',
  run(input) {
    const { law, sorted, cells, expectedTies } = input;
    if (law.lattice) return undefined;
    let repeats = 0;
    for (let i = 1; i < sorted.length; i++) {
      if (sorted[i] === sorted[i - 1] && !cells.allowsTies(cells.of(sorted[i]))) repeats++;
    }
    const expected = expectedTies < 0.01 ? 'none was' : `about ${formatNumber(expectedTies, 2)} were`;
    const count = `${plural(repeats, 'draw')} ${repeats === 1 ? 'repeats' : 'repeat'} an earlier value`;
    return {
      p: repeats ? gammaTails(3 * expectedTies, repeats)[0] : 1,
      explain: () => ({ message: `${count}, where ${expected} expected${patternOf(input, repeats)}` }),
    };
  },
};
