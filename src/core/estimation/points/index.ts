// Sets of points in the unit cube that are more even than independent ones. Each point is uniform, so an average over
// them has no bias. They depend on one another, so its error is told by independent replicates of the whole set.
import { Refusal } from '../../base/diagnostics';
import { keyOf } from '../../kernel/blocks';
import { BLOCK } from '../../kernel/layout';
import type { Column } from '../../kernel/loops';
import { valuesOf } from '../../kernel/memory';
import { fillUniforms, substream } from '../../kernel/random';
import type { Question } from '../../language/model';
import type { Program } from '../../sampling/program';
import { withoutConditions } from '../asked';
import { Inversion } from '../inversion';
import { keyAt, rowsAt, type Design, type Place, type Source } from '../source';
import { SOBOL_DIMENSIONS, toSobol } from './sobol';

interface PointSet {
  designFor(draws: number): Design;
  /** Turns a block of uniforms into one coordinate. `words` are random, and the same all through a replicate. */
  arrange(values: Float64Array, dimension: number, place: Place, words: Int32Array): void;
}

/** With fewer, t is over 2.07, and the error bar itself is in doubt by more than 15%. */
const FEWEST_REPLICATES = 24;
/** The points of a replicate are counted in 32-bit arithmetic. */
const LARGEST_SIZE = 2 ** 30;

/** Sobol points are even only in sets of a power of two. That leaves from 24 to 47 replicates. */
function inPowersOfTwo(draws: number): Design {
  const size = Math.min(LARGEST_SIZE, 2 ** Math.floor(Math.log2(draws / FEWEST_REPLICATES)));
  return { replicates: Math.floor(draws / size), size };
}

/** Pairs gain nothing from a large set, so there are more replicates, for a steadier error bar. */
function inPairs(draws: number): Design {
  const size = 2 * Math.max(1, Math.floor(draws / 256));
  return { replicates: Math.floor(draws / size), size };
}

/** Point i takes stratum π(i), for a permutation π of this dimension's own. It is a hash, so it needs no memory. */
function toStrata(values: Float64Array, _: number, { size, block }: Place, words: Int32Array): void {
  const [mask, shift] = [size - 1, Math.ceil(Math.log2(size) / 2) || 1];
  const [a, b, c, offset] = [words[0] | 1, words[1] | 1, words[2] | 1, words[3]];
  for (let i = 0; i < values.length; i++) {
    let x = Math.imul(block * BLOCK + i + words[4], a) & mask;
    x = (Math.imul(x ^ (x >>> shift), b) + words[5]) & mask;
    x = Math.imul(x ^ (x >>> shift), c) & mask;
    // The random offset makes each point's stratum uniform, however well the rest mixes.
    values[i] = ((((x ^ (x >>> shift)) + offset) & mask) + values[i]) / size;
  }
}

const POINT_SETS = {
  antithetic: {
    designFor: inPairs,
    arrange(values) {
      for (let i = 1; i < values.length; i += 2) values[i] = 1 - values[i - 1];
    },
  },
  stratified: { designFor: inPowersOfTwo, arrange: toStrata },
  sobol: {
    designFor: inPowersOfTwo,
    // Past the table of direction numbers, a Latin hypercube pads the points (Owen 1994).
    arrange: (values, dimension, place, words) =>
      dimension < SOBOL_DIMENSIONS
        ? toSobol(values, dimension, place.block * BLOCK, words)
        : toStrata(values, dimension, place, words),
  },
} satisfies Record<string, PointSet>;

export type PointSetName = keyof typeof POINT_SETS;

export const isPointSet = (name: string): name is PointSetName => name in POINT_SETS;

const WORDS = 6;
const UNDER_ONE = 1 - Number.EPSILON / 2;

/** One coordinate of a block's first `count` points. */
export function fillCoordinate(name: PointSetName, place: Place, dimension: number, count: number, to: Column): void {
  fillUniforms(substream(keyOf(place.seed, place.replicate, dimension), 0), WORDS, to);
  const words = Int32Array.from(valuesOf(to, WORDS), (u) => u * 2 ** 32);
  fillUniforms(keyAt(place, dimension), count, to);
  const values = valuesOf(to, count);
  POINT_SETS[name].arrange(values, dimension, place, words);
  // Rounding may take a point of the last stratum to 1.
  for (let i = 0; i < count; i++) if (values[i] > UNDER_ONE) values[i] = UNDER_ONE;
}

export interface PointSource extends Source {
  /** What each coordinate draws. */
  labels: string[];
}

export function pointSource(name: PointSetName, model: Program, question: Question): PointSource {
  const { statements, value, holds } = withoutConditions(model, question);
  let current: Place;
  const inversion = new Inversion(
    model.rewritten(statements, value),
    holds ? [value, holds] : [value],
    { areScores: false, fill: (dimension, count, to) => fillCoordinate(name, current, dimension, count, to) },
    name,
  );
  return {
    weights: { likelihood: false, conditions: holds !== undefined },
    controlMeans: [],
    chance: 1,
    labels: inversion.labels,
    designFor(draws) {
      if (draws >= 2 * FEWEST_REPLICATES) return POINT_SETS[name].designFor(draws);
      throw new Refusal(
        `"using ${name}" needs ${2 * FEWEST_REPLICATES} draws or more, to tell its error from replicates`,
      );
    },
    fill(place, columns) {
      current = place;
      inversion.fill(keyAt(place), rowsAt(place), columns);
    },
  };
}
