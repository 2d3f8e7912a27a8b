// Tables, each of which can be copied into a write-up.
import { toCsv, toLatex, toMarkdown, type Sheet } from '../src/core/datafiles/sheet';
import { h, tool, type Child } from './dom';
import { post } from './host';

const FORMATS = { Markdown: toMarkdown, LaTeX: toLatex, CSV: toCsv };

const textOf = (cell: Child): string => (typeof cell === 'string' ? cell : cell ? (cell.textContent ?? '') : '');

/** "1,024" is a number to a spreadsheet only without its comma. */
function valueOf(text: string): number | string {
  return /^-?(\d{1,3}(,\d{3})+|\d+(\.\d+)?(e-?\d+)?)$/.test(text) ? Number(text.replaceAll(',', '')) : text;
}

/** The first cell of each row heads it. `exact` holds the same with every digit, for CSV. */
export function table(columns: Child[], rows: Child[][], className = '', exact?: Sheet): HTMLElement {
  const head = h('tr', {}, ...columns.map((column) => h('th', { scope: 'col' }, column)));
  const body = rows.map((cells) =>
    h('tr', {}, ...cells.map((cell, i) => (i ? h('td', {}, cell) : h('th', { scope: 'row' }, cell)))),
  );
  const name = columns.map(textOf).join(', ');
  const sheetFor = (format: string): Sheet => {
    const shown = { columns: columns.map(textOf), rows: rows.map((row) => row.map(textOf)) };
    return format === 'CSV' ? (exact ?? { ...shown, rows: shown.rows.map((row) => row.map(valueOf)) }) : shown;
  };
  const copies = Object.entries(FORMATS).map(([format, write]) =>
    tool(format, `Copy as ${format}`, () => post({ type: 'copy', text: write(sheetFor(format)) })),
  );
  return h(
    'div',
    { class: 'sheet' },
    h('div', { class: 'tools', role: 'group', 'aria-label': `The table of ${name}` }, 'Copy', ...copies),
    h(
      'div',
      { class: 'scrolls', tabindex: 0, role: 'group', 'aria-label': `Table of ${name}` },
      h('table', { class: className }, h('thead', {}, head), h('tbody', {}, ...body)),
    ),
  );
}
