// Reduces a vector in bounded memory. A component depends on its key alone, so none is kept for later: a second
// reduction draws the same values again.

import { labelOf } from '../functions/identity';
import { Refusal } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import type { Expression, PrimitiveName } from '../functions/primitives';
import { call, variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import { BLOCK } from '../kernel/layout';
import { loops, type Column } from '../kernel/loops';
import { valuesOf, views, withColumns } from '../kernel/memory';
import { inStream, substream } from '../kernel/random';
import type { Stage, Step } from '../kernel/steps';
import type { Reduction } from '../model/definitions';
import { checkLength } from '../model/lengths';
import { reducedValue } from '../model/reducedValue';

/** The key's stream says which component a vector's steps are to make. */
const componentKey = inStream;

export const componentStep = (name: string, vector: Step, component: number): Step => ({
  inputs: vector.inputs,
  outputs: [name],
  stage: (key, count, inputs, outputs) => vector.stage(componentKey(key, component), count, inputs, outputs),
});

function finite({ targets: [{ name }], span }: Reduction, stage: Stage): Stage {
  return (key, count, inputs, outputs) => {
    stage(key, count, inputs, outputs);
    if (loops().firstNotFinite(outputs[0], 0, count) < count)
      throw new Refusal(`${labelOf(name)} is too large for a double`, span);
  };
}

const OPERATORS: Partial<Record<Reduction['op'], PrimitiveName>> = { sum: '+', smallest: 'min', largest: 'max' };
/** So many components are combined in one pass. */
const GROUP = 4;

function combining(op: PrimitiveName, columns: number): Stage {
  const terms = Array.from({ length: columns }, (_, i): Expression => variable(`${i}`));
  return formulaStep({ name: 'result', expression: terms.reduce((a, b) => call(op, a, b)) }).stage;
}

function byColumns(op: PrimitiveName, vector: Step, length: number): Stage {
  const stages = Array.from({ length: GROUP + 1 }, (_, i) => lazy(() => combining(op, i + 1)));
  return (key, count, given, [to]) =>
    withColumns(GROUP + 2, ([even, odd, ...group]) => {
      for (let first = 0, soFar: Column[] = []; first < length; first += GROUP) {
        const components = group.slice(0, length - first);
        components.forEach((column, i) => vector.stage(componentKey(key, first + i), count, given, [column]));
        const result = first + GROUP >= length ? to : soFar[0] === even ? odd : even;
        stages[soFar.length + components.length - 1]()(key, count, [...soFar, ...components], [result]);
        soFar = [result];
      }
    });
}

/** The most values that are held at once, where whole draws are needed: 16 MB. */
const MOST_HELD = 2 ** 21;
let held = new Float64Array(0);
const room = (length: number): Float64Array => (held.length < length ? (held = new Float64Array(length)) : held);

/** `index` is the column of the rank or of the component, if the reduction has one. */
export function fixedReduction(reduction: Reduction, vector: Step, length: number, index?: string): Step {
  const { op, targets } = reduction;
  const inputs = index === undefined ? vector.inputs : [...vector.inputs, index];
  const operator = OPERATORS[op];
  const byRows: Stage = (key, count, given, [to]) =>
    withColumns(1, ([next]) => {
      const window = Math.min(count, Math.floor(MOST_HELD / length));
      const values = room(window * length);
      for (let first = 0; first < count; first += window) {
        const rows = Math.min(window, count - first);
        for (let i = 0; i < length; i++) {
          vector.stage(componentKey(key, i), first + rows, given.slice(0, vector.inputs.length), [next]);
          const column = valuesOf(next + 8 * first, rows);
          for (let row = 0; row < rows; row++) values[row * length + i] = column[row];
        }
        const [results, indices] = [to, given.at(-1) ?? to].map((column) => valuesOf(column + 8 * first, rows));
        for (let row = 0; row < rows; row++)
          results[row] = reducedValue(reduction, values, row * length, (row + 1) * length, indices[row]);
      }
    });
  return {
    inputs,
    outputs: [targets[0].name],
    stage: finite(reduction, operator ? byColumns(operator, vector, length) : byRows),
  };
}

/** Where the length is drawn, the components of all rows are laid end to end, and drawn a block at a time. */
export function drawnReduction(reduction: Reduction, vector: Step, length: string, index?: string): Step {
  const arity = vector.inputs.length;
  const stage: Stage = (key, count, given, [to]) =>
    withColumns(arity + 2, ([owners, next, ...spread]: Column[]) => {
      const lengths = valuesOf(given[arity], count).slice();
      let left = 0;
      for (const each of lengths) left += (checkLength(reduction, each), each);
      // `values` holds the components that are drawn and not yet reduced, which start with those of row `done`.
      const values = room(BLOCK + lengths.reduce((a, b) => Math.max(a, b)));
      for (let part = 0, done = 0, stored = 0, owner = 0, owned = 0; done < count; part++) {
        const size = Math.min(BLOCK, left);
        const { integers } = views();
        for (let i = 0; i < size && arity > 0; i++, owned++) {
          for (; owned === lengths[owner]; owned = 0) owner++;
          integers[owners / 4 + i] = owner;
        }
        spread.forEach((column, j) => loops().take(column, size, given[j], owners));
        if (size > 0) vector.stage(substream(componentKey(key, 0), part), size, spread, [next]);
        values.set(valuesOf(next, size), stored);
        [stored, left] = [stored + size, left - size];
        const [results, indices] = [to, given[given.length - 1]].map((column) => valuesOf(column, count));
        let from = 0;
        for (; done < count && from + lengths[done] <= stored; from += lengths[done++])
          results[done] = reducedValue(reduction, values, from, from + lengths[done], indices[done]);
        if (from > 0) values.copyWithin(0, from, stored);
        stored -= from;
      }
    });
  const inputs = [...vector.inputs, length, ...(index === undefined ? [] : [index])];
  return { inputs, outputs: [reduction.targets[0].name], stage: finite(reduction, stage) };
}
