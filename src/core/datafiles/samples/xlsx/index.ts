// The sheets of a workbook as tables. Only the first rows of each are held, and the chosen one is then read as a stream.
import { Refusal } from '../../../base/diagnostics';
import { formatCount, plural } from '../../../base/format';
import { columnsOf, findBody, HEAD_ROWS, indicesAmong, namesOf, skippedAtTop, type Row } from '../heading';
import { isNumber, markOf, parseNumber } from '../numberText';
import type { Archive } from '../packed/zip';
import { FEWEST_DRAWS, type Wanted } from '../reading';
import type { Column, Table } from '../tables';
import { NO_VALUE, rowsOf } from './rows';
import { openWorkbook } from './workbook';

/** Enough for 30 full rows. */
const HEAD_CELLS = 500_000;
const FORMULAS = 'formulas with no saved values: open the workbook in a spreadsheet, and save it again';

function headOf(rows: Iterable<Row>): Row[] {
  const head: Row[] = [];
  let width = 0;
  for (const row of rows) {
    width = Math.max(width, row.cells.length);
    if (head.push(row) === HEAD_ROWS || head.length * width > HEAD_CELLS) break;
  }
  return head.map(({ index, cells }) => ({ index, cells: Array.from({ length: width }, (_, j) => cells[j] ?? '') }));
}

const transposed = (rows: Row[]): Row[] =>
  rows[0].cells
    .map((_, index) => ({ index, cells: rows.map(({ cells }) => cells[index]) }))
    .filter(({ cells }) => cells.some(Boolean));

/** Formulas with no value keep the place of numbers, so that the header above them is found. */
const withStandIns = (rows: Row[]): Row[] =>
  rows.map(({ index, cells }) => ({ index, cells: cells.map((cell) => (cell === NO_VALUE ? 'NaN' : cell)) }));

/** A number that is stored as one always has a point. One that is stored as text may have a comma. */
function parserFor(rows: Row[], wanted: Wanted): (cell: string) => number | undefined {
  const mark = markOf(
    rows.flatMap(({ cells }) => cells.filter((cell) => cell.includes(','))),
    wanted,
  );
  return (cell) => parseNumber(cell, cell.includes(',') ? mark : 'point');
}

function sheetTable(name: string, allRows: () => Iterable<Row>, wanted: Wanted): Table | undefined {
  const top = headOf(allRows());
  const isWide = top.length < FEWEST_DRAWS && top.some(({ cells }) => cells.filter(isNumber).length >= FEWEST_DRAWS);
  const head = isWide ? transposed(top) : top;
  const body = findBody(withStandIns(head), wanted);
  if (!body) return undefined;
  const [above, data] = [head.slice(0, body.first), head.slice(body.first)];
  const names = namesOf(above, body, wanted);
  const numberOf = parserFor(data, wanted);
  const columns = columnsOf(data, names, data[0].cells.length, numberOf).map((column, j): Column =>
    data.find(({ cells }) => cells[j])?.cells[j] === NO_VALUE ? { ...column, holds: FORMULAS } : column,
  );
  const indices = indicesAmong(columns);
  const fault = (index: number, what: string): Refusal =>
    new Refusal(`sheet "${name}", ${isWide ? 'column' : 'row'} ${formatCount(index + 1)}: ${what}`);
  return {
    path: [name],
    columns,
    read(chosen, values, notes) {
      notes.push(
        ...skippedAtTop(
          above.map(({ cells }) => cells.filter(Boolean).join(' ')),
          isWide ? 'column' : 'row',
        ),
      );
      let blanks = 0;
      for (const { index, cells } of isWide ? head : allRows()) {
        if (index < data[0].index) continue;
        for (const j of chosen) {
          const cell = cells[j] ?? '';
          const value = numberOf(cell);
          if (!cell) blanks++;
          else if (cell === NO_VALUE) throw fault(index, `there are ${FORMULAS}`);
          else if (value === undefined) throw fault(index, `"${cell.slice(0, 60)}" is not a number`);
          else if (!indices.every((k) => isNumber(cells[k] ?? '')))
            throw fault(index, `"${cells.join(' ').trim().slice(0, 60)}" is not like the rows above it`);
          else values.push(value);
        }
      }
      if (blanks) notes.push(`skipped ${plural(blanks, 'empty cell')}`);
    },
  };
}

export function* xlsxTables(archive: Archive, wanted: Wanted): Generator<Table> {
  const workbook = openWorkbook(archive);
  for (const { name, xml } of workbook.sheets) {
    const table = sheetTable(name, () => rowsOf(xml(), workbook), wanted);
    if (table) yield table;
  }
}
