// What every reader of samples shares.
import { Refusal } from '../../base/diagnostics';
import { formatCount, listInWords } from '../../base/format';
import { LIMITS } from '../../base/limits';

/** The user's answers to what a file leaves open. */
export interface ReadOptions {
  /** A name, a number from 1, or "all". */
  column?: string;
  decimal?: string;
}

export interface Samples {
  values: Float64Array;
  /** What was read, and what was skipped. */
  notes: string[];
}

export interface Question {
  option: keyof ReadOptions;
  choices: string[];
}

export class Ambiguity extends Refusal {
  constructor(
    message: string,
    readonly question: Question,
  ) {
    super(message);
  }
}

function checkCount(count: number): void {
  if (count > LIMITS.checkedValues)
    throw new Refusal(`there are more values than the limit of ${formatCount(LIMITS.checkedValues)}`);
}

/** A list of doubles that grows. */
export class Values {
  length = 0;
  private buffer = new Float64Array(1 << 16);

  push(value: number): void {
    if (this.length === this.buffer.length) {
      checkCount(this.length + 1);
      const larger = new Float64Array(Math.min(4 * this.length, LIMITS.checkedValues));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = value;
  }

  done(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }
}

interface Column {
  name?: string;
  /** Its first values, with undefined for a cell that is no number. */
  head: (number | undefined)[];
}

/** Counts up by one from 0 or 1. */
export const isIndex = ({ head }: Column): boolean =>
  head.length > 2 && (head[0] === 0 || head[0] === 1) && head.every((value, i) => value === (head[0] ?? 0) + i);

/** The columns to read: the one asked for, the one named like the variable, or the only one that can hold draws. */
export function chooseColumns(
  columns: Column[],
  variable: string,
  { column: asked }: ReadOptions,
  notes: string[],
): number[] {
  const label = (i: number): string => columns[i].name || String(i + 1);
  const numeric = columns.flatMap(({ head }, i) =>
    head.filter((value) => value !== undefined).length > head.length / 2 ? [i] : [],
  );
  const usable = numeric.length > 1 ? numeric.filter((i) => !isIndex(columns[i])) : numeric;
  const named = (name: string): number[] => {
    const exact = numeric.filter((i) => columns[i].name === name);
    return exact.length ? exact : numeric.filter((i) => columns[i].name?.toLowerCase() === name.toLowerCase());
  };
  const question: Question = { option: 'column', choices: [...usable.slice(0, 20).map(label), 'all'] };
  const offered = listInWords(usable.slice(0, 20).map((i) => `"${label(i)}"`));
  let chosen = usable;
  if (asked !== undefined && asked !== 'all') {
    chosen = named(asked).length ? named(asked) : numeric.filter((i) => String(i + 1) === asked);
    if (chosen.length === 0) throw new Ambiguity(`there is no column "${asked}" of numbers, only ${offered}`, question);
  } else if (asked === undefined && named(variable).some((i) => usable.includes(i))) chosen = named(variable);
  if (chosen.length === 0) throw new Refusal('there are no values: no column holds numbers');
  if (chosen.length > 1 && asked !== 'all')
    throw new Ambiguity(`it is not clear which column holds the draws: there are ${offered}`, question);
  const skipped = columns.flatMap((column, i) =>
    chosen.includes(i) || (!column.name && !numeric.includes(i))
      ? []
      : [`"${label(i)}"${isIndex(column) ? ' (an index)' : ''}`],
  );
  if (columns.length > 1)
    notes.push(chosen.length > 1 ? `read ${chosen.length} columns, row by row` : `read column "${label(chosen[0])}"`);
  if (skipped.length)
    notes.push(
      `skipped column${skipped.length > 1 ? 's' : ''} ${listInWords(skipped.slice(0, 8))}${skipped.length > 8 ? ' and more' : ''}`,
    );
  return chosen;
}

/** Reads a table that is already in memory. `cell` gives undefined for one that holds no number. */
export function readMatrix(
  names: (string | undefined)[],
  rows: number,
  cell: (row: number, column: number) => number | undefined,
  variable: string,
  options: ReadOptions,
  notes: string[],
): Samples {
  const columns = names.map((name, j) => ({
    name,
    head: Array.from({ length: Math.min(rows, 50) }, (_, i) => cell(i, j)),
  }));
  const chosen = chooseColumns(columns, variable, options, notes);
  checkCount(rows * chosen.length);
  const values = new Values();
  for (let i = 0; i < rows; i++) {
    for (const j of chosen) {
      const value = cell(i, j);
      if (value === undefined) throw new Refusal(`entry ${formatCount(i + 1)} is not a number`);
      values.push(value);
    }
  }
  return { values: values.done(), notes };
}
