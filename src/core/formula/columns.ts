// An expression over whole columns of values: one tight loop for each operation. A slot in which doubles may have
// overflowed or underflowed comes out as NaN, and is then done again in extended range.
import type { Expression } from '../functions/primitives';
import type { ColumnLoop, Primitive } from '../functions/record';
import { Evaluator } from './evaluate';
import { instructionsOf } from './instructions';

type Column = Float64Array;

/** The loop of a primitive that has none of its own. */
const loopOf =
  ({ value }: Primitive): ColumnLoop =>
  (out, count, ...args) => {
    const [a, b = a, c = a] = args;
    if (args.length <= 3) for (let i = 0; i < count; i++) out[i] = value(a[i], b[i], c[i]);
    else for (let i = 0; i < count; i++) out[i] = value(...args.map((arg) => arg[i]));
  };

/** The first slot from `start` on that is not strictly between the two, or -1. */
export function firstOutside(column: Column, count: number, low: number, high: number, start = 0): number {
  const [least, most] = [+low, +high];
  for (let i = start; i < count; i++) {
    const value = column[i];
    if (!(value > least && value < most)) return i;
  }
  return -1;
}

/** A larger expression is evaluated slot by slot, since each instruction takes a column: 500 of them are 16 MB. */
const MOST_INSTRUCTIONS = 500;

/** Takes the variables' columns in the order of `names`. The next call reuses the result's buffer. */
export function overColumns(
  expression: Expression,
  names: string[],
  length: number,
): (inputs: Column[], count: number) => Column {
  const evaluator = new Evaluator(expression, names);
  const all = instructionsOf(expression);
  const instructions = all.length <= MOST_INSTRUCTIONS ? all : [];
  const columns: Column[] = instructions.map(({ node }) =>
    new Float64Array(node.kind === 'name' ? 0 : length).fill(node.kind === 'number' ? node.value : NaN),
  );
  const blank = new Float64Array(instructions.length ? 0 : length);
  return (inputs, count) => {
    instructions.forEach(({ node, primitive, args }, i) => {
      if (node.kind === 'name') columns[i] = inputs[names.indexOf(node.name)];
      else if (primitive)
        (primitive.column ?? loopOf(primitive))(columns[i], count, ...args.map((arg) => columns[arg]));
    });
    const result = columns.at(-1) ?? blank.fill(NaN);
    if (expression.kind !== 'call') return result;
    for (let i = -1; (i = firstOutside(result, count, -Infinity, Infinity, i + 1)) >= 0;) {
      for (let j = 0; j < inputs.length; j++) evaluator.inputs[j] = inputs[j][i];
      result[i] = evaluator.value();
    }
    return result;
  };
}
