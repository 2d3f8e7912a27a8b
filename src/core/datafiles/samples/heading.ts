// Where the numbers start in rows of cells, and what their columns are called. Texts and sheets share these rules.
import { plural } from '../../base/format';
import { isIndex, isNamedLike } from './choose';
import { isNumber } from './numberText';
import { checkColumnCount, type Wanted } from './reading';
import { HEAD_CELLS, type Column } from './tables';

export interface Row {
  /** Its place in the file, from 0. */
  index: number;
  cells: string[];
}

/** The rows of numbers under the titles and the header. */
export interface Body {
  /** The place of the first one among the rows. */
  first: number;
  /** The pattern of each row: "n" for a number and "-" for another cell, up to its last number. */
  patterns: string[];
  /** The commonest pattern. */
  usual: string;
}

/** How many rows are looked at to tell a layout. */
export const HEAD_ROWS = 800;
/** How far down a header is looked for under rows that look like data, such as "seed, 42". */
const MOST_TITLES = 20;

/** What a row of units holds: something in brackets, a dash, or a usual symbol with its prefix, power and divisor. */
const UNIT =
  /^([[(].*[\])]|[-–—%1]*|°[CF]?|a\.u\.|units?|min|h|deg|rad|[GMkcmµμun]?(m|s|g|V|A|Hz|Pa|N|J|W|K|L|eV|mol)([²³]|\^-?\d)?(\/\S+)?)$/;

const patternOf = ({ cells }: Row): string =>
  cells
    .slice(0, cells.findLastIndex(isNumber) + 1)
    .map((cell) => (isNumber(cell) ? 'n' : '-'))
    .join('');

function commonest(patterns: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const pattern of patterns) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const most = Math.max(...counts.values());
  return patterns.findLast((pattern) => counts.get(pattern) === most);
}

/** Whether a row may be one of a list of numbers that was wrapped over many lines. */
export const mayBeWrapped = (pattern: string, usual: string): boolean =>
  usual.length > 1 && !usual.includes('-') && pattern !== '' && !pattern.includes('-');

const inNumericColumns = (cells: string[], usual: string): string[] => cells.filter((_, j) => usual[j] === 'n');

const holdsName = (cells: string[], name?: string): boolean =>
  name !== undefined && cells.some((cell) => isNamedLike(cell, name));

/** A row above the usual ones is data too if it only has a gap, a note beside it, or a bad cell after its first. */
function isDataToo({ cells }: Row, below: Row, usual: string): boolean {
  if (cells.length !== below.cells.length) return false;
  const filled = inNumericColumns(cells, usual).filter(Boolean);
  return (filled.length > 0 && filled.every(isNumber)) || (usual.length > 1 && usual[0] === 'n' && isNumber(cells[0]));
}

/** A value such as "about 1.5" under the header, or "(1.5)" anywhere, must be refused and not skipped as a title. */
function holdsSpoiltValue({ cells }: Row, above: Row | undefined, usual: string, variable: string): boolean {
  const spoilt = holdsName(inNumericColumns(above?.cells ?? [], usual), variable) ? /\d[.,]\d/ : /^\(?\d+[.,]\d+[)-]$/;
  return (usual === 'n' ? cells : inNumericColumns(cells, usual)).some((cell) => spoilt.test(cell));
}

/** pandas names its columns 0, 1, ... unless told otherwise, and leaves the name of its index empty. */
function isNumberedHeader([{ cells }, ...below]: Row[]): boolean {
  const hasIndex = cells.length > 1 && cells[0] === '';
  if (!cells.slice(hasIndex ? 1 : 0).every((cell, j) => cell === String(j))) return false;
  // Ten values with a fraction tell that a whole number above them is no draw.
  return hasIndex
    ? Boolean(below[0]?.cells[0])
    : below.length >= 10 && below.every((row) => !/^-?\d+$/.test(row.cells[0]));
}

/** Undefined if there are no numbers. */
export function findBody(rows: Row[], { variable }: Wanted): Body | undefined {
  const patterns = rows.map(patternOf);
  const usual = commonest(patterns.filter(Boolean));
  if (!usual) return undefined;
  const isUsual = (pattern: string): boolean =>
    pattern === usual || (pattern.length > 1 && mayBeWrapped(pattern, usual));
  const header = rows.slice(0, Math.min(MOST_TITLES, patterns.lastIndexOf(usual))).findIndex(({ cells }) => {
    const names = inNumericColumns(cells, usual);
    return usual.length > 1 && cells.length >= usual.length && holdsName(names, variable) && !names.some(isNumber);
  });
  let first = patterns.findIndex((pattern, i) => i > header && isUsual(pattern));
  while (first > 0 && isDataToo(rows[first - 1], rows[first], usual)) first--;
  if (first > 0 && holdsSpoiltValue(rows[first - 1], rows[first - 2], usual, variable)) first--;
  if (isNumberedHeader(rows.slice(first))) first++;
  return { first, patterns, usual };
}

/**
 * The names of the columns, from the rows above the body. The header is the row that has the wanted name. Otherwise it
 * is the nearest that is no row of units.
 */
export function namesOf(above: Row[], { usual }: Body, wanted: Wanted): string[] {
  const headers = above
    // R leaves out the name of its column of row names.
    .map(({ cells }) => (cells.length === usual.length - 1 && cells.length > 1 ? ['', ...cells] : cells))
    .filter((cells) => cells.length >= usual.length)
    .reverse();
  const [nearest = []] = headers;
  // A title can have the wanted name among its words, but it seldom has a word above each column and no more.
  const full = headers.filter(
    (cells) =>
      cells.length === nearest.length && cells.every((cell, j) => j === 0 || cell || !nearest[j] || usual[j] !== 'n'),
  );
  return (
    full.find((cells) => holdsName(cells, wanted.column) && !isNumber(wanted.column ?? '')) ??
    full.find((cells) => holdsName(cells, wanted.variable)) ??
    full.find((cells) => !inNumericColumns(cells, usual).every((cell) => UNIT.test(cell))) ??
    nearest
  );
}

/** Empty cells are passed over, since the columns of a table may differ in length. */
export function columnsOf(
  data: Row[],
  names: string[],
  width: number,
  numberOf: (cell: string) => number | undefined,
): Column[] {
  checkColumnCount(width);
  return Array.from({ length: width }, (_, j) => {
    const filled = data.map(({ cells }) => cells[j]).filter(Boolean);
    const head = filled.slice(0, HEAD_CELLS).map((cell) => numberOf(cell));
    return { name: names[j], length: filled.length, head: () => head };
  });
}

/** The columns that count the rows, so that a row of totals stands out. */
export const indicesAmong = (columns: Column[]): number[] =>
  columns.flatMap((column, j) => (isIndex(column.head()) ? [j] : []));

export const skippedAtTop = (titles: string[], noun: string): string[] =>
  titles.length
    ? [
        `skipped ${plural(titles.length, noun)} at the top: "${titles[0].trim().slice(0, 40)}"${titles.length > 1 ? ' …' : ''}`,
      ]
    : [];
