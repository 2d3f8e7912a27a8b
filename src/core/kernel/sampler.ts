import type { Key, Source } from './kernel';

/** How often each branch of a method ran. */
export type Counts = Record<string, number>;

export interface Sampler {
  /** The first `count` draws of a block, in a buffer that the next call reuses. */
  draw(key: Key, count: number): Float64Array;
  /** How many blocks in a row one `draw` can be asked for, if more than one. */
  readonly blocksAtOnce?: number;
  /** The counts since this was last called. */
  takeCounts(): Counts;
}

const STEP = 2 ** -20;

/** A uniform that keeps its digits however small it is, so that a tail reached through it has no end. */
export function fineUniform(source: Source): number {
  let scale = 1;
  let u = source.uniform();
  for (; u < STEP && scale > 1e-290; u = source.uniform()) scale *= STEP;
  return scale * u;
}
