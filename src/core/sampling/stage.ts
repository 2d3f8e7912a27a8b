import { overColumns } from '../formula/columns';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { substitute } from '../functions/tree';
import { BLOCK } from '../kernel/layout';
import type { Bindings } from '../language/resolve';

/** A formula in the parents, for a block at a time. */
export const columnOf = (formula: Formula, bindings: Bindings, names: string[]): ReturnType<typeof overColumns> =>
  overColumns(reduce(substitute(formula, bindings)), names, BLOCK);
