// An expression as a straight-line program: each instruction refers to earlier ones by their position.
import { primitiveOf, type Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { nodesOf } from '../functions/tree';

export interface Instruction {
  node: Expression;
  /** Of a call. */
  primitive: Primitive | undefined;
  args: number[];
}

export function instructionsOf(expression: Expression): Instruction[] {
  const nodes = nodesOf(expression);
  const position = new Map(nodes.map((node, i) => [node, i]));
  return nodes.map((node) => ({
    node,
    primitive: node.kind === 'call' ? primitiveOf(node.op) : undefined,
    args: node.kind === 'call' ? node.args.map((arg) => position.get(arg) ?? 0) : [],
  }));
}

/** Of one evaluation in doubles, in the units of a budget. A function that the kernel has no loop for takes far longer. */
export const workOf = (instructions: Instruction[]): number =>
  instructions.reduce((work, { primitive }) => work + (primitive && !primitive.loop ? 0.3 : 0.015), 0.05);
