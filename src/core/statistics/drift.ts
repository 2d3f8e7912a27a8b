// Whether states drift. If a step keeps a law, and starts from exact draws of it, then E[g(end) − g(start)] = 0 for every g.
// The noise of such a difference shrinks with the step, which that of the ends alone does not.
import { countUpTo, evenPoints, logSum } from '../numerics/doubles';
import type { Result } from './battery/test';
import { summaryOf } from './monteCarlo';

/** One variable, at the start and the end of each chain. */
interface Paired {
  name: string;
  starts: Float64Array;
  ends: Float64Array;
  /** Other draws of its law, ascending. They fix its ranks, so that no g depends on the chains. */
  reference: Float64Array;
}

/** A g with values in [0, 1], and where the mass goes if its mean falls or rises. */
interface Score {
  name: string;
  of(u: number): number;
  ways: [falls: string, rises: string];
}

const spread = (u: number): number => (2 * u - 1) ** 2;

const SCORES: Score[] = [
  { name: 'place', of: (u) => u, ways: ['toward smaller values', 'toward larger values'] },
  { name: 'spread', of: spread, ways: ['from the tails toward the middle', 'from the middle toward the tails'] },
  { name: 'lower tail', of: (u) => Math.max(0, 1 - 10 * u), ways: ['out of the lower tail', 'into the lower tail'] },
  { name: 'upper tail', of: (u) => Math.max(0, 10 * u - 9), ways: ['out of the upper tail', 'into the upper tail'] },
  {
    name: 'quartiles',
    of: (u) => Math.sin(2 * Math.PI * u) ** 2,
    ways: ['away from the quartiles', 'toward the quartiles'],
  },
];

/** Few enough that thousands of draws give each stretch its slope to about a tenth. */
const STRETCHES = 64;

/** The CDF as a broken line, so that the smallest move changes it. An atom has its middle rank. */
function rankBy(reference: Float64Array): (x: number) => number {
  const cuts = evenPoints(0, reference.length - 1, STRETCHES).map((i) => reference[Math.round(i)]);
  const knots = [...new Set(cuts)];
  const ranks = knots.map((x) => (cuts.indexOf(x) + cuts.lastIndexOf(x)) / (2 * (cuts.length - 1)));
  return (x) => {
    const i = countUpTo(knots, x);
    if (i === 0 || i === knots.length) return ranks[Math.max(0, i - 1)];
    return ranks[i - 1] + ((ranks[i] - ranks[i - 1]) * (x - knots[i - 1])) / (knots[i] - knots[i - 1]);
  };
}

/** Σd and Σd², where d = g(end) − g(start). */
interface Sums {
  total: number;
  squares: number;
}

function sumsOf(count: number, difference: (i: number) => number): Sums {
  let total = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const d = difference(i);
    total += d;
    squares += d * d;
  }
  return { total, squares };
}

/** The best λ is about 5/√Σd². These serve a Σd² of up to a million. */
const LAMBDAS = Array.from({ length: 9 }, (_, k) => 0.8 / 2 ** k);

/**
 * For |d| ≤ 1 and 0 ≤ λ < 1, exp(λd + (λ + ln(1 − λ))d²) ≤ 1 + λd, whose mean is 1. So the product over the chains is an
 * e-value, as is its average over λ and both signs, and Markov's inequality makes a p-value of that. A normal approximation
 * would fail where few states move, or where a step that is not reversible balances many short moves by a rare long one.
 */
function chanceOfDrift({ total, squares }: Sums): number {
  const logs = LAMBDAS.flatMap((lambda) =>
    [total, -total].map((signed) => lambda * signed + (lambda + Math.log1p(-lambda)) * squares),
  );
  return Math.min(1, logs.length * Math.exp(-logSum(logs)));
}

/** The normal's upper 5% point. */
const USUALLY = 1.645;

/**
 * How far the CDF of the chain's own law must be off for the test of place to fail 19 times in 20. A reversible step that
 * keeps the law tilted by exp(θu) has E[d] ≈ θE[d²]/2, and that tilt moves the CDF by θ/8.
 */
function gapSeen({ squares }: Sums, level: number): number {
  const needed = Math.log((2 * LAMBDAS.length) / level);
  const failing = Math.min(...LAMBDAS.map((lambda) => (needed - (lambda + Math.log1p(-lambda)) * squares) / lambda));
  return (failing + USUALLY * Math.sqrt(squares)) / (4 * squares);
}

interface Drift {
  results: (Result & { name: string })[];
  /** For each variable: the root mean square of its change in rank, over that of a fresh draw; and the least error in its CDF that would show. */
  reaches: { distance: number; gap: number }[];
}

/** `alpha` is shared by all the results. */
export function driftOf(variables: Paired[], alpha: number): Drift {
  const { length } = variables[0].starts;
  const ranked = variables.map(({ name, starts, ends, reference }) => {
    const rankOf = rankBy(reference);
    return { name, from: starts.map(rankOf), to: ends.map(rankOf) };
  });
  const resultOf = (name: string, sums: Sums, [falls, rises]: string[]): Drift['results'][number] => ({
    name,
    p: chanceOfDrift(sums),
    explain: () => ({ message: sums.total < 0 ? falls : rises }),
  });
  const singles = ranked.flatMap(({ name, from, to }) =>
    SCORES.map(({ name: score, of, ways }) =>
      resultOf(
        `${name}: drift in ${score}`,
        sumsOf(length, (i) => of(to[i]) - of(from[i])),
        ways.map((way) => `the mass of ${name} drifts ${way}`),
      ),
    ),
  );
  const pairs = ranked.flatMap((b, j) =>
    ranked.slice(0, j).flatMap((a) => {
      const both = `${a.name} and ${b.name}`;
      const sums = (g: (u: number, v: number) => number): Sums =>
        sumsOf(length, (i) => g(a.to[i], b.to[i]) - g(a.from[i], b.from[i]));
      return [
        resultOf(
          `${both}: drift in correlation`,
          sums((u, v) => 2 * (u - 0.5) * (v - 0.5)),
          ['falls', 'rises'].map((way) => `the rank correlation of ${both} ${way}`),
        ),
        resultOf(
          `${both}: drift in joint spread`,
          sums((u, v) => spread(u) * spread(v)),
          ['less', 'more'].map((way) => `the chains come to be far out in both ${both} ${way} often`),
        ),
      ];
    }),
  );
  const results = [...singles, ...pairs];
  const reaches = ranked.map(({ from, to }) => {
    const sums = sumsOf(length, (i) => to[i] - from[i]);
    // Two independent ranks differ by twice their variance, as a mean square.
    const distance = Math.sqrt(sums.squares / (2 * length * summaryOf(from).variance)) || 0;
    return { distance, gap: gapSeen(sums, alpha / results.length) };
  });
  return { results, reaches };
}
