// What every method gives an estimator: blocks of rows, each with a value, perhaps a weight, and any controls.
import type { Chain } from '../chains/chain';
import { keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import type { Column } from '../kernel/loops';
import type { Key } from '../kernel/random';
import { Drawing } from '../sampling/drawing';
import type { Asked } from './asked';

/** A run is so many independent replicates of `size` rows each. Where the rows themselves are independent, there is one. */
export interface Design {
  replicates: number;
  size: number;
}

/** One block of a run. */
export interface Place extends Design {
  seed: number;
  replicate: number;
  /** Within its replicate. */
  block: number;
}

export const blocksIn = ({ size }: Design): number => Math.ceil(size / BLOCK);
export const rowsAt = ({ size, block }: Place): number => Math.min(BLOCK, size - block * BLOCK);
export const keyAt = (place: Place, stream = 0): Key =>
  keyOf(place.seed, place.replicate * blocksIn(place) + place.block, stream);

/** Of a source's columns, as far as an estimator must know them. */
export interface Layout {
  /** The second column holds weights: `likelihood` ratios, the 0 or 1 of the `conditions`, or their product. */
  weights: { likelihood: boolean; conditions: boolean };
  /** The true means of the controls, which come last. */
  controlMeans: number[];
}

export const isWeighted = ({ weights }: Layout): boolean => weights.likelihood || weights.conditions;
export const widthOf = (layout: Layout): number => 1 + Number(isWeighted(layout)) + layout.controlMeans.length;

export interface Source extends Layout {
  /** It takes as many of the `draws` as suit the method. */
  designFor(draws: number): Design;
  fill(place: Place, columns: Column[]): void;
  /** Roughly, the share of the trials that become rows. */
  chance: number;
  /** With any, a replicate is a batch of successive states, and the blocks must be made in order. */
  chains?: Chain[];
}

/** Sums up blocks of a source's columns. `take` gives the summary as numbers that can pass between threads, and starts anew. */
export interface Collector {
  add(columns: Column[], count: number): void;
  take(): number[];
}

export const independentRows = (draws: number): Design => ({ replicates: 1, size: draws });

/** The very draws that `sample` writes for the same seed. */
export function plainSource({ program, controls }: Asked, controlMeans: number[] = []): Source {
  const drawing = new Drawing(program, [program.subject, ...controls], {});
  return {
    weights: { likelihood: false, conditions: false },
    controlMeans,
    designFor: independentRows,
    fill: (place, columns) => drawing.fill(keyAt(place), rowsAt(place), columns),
    chance: drawing.chance,
  };
}
