// How a line of text is cut into cells.
import Papa from 'papaparse';
import { askDecimal, isNumber, parseNumber } from '../numberText';
import type { ReadOptions } from '../reading';

export type Splitter = (line: string) => string[];

/** What Python, Julia, R and JavaScript print before a bracket: "np.int64(6)", "Float32[", "c(", "Int32Array(5) [". */
const CONSTRUCTOR = /\b((np|numpy)\.\w+|array|tensor|c|Any|(Float|U?[Ii]nt)\d+(Array(\(\d+\))?)?)\s*(?=[[(])/;

/** All that stands around the numbers of a printed list. */
const WRAPPING = new RegExp(
  [
    /^\s*\[\d+,?\](?=\s+\S)/, // R's "[1]" at the start of a line
    /^\s*[\w.$]+\s*(<-|=)(?=\s*([\w.]*[[({]))/, // an assignment
    /,?\s*dtype=[\w.]+/,
    CONSTRUCTOR,
    /[[\](){}]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

export const asList: Splitter = (line) =>
  line
    .replace(WRAPPING, ' ')
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((cell) => cell.replace(/^["'](.*)["']$/, '$1'));

const bySpaces: Splitter = (line) =>
  line.includes('"')
    ? (line.match(/(?:"[^"]*")+(?!\S)|\S+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1'))
    : line.trim().split(/\s+/);

const byDelimiter =
  (delimiter: string): Splitter =>
  (line) =>
    (line.includes('"') ? (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []) : line.split(delimiter)).map(
      (cell) => cell.trim(),
    );

const TWO_NAMES = /^\s*"?[a-z_]\w*"?\s*,\s*"?[a-z_]\w*"?\s*$/i;

/** Judged by the later half of the lines, which is past any titles. The comments may hold a header. */
export function splitterOf(lines: string[], comments: string[], { decimal }: ReadOptions): Splitter {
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
  if ([...lines, ...comments].some((line) => TWO_NAMES.test(line))) return byDelimiter(',');
  throw askDecimal(body.find((line) => line.includes(',')) ?? '', 'stand between two columns');
}
