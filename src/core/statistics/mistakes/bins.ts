// The draws as counts in bins, by which many laws can be compared without going through the draws again.
import type { Law } from '../../laws/common/law';
import { clamp, countUpTo, roundest, sum } from '../../numerics/doubles';
import { gammaTails } from '../../numerics/incompleteGamma';
import { minimize } from '../../numerics/minimize';
import { chanceOf, type TestInput } from '../battery/test';
import { spreadRanks } from '../battery/uniforms';

/** A bin that holds a draw counts as expecting at least so many. A fit then has a slope to follow from any start. */
const LEAST_EXPECTED = 1e-3;
/** Half the 99.9% point of χ² with one degree of freedom. */
const PLAUSIBLE_DROP = 5.4;
/** Where one law has no mass, a ratio of the two tells only of LEAST_EXPECTED. This keeps it under that. */
const MOST_LOG_RATIO = 3;
/** The first few polynomials see a broad misfit best, and more of them a narrower one. */
const SMOOTH_ORDERS = [4, 10];

export class Bins {
  private readonly edges: number[];
  private readonly counts: number[];
  private readonly draws: number;

  /** About `count` bins of equal counts, and smaller ones toward both ends. */
  constructor({ sorted, cells }: TestInput, count: number) {
    const n = sorted.length;
    const uppers = spreadRanks(n, count, 1.5).map((rank) => cells.of(sorted[rank])[1]);
    // The outer bins start at the outermost draws, so a law must reach those to give them any probability.
    const lastEdge = cells.of(sorted[n - 1])[0];
    this.edges = [...new Set(uppers.filter((edge) => edge < lastEdge)), lastEdge];
    const upTo = [0, ...this.edges.map((edge) => countUpTo(sorted, edge)), n];
    this.counts = upTo.slice(1).map((total, i) => total - upTo[i]);
    this.draws = n;
  }

  probabilities(law: Law): number[] {
    const below = [0, ...this.edges.map((edge) => law.cdf(law.lattice ? Math.floor(edge) : edge)), 1];
    return below.slice(1).map((p, i) => Math.max(0, p - below[i]));
  }

  logLikelihood(probabilities: number[]): number {
    return sum(this.counts.map((count, i) => count * this.logOf(probabilities[i])));
  }

  /** The likeliest value in [from, to]. */
  fit(lawAt: (value: number) => Law, from: number, to: number, start?: number): number {
    // The end of a support can be placed to about 1/n of the spread.
    return minimize((value) => -this.likelihoodOf(lawAt(value)), from, to, 0.01 / this.draws, start);
  }

  /** Whether the draws cannot tell a value from the likeliest. */
  isPlausible(lawAt: (value: number) => Law, value: number, likeliest: number): boolean {
    return this.likelihoodOf(lawAt(value)) >= this.likelihoodOf(lawAt(likeliest)) - PLAUSIBLE_DROP;
  }

  /** The plausible value of the fewest digits. */
  rounded(lawAt: (value: number) => Law, likeliest: number): number {
    return roundest(likeliest, (value) => this.isPlausible(lawAt, value, likeliest));
  }

  /** Neyman's smooth tests, which find a small and broad misfit sooner than the battery. Each fitted number costs one degree of freedom. */
  smoothTests(probabilities: number[], fitted: number): number[] {
    let below = 0;
    const middles = probabilities.map((p) => 2 * (below += p) - p - 1);
    const dot = (a: number[], b: number[]): number => sum(probabilities.map((p, i) => p * a[i] * b[i]));
    // Polynomials in the CDF, which Gram and Schmidt's process makes orthonormal under this law.
    const basis = [middles.map(() => 1)];
    while (basis.length <= Math.max(...SMOOTH_ORDERS)) {
      let next = basis[basis.length - 1].map((value, i) => value * middles[i]);
      for (const earlier of basis) {
        const share = dot(next, earlier);
        next = next.map((value, i) => value - share * earlier[i]);
      }
      const norm = Math.sqrt(dot(next, next));
      const unit = next.map((value) => value / norm);
      if (!(norm > 1e-6) || !this.hasNormalMean(unit, probabilities)) break;
      basis.push(unit);
    }
    const squares = basis.slice(1).map((values) => this.totalOf(values) ** 2 / this.draws);
    return SMOOTH_ORDERS.map((order) => squares.slice(0, order))
      .filter(({ length }) => length > fitted)
      .map((some) => gammaTails(sum(some) / 2, (some.length - fitted) / 2)[1]);
  }

  /** Tests that the draws have moved away from the true law just as far as the mistake would move them. */
  distanceTest(mistaken: number[], truth: number[]): number[] {
    const ratios = mistaken.map((p, i) => clamp(this.logOf(p) - this.logOf(truth[i]), -MOST_LOG_RATIO, MOST_LOG_RATIO));
    const mean = sum(mistaken.map((p, i) => p * ratios[i]));
    const spread = Math.sqrt(sum(mistaken.map((p, i) => p * (ratios[i] - mean) ** 2)));
    const scores = ratios.map((ratio) => (ratio - mean) / spread);
    return this.hasNormalMean(scores, mistaken) ? [chanceOf(this.totalOf(scores) / Math.sqrt(this.draws))] : [];
  }

  /** Of scores with mean 0 and variance 1: the draws must be many beside their kurtosis. */
  private hasNormalMean(scores: number[], probabilities: number[]): boolean {
    return this.draws > 20 * sum(probabilities.map((p, i) => p * scores[i] ** 4));
  }

  private totalOf(scores: number[]): number {
    return sum(this.counts.map((count, i) => count * scores[i]));
  }

  private likelihoodOf(law: Law): number {
    return this.logLikelihood(this.probabilities(law));
  }

  private logOf(p: number): number {
    return Math.log(Math.max(p || 0, LEAST_EXPECTED / this.draws));
  }
}
