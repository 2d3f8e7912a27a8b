// Fits round normal components to weighted points, by the EM algorithm. It starts from more components than there can be
// clusters, and shrinks away what is only noise in their means, after which those of one cluster coincide and are merged.
import { charge } from '../../base/budget';
import type { Source as Uniforms } from '../../kernel/random';
import { countUpTo, partialSums, sum } from '../../numerics/doubles';
import type { Component } from './mixture';

/** Each point is a row of coordinates. The weights sum to 1. */
export interface Cloud {
  points: Float64Array[];
  weights: number[];
}

const MOST_COMPONENTS = 48;
/** A component starts with so many effective points, which fix its mean to half of an sd. */
const POINTS_EACH = 4;
const ROUNDS = 6;
/** Two components whose means are this close, in squared sds, cost a quarter more variance if they are one. */
const SAME_PLACE = 0.9;

function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += (a[j] - b[j]) ** 2;
  return total;
}

/** Kish's effective number of points. */
export const effectiveCount = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((w) => w * w));

function meanOf(points: Float64Array[], weights: number[]): number[] {
  const [mean, total] = [new Float64Array(points[0].length), sum(weights)];
  points.forEach((point, i) => {
    const share = weights[i] / total;
    if (share > 1e-9) for (let j = 0; j < mean.length; j++) mean[j] += share * point[j];
  });
  return [...mean];
}

/** As in k-means++, with the fourth power of the distance, so that a far cluster of little weight gets a seed too. */
function seedsOf({ points, weights }: Cloud, count: number, random: Uniforms): number[][] {
  const nearest = points.map(() => Infinity);
  const seeds: number[][] = [];
  while (seeds.length < count) {
    const starts = partialSums(weights.map((w, i) => (seeds.length > 0 ? Math.sqrt(w) * nearest[i] ** 2 : w)));
    const seed = points[Math.min(points.length - 1, countUpTo(starts, random.uniform() * starts[points.length]) - 1)];
    points.forEach((point, i) => (nearest[i] = Math.min(nearest[i], squaredDistance(point, seed))));
    seeds.push([...seed]);
  }
  return seeds;
}

/**
 * A coordinate within the universal threshold (Donoho and Johnstone 1994) of a base is set to the base's. Of the bases,
 * the one that leaves the least to explain is taken.
 */
function shrunk(mean: number[], bases: number[][], error: number): number[] {
  const threshold = error * Math.sqrt(2 * Math.log(2 * mean.length));
  const costOf = (base: number[]): number => sum(mean.map((m, j) => Math.min((m - base[j]) ** 2, threshold ** 2)));
  const [base] = bases.toSorted((a, b) => costOf(a) - costOf(b));
  return mean.map((m, j) => (Math.abs(m - base[j]) > threshold ? m : base[j]));
}

/** For each component, the weight that it takes of each point. */
function sharesOf({ points, weights }: Cloud, components: Component[]): number[][] {
  const shares = components.map(() => new Array<number>(points.length));
  points.forEach((point, i) => {
    const logs = components.map(
      ({ weight, mean, sd }) => Math.log(weight) - squaredDistance(point, mean) / (2 * sd * sd),
    );
    const top = Math.max(...logs);
    const terms = logs.map((log) => Math.exp(log - top));
    const total = sum(terms);
    terms.forEach((term, k) => (shares[k][i] = (weights[i] * term) / total));
  });
  charge((points.length * components.length * (10 + points[0].length)) / 200);
  return shares;
}

function merged(components: Component[]): Component[] {
  const kept: Component[] = [];
  for (const next of components.toSorted((a, b) => b.weight - a.weight)) {
    const twin = kept.find(({ mean, sd }) => squaredDistance(mean, next.mean) < SAME_PLACE * sd * sd);
    if (!twin) kept.push({ ...next });
    else {
      twin.weight += next.weight;
      twin.mean = twin.mean.map((m, j) => m + (next.weight / twin.weight) * (next.mean[j] - m));
    }
  }
  return kept;
}

/** They share one sd, which is never under 1: a narrower proposal would have weights of infinite variance. */
export function clustersOf(cloud: Cloud, random: Uniforms): Component[] {
  const { points, weights } = cloud;
  const dimensions = points[0].length;
  const effective = effectiveCount(weights);
  const origin = new Array<number>(dimensions).fill(0);
  const overall = meanOf(points, weights);
  const level = overall.map(() => sum(overall) / dimensions);
  const centre = shrunk(overall, [origin, level], 1 / Math.sqrt(effective));
  const count = Math.max(1, Math.min(MOST_COMPONENTS, Math.floor(effective / POINTS_EACH)));
  let components = seedsOf(cloud, count, random).map((mean) => ({ weight: 1 / count, mean, sd: 1 }));
  for (let round = 0; round < ROUNDS; round++) {
    const shares = sharesOf(cloud, components).filter((own) => sum(own) > 1e-9);
    const [{ sd }] = components;
    const means = shares.map((own) =>
      shrunk(
        meanOf(points, own),
        [origin, centre],
        sd / Math.sqrt(Math.min(effectiveCount(own), 1 + sum(own) * points.length)),
      ),
    );
    const spread = sum(
      shares.map((own, k) => sum(own.map((w, i) => (w > 1e-9 ? w * squaredDistance(points[i], means[k]) : 0)))),
    );
    // An event is thin across its boundary, so that direction is not counted.
    const next = Math.sqrt(Math.max(1, spread / Math.max(1, dimensions - 1)));
    components = merged(means.map((mean, k) => ({ weight: sum(shares[k]), mean, sd: next })));
  }
  return components;
}
