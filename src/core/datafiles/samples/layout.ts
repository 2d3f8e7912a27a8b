// How a text of numbers is laid out, judged from its first lines.
import Papa from 'papaparse';
import { Refusal } from '../../base/diagnostics';
import { plural } from '../../base/format';
import { parseNumber, type DecimalMark } from './numberText';
import { Ambiguity, chooseColumns, isIndex, type ReadOptions } from './reading';

export interface Layout {
  /** The index of the first line of data. */
  start: number;
  mark: DecimalMark;
  cellsOf(line: string): string[];
  /** The cells to read. Left out, every cell is a value. */
  columns?: number[];
  width: number;
  /** The columns that count the rows, so that a row of totals stands out. */
  indices?: number[];
}

/** Comments, and what MATLAB, Octave and pandas print around their numbers. */
export const ASIDE = /^\s*(#(?![A-Z/]+[!A0])|%|\/\/|Columns? \d+|(Name|Length|dtype): |sep=.$|```)/;
export const SHORTENED = /\.\.\.|…|⋮|reached getOption/;

/** The brackets and constructors around a printed list, and R's "[1]" at the start of a line. */
const WRAPPING =
  /^\s*\[\d+,?\](?=\s+\S)|^\s*[\w.$]+\s*(<-|=)(?=\s*(\w*[[({]))|\bnp\.float\d+|,?\s*dtype=[\w.]+|\b(array|tensor|c|Float\d+(Array)?(\(\d+\))?)\s*(?=[[(])|[[\](){}]/g;

const bySpaces = (line: string): string[] =>
  line
    .trim()
    .split(/\s+/)
    .map((cell) => cell.replace(/^"(.*)"$/, '$1'));
const asList = (line: string): string[] =>
  line
    .replace(WRAPPING, ' ')
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((cell) => cell.replace(/^["'](.*)["']$/, '$1'));

const byDelimiter =
  (delimiter: string) =>
  (line: string): string[] =>
    (line.includes('"') ? (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []) : line.split(delimiter)).map(
      (cell) => cell.trim(),
    );

const isNumber = (cell: string): boolean => (parseNumber(cell) ?? parseNumber(cell, 'comma')) !== undefined;

function commonest<T>(items: T[]): T {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return items.findLast((item) => counts.get(item) === Math.max(...counts.values())) as T;
}

const askDecimal = (example: string, other: string): Ambiguity =>
  new Ambiguity(`in "${example}" the comma may be a decimal mark, or ${other}`, {
    option: 'decimal',
    choices: ['comma', 'point'],
  });

function splitterOf(lines: string[], { decimal }: ReadOptions): (line: string) => string[] {
  const body = lines.slice(lines.length >> 1).map((line) => line.replace(/"[^"]*"/g, '0'));
  const isUsual = (pattern: RegExp): boolean => body.filter((line) => pattern.test(line)).length > body.length / 2;
  const delimiter = [';', '\t', '|'].find((mark) => isUsual(new RegExp(`[${mark}]`)));
  if (delimiter) return byDelimiter(delimiter);
  if (!isUsual(/,/)) return bySpaces;
  const mayBeDecimal = body.every((line) => bySpaces(line).every((cell) => parseNumber(cell, 'comma') !== undefined));
  if (!mayBeDecimal || decimal === 'point') return byDelimiter(',');
  // A header with two names, or numbers with spaces between them, settles it.
  if (decimal === 'comma' || isUsual(/\d\s+\S/)) return bySpaces;
  if (/^[^,]*,[^,]*[a-z][^,]*$/i.test(lines[0]) && !isNumber(lines[0])) return byDelimiter(',');
  throw askDecimal(body.find((line) => line.includes(',')) ?? '', 'stand between two columns');
}

function markOf(cells: string[], { decimal }: ReadOptions): DecimalMark {
  if (decimal === 'comma' || decimal === 'point') return decimal;
  const only = (mark: DecimalMark, other: DecimalMark): boolean =>
    cells.some((cell) => parseNumber(cell, mark) !== undefined && parseNumber(cell, other) === undefined);
  if (only('point', 'comma') || cells.some((cell) => /^-?0\./.test(cell))) return 'point';
  if (only('comma', 'point') || cells.some((cell) => /^-?0,/.test(cell))) return 'comma';
  const open = cells.find((cell) => cell.includes(',') && isNumber(cell));
  if (open) throw askDecimal(open, 'group the thousands');
  return 'point';
}

/** `head` holds the first lines, and `isWhole` says that there are no more. */
export function layoutOf(
  head: string[],
  isWhole: boolean,
  variable: string,
  options: ReadOptions,
  notes: string[],
): Layout {
  const rows = head.flatMap((line, index) => (/[^\s,;"]/.test(line) && !ASIDE.test(line) ? [{ line, index }] : []));
  const listStart = rows.find(({ line }) => asList(line).length > 0 && asList(line).every(isNumber));
  const isMatrix = rows.some(({ line }) => /\[\s*\[|^\s*\[\d+,\]/.test(line));
  const isBracketed =
    !isMatrix &&
    rows.some(
      ({ line, index }) =>
        index <= (listStart?.index ?? -1) &&
        /^[^"]*[[({]\s*($|[-+\d.]|np\.)/.test(line) &&
        asList(line).every(isNumber),
    );
  const skipTo = (start: number): void => {
    const titles = rows.filter(({ index, line }) => index < start && /[^\s[({]/.test(line));
    if (titles.length)
      notes.push(
        `skipped ${plural(titles.length, 'line')} at the top: "${titles[0].line.trim().slice(0, 40)}"${titles.length > 1 ? ' …' : ''}`,
      );
  };
  if (listStart && (isBracketed || head.some((line) => /^\s*Columns \d/.test(line)))) {
    skipTo(listStart.index);
    return { start: listStart.index, mark: 'point', cellsOf: asList, width: 0 };
  }

  const cellsOf = isMatrix
    ? asList
    : splitterOf(
        rows.map(({ line }) => line),
        options,
      );
  const split = rows.map(({ line, index }) => ({ index, cells: cellsOf(line) }));
  const patternOf = ({ cells }: (typeof split)[number]): string =>
    cells
      .map((cell) => (isNumber(cell) ? 'n' : '-'))
      .join('')
      .replace(/-+$/, '');
  const patterns = split.map(patternOf);
  const usual = commonest(patterns.filter(Boolean));
  if (!usual)
    throw new Refusal(
      rows.length
        ? `there are no numbers: the first line is "${rows[0].line.slice(0, 60)}"`
        : 'it is empty: there are no values',
    );
  const isRagged = (pattern: string): boolean => /^n+$/.test(pattern) && /^n+$/.test(usual) && usual.length > 1;
  let first = patterns.findIndex((pattern) => pattern === usual || (isRagged(pattern) && pattern.length > 1));
  // A first row with a bad cell is still a row, and no header.
  while (
    usual.length > 1 &&
    usual[0] === 'n' &&
    patterns[first - 1]?.[0] === 'n' &&
    split[first - 1].cells.length === split[first].cells.length
  )
    first--;
  // pandas names its columns 0, 1, ... unless told otherwise.
  const looksNumbered = split[first].cells.every((cell, i) => cell === String(i));
  if (
    looksNumbered &&
    split.length > first + 10 &&
    split.slice(first + 1).every(({ cells }) => !/^-?\d+$/.test(cells[0]))
  )
    first++;
  const data = split.slice(first, first + 2000).filter((_, i) => patterns[first + i]);
  const layout = {
    start: split[first].index,
    mark: markOf(
      data.flatMap(({ cells }) => cells.slice(0, 2000)),
      options,
    ),
    cellsOf,
    width: usual.length,
  };
  skipTo(layout.start);

  // One row, or rows of any length with no header, are a list that was wrapped.
  const header = split[first - 1]?.cells ?? [];
  const hasHeader = header.length >= usual.length - 1 && header.length > 1;
  const counts = usual === 'n' && isIndex({ head: data.slice(0, 50).map(({ cells }) => parseNumber(cells[0])) });
  if (counts && (header.length > 1 || /^(id|index|row)$/i.test(header[0])))
    throw new Refusal('there are no values: the only column of numbers is an index');
  const isWrapped =
    !hasHeader &&
    patterns.slice(first).every((pattern) => !pattern || isRagged(pattern)) &&
    patterns.slice(first, isWhole ? undefined : -1).some((pattern) => pattern && pattern !== usual);
  if (
    usual === 'n'
      ? header.length <= 1 || data.every(({ cells }) => cells.filter(Boolean).length === 1)
      : data.length === 1 || isWrapped
  )
    return layout;
  // R leaves out the name of its column of row names.
  const names = header.length === usual.length - 1 ? ['', ...header] : hasHeader ? header : [];
  const columns = [...usual].map((_, j) => ({
    name: names[j],
    head: data.slice(0, 50).map(({ cells }) => parseNumber(cells[j] ?? '', layout.mark)),
  }));
  const indices = columns.flatMap((column, j) => (isIndex(column) ? [j] : []));
  return { ...layout, indices, columns: chooseColumns(columns, variable, options, notes) };
}
