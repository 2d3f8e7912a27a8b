import type { Key } from '../../kernel/kernel';

/** Makes a block of one variable from the blocks of its parents. The next call may reuse the result's buffer. */
export type Stage = (key: Key, count: number, parents: Float64Array[]) => Float64Array;

/** Copies the parents' values for one draw. */
export function gather(parents: Float64Array[], slot: number, into: Float64Array, offset = 0): void {
  for (let j = 0; j < parents.length; j++) into[offset + j] = parents[j][slot];
}
