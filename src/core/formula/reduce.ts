// From a formula as typed to an expression in primitives.
import { recordOf, type Formula } from '../functions';
import { add, apply, divide, log, multiply, negate, power } from '../functions/algebra';
import type { Expression, PrimitiveName } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { fold } from '../functions/tree';

/** The primitives whose calls can be simplified. */
const SIMPLIFIED = new Map<PrimitiveName | Primitive, (...args: Expression[]) => Expression>([
  ['+', add], ['*', multiply], ['/', divide], ['neg', negate], ['pow', power], ['log', log],
]); // prettier-ignore

export function reduce(formula: Formula): Expression {
  return fold(formula, (node, args: Expression[]) => {
    if (node.kind !== 'call') return node;
    const record = recordOf(node.op);
    if ('define' in record) return record.define(...args);
    const op = node.op as PrimitiveName | Primitive;
    return SIMPLIFIED.get(op)?.(...args) ?? apply(op, ...args);
  });
}
