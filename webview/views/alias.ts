import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { AliasPicture } from '../../src/core/pictures/alias';
import { LINEAR } from '../../src/core/pictures/axis';
import { card, fill, note } from '../dom';
import { legend } from '../plots/legend';
import { plot } from '../plots/plot';

const MOST_LABELLED = 16;

export function aliasView({ columns, total }: AliasPicture): HTMLElement {
  const part = total > columns.length ? ` These are ${columns.length} of its ${formatCount(total)} columns.` : '';
  const hint = `A draw picks a column, then a height in it. Every column holds the same mass, in two values at most.${part}`;
  const readout = note(hint);
  const diagram = plot({
    label: `Alias table of ${total} columns`,
    x: { scale: LINEAR, from: 0.5, to: columns.length + 0.5, title: 'column', whole: true },
    y: { scale: LINEAR, from: 0, to: 1, title: 'height' },
    below(painter) {
      columns.forEach(({ own, threshold, alias }, i) => {
        for (const [value, from, to, colour] of [
          [own, 0, threshold, 'blue'],
          [alias, threshold, 1, 'purple'],
        ] as const) {
          painter.cover(painter.box(i + 0.56, from, i + 1.44, to), colour, 0.5);
          if (columns.length <= MOST_LABELLED && to - from > 0.06)
            painter.caption(i + 1, (from + to) / 2, formatNumber(value, 3));
        }
      });
    },
    hover(point) {
      const column = point && columns[Math.round(point[0]) - 1];
      const rest = column && column.threshold < 1 ? `, and otherwise ${formatNumber(column.alias)}` : '';
      fill(
        readout,
        column
          ? `This column gives ${formatNumber(column.own)} with probability ${formatPercent(column.threshold)}${rest}.`
          : hint,
      );
    },
  });
  return card(
    'Alias table',
    legend(['area', 'blue', "the column's own value"], ['area', 'purple', 'its alias']),
    diagram,
    readout,
  );
}
