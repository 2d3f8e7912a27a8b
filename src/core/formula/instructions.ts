// An expression as a straight-line program: each instruction refers to earlier ones by their position.
import { ELEMENTARY } from '../functions/elementary';
import { primitiveOf, PRIMITIVES, type Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { isConstant, nodesOf } from '../functions/tree';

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

/** In the units of a budget: for arithmetic, for an elementary function, and for a special one. */
const WORK = { value: [0.015, 0.06, 0.3], bounds: [0.4, 2, 6] };

const ELEMENTARY_RECORDS = new Set<unknown>([...Object.values(ELEMENTARY), PRIMITIVES.pow]);

/** Of working out all the instructions once: their values in doubles, or their bounds over a box. */
export function workOf(instructions: Instruction[], what: keyof typeof WORK): number {
  const [arithmetic, elementary, special] = WORK[what];
  const workOfOne = ({ node, primitive }: Instruction): number => {
    // In doubles a number or a name is only read, and a square is a product.
    if (what === 'value' && !primitive) return 0;
    if (what === 'value' && node.kind === 'call' && node.op === 'pow' && isConstant(node.args[1], 2)) return arithmetic;
    return ELEMENTARY_RECORDS.has(primitive) ? elementary : primitive && !primitive.loop ? special : arithmetic;
  };
  return instructions.reduce((work, each) => work + workOfOne(each), 3 * arithmetic);
}
