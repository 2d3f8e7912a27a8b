// Draws of several variables, row by row: the user's, and our own to hold them against.
import type { Progress } from '../../base/callbacks';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { keyOf } from '../../kernel/blocks';
import { BLOCK } from '../../kernel/layout';
import type { Law } from '../../laws/common/law';
import { isLong } from '../../model/lengths';
import { clamp } from '../../numerics/doubles';
import { Drawing } from '../../sampling/drawing';
import type { Program } from '../../sampling/program';
import type { Draws } from '../battery/test';

/** Its name is that of a variable, or is "v[0]" for a component. */
export interface Column extends Draws {
  /** The scalar variable that it holds, which may be hidden. A component of a plain vector has none. */
  scalar?: string;
  /** Its own true law, if that is within reach. */
  law?: Law;
}

/** Ten of ours for each of theirs add only 5% to the noise of a comparison. */
const OURS_FOR_EACH = 10;
const FEWEST_OURS = 50_000;
/** Of all the columns together. */
const MOST_VALUES = 6e6;
/** A model that is slow to draw gets as many draws as this time allows. */
const MILLISECONDS = 4000;
/** No run that a user makes has this seed, so ours are independent even of draws that the lab saved. */
const SEED = 2 ** 52 + 2;

export const variableOfColumn = (name: string): string => name.replace(/\[\d+\]$/, '');

/** A multivariate family that is drawn as a vector is a list of hidden scalars. */
export function scalarOf(program: Program, column: string): string | undefined {
  const name = variableOfColumn(column);
  if (name === column) return isLong(program.lengthOf(name)) ? undefined : name;
  const definition = program.definitionOf(name);
  const isAlias = definition.kind === 'transform' && definition.formula.kind === 'name';
  const list = isAlias ? program.definitionOf(program.parentsOf(definition)[0]) : definition;
  const entry = list.kind === 'list' ? list.entries[Number(column.slice(name.length + 1, -1))] : undefined;
  return entry?.kind === 'name' && program.definitions.has(entry.name) ? entry.name : undefined;
}

/** In full doubles. No "using" is followed, since a student's own method may be wrong. */
export function ownDraws(program: Program, columns: Column[], progress?: Progress): Float64Array[] {
  const variables = [...new Set(columns.map(({ name }) => variableOfColumn(name)))];
  const drawing = new Drawing(program, variables, { isAudit: true }, true);
  const places = columns.map(({ name }) => drawing.labels.indexOf(name));
  const wanted = clamp(OURS_FOR_EACH * columns[0].values.length, FEWEST_OURS, Math.floor(MOST_VALUES / columns.length));
  const draws = columns.map(() => new Float64Array(wanted));
  let count = 0;
  for (let block = 0, end = Infinity; count < wanted && performance.now() < end; block++) {
    progress?.(count / wanted);
    const size = Math.min(BLOCK, wanted - count);
    const drawn = drawing.draw(keyOf(SEED, block), size);
    places.forEach((place, j) => draws[j].set(drawn[place], count));
    count += size;
    // The first block also builds the tables.
    if (block === 0) end = performance.now() + MILLISECONDS;
  }
  return draws.map((values) => values.subarray(0, count));
}

export const roundedLike = ({ precision }: Column, values: Float64Array): Float64Array =>
  precision.label ? values.map(precision.round) : values;

/** Evaluates formulas at one row after another. */
export function rowReader(columns: Column[], table: Float64Array[]) {
  const names = columns.map(({ name }) => name);
  const row = new Float64Array(names.length);
  return {
    row,
    evaluatorOf: (formula: Expression) => new Evaluator(formula, names, row),
    moveTo: (i: number) => table.forEach((values, j) => (row[j] = values[i])),
  };
}
