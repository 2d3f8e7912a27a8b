// Arithmetic that every target language can print: trees of plain operations on doubles, gathered into routines.
import { Refusal } from '../base/diagnostics';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { primitiveOf, type Expression, type PrimitiveName } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { call, constant, fold, isConstant, nodesOf, variable, type Tree } from '../functions/tree';
import { Cursor } from '../language/cursor';
import { parseFormula } from '../language/modelFormula';

/** Its calls are a formula's primitives, `trunc`, `isnan`, routines, and draws. */
export type Code = Tree<string>;

export interface Routine {
  name: string;
  note: string;
  parameters: string[];
  steps: [name: string, value: Code][];
  result: Code;
}

/** Plain code cannot say it, so a table of its law must stand in. */
export class Unexportable extends Refusal {}

/** A call of the generator or of a procedure. Each time that it is printed, it gives a new value. */
export const draw = (name: string, ...args: Code[]): Code => call(`~${name}`, ...args);
export const drawnBy = (op: string): string | undefined => (op.startsWith('~') ? op.slice(1) : undefined);
export const UNIFORM = draw('Uniform');

export function exportedName(op: PrimitiveName | Primitive): string {
  const { exported } = primitiveOf(op);
  if (exported) return exported;
  throw new Unexportable(
    `it needs ${typeof op === 'string' ? op : 'a special function, such as the quantile of a drawn shape'}, which not every maths library has`,
  );
}

const MOST_OPERATIONS = 3000;

function checkSize(expression: Expression): void {
  if (nodesOf(expression).length > MOST_OPERATIONS)
    throw new Unexportable(`its formula has more than ${MOST_OPERATIONS} operations`);
}

/** `procedureFor` may give the code that calls a function which has no name of its own. */
export function toCode(
  formula: Formula,
  procedureFor?: (op: unknown) => ((...args: Code[]) => Code) | undefined,
): Code {
  const expression = reduce(formula);
  checkSize(expression);
  return fold(expression, (node, args: Code[]) =>
    node.kind === 'call' ? (procedureFor?.(node.op)?.(...args) ?? call(exportedName(node.op), ...args)) : node,
  );
}

/** One of our own formulas, written in the model language. */
export const codeOf = (text: string, names: string[]): Code => toCode(parseFormula(new Cursor(text), new Set(names)));

export function routine(
  name: string,
  note: string,
  parameters: string[],
  steps: Record<string, string | Code>,
  result: string,
): Routine {
  const read = (value: string | Code): Code =>
    typeof value === 'string' ? codeOf(value, [...parameters, ...Object.keys(steps)]) : value;
  return { name, note, parameters, steps: Object.entries(steps).map(([k, v]) => [k, read(v)]), result: read(result) };
}

/** c_0 + t (c_1 + t (c_2 + ...)) */
export const polynomial = (coefficients: number[], t: string): Code =>
  coefficients.map<Code>(constant).reduceRight((rest, c) => ({
    kind: 'call',
    op: '+',
    args: [c, { kind: 'call', op: '*', args: [variable(t), rest] }],
  }));

/** About a line's worth. It also keeps brackets far shallower than any compiler's limit. */
const LINE = 11;

/** Whether it is a comparison, or some joined by "and", "or" and "not". */
const isTest = (code: Code): boolean =>
  code.kind === 'call' &&
  (/^(<|==|holds)$/.test(code.op) ||
    (code.op === 'where' &&
      code.args.slice(1).every((side) => isConstant(side, 0) || isConstant(side, 1) || isTest(side))));

/** Hands each long or repeated part to `name`, which gives what is to stand in its place. */
export function shortened(root: Code, name: (part: Code) => Code): Code {
  const uses = new Map<Code, number>();
  for (const node of nodesOf(root))
    if (node.kind === 'call') for (const arg of node.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  return fold(root, (node, args: [Code, number][]): [Code, number] => {
    if (node.kind !== 'call') return [node, 0];
    const code = { ...node, args: args.map(([arg]) => arg) };
    const size = args.reduce((total, [, each]) => total + each, 1);
    // A test reads better in place than as a 0 or 1 with a name.
    const isWanted = size < 8 * LINE && isTest(code) ? false : size >= LINE || (size > 1 && (uses.get(node) ?? 0) > 1);
    return node === root || !isWanted ? [code, size] : [name(code), 0];
  })[0];
}

export function inShortSteps(source: Routine): Routine {
  const steps: Routine['steps'] = [];
  let made = 0;
  const shorten = (root: Code): Code =>
    shortened(root, (part) => (steps.push([`t${++made}`, part]), variable(`t${made}`)));
  for (const [name, value] of source.steps) steps.push([name, shorten(value)]);
  return { ...source, steps, result: shorten(source.result) };
}
