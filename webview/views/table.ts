import { formatNumber } from '../../src/core/base/format';
import { toCsv } from '../../src/core/datafiles/sheet';
import { cornerSheet } from '../../src/core/reports/cornerSheet';
import { OUTCOMES } from '../../src/core/samplers/ziggurat/outcomes';
import { card, cards, h, note } from '../dom';
import { post } from '../host';
import type { TabView } from '../tab';
import { table } from '../tables';
import { term } from '../terms';
import { button } from '../widgets';
import { outcomeLabel } from './outcomes';
import { zigguratToLight } from './ziggurat';

const show = (cell: number | string, digits = 10): string =>
  typeof cell === 'number' ? formatNumber(cell, digits) : cell;
const subscripted = (letter: string): HTMLElement => h('span', {}, letter, h('sub', {}, 'k'));

export const TABLE: TabView = {
  render({ report: { picture, methods, run }, controls, change }) {
    if (picture?.kind !== 'ziggurat') {
      const possible = run.method !== 'ziggurat' && methods.some(({ name }) => name === 'ziggurat');
      const text = possible
        ? 'The table belongs to the ziggurat method.'
        : 'A ziggurat table needs a variable whose law is a density with fixed parameters.';
      const use = button('Use the ziggurat', () => change({ method: 'ziggurat' }));
      return [note(text), possible && h('div', { class: 'buttons' }, use)];
    }
    const summary = picture.table;
    const sheet = cornerSheet(summary);
    const columns = sheet.columns.map((column) =>
      column === 'fast' ? term('accepted at once') : /^[xy]$/.test(column) ? subscripted(column) : column,
    );
    const figures = [
      [term('area of each layer'), show(summary.area)],
      [term("the rectangle's share of the bottom layer"), show(summary.baseRectangleProbability)],
      ...OUTCOMES.map((outcome) => [outcomeLabel(outcome), show(summary.expected[outcome])]),
    ];
    const buttons = h(
      'div',
      { class: 'buttons' },
      button('Save as CSV…', () => post({ type: 'save', text: toCsv(sheet), extension: 'table.csv' })),
    );
    const diagram = zigguratToLight(picture, run.variable, controls.logHeights);
    const corners = table(
      columns,
      sheet.rows.map((row) => row.map((cell, i) => show(cell, sheet.columns[i] === 'fast' ? 4 : 10))),
      'corners',
      sheet,
    );
    corners.addEventListener('pointerover', ({ target }) =>
      diagram.light((target as Element).closest<HTMLTableRowElement>('tbody tr')?.sectionRowIndex),
    );
    corners.addEventListener('pointerleave', () => diagram.light());
    const heights =
      summary.heights === 'g'
        ? 'Heights and the area are those of the formula as typed.'
        : 'Doubles cannot hold the formula as typed, so heights and the area are those of the PDF.';
    return [
      h('div', { class: 'stays live' }, diagram.element),
      cards(
        card(`Corners of the ${summary.layers} layers`, buttons, corners),
        card('Area and probabilities', table(['quantity', 'value'], figures), note(heights)),
      ),
    ];
  },
};
