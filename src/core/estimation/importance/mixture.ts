// A proposal in the space of normal scores, where the target is the standard normal law φ: a mixture of round normal laws.
import { BLOCK } from '../../kernel/layout';
import { valuesOf, withColumns } from '../../kernel/memory';
import { fillUniforms, inStream, substream, type Key } from '../../kernel/random';
import type { Sampler } from '../../kernel/sampler';
import { countUpTo, partialSums } from '../../numerics/doubles';
import { dot } from '../../numerics/matrices';
import { standardSampler } from '../../sampling/quickest';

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

/** Draws blocks of points, and their weights φ/q. */
export class MixtureDraws {
  /** A column for each coordinate. */
  readonly scores: Float64Array[];
  readonly weights = new Float64Array(BLOCK);
  private readonly squares = new Float64Array(BLOCK);
  private readonly products = new Float64Array(BLOCK);
  private readonly normal: Sampler = standardSampler('Normal');

  constructor(dimensions: number) {
    this.scores = Array.from({ length: dimensions }, () => new Float64Array(BLOCK));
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

  /** q/φ is summed over the components, by |z - m|² = |z|² - 2 m·z + |m|². */
  private weigh({ components, oneWide }: Mixture, count: number): void {
    const { scores, weights: ratios, squares, products } = this;
    ratios.fill(0);
    squares.fill(0);
    const [factor, slope] = [oneWide.weight / scores.length / oneWide.sd, (1 - oneWide.sd ** -2) / 2];
    for (const column of scores)
      for (let i = 0; i < count; i++) {
        const square = column[i] * column[i];
        squares[i] += square;
        ratios[i] += factor * Math.exp(slope * square);
      }
    for (const { weight, mean, sd } of components) {
      products.fill(0);
      mean.forEach((m, j) => {
        const column = scores[j];
        if (m !== 0) for (let i = 0; i < count; i++) products[i] += m * column[i];
      });
      const precision = sd ** -2;
      const offset = Math.log(weight) - scores.length * Math.log(sd) - (precision * dot(mean, mean)) / 2;
      for (let i = 0; i < count; i++)
        ratios[i] += Math.exp(offset + precision * products[i] + ((1 - precision) * squares[i]) / 2);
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
