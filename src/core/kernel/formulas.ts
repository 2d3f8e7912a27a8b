// Formulas over columns, a few rows at a time so that they stay in the cache. A row in which doubles may have
// overflowed or underflowed comes out as NaN, and is done again by the scalar evaluator.
import { lazy } from '../base/lazy';
import { Evaluator } from '../formula/evaluate';
import type { Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { namesIn } from '../functions/tree';
import { fusedLoop, IS_NOT_FINITE, MAY_BE_OUT_OF_RANGE, type FusedLoop } from './fusion';
import { ARGUMENTS, BLOCK } from './layout';
import { loops, type Column } from './loops';
import { Lowering, type MayHaveAtoms, type Pass } from './lowering';
import { Table, valuesOf, views, withColumns } from './memory';
import { allocate, gather, type Stage, type Step } from './steps';

export interface ColumnFormula {
  name: string;
  expression: Expression;
  /** A form that is quicker over columns. It has the same value, or else NaN. */
  quick?: Expression;
  /** Told of each row whose value is not finite. The evaluator holds that row. */
  onFault?(evaluator: Evaluator, names: string[]): void;
  mayHaveAtoms?: MayHaveAtoms;
}

/** 8 KB a column, so that four fit into the nearest cache. */
const CHUNK = 1024;
/** A borrowed column is cut into these, with some cache lines between them. */
const [CHUNKS, CHUNK_BYTES] = [BLOCK / CHUNK, 8 * CHUNK + 256];

/** Runs a pass on some rows, given the address of every slot. It says whether an output may not be finite. */
type Runner = (addresses: number[], rows: number) => boolean;

function scalarRunner({ value }: Primitive, slots: number[]): Runner {
  return (addresses, rows) => {
    const { doubles } = views();
    const starts = slots.map((slot) => addresses[slot] / 8);
    const out = starts.pop() as number;
    const [a, b = a, c = a] = starts;
    if (starts.length <= 3)
      for (let i = 0; i < rows; i++) doubles[out + i] = value(doubles[a + i], doubles[b + i], doubles[c + i]);
    else for (let i = 0; i < rows; i++) doubles[out + i] = value(...starts.map((start) => doubles[start + i]));
    return false;
  };
}

/** `slots` are those of the pass's inputs, and then of its outputs. */
function runnerOf(pass: Pass, slots: number[]): Runner {
  if (pass.kind === 'single') {
    if (typeof pass.operation === 'object') return scalarRunner(pass.operation, slots);
    const [loop, [a, b], to] = [loops()[pass.operation], slots, slots[slots.length - 1]];
    return (addresses, rows) => (loop(addresses[to], rows, addresses[a], addresses[b]), false);
  }
  const { shape } = pass;
  const constants = new Table(Float64Array.from(pass.constants).buffer);
  const checked = lazy(() => fusedLoop(shape, true));
  let loop: FusedLoop | undefined;
  return (addresses, rows) => {
    const table = constants.address();
    const { integers } = views();
    for (let j = 0; j < slots.length; j++) integers[ARGUMENTS / 4 + j] = addresses[slots[j]];
    let flags = (loop ??= fusedLoop(shape, false))(table, 8 * rows);
    // An exact zero looks like an underflow. After one, the slower loop that tells them apart stays in use.
    if (flags & MAY_BE_OUT_OF_RANGE) {
      flags = checked()(table, 8 * rows);
      // A loop takes four rows at a time, and what lies past the last says nothing about the next call.
      if (rows % 4 === 0) loop = checked();
    }
    return (flags & IS_NOT_FINITE) !== 0;
  };
}

/** One step for formulas that may share terms. No output may be the column of an input. */
export function formulaStep(...formulas: ColumnFormula[]): Step {
  const names = [...new Set(formulas.flatMap(({ expression }) => [...namesIn(expression)]))];
  const lowering = new Lowering();
  const inputs = names.map((name) => lowering.name(name));
  const { passes, outputs } = lowering.passesFor(
    formulas.map(({ expression, quick, mayHaveAtoms }) => lowering.lower(quick ?? expression, mayHaveAtoms)),
  );
  const { slots, extra } = allocate(passes, [...inputs, ...outputs]);
  const runners = passes.map((pass) =>
    runnerOf(
      pass,
      [...pass.inputs, ...pass.outputs].map((value) => slots.get(value) as number),
    ),
  );
  const evaluators = formulas.map(({ expression }) => lazy(() => new Evaluator(expression, names)));
  const chunk = passes.length > 1 ? CHUNK : BLOCK;

  function compute(count: number, addresses: number[], own: Column[]): boolean {
    const moving = addresses.length;
    for (let j = 0; j < extra; j++) addresses.push(own[Math.floor(j / CHUNKS)] + CHUNK_BYTES * (j % CHUNKS));
    let needsCare = false;
    for (let first = 0; first < count; first += chunk) {
      for (const run of runners) if (run(addresses, Math.min(chunk, count - first))) needsCare = true;
      for (let j = 0; j < moving; j++) addresses[j] += 8 * chunk;
    }
    return needsCare;
  }

  const stage: Stage = (_, count, given, wanted) => {
    if (!withColumns(Math.ceil(extra / CHUNKS), (own) => compute(count, [...given, ...wanted], own))) return;
    wanted.forEach((column, j) => {
      for (let row = -1; (row = loops().firstNotFinite(column, row + 1, count)) < count;) {
        const evaluator = evaluators[j]();
        gather(given, row, evaluator.inputs);
        const value = (views().doubles[column / 8 + row] = evaluator.value());
        if (!Number.isFinite(value)) formulas[j].onFault?.(evaluator, names);
      }
    });
  };
  return { inputs: names, outputs: formulas.map(({ name }) => name), stage };
}

/** A formula of one variable that TypeScript computes, a row at a time. */
export const mapStep = (name: string, input: string, map: (x: number) => number): Step => ({
  inputs: [input],
  outputs: [name],
  stage(_, count, [from], [to]) {
    const [values, results] = [valuesOf(from, count), valuesOf(to, count)];
    for (let i = 0; i < count; i++) results[i] = map(values[i]);
  },
});
