// Numbers as text, read a chunk at a time so that a file may be longer than any string.
import { Refusal } from '../../base/diagnostics';
import { formatCount, plural } from '../../base/format';
import { ASIDE, layoutOf, SHORTENED, type Layout } from './layout';
import { parseNumber } from './numberText';
import { Values, type ReadOptions, type Samples } from './reading';

const HEAD_LINES = 400;
const LONGEST_LINE = 1 << 22;
/** MATLAB and Octave print a common factor above the numbers. */
const FACTOR = /^\s*(?:(\d\.\d+e[+-]\d+) \*|Common scale factor is\s+(\S+))\s*$/;

/** A line too long to hold is handed on in parts, each marked as going on. */
function* linesOf(texts: Iterable<string>): Generator<{ lines: string[]; goesOn: boolean }> {
  let rest = '';
  for (const text of texts) {
    const joined = rest + text;
    const heldBack = joined.endsWith('\r') ? '\r' : '';
    const lines = joined.slice(0, joined.length - heldBack.length).split(joined.includes('\r') ? /\r\n|\n|\r/ : '\n');
    rest = (lines.pop() ?? '') + heldBack;
    const cut =
      rest.length > LONGEST_LINE
        ? Math.max(...[...' ;\t'].map((mark) => rest.lastIndexOf(mark))) + 1 || rest.lastIndexOf(',') + 1
        : 0;
    if (rest.length > 8 * LONGEST_LINE) throw new Refusal('this is not a text of numbers: it has no separators');
    yield { lines: cut ? [...lines, rest.slice(0, cut)] : lines, goesOn: cut > 0 };
    rest = rest.slice(cut);
  }
  yield { lines: [rest.replace(/\r$/, '')], goesOn: false };
}

export function readText(texts: Iterable<string>, variable: string, options: ReadOptions): Samples {
  const [values, notes] = [new Values(), [] as string[]];
  let [number, factor, asides, blanks] = [0, 1, 0, 0];

  const fault = (line: string, what: string): Refusal =>
    new Refusal(
      SHORTENED.test(line)
        ? `line ${formatCount(number)} shows that the list was shortened with "...": save it whole`
        : `line ${formatCount(number)}: ${what}`,
    );

  function readLine(line: string, { cellsOf, columns, indices = [], mark, width }: Layout): void {
    const alone =
      !columns && mark === 'point' && line.length < 40 && !line.includes(',') ? parseNumber(line) : undefined;
    if (alone !== undefined && (width === 1 || !/\d\s+\d/.test(line))) return values.push(alone * factor);
    if (ASIDE.test(line)) return void asides++;
    const cells = cellsOf(line);
    const filled = cells.filter(Boolean);
    if (filled.length === 0) return;
    const holdsNumber = (cell: string): boolean => parseNumber(cell, mark) !== undefined;
    const isOddRow = (): boolean =>
      cells.length < width || cells.slice(width).some(holdsNumber) || !indices.every((j) => holdsNumber(cells[j]));
    if (columns ? isOddRow() : width === 1 && filled.length > 1) {
      throw fault(line, `"${line.trim().slice(0, 60)}" is not like the lines above it`);
    }
    for (const cell of columns ? columns.map((j) => cells[j]) : filled) {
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
      const head = pending.slice(0, 2 * HEAD_LINES);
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
        variable,
        options,
        notes,
      );
    }
    for (const line of pending) if (number++ >= layout.start) readLine(line, layout);
    pending = [];
  };
  for (const { lines, goesOn } of linesOf(texts)) {
    pending = pending.length ? pending.concat(lines) : lines;
    if (layout || goesOn || pending.length > 2 * HEAD_LINES) flush(false);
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
