// Tests of where the draws fall.
import { formatCount, formatInterval, formatNumber, plural } from '../../base/format';
import { betaTails } from '../../families/tails';
import { countUpTo, sum } from '../../numerics/doubles';
import { gammaTails } from '../../numerics/incompleteGamma';
import { worstOf, type Explanation, type Result, type Test, type TestInput } from './test';

const amount = (expected: number): string => (expected < 100 ? formatNumber(expected, 2) : formatCount(expected));
export const whereExpected = (expected: number): string =>
  `where ${amount(expected)} ${amount(expected) === '1' ? 'was' : 'were'} expected`;

/** A count's distance from its mean, in Poisson standard deviations. */
const excessOf = (count: number, expected: number): number =>
  (count - expected) / Math.sqrt(Math.max(count, expected) || 1);

/**
 * The tests count uniforms. A count of the values themselves is easier to check, and is told if it shows at least half
 * of the same excess. It may not, where rounding or an atom straddles an end.
 */
function toldCount(
  ofValues: [count: number, expected: number],
  ofUniforms: [count: number, expected: number],
): [number, number] {
  const [shown, tested] = [excessOf(...ofValues), excessOf(...ofUniforms)];
  return shown * tested >= tested ** 2 / 2 ? ofValues : ofUniforms;
}

/** Tells of the draws between two quantiles. */
function drawsBetween({ law, sorted, ranked, cells }: TestInput, low: number, high: number): Explanation {
  // An end that is zero but for a thousandth of the stretch is told as zero.
  const endAt = (p: number): number => {
    const x = law.quantile(p);
    const isZero =
      law.massAt(x) === 0 && law.pdf(0) > 0 && Math.abs(law.cdf(0) - p) < 1e-3 * Math.min(p, 1 - p, high - low);
    return isZero ? 0 : x;
  };
  const [from, to] = [low <= 0 ? -Infinity : endAt(low), high >= 1 ? Infinity : endAt(high)];
  const [start, end] = [from === -Infinity ? from : cells.of(from)[0], to === Infinity ? to : cells.of(to)[1]];
  const [count, expected] = toldCount(
    [
      countUpTo(sorted, end) - countUpTo(sorted, start),
      sorted.length * ((to === Infinity ? 1 : law.cdf(end)) - (from === -Infinity ? 0 : law.cdf(start))),
    ],
    [countUpTo(ranked, high) - countUpTo(ranked, low), ranked.length * (high - low)],
  );
  const shown = (x: number): string => formatNumber(x, 4);
  const place =
    from === to
      ? `at ${shown(to)}`
      : from === -Infinity
        ? `up to ${shown(to)}`
        : to === Infinity
          ? `from ${shown(from)} on`
          : `in ${formatInterval(from, to)}`;
  return {
    message: `${count ? plural(count, 'draw') : 'no draw'} ${place}, ${whereExpected(expected)}`,
    stretch: [from, to],
  };
}

/** The interval over which the draws' CDF departs most from the true one, and the largest gap between the two. */
function widestGap({ ranked }: TestInput): { gap: number; ends: [number, number] } {
  const n = ranked.length;
  let [over, under, atOver, atUnder] = [0, 0, 0, 1];
  for (let i = 0; i < n; i++) {
    if ((i + 1) / n - ranked[i] > over) [over, atOver] = [(i + 1) / n - ranked[i], ranked[i]];
    if (ranked[i] - i / n > under) [under, atUnder] = [ranked[i] - i / n, ranked[i]];
  }
  return { gap: Math.max(over, under), ends: [Math.min(atOver, atUnder), Math.max(atOver, atUnder)] };
}

/** By the bound of Dvoretzky, Kiefer, Wolfowitz and Massart, which holds for every n. */
export const KOLMOGOROV: Test = {
  name: 'Kolmogorov–Smirnov',
  run(input) {
    const { gap, ends } = widestGap(input);
    return {
      p: Math.min(1, 2 * Math.exp(-2 * input.ranked.length * gap * gap)),
      explain: () => drawsBetween(input, ...ends),
    };
  },
};

/** The tail whose count is furthest from its mean, in standard deviations: the Anderson-Darling statistic averages those. */
function worstTail({ ranked }: TestInput): [number, number] {
  let [worst, cut] = [0, 0.5];
  ranked.forEach((u, i) => {
    const [share, below] = [Math.min(u, 1 - u), (i + 0.5) / ranked.length];
    const size = (below - u) ** 2 / Math.max(share, Math.min(below, 1 - below));
    if (size > worst) [worst, cut] = [size, u];
  });
  return cut < 0.5 ? [0, cut] : [cut, 1];
}

