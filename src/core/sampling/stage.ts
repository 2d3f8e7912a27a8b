import { overColumns } from '../formula/columns';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { substitute } from '../functions/tree';
import type { Key } from '../kernel/kernel';
import { BLOCK } from '../kernel/layout';
import type { Bindings } from '../language/resolve';

/** Makes a block of one variable from the blocks of its parents. The next call may reuse the result's buffer. */
export type Stage = (key: Key, count: number, parents: Float64Array[]) => Float64Array;

/** Copies the parents' values for one draw. */
export function gather(parents: Float64Array[], slot: number, into: Float64Array, offset = 0): void {
  for (let j = 0; j < parents.length; j++) into[offset + j] = parents[j][slot];
}

/** A formula in the parents, for a block at a time. */
export const columnOf = (formula: Formula, bindings: Bindings, names: string[]): ReturnType<typeof overColumns> =>
  overColumns(reduce(substitute(formula, bindings)), names, BLOCK);
