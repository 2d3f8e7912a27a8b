// How a text of numbers is laid out, judged from its first lines.
import { Refusal } from '../../../base/diagnostics';
import { chooseColumns } from '../choose';
import {
  columnsOf,
  findBody,
  indicesAmong,
  mayBeWrapped,
  namesOf,
  skippedAtTop,
  type Body,
  type Row,
} from '../heading';
import { isNumber, markOf, parseNumber, type DecimalMark } from '../numberText';
import type { Wanted } from '../reading';
import { asList, splitterOf, type Splitter } from './cells';
import { ASIDE } from './lines';

export interface Layout {
  /** The index of the first line of data. */
  start: number;
  mark: DecimalMark;
  cellsOf: Splitter;
  /** The cells of a usual line up to its last number, or 0 for a printed list. */
  width: number;
  /** Left out, every cell is a value. */
  table?: {
    chosen: number[];
    /** The count of the columns, and those of them that count the rows. */
    columns: number;
    indices: number[];
  };
}

interface Line {
  index: number;
  text: string;
}

const COMMENT_MARK = /^\s*(#+|%+|\/\/)\s?((columns|fields):\s*)?/i;
const ACCOUNTING_NEGATIVE = /(^|[\s,;])\([\d.]+\)/;
/** How many cells of a line are enough to tell the decimal mark. */
const MARK_CELLS = 2000;

const isMatrix = (lines: Line[]): boolean => lines.some(({ text }) => /\[\s*\[|^\s*\[\d+,\]/.test(text));

/** Where the numbers start, if they are a list in brackets or a row that MATLAB printed in parts. */
function startOfList(head: string[], lines: Line[]): number | undefined {
  const start = lines.find(({ text }) => asList(text).length > 0 && asList(text).every(isNumber))?.index;
  if (start === undefined) return undefined;
  const opensList = ({ text, index }: Line): boolean =>
    index <= start && /^[^"]*[[({]/.test(text) && !ACCOUNTING_NEGATIVE.test(text) && asList(text).every(isNumber);
  return (!isMatrix(lines) && lines.some(opensList)) || head.some((text) => /^\s*Columns \d/.test(text))
    ? start
    : undefined;
}

/** One row, or rows of any length with no header, are a list that was wrapped. */
function isWrappedList({ first, patterns, usual }: Body, hasHeader: boolean, isWhole: boolean): boolean {
  const below = patterns.slice(first);
  if (below.filter(Boolean).length === 1) return true;
  return (
    !hasHeader &&
    below.every((pattern) => !pattern || mayBeWrapped(pattern, usual)) &&
    below.slice(0, isWhole ? undefined : -1).some((pattern) => pattern && pattern !== usual)
  );
}

/** NumPy writes a header as a comment, and with whatever separator it was given. It has one name for each column. */
function commentedHeaders(comments: Line[], cellsOf: Splitter, width: number): Row[] {
  return comments.flatMap(({ index, text }) => {
    const cells = [cellsOf(text), text.trim().split(/\s*[,;\t]\s*/), text.trim().split(/\s+(?![\s[(])/)].find(
      (names) => names.length === width && !names.some((name) => isNumber(name) || /[:=]/.test(name)),
    );
    return cells ? [{ index, cells: cells.map((name) => name.replace(/,$/, '')) }] : [];
  });
}

/** `head` holds the first lines, and `isWhole` says that there are no more. */
export function layoutOf(head: string[], isWhole: boolean, wanted: Wanted, notes: string[]): Layout {
  const numbered = head.map((text, index) => ({ text, index }));
  const lines = numbered.filter(({ text }) => /[^\s,;"]/.test(text) && !ASIDE.test(text));
  const comments = numbered
    .filter(({ text }) => ASIDE.test(text) && COMMENT_MARK.test(text))
    .map(({ text, index }) => ({ text: text.replace(COMMENT_MARK, ''), index }));
  const textsOf = (some: Line[]): string[] => some.map(({ text }) => text);
  const noteTitles = (start: number): unknown =>
    notes.push(
      ...skippedAtTop(textsOf(lines.filter(({ text, index }) => index < start && /[^\s[({]/.test(text))), 'line'),
    );
  if (lines.length === 0) throw new Refusal('it is empty: there are no values');

  const listStart = startOfList(head, lines);
  if (listStart !== undefined) {
    noteTitles(listStart);
    return { start: listStart, mark: 'point', cellsOf: asList, width: 0 };
  }

  const cellsOf = isMatrix(lines) ? asList : splitterOf(textsOf(lines), textsOf(comments), wanted);
  const rows = lines.map(({ text, index }) => ({ index, cells: cellsOf(text) }));
  const body = findBody(rows, wanted);
  if (!body) throw new Refusal(`there are no numbers: the first line is "${lines[0].text.slice(0, 60)}"`);
  const above = rows.slice(0, body.first);
  const data = rows.filter((_, i) => i === body.first || (i > body.first && body.patterns[i]));
  const [start, width] = [data[0].index, body.usual.length];
  const mark = markOf(
    data.flatMap(({ cells }) => cells.slice(0, MARK_CELLS)),
    wanted,
  );
  noteTitles(start);

  const headerCells = above.at(-1)?.cells.length ?? 0;
  const hasHeader = headerCells > 1 && headerCells >= width - 1;
  if (width > 1 && isWrappedList(body, hasHeader, isWhole)) return { start, mark, cellsOf, width };

  const firstCells = data[0].cells.length;
  const commented = commentedHeaders(
    comments.filter(({ index }) => index < start),
    cellsOf,
    firstCells,
  );
  const names = namesOf(
    [...commented, ...above].sort((a, b) => a.index - b.index),
    body,
    wanted,
  );
  const count = names.length === firstCells ? Math.max(firstCells, width) : width;
  const columns = columnsOf(data, names.length > 1 && count === 1 ? [] : names, count, (cell) =>
    parseNumber(cell, mark),
  );
  if (count === 1) {
    // There is nothing to choose, but a lone index is refused.
    chooseColumns([{ path: [], columns }], { variable: '' }, notes);
    return { start, mark, cellsOf, width };
  }
  const [chosen] = chooseColumns([{ path: [], columns }], wanted, notes);
  return { start, mark, cellsOf, width, table: { chosen, columns: count, indices: indicesAmong(columns) } };
}
