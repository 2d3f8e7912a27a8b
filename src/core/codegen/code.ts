// Arithmetic that every target language can print: trees of plain operations on doubles, gathered into routines.
import { Refusal } from '../base/diagnostics';
import { reduce } from '../formula/reduce';
import { primitiveOf, type PrimitiveName } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { call, constant, fold, nodesOf, variable, type Tree } from '../functions/tree';
import { Cursor } from '../language/cursor';
import { parseFormula } from '../language/formulaParser';

/** Its calls are a formula's primitives, `trunc`, and the routines of routines.ts. */
export type Code = Tree<string>;

export interface Routine {
  name: string;
  note: string;
  parameters: string[];
  steps: [name: string, value: Code][];
  result: Code;
}

export function exportedName(op: PrimitiveName | Primitive): string {
  const { exported } = primitiveOf(op);
  if (exported) return exported;
  const name = typeof op === 'string' ? op : 'one of its functions';
  throw new Refusal(`this law cannot be exported: it needs ${name}, which not every maths library has`);
}

/** One of our own formulas, written in the model language. */
export const codeOf = (text: string, names: string[]): Code =>
  fold(reduce(parseFormula(new Cursor(text), new Set(names))), (node, args: Code[]) =>
    node.kind === 'call' ? call(exportedName(node.op), ...args) : node,
  );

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
const MOST_OPERATIONS = 9;

/** Gives each long or repeated part of a routine a step of its own. */
export function inShortSteps(source: Routine): Routine {
  const steps: Routine['steps'] = [];
  let made = 0;
  const shorten = (root: Code): Code => {
    const uses = new Map<Code, number>();
    for (const node of nodesOf(root))
      if (node.kind === 'call') for (const arg of node.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
    return fold(root, (node, args: [Code, number][]): [Code, number] => {
      if (node.kind !== 'call') return [node, 0];
      const code = { ...node, args: args.map(([arg]) => arg) };
      const size = args.reduce((total, [, each]) => total + each, 1);
      const isWanted = size >= MOST_OPERATIONS || (size > 1 && (uses.get(node) ?? 0) > 1);
      if (node === root || !isWanted) return [code, size];
      steps.push([`t${++made}`, code]);
      return [variable(`t${made}`), 0];
    })[0];
  };
  for (const [name, value] of source.steps) steps.push([name, shorten(value)]);
  return { ...source, steps, result: shorten(source.result) };
}
