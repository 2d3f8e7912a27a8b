import type { Key, Source } from './kernel';

/** How often each branch of a method ran. */
export type Counts = Record<string, number>;

export interface BranchCounts {
  outcomes: Counts;
  /** Of rejection: entry k counts the draws that took k trials. */
  trials: Counts;
}

export interface Sampler {
  /** The first `count` draws of a block, in a buffer that the next call reuses. */
  draw(key: Key, count: number): Float64Array;
  /** How many blocks in a row one `draw` can be asked for, if more than one. */
  readonly blocksAtOnce?: number;
  /** What happened since this was last called. A method with no branches has no such function. */
  takeCounts?(): BranchCounts;
  /** Of a vector whose components are drawn together: all of them, from the last block. */
  components?(): Float64Array[];
}

/** A uniform under this has lost 20 of its 52 bits, and is replaced by this times a fresh one. */
const SMALL_UNIFORM = 2 ** -20;

/** A uniform that keeps its digits however small it is, so that a tail reached through it has no end. */
export function fineUniform(source: Source): number {
  let scale = 1;
  let u = source.uniform();
  for (; u < SMALL_UNIFORM && scale > 1e-290; u = source.uniform()) scale *= SMALL_UNIFORM;
  return scale * u;
}

/** Makes a block of one variable from the blocks of its parents. The next call may reuse the result's buffer. */
export type Stage = (key: Key, count: number, parents: Float64Array[]) => Float64Array;

/** Copies the parents' values for one draw. */
export function gather(parents: Float64Array[], slot: number, into: Float64Array): void {
  for (let j = 0; j < parents.length; j++) into[j] = parents[j][slot];
}
