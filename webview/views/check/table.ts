// The user's own ziggurat table beside ours.
import { formatNumber } from '../../../src/core/base/format';
import type { TableCheck } from '../../../src/core/reports/check/table';
import { card, h, note, type Child } from '../../dom';
import { capitalised } from '../../notices';
import { table } from '../../tables';
import { checkVerdict } from '../../verdicts';

const show = (value?: number): string => (value === undefined ? '' : formatNumber(value, 8));

export function tableResults({ verdict, sentences, rows, area }: TableCheck): Child[] {
  const [headline, lead, ...reasons] = sentences;
  const hasHeights = rows.some(({ y }) => y !== undefined);
  const hasPieces = rows.some(({ piece }) => piece > 1);
  const cells = rows.map(({ piece, k, x, y, trueX, trueY, differs, area: own }) => {
    const beside = (side: 'x' | 'y', theirs?: number, ours?: number): Child =>
      differs === side
        ? h('span', {}, h('b', { class: 'differs' }, show(theirs)), h('br'), ` ≠ ${show(ours)}`)
        : show(theirs);
    const heights = hasHeights ? [beside('y', y, trueY)] : [];
    return [hasPieces ? `${piece}.${k}` : String(k), beside('x', x, trueX), ...heights, formatNumber(own, 6)];
  });
  const columns = [hasPieces ? 'piece.k' : 'k', 'your x', ...(hasHeights ? ['your y'] : []), 'your area'];
  return [
    checkVerdict(verdict, headline),
    h('p', { class: 'lead' }, `${capitalised(lead)}.`),
    ...reasons.map((sentence) => h('p', {}, `${capitalised(sentence)}.`)),
    card(
      'Your corners',
      note(
        `Under a corner that differs stands the true one. An area is that of the layer under the corner, and should be ${formatNumber(area)}. The last includes the tail.`,
      ),
      table(columns, cells, 'corners'),
    ),
  ];
}
