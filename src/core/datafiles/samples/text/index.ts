// Numbers as text, read a chunk at a time so that a file may be longer than any string.
import { Refusal } from '../../../base/diagnostics';
import { formatCount, plural } from '../../../base/format';
import { HEAD_ROWS } from '../heading';
import { parseNumber } from '../numberText';
import { Values, type Samples, type Wanted } from '../reading';
import { layoutOf, type Layout } from './layout';
import { ASIDE, linesOf, LONGEST_LINE, recordsOf } from './lines';

const SHORTENED = /\.\.\.|…|⋮|reached getOption/;
/** MATLAB and Octave print a common factor above the numbers. */
const FACTOR = /^\s*(?:(\d\.\d+e[+-]\d+) \*|Common scale factor is\s+(\S+))\s*$/;

export function readText(texts: Iterable<string>, wanted: Wanted): Samples {
  const [values, notes] = [new Values(), [] as string[]];
  let [number, factor, asides, blanks] = [0, 1, 0, 0];

  const fault = (line: string, what: string): Refusal =>
    new Refusal(
      SHORTENED.test(line)
        ? `line ${formatCount(number)} shows that the list was shortened with "...": save it whole`
        : `line ${formatCount(number)}: ${what}`,
    );

  function readLine(line: string, { cellsOf, table, mark, width }: Layout): void {
    if (line === '') return;
    const alone = !table && mark === 'point' && line.length < 40 && !line.includes(',') ? parseNumber(line) : undefined;
    if (alone !== undefined && (width === 1 || !/\d\s+\d/.test(line))) return values.push(alone * factor);
    if (ASIDE.test(line)) return void asides++;
    const cells = cellsOf(line);
    const filled = cells.filter(Boolean);
    if (filled.length === 0) return;
    const holdsNumber = (cell: string): boolean => parseNumber(cell, mark) !== undefined;
    const isOdd = table
      ? cells.length < width ||
        cells.slice(table.columns).some(holdsNumber) ||
        !table.indices.every((j) => holdsNumber(cells[j] ?? ''))
      : width === 1 && filled.length > 1;
    if (isOdd) throw fault(line, `"${line.trim().slice(0, 60)}" is not like the lines above it`);
    for (const cell of table ? table.chosen.map((j) => cells[j] ?? '') : filled) {
      const value = parseNumber(cell, mark);
      if (value !== undefined) values.push(value * factor);
      else if (cell === '') blanks++;
      else throw fault(line, `"${cell.slice(0, 60)}" is not a number`);
    }
  }

  let layout: Layout | undefined;
  let pending: string[] = [];
  const flush = (isWhole: boolean): void => {
    if (!layout) {
      const head = pending.slice(0, HEAD_ROWS);
      const scaled = head.map((line) => FACTOR.exec(line)).find(Boolean);
      factor = Number(scaled?.[1] ?? scaled?.[2] ?? 1);
      if (scaled) notes.push(`multiplied by the common factor ${factor}`);
      const shortened = head.findIndex(
        (line) => SHORTENED.test(line) && /\d.*\d/.test(line) && !/[a-df-z]{4}/i.test(line),
      );
      if (shortened >= 0) throw fault(head[(number = shortened + 1) - 1], '');
      layout = layoutOf(
        head.map((line) => (FACTOR.test(line) ? '' : line)),
        isWhole && head.length === pending.length,
        wanted,
        notes,
      );
    }
    for (const line of pending) if (number++ >= layout.start) readLine(line, layout);
    pending = [];
  };
  const isHeadFull = (): boolean =>
    pending.length > HEAD_ROWS || pending.reduce((sum, line) => sum + line.length, 0) > LONGEST_LINE;
  for (const { lines, goesOn } of recordsOf(linesOf(texts))) {
    pending = pending.length ? pending.concat(lines) : lines;
    if (layout || goesOn || isHeadFull()) flush(false);
    if (goesOn) number--;
  }
  flush(true);
  if (layout?.mark === 'comma') notes.push('read commas as decimal marks');
  if (asides) notes.push(`skipped ${plural(asides, 'comment line')}`);
  if (blanks) notes.push(`skipped ${plural(blanks, 'empty cell')}`);
  // C programs often print the count first.
  const all = values.done();
  if (all[0] !== all.length - 1 || all.length < 30 || all.subarray(1, 30).some(Number.isInteger))
    return { values: all, notes };
  return { values: all.subarray(1), notes: [...notes, 'skipped the first number, which is the count of the rest'] };
}
