import { chanceOf } from '../formula/chance';
import { apply, where, ZERO } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { constant } from '../functions/tree';
import type { ColumnFormula } from '../kernel/formulas';
import type { MayHaveAtoms } from '../kernel/lowering';

/** Whether the height `u` lies under f/e^logBound. It is NaN where f is negative or undefined. */
export function acceptanceTest(
  name: string,
  f: Expression,
  logBound: Expression,
  u: Expression,
  mayHaveAtoms: MayHaveAtoms,
): ColumnFormula {
  const test = (chance: Expression): Expression =>
    where(apply('<', chance, ZERO), constant(NaN), apply('<', u, chance));
  const { expression, quick } = chanceOf(f, logBound);
  return { name, expression: test(expression), quick: test(quick), mayHaveAtoms };
}
