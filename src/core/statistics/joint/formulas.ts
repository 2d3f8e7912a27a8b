// What must hold in every row: that a variable equals its formula, and that a condition is met.
import { formatCount, formatNumber, listInWords, plural } from '../../base/format';
import type { Expression } from '../../functions/primitives';
import { namesIn } from '../../functions/tree';
import type { Finding } from '../battery/test';
import { rowReader, type Column } from './columns';

/** The user's arithmetic may lose digits that ours keeps: seven of a double's, or two of a single's. */
const slackOf = ({ precision }: Column): number => Math.max(1e-9, 100 * precision.format.resolution);

/** How far a value may be from the number that it stands for. */
function reachOf(column: Column, x: number): number {
  const [from, to] = column.precision.cellOf(x);
  const isExact = column.law?.lattice ?? column.precision.label === 'whole numbers';
  return isExact ? 0 : to - from + slackOf(column) * Math.abs(x);
}

const inputsOf = (formula: Expression, columns: Column[]): number[] =>
  columns.flatMap(({ name }, k) => (namesIn(formula).has(name) ? [k] : []));

/** The rows in which a formula is not what column j holds, or else 1, however the values were rounded. */
function misses(formula: Expression, j: number | undefined, columns: Column[], table: Float64Array[]) {
  const { row, evaluatorOf, moveTo } = rowReader(columns, table);
  const evaluator = evaluatorOf(formula);
  const inputs = inputsOf(formula, columns);
  const changeBy = (k: number, value: number): number => {
    const x = row[k];
    const changes = [-1, 1].map((side) => {
      row[k] = x + side * reachOf(columns[k], x);
      return Math.abs(evaluator.value() - value) || 0;
    });
    row[k] = x;
    return Math.max(...changes);
  };
  let count = 0;
  let first: { place: number; value: number } | undefined;
  for (let place = 0; place < table[0].length; place++) {
    moveTo(place);
    const value = evaluator.value();
    const off = j === undefined ? 1 - value : Math.abs(row[j] - value) - reachOf(columns[j], row[j]);
    const excess = off - 1e-9 * Math.abs(value);
    if (!(excess > 0 && excess > inputs.reduce((total, k) => total + changeBy(k, value), 0))) continue;
    first ??= { place, value };
    count++;
  }
  return first && { count, ...first };
}

export function brokenFormula(formula: Expression, j: number, columns: Column[], table: Float64Array[]): Finding[] {
  const found = misses(formula, j, columns, table);
  if (!found) return [];
  const { count, place, value } = found;
  const { name } = columns[j];
  const inputs = inputsOf(formula, columns).map((k) => columns[k].name);
  const rule = inputs.length > 0 ? `follow from ${listInWords(inputs)}` : 'be constant';
  const digits = formatNumber(table[j][place]) === formatNumber(value) ? 12 : 6;
  const example = `in row ${formatCount(place + 1)} it is ${formatNumber(table[j][place], digits)}, and should be ${formatNumber(value, digits)}`;
  const message = `${name} should ${rule}, but ${plural(count, 'row')} ${count === 1 ? 'differs' : 'differ'}: ${example}`;
  return [{ test: `the formula of ${name}`, p: 0, message }];
}

export function brokenCondition(
  formula: Expression,
  label: string,
  columns: Column[],
  table: Float64Array[],
): Finding[] {
  const found = misses(formula, undefined, columns, table);
  if (!found) return [];
  const { count, place } = found;
  const values = inputsOf(formula, columns).map((k) => `${columns[k].name} = ${formatNumber(table[k][place])}`);
  const message = `${plural(count, 'row')} ${count === 1 ? 'breaks' : 'break'} "${label}": row ${formatCount(place + 1)} has ${listInWords(values)}`;
  return [{ test: 'condition', p: 0, message }];
}
