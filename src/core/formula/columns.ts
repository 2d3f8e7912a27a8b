// An expression over whole columns of values: one tight loop for each operation.
import { Evaluator, stepsOf } from './evaluate';
import type { Expression, Primitive } from './primitives';
import { forEachSmooth } from './smooth';
import { safe } from '../numerics/wide';

type Column = Float64Array;

/** A loop writes NaN wherever doubles may have overflowed or underflowed. Those slots are then done in wide numbers. */
type Loop = (out: Column, count: number, a: Column, b: Column, c: Column) => void;

/** For the rarer operations, which share one loop. */
const each =
  (f: (a: number, b: number, c: number) => number): Loop =>
  (out, count, a, b, c) => {
    for (let i = 0; i < count; i++) out[i] = f(a[i], b[i], c[i]);
  };

const LOOPS: Record<Primitive, Loop> = {
  '+'(out, count, a, b) {
    for (let i = 0; i < count; i++) out[i] = a[i] + b[i];
  },
  '*'(out, count, a, b) {
    for (let i = 0; i < count; i++) out[i] = a[i] === 0 || b[i] === 0 ? a[i] * b[i] : safe(a[i] * b[i]);
  },
  '/'(out, count, a, b) {
    for (let i = 0; i < count; i++) out[i] = safe(a[i] / b[i]);
  },
  neg(out, count, a) {
    for (let i = 0; i < count; i++) out[i] = -a[i];
  },
  pow(out, count, a, b) {
    for (let i = 0; i < count; i++)
      out[i] =
        b[i] === 0.5 ? Math.sqrt(a[i]) : b[i] === 0 ? a[i] * 0 + 1 : safe(b[i] === 2 ? a[i] * a[i] : a[i] ** b[i]);
  },
  exp(out, count, a) {
    for (let i = 0; i < count; i++) out[i] = safe(Math.exp(a[i]));
  },
  log(out, count, a) {
    for (let i = 0; i < count; i++) out[i] = a[i] < Infinity ? Math.log(a[i]) : NaN;
  },
  abs: each(Math.abs),
  floor: each(Math.floor),
  min: each((a, b) => Math.min(a, b)),
  max: each((a, b) => Math.max(a, b)),
  '<': each((a, b) => (a < b ? 1 : a >= b ? 0 : NaN)),
  '==': each((a, b) => 1 - Math.abs(Math.sign(a - b))),
  where: each((test, yes, no) => (test === 0 ? no : Number.isNaN(test) ? NaN : yes)),
  ...forEachSmooth((f) => each((a) => safe(f.value(a)))),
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

/** A larger expression is evaluated slot by slot, since each step takes a column of memory. */
const MOST_STEPS = 500;

/** Takes the variables' columns in the order of `names`. The next call reuses the result's buffer. */
export function overColumns(
  expression: Expression,
  names: string[],
  length: number,
): (inputs: Column[], count: number) => Column {
  const evaluator = new Evaluator(expression, names);
  const all = stepsOf(expression);
  const steps = all.length <= MOST_STEPS ? all : [];
  const columns: Column[] = steps.map(({ node }) =>
    new Float64Array(node.kind === 'name' ? 0 : length).fill(node.kind === 'number' ? node.value : NaN),
  );
  const blank = new Float64Array(steps.length ? 0 : length);
  return (inputs, count) => {
    steps.forEach(({ node, args: [a, b = a, c = a] }, i) => {
      if (node.kind === 'name') columns[i] = inputs[names.indexOf(node.name)];
      else if (node.kind === 'call') LOOPS[node.op](columns[i], count, columns[a], columns[b], columns[c]);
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
