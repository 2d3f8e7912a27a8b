// Every list, array and sheet of a file is given as a table of columns, so that one rule finds the draws in all.
import { Refusal } from '../../base/diagnostics';
import { formatCount } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { checkColumnCount, checkCount, FEWEST_DRAWS, type Values } from './reading';

/** How many of a column's cells are looked at to tell what it holds. */
export const HEAD_CELLS = 50;

export interface Column {
  name?: string;
  /** Of a table that is read as a stream, the count of the cells that were seen. */
  length: number;
  /** Its first values, with undefined for a cell that is no number. */
  head(): (number | undefined)[];
  /** What it holds that may be draws but is not read, such as "complex numbers". */
  holds?: string;
}

export interface Outline {
  /** The names that lead to the table in its file, such as those of a struct and its field. */
  path: string[];
  columns: Column[];
}

export interface Table extends Outline {
  /** Adds the values of the chosen columns. */
  read(chosen: number[], values: Values, notes: string[]): void;
}

export interface Contents {
  /** As the report names it. */
  format: string;
  tables: Iterable<Table>;
}

/** Undefined for a cell that holds no number. */
type CellAt = (row: number, column: number) => number | undefined;

/** A table that is in memory. */
export function storedTable(path: string[], names: (string | undefined)[], rows: number, cellAt: CellAt): Table {
  checkColumnCount(names.length);
  return {
    path,
    columns: names.map((name, j) => ({
      name,
      length: rows,
      head: () => Array.from({ length: Math.min(rows, HEAD_CELLS) }, (_, i) => cellAt(i, j)),
    })),
    read(chosen, values) {
      checkCount(values.length + rows * chosen.length);
      for (let i = 0; i < rows; i++) {
        for (const j of chosen) {
          const value = cellAt(i, j);
          if (value === undefined) throw new Refusal(`entry ${formatCount(i + 1)} is not a number`);
          values.push(value);
        }
      }
    },
  };
}

export const vectorTable = (path: string[], length: number, at: (index: number) => number | undefined): Table =>
  storedTable(path, [undefined], length, at);

export const unreadTable = (path: string[], holds: string): Table => ({
  path,
  columns: [{ length: 0, head: () => [], holds }],
  read() {},
});

/** The draws run along the rows if the columns are too short for a check, or more than any vector has components. */
export const runsAlongRows = (rows: number, columns: number): boolean =>
  columns > rows && (rows < FEWEST_DRAWS || columns > LIMITS.vectorLength);

/** `at` gives the elements in the order of storage. An array of more than two dimensions is one long list. */
export function arrayTable(
  path: string[],
  shape: number[],
  order: 'row-major' | 'column-major',
  at: (index: number) => number,
): Table {
  const lengths = shape.filter((length) => length !== 1);
  const count = lengths.reduce((a, b) => a * b, 1);
  if (lengths.length !== 2 || count === 0) return vectorTable(path, count, at);
  const [rows, columns] = lengths;
  const cellAt: CellAt = order === 'row-major' ? (i, j) => at(i * columns + j) : (i, j) => at(j * rows + i);
  const isTransposed = runsAlongRows(rows, columns);
  const width = isTransposed ? rows : columns;
  checkColumnCount(width);
  const names = new Array<undefined>(width).fill(undefined);
  if (!isTransposed) return storedTable(path, names, rows, cellAt);
  const transposed = storedTable(path, names, columns, (i, j) => cellAt(j, i));
  return {
    ...transposed,
    read(chosen, values, notes) {
      notes.push(`took the ${formatCount(rows)} rows of the matrix for its columns`);
      for (const j of chosen) transposed.read([j], values, notes);
    },
  };
}
