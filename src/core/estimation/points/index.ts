// Sets of points in the unit cube that are more even than independent ones. Each point is uniform, so an average over
// them has no bias. They depend on one another, so its error is told by independent replicates of the whole set.
import { Refusal } from '../../base/diagnostics';
import { keyOf } from '../../kernel/blocks';
import { BLOCK } from '../../kernel/layout';
import { loops, type Column } from '../../kernel/loops';
import { valuesOf, views, withColumns } from '../../kernel/memory';
import { fillUniforms, substream } from '../../kernel/random';
import type { Question } from '../../language/model';
import type { Program } from '../../sampling/program';
import { withoutConditions } from '../asked';
import { Inversion } from '../inversion';
import { keyAt, rowsAt, type Design, type Place, type Source } from '../source';
import { directionsOf, SOBOL_DIMENSIONS } from './directions';

interface PointSet {
  designFor(draws: number): Design;
  /** Turns a block of uniforms into one coordinate. */
  arrange(column: Column, count: number, dimension: number, place: Place): void;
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

const WORDS = 6;

/** Gives `work` the address of six random words, which are the same all through a replicate, and then of some others. */
function withWords(
  { seed, replicate }: Place,
  dimension: number,
  others: ArrayLike<number>,
  work: (words: number) => void,
): void {
  withColumns(1, ([words]) => {
    fillUniforms(substream(keyOf(seed, replicate, dimension), 0), WORDS, words);
    const { integers, doubles } = views();
    for (let j = 0; j < WORDS; j++) integers[words / 4 + j] = doubles[words / 8 + j] * 2 ** 32;
    integers.set(others, words / 4 + WORDS);
    work(words);
  });
}

const toStrata: PointSet['arrange'] = (column, count, dimension, place) =>
  withWords(place, dimension, [], (words) => loops().strata(column, count, place.block * BLOCK, words, place.size));

const toSobol: PointSet['arrange'] = (column, count, dimension, place) =>
  withWords(place, dimension, directionsOf(dimension), (words) =>
    loops().sobol(column, count, place.block * BLOCK, words),
  );

const POINT_SETS = {
  antithetic: {
    designFor: inPairs,
    arrange(column, count) {
      const values = valuesOf(column, count);
      for (let i = 1; i < count; i += 2) values[i] = 1 - values[i - 1];
    },
  },
  stratified: { designFor: inPowersOfTwo, arrange: toStrata },
  sobol: {
    designFor: inPowersOfTwo,
    // Past the table of direction numbers, a Latin hypercube pads the points (Owen 1994).
    arrange: (column, count, dimension, place) =>
      (dimension < SOBOL_DIMENSIONS ? toSobol : toStrata)(column, count, dimension, place),
  },
} satisfies Record<string, PointSet>;

export type PointSetName = keyof typeof POINT_SETS;

export const isPointSet = (name: string): name is PointSetName => name in POINT_SETS;

/** One coordinate of a block's first `count` points. */
export function fillCoordinate(name: PointSetName, place: Place, dimension: number, count: number, to: Column): void {
  fillUniforms(keyAt(place, dimension), count, to);
  POINT_SETS[name].arrange(to, count, dimension, place);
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
