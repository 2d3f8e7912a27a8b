// A proposal in the space of normal scores, where the target is the standard normal law φ: a mixture of round normal laws.
import { BLOCK } from '../../kernel/layout';
import { valuesOf, withColumns } from '../../kernel/memory';
import { fillUniforms, inStream, substream, type Key } from '../../kernel/random';
import type { Sampler } from '../../kernel/sampler';
import { countBelow, countUpTo, partialSums } from '../../numerics/doubles';
import { normalCdf } from '../../numerics/special';
import { standardSampler } from '../../model/standardSampler';

export interface Component {
  weight: number;
  mean: number[];
  sd: number;
}

/** Plain data, so that each thread can have it. Its weights sum to 1. */
export interface Mixture {
  components: Component[];
  /** One more component, in which one coordinate, picked at random, has this sd. It meets an event that a single draw can cause. */
  oneWide: { weight: number; sd: number };
  /** The model sees no score beyond this. The target has next to no mass out there, but a formula might overflow. */
  reach: number;
}

function addMultiple(totals: Float64Array, factor: number, column: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) totals[i] += factor * column[i];
}

function addByCell(totals: Float64Array, terms: number[], cells: Int32Array): void {
  for (let i = 0; i < cells.length; i++) totals[i] += terms[cells[i]];
}

/** For each cell between the cuts: the logarithm of its probability under a normal law, over that under the standard one. */
function cellLogRatios(cuts: number[], mean: number, sd: number): number[] {
  const massOf = (from: number, to: number): number =>
    from > 0 ? normalCdf(-from) - normalCdf(-to) : normalCdf(to) - normalCdf(from);
  return [...cuts, Infinity].map((to, k) => {
    const from = cuts[k - 1] ?? -Infinity;
    return Math.log(massOf((from - mean) / sd, (to - mean) / sd) / massOf(from, to));
  });
}

/** Draws blocks of points, and their weights φ/q. */
export class MixtureDraws {
  /** A column for each coordinate. */
  readonly scores: Float64Array[];
  readonly weights = new Float64Array(BLOCK);
  private readonly squares = new Float64Array(BLOCK);
  private readonly logs = new Float64Array(BLOCK);
  private readonly normal: Sampler = standardSampler('Normal');

  /** For each coordinate that draws one of a few values: the scores at which that value changes. */
  constructor(private readonly cuts: (number[] | undefined)[]) {
    this.scores = cuts.map(() => new Float64Array(BLOCK));
  }

  draw(mixture: Mixture, key: Key, count: number): void {
    const { components, oneWide } = mixture;
    const starts = partialSums(components.map(({ weight }) => weight));
    const [picked, widened] = [new Int32Array(count), new Int32Array(count).fill(-1)];
    withColumns(1, ([column]) => {
      fillUniforms(substream(key, 0), count, column);
      valuesOf(column, count).forEach((u, i) => {
        picked[i] = countUpTo(starts, u) - 1;
        const share = (u - starts[components.length]) / oneWide.weight;
        if (share >= 0) widened[i] = Math.min(this.scores.length - 1, Math.floor(share * this.scores.length));
      });
      const sds = Float64Array.from([...components.map(({ sd }) => sd), 1]);
      this.scores.forEach((scores, j) => {
        this.normal.fill(inStream(key, j), count, column);
        const normals = valuesOf(column, count);
        const means = Float64Array.from([...components.map(({ mean }) => mean[j]), 0]);
        for (let i = 0; i < count; i++)
          scores[i] = means[picked[i]] + (widened[i] === j ? oneWide.sd : sds[picked[i]]) * normals[i];
      });
    });
    this.weigh(mixture, count);
  }

  /**
   * q/φ is summed over the components. A discrete draw depends only on the cell in which its score lies, so its factor is
   * the ratio of that cell's probabilities, which varies less than the ratio of the densities (Rao-Blackwell).
   */
  private weigh({ components, oneWide }: Mixture, count: number): void {
    const { scores, cuts, weights: ratios, squares, logs } = this;
    const cells = cuts.map((own, j) => own && Int32Array.from(scores[j].subarray(0, count), (z) => countBelow(own, z)));
    ratios.fill(0);
    squares.fill(0);
    const [share, slope] = [oneWide.weight / scores.length, (1 - oneWide.sd ** -2) / 2];
    scores.forEach((column, j) => {
      const [cell, own] = [cells[j], cuts[j]];
      if (cell && own)
        return addByCell(
          ratios,
          cellLogRatios(own, 0, oneWide.sd).map((log) => share * Math.exp(log)),
          cell,
        );
      for (let i = 0; i < count; i++) {
        squares[i] += column[i] * column[i];
        ratios[i] += (share / oneWide.sd) * Math.exp(slope * column[i] * column[i]);
      }
    });
    for (const { weight, mean, sd } of components) {
      // Over the continuous coordinates, |z - m|² = |z|² - 2 m·z + |m|².
      const precision = sd ** -2;
      let offset = Math.log(weight);
      logs.fill(0);
      mean.forEach((m, j) => {
        const [cell, own] = [cells[j], cuts[j]];
        if (cell && own) return addByCell(logs, cellLogRatios(own, m, sd), cell);
        offset -= Math.log(sd) + (precision * m * m) / 2;
        if (m !== 0) addMultiple(logs, precision * m, scores[j], count);
      });
      for (let i = 0; i < count; i++) ratios[i] += Math.exp(offset + logs[i] + ((1 - precision) * squares[i]) / 2);
    }
    for (let i = 0; i < count; i++) ratios[i] = 1 / ratios[i];
  }
}

/** The density of one coordinate. */
export function marginalDensity({ components, oneWide }: Mixture, dimension: number, z: number): number {
  const normal = (mean: number, sd: number): number =>
    Math.exp(-(((z - mean) / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));
  const share = 1 / components[0].mean.length;
  const rest = oneWide.weight * (share * normal(0, oneWide.sd) + (1 - share) * normal(0, 1));
  return components.reduce((total, { weight, mean, sd }) => total + weight * normal(mean[dimension], sd), rest);
}