/** The limiting tail is sqrt(3/(πA)) e^-A. It is doubled, to cover small samples. */
export const ANDERSON: Test = {
  name: 'Anderson–Darling',
  run(input) {
    const { ranked } = input;
    const n = ranked.length;
    let statistic = 0;
    for (let i = 0; i < n; i++)
      statistic -= 1 + ((2 * i + 1) * Math.log(ranked[i]) + (2 * (n - i) - 1) * Math.log1p(-ranked[i])) / n;
    const p = Math.min(1, 2 * Math.sqrt(3 / (Math.PI * Math.max(statistic, 0.1))) * Math.exp(-statistic));
    return { p, explain: () => drawsBetween(input, ...worstTail(input)) };
  },
};

/** Five times the usual rule, since the χ² approximation is used far into its tail. */
const FEWEST_EXPECTED = 25;

function chiSquareOn(name: string, sizes: number[]): Test {
  const on = (input: TestInput, bins: number): Result => {
    const { ranked } = input;
    const mean = ranked.length / bins;
    const squares = Array.from(
      { length: bins },
      (_, i) => (countUpTo(ranked, (i + 1) / bins) - countUpTo(ranked, i / bins) - mean) ** 2 / mean,
    );
    const worst = squares.indexOf(Math.max(...squares));
    const statistic = sum(squares);
    const explain = (): Explanation => {
      const { message, stretch } = drawsBetween(input, worst / bins, (worst + 1) / bins);
      return {
        message: `${message}; χ² of all ${formatCount(bins)} bins is ${amount(statistic)}, and should be about ${formatCount(bins - 1)}`,
        stretch,
      };
    };
    return { p: gammaTails(statistic / 2, (bins - 1) / 2)[1], explain };
  };
  return {
    name,
    run: (input) =>
      worstOf(sizes.filter((bins) => bins * FEWEST_EXPECTED <= input.ranked.length).map((bins) => on(input, bins))),
  };
}

export const COARSE_BINS = chiSquareOn('chi-square, coarse bins', [4, 20]);
export const FINE_BINS = chiSquareOn('chi-square, fine bins', [200, 2000, 20_000]);

/** Tells of the draws past the k-th most extreme one, which has the share `beyond` of the law outside it. */
function tailBeyond(input: TestInput, isRight: boolean, k: number, tooFew: boolean, beyond: number): Explanation {
  const { law, sorted, ranked, cells } = input;
  const n = sorted.length;
  if (n > ranked.length) return isRight ? drawsBetween(input, 1 - beyond, 1) : drawsBetween(input, 0, beyond);
  const x = sorted[isRight ? n - k : k - 1];
  const cut = cells.of(x)[isRight === tooFew ? 1 : 0];
  const [count, expected] = toldCount(
    isRight ? [n - countUpTo(sorted, cut), n * law.survival(cut)] : [countUpTo(sorted, cut), n * law.cdf(cut)],
    [tooFew ? k - 1 : k, n * beyond],
  );
  const draws = !tooFew ? `${plural(count, 'draw')} at or` : count ? `only ${plural(count, 'draw')}` : 'no draw';

  const message = `${draws} ${isRight ? 'beyond' : 'below'} ${formatNumber(x, law.lattice ? 15 : 3)}, ${whereExpected(expected)}`;
  return { message, stretch: isRight ? [x, Infinity] : [-Infinity, x] };
}

/** The k-th most extreme of n uniforms is exactly Beta(k, n + 1 - k). This looks at k = 1, 2, 4, ... on each side. */
export const FAR_TAILS: Test = {
  name: 'counts in the tails',
  run(input) {
    const { ranked } = input;
    const n = ranked.length;
    const results: Result[] = [];
    for (let k = 1; k <= Math.min(n / 4, 65_536); k *= 2) {
      for (const isRight of [false, true]) {
        const beyond = isRight ? 1 - ranked[n - k] : ranked[k - 1];
        const [tooMany, tooFew] = betaTails(beyond, k, n + 1 - k);
        const explain: Result['explain'] = () => tailBeyond(input, isRight, k, tooFew < tooMany, beyond);
        results.push({ p: 2 * Math.min(tooMany, tooFew), explain });
      }
    }
    return worstOf(results);
  },
};
