// Numbers as text, read a chunk at a time so that a file may be longer than any string.
import { Refusal } from '../../../base/diagnostics';
import { formatCount } from '../../../base/format';
import type { Collector } from '../collector';
import { HEAD_ROWS } from '../heading';
import { isNumber, isPlain } from '../numberText';
import { RowReader } from '../rowReader';
import { layoutOf } from './layout';
import { ASIDE, linesOf, LONGEST_LINE, recordsOf } from './lines';

const SHORTENED = /\.\.\.|…|⋮|reached getOption/;
/** MATLAB and Octave print a common factor above the numbers. */
const FACTOR = /^\s*(?:(\d\.\d+e[+-]\d+) \*|Common scale factor is\s+(\S+))\s*$/;

interface LineReader {
  read(line: string, index: number): void;
  finish(): void;
}

/** `head` holds the first lines, and `isWhole` says that there are no more. */
function readerFor(
  head: string[],
  isWhole: boolean,
  collector: Collector,
  placeOf: (index: number) => string,
): LineReader {
  const shortened = (index: number): Refusal =>
    new Refusal(`${placeOf(index)} shows that the list was shortened with "...": save it whole`);
  const scaled = head.map((line) => FACTOR.exec(line)).find(Boolean);
  const factor = Number(scaled?.[1] ?? scaled?.[2] ?? 1);
  if (scaled) collector.note(`multiplied by the common factor ${factor}`);
  const isRow = (i: number): boolean =>
    head[i].includes(',') && head[i].split(',').length === head[i - 1]?.split(',').length;
  const cut = head.findIndex(
    (line, i) => SHORTENED.test(line) && /\d.*\d/.test(line) && !/[a-df-z]{4}/i.test(line) && !isRow(i),
  );
  if (cut >= 0) throw shortened(cut);
  const { start, cellsOf, width, ...shape } = layoutOf(
    head.map((line) => (FACTOR.test(line) ? '' : line)),
    isWhole,
    collector,
  );
  const { chosen, columns } = shape;
  const rows = new RowReader(collector, { ...shape, noun: 'line', placeOf, factor });
  const isOdd = (cells: string[]): boolean =>
    chosen
      ? cells.length < width || cells.slice(columns.length).some(isNumber)
      : width === 1 && cells.filter(Boolean).length > 1;

  function read(line: string, index: number): void {
    if (index < start || line === '') return;
    if (!chosen && isPlain(line)) return rows.readCell(line, index);
    if (ASIDE.test(line)) return rows.leaveOut('comment line', line, index);
    const cells = cellsOf(line);
    // An empty cell in quotes is how a lone column tells a missing value from a blank line.
    if (!cells.some(Boolean) && (chosen || line.trim() !== '""')) return;
    const isSound = !isOdd(cells);
    // In a row of a table, dots may be a note or a missing value.
    if (SHORTENED.test(line) && !(isSound && chosen && /[\p{L}\d]/u.test(line))) throw shortened(index);
    if (isSound) rows.read({ index, cells }, line);
    else rows.readOdd({ index, cells }, line);
  }
  return { read, finish: () => rows.finish() };
}

/** `lineOf` gives a line's place in the file, if some lines were taken out. */
export function readText(texts: Iterable<string>, collector: Collector, lineOf = (index: number) => index): void {
  const placeOf = (index: number): string => `line ${formatCount(lineOf(index) + 1)}`;
  let reader: LineReader | undefined;
  let pending: string[] = [];
  let index = 0;
  const flush = (isWhole: boolean): LineReader => {
    reader ??= readerFor(pending.slice(0, HEAD_ROWS), isWhole && pending.length <= HEAD_ROWS, collector, placeOf);
    for (const line of pending) reader.read(line, index++);
    pending = [];
    return reader;
  };
  const isHeadFull = (): boolean =>
    pending.length > HEAD_ROWS || pending.reduce((sum, line) => sum + line.length, 0) > LONGEST_LINE;
  for (const { lines, goesOn } of recordsOf(linesOf(texts))) {
    pending = pending.length ? pending.concat(lines) : lines;
    if (reader || goesOn || isHeadFull()) flush(false);
    if (goesOn) index--;
  }
  flush(true).finish();
}
