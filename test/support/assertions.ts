// Assertions on numbers and on draws. They use nothing from src, so a fault there cannot excuse itself.
import { expect } from 'vitest';

/** `expectCounts` and `expectFit` fail a sound sampler at most about this often. */
const FALSE_ALARM = 1e-6;
/** The usual rule for the χ² approximation asks for 5. A test this far in its tail needs more. */
const FEWEST_EXPECTED = 20;

const sum = (values) => values.reduce((a, b) => a + b, 0);
const xLogRatio = (count, mean) => (count === 0 ? 0 : count * Math.log(count / mean));

/** P(χ² > x) as a finite sum, which exists for even degrees of freedom. Odd ones are rounded up, to the safe side. */
export function chiSquareTail(x, degreesOfFreedom) {
  let [logTerm, total] = [-x / 2, 0];
  for (let k = 1; k <= Math.ceil(degreesOfFreedom / 2); k++) {
    total += Math.exp(logTerm);
    logTerm += Math.log(x / 2 / k);
  }
  return total;
}

/** Chernoff's bound on the chance that a binomial count strays this far to either side. It holds for any mean. */
const strayBound = (count, mean, draws) =>
  2 * Math.exp(-xLogRatio(count, mean) - xLogRatio(draws - count, Math.max(0, draws - mean)));

/** The p-value of the likelihood-ratio (G) test. Sparse cells are pooled, and join the largest if still sparse. */
function likelihoodRatioTest(cells) {
  const pool = (some) => ({ count: sum(some.map(({ count }) => count)), mean: sum(some.map(({ mean }) => mean)) });
  const dense = cells.filter(({ mean }) => mean >= FEWEST_EXPECTED).sort((a, b) => b.mean - a.mean);
  const sparse = pool(cells.filter(({ mean }) => mean < FEWEST_EXPECTED));
  if (sparse.mean >= FEWEST_EXPECTED) dense.push(sparse);
  else dense[0] = pool([dense[0], sparse]);
  if (dense.length === 1) return 1;
  const statistic = 2 * sum(dense.map(({ count, mean }) => xLogRatio(count, mean)));
  return chiSquareTail(Math.max(0, statistic), dense.length - 1);
}

/** Holds counts against their probabilities: each cell alone, and all together, at half the false-alarm rate each. */
export function expectCounts(counts, probabilities) {
  expect(counts.length, 'the number of cells').toBe(probabilities.length);
  expect(counts.length, 'the number of cells').toBeGreaterThan(1);
  expect(counts.filter((count) => !(Number.isInteger(count) && count >= 0))).toEqual([]);
  expect(probabilities.filter((p) => !(typeof p === 'number' && p >= 0))).toEqual([]);
  expectNear(sum(probabilities), 1, 1e-7);
  const draws = sum(counts);
  expect(draws, 'too few draws for a test').toBeGreaterThanOrEqual(FEWEST_EXPECTED * Math.max(5, counts.length));
  const cells = counts.map((count, i) => ({ count, mean: (draws * probabilities[i]) / sum(probabilities) }));
  cells.forEach(({ count, mean }, i) =>
    expect(strayBound(count, mean, draws), `${count} in cell ${i}, for a mean of ${mean}`).toBeGreaterThan(
      FALSE_ALARM / 2 / cells.length,
    ),
  );
  expect(likelihoodRatioTest(cells), 'the p-value of all cells').toBeGreaterThan(FALSE_ALARM / 2);
}

/** Holds draws against ascending reference pairs [x, F(x)]. */
export function expectFit(values, cdf) {
  expect(values.every(Number.isFinite), 'every draw is finite').toBe(true);
  const counts = new Array(cdf.length + 1).fill(0);
  for (const x of values) {
    let cell = 0;
    while (cell < cdf.length && x > cdf[cell][0]) cell++;
    counts[cell]++;
  }
  const below = [0, ...cdf.map(([, p]) => p), 1];
  expectCounts(
    counts,
    counts.map((_, i) => below[i + 1] - below[i]),
  );
}

export function expectWithin(value, wanted, distance, what = 'the value') {
  expect([value, wanted, distance].map(Number.isFinite), `${what} is ${value}, for ${wanted}`).not.toContain(false);
  expect(Math.abs(value - wanted), `${what} is ${value}, for ${wanted}`).toBeLessThanOrEqual(distance);
}

/** The tolerance is relative, or absolute if zero is wanted. */
export const expectNear = (value, wanted, tolerance = 1e-9) =>
  expectWithin(value, wanted, tolerance * (Math.abs(wanted) || 1));

export function expectCdf(law, cdf, tolerance = 1e-9) {
  expect(cdf.length, 'the number of reference points').toBeGreaterThan(0);
  for (const [x, p] of cdf) expectWithin(law.cdf(x), p, tolerance, `F(${x})`);
}
