// Fits round normal components to weighted points, by the EM algorithm. It starts from more components than there can be
// clusters. Noise is shrunk out of their means, and a component stays only if points that it was not fitted to want it.
import { charge } from '../../base/budget';
import type { Source as Uniforms } from '../../kernel/random';
import { countUpTo, partialSums, sum } from '../../numerics/doubles';
import type { Component } from './mixture';

/** Each point is a row of coordinates. The weights sum to 1. */
export interface Cloud {
  points: Float64Array[];
  weights: Float64Array;
}

const MOST_COMPONENTS = 48;
/** A component starts with so many effective points, which fix its mean to half of an sd. */
const POINTS_EACH = 4;
const ROUNDS = 3;
/** A weight under this moves no mean. */
const TRACE = 1e-7;
/** Two components whose means are this close, in squared sds, cost a quarter more variance if they are one. */
const SAME_PLACE = 0.9;

function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += (a[j] - b[j]) ** 2;
  return total;
}

function totalOf(weights: Float64Array, power = 1): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += power === 1 ? weights[i] : weights[i] * weights[i];
  return total;
}

/** Kish's effective number of points. */
const effectiveCount = (weights: Float64Array): number => totalOf(weights) ** 2 / totalOf(weights, 2);

function meanOf(points: Float64Array[], weights: Float64Array): number[] {
  const [mean, total] = [new Float64Array(points[0].length), totalOf(weights)];
  points.forEach((point, i) => {
    const share = weights[i] / total;
    if (share > TRACE) for (let j = 0; j < mean.length; j++) mean[j] += share * point[j];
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

/** For each component, its density at each point, but for a factor that they share there. */
function densitiesOf({ points }: Cloud, components: Component[]): Float64Array[] {
  const rows = components.map(() => new Float64Array(points.length));
  points.forEach((point, i) => {
    let nearest = Infinity;
    for (let k = 0; k < rows.length; k++)
      nearest = Math.min(nearest, (rows[k][i] = squaredDistance(point, components[k].mean)));
    for (let k = 0; k < rows.length; k++) rows[k][i] = Math.exp((nearest - rows[k][i]) / (2 * components[k].sd ** 2));
  });
  charge((points.length * components.length * (10 + points[0].length)) / 300);
  return rows;
}

/** For each component, the weight that it takes of each point. */
function sharesOf({ weights }: Cloud, densities: Float64Array[], mixing: number[]): Float64Array[] {
  const totals = new Float64Array(weights.length);
  densities.forEach((row, k) => {
    for (let i = 0; i < row.length; i++) totals[i] += mixing[k] * row[i];
  });
  return densities.map((row, k) => {
    const shares = new Float64Array(row.length);
    for (let i = 0; i < row.length; i++) shares[i] = totals[i] > 0 ? (weights[i] * mixing[k] * row[i]) / totals[i] : 0;
    return shares;
  });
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

/** One step of EM. The components share one sd, which is never under 1: a narrower proposal has weights of infinite variance. */
function refitted(cloud: Cloud, components: Component[], bases: number[][]): Component[] {
  const { points } = cloud;
  const all = sharesOf(
    cloud,
    densitiesOf(cloud, components),
    components.map(({ weight }) => weight),
  );
  const shares = all.filter((own) => totalOf(own) > TRACE);
  const [{ sd }] = components;
  const means = shares.map((own) => {
    const count = Math.min(effectiveCount(own), 1 + totalOf(own) * points.length);
    return shrunk(meanOf(points, own), bases, sd / Math.sqrt(count));
  });
  let spread = 0;
  shares.forEach((own, k) =>
    own.forEach((w, i) => (spread += w > TRACE ? w * squaredDistance(points[i], means[k]) : 0)),
  );
  // An event is thin across its boundary, so that direction is not counted.
  const next = Math.sqrt(Math.max(1, spread / Math.max(1, points[0].length - 1)));
  return merged(means.map((mean, k) => ({ weight: totalOf(shares[k]), mean, sd: next })));
}

/** In the log-likelihood of the judging points. Noise alone gains that much about once in fifty. */
const LEAST_GAIN = 2;
const TRIED_WEIGHTS = [0.01, 0.05, 0.2, 0.5];

/** The candidates, from the heaviest down, that make some other points likelier than `first` and those before them do. */
function wantedBy(cloud: Cloud, first: Component, candidates: Component[]): Component[] {
  const { weights } = cloud;
  const [mixed, ...densities] = densitiesOf(cloud, [first, ...candidates]);
  const effective = effectiveCount(weights);
  return candidates.filter((_, k) => {
    const own = densities[k];
    const gainAt = (share: number): number => {
      let gain = 0;
      for (let i = 0; i < own.length; i++) gain += weights[i] * Math.log1p(share * (own[i] / (mixed[i] + 1e-300) - 1));
      return effective * gain;
    };
    const gains = TRIED_WEIGHTS.map(gainAt);
    const best = Math.max(...gains);
    if (!(best > LEAST_GAIN)) return false;
    const share = TRIED_WEIGHTS[gains.indexOf(best)];
    for (let i = 0; i < own.length; i++) mixed[i] += share * (own[i] - mixed[i]);
    return true;
  });
}

/** More points than this in a half find no more clusters. */
const MOST_IN_HALF = 600;

function halfOf({ points, weights }: Cloud, parity: number): Cloud {
  const isOwn = (_: unknown, i: number): boolean => i % 2 === parity && i < 2 * MOST_IN_HALF;
  const total = totalOf(weights.filter(isOwn));
  return { points: points.filter(isOwn), weights: weights.filter(isOwn).map((w) => w / total) };
}

export function clustersOf(cloud: Cloud, random: Uniforms): Component[] {
  const { points, weights } = cloud;
  const effective = effectiveCount(weights);
  const overall = meanOf(points, weights);
  const origin = overall.map(() => 0);
  const centre = shrunk(overall, [origin, overall.map(() => sum(overall) / overall.length)], 1 / Math.sqrt(effective));
  const bases = [origin, centre];
  const [single] = refitted(cloud, [{ weight: 1, mean: centre, sd: 1 }], bases);
  const count = Math.min(MOST_COMPONENTS, Math.floor(effective / POINTS_EACH));
  if (count < 2) return [single];
  // Each half proposes components, and the other half judges whether they add to the single one.
  const kept = [0, 1].flatMap((parity) => {
    const own = halfOf(cloud, parity);
    let components = seedsOf(own, count, random).map((mean) => ({ weight: 1 / count, mean, sd: 1 }));
    for (let round = 0; round < ROUNDS; round++) components = refitted(own, components, bases);
    return wantedBy(halfOf(cloud, 1 - parity), { ...single, sd: components[0].sd }, components);
  });
  if (kept.length === 0) return [single];
  let components = merged([single, ...kept].map(({ mean }) => ({ weight: 1, mean, sd: kept[0].sd })));
  for (let round = 0; round < ROUNDS; round++) components = refitted(cloud, components, bases);
  return components;
}

/** A component with a smaller sd gains enough to be worth its share. Under the least, its density would lose its digits. */
const [NARROW_SD, LEAST_SD] = [0.9, 1e-4];
const NARROW_SHARE = 0.75;

/**
 * An event that needs many draws to be in place at once is narrow in every direction, so that a component of sd 1 seldom
 * meets it. Most of the weight then goes to a narrow one. The rest stays, and keeps the variance of the weights finite.
 */
export function withNarrow(cloud: Cloud, components: Component[]): Component[] {
  const { points } = cloud;
  const mixing = components.map(({ weight }) => weight);
  const shares = sharesOf(cloud, densitiesOf(cloud, components), mixing);
  return components.flatMap((wide, k) => {
    const count = effectiveCount(shares[k]);
    // A small cluster has too few points to tell its spread.
    if (points[0].length < 2 || wide.weight < 0.2 || !(count >= 3 * POINTS_EACH)) return [wide];
    const own = meanOf(points, shares[k]);
    const spread = sum(points.map((point, i) => shares[k][i] * squaredDistance(point, own))) / totalOf(shares[k]);
    const sd = Math.max(LEAST_SD, Math.sqrt(((count / (count - 1)) * spread) / (own.length - 1)));
    if (sd > NARROW_SD) return [wide];
    const mean = shrunk(own, [wide.mean], sd / Math.sqrt(count));
    return [
      { ...wide, weight: (1 - NARROW_SHARE) * wide.weight },
      { weight: NARROW_SHARE * wide.weight, mean, sd },
    ];
  });
}

/** Points with less than this share of the largest weight lie deep inside the event, where no component belongs. */
const [LEAST_STRAY_WEIGHT, MOST_STRAYS] = [1e-4, 8];

/** A cluster that the fit has missed shows as a few points far from every component. Each of the furthest proposes one. */
export function straysOf({ points, weights }: Cloud, components: Component[]): Component[] {
  const least = LEAST_STRAY_WEIGHT * weights.reduce((most, w) => Math.max(most, w));
  const means = components.map(({ mean }) => mean);
  const bases = [means[0].map(() => 0), ...means];
  const strays = points
    .filter((_, i) => weights[i] > least)
    .map((point) => ({ point, distance: Math.min(...means.map((mean) => squaredDistance(point, mean))) }))
    .sort((a, b) => b.distance - a.distance)
    .slice(0, MOST_STRAYS);
  return merged(strays.map(({ point }) => ({ weight: 1, mean: shrunk([...point], bases, 1), sd: 1 })));
}

/** In squared sds. A component this far from all the others covers a cluster of its own. */
const APART = 16;

/** With those `others` whose clusters had too few points this time. They get their weight from the even share. */
export function withUnmatched(components: Component[], others: Component[]): Component[] {
  const isApart = ({ mean }: Component): boolean =>
    components.every((each) => squaredDistance(mean, each.mean) > APART * each.sd ** 2);
  return [...components, ...others.filter(isApart).map((each) => ({ ...each, weight: 0 }))];
}
