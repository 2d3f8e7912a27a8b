// How far a density may be off by the errors that its sums and integrals state. Their tables are smooth, and are zero
// where the terms have cancelled, so the quadrature sees no noise in them.
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { fold, nodesOf } from '../../functions/tree';
import * as W from '../../numerics/wide';
import type { Integrand } from './integrand';

const hasCeiling = (node: Expression): boolean =>
  node.kind === 'call' && typeof node.op === 'object' && node.op.ceiling !== undefined;

/** The formula with each such value raised by its error. */
const raised = (expression: Expression): Expression =>
  fold(expression, (node, args: Expression[]) => {
    if (node.kind !== 'call') return node;
    const { op } = node;
    return {
      ...node,
      args,
      op: typeof op === 'object' && op.ceiling ? { ...op, value: () => NaN, wide: op.ceiling } : op,
    };
  });

/** The logarithm of that error at x. Undefined if nothing in the formula states an error. */
export function statedErrorOf(g: Integrand): ((x: number) => number) | undefined {
  if (!nodesOf(g.expression).some(hasCeiling)) return undefined;
  const ceiling = new Evaluator(raised(g.expression), [g.name]);
  return (x) => {
    const { log } = W.add(ceiling.at(x).wide(), W.negate(g.evaluator.at(x).wide()));
    return log < Infinity ? log : -Infinity;
  };
}
