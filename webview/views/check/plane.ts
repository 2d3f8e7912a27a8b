import { formatInterval, formatNumber, plural } from '../../../src/core/base/format';
import type { Plane } from '../../../src/core/pictures/plane';
import { card, fill, h } from '../../dom';
import { legend } from '../../plots/legend';
import { plot } from '../../plots/plot';

/** Chance alone puts a cell this many standard deviations off once in 370, so less is not coloured. */
const PLAIN = 3;
const HINT = 'Point at a cell for its count. The expected counts come from our own draws.';

export function planeView({ names, axes, edges, cells, marked }: Plane): HTMLElement {
  const [across, up] = edges;
  const columns = across.length - 1;
  const readout = h('p', { class: 'note', 'aria-live': 'polite' }, HINT);
  const most = Math.max(...cells.map(({ count }) => count));
  const worst = Math.max(2 * PLAIN, ...cells.map(({ excess }) => Math.abs(excess)));
  const [over, under] = [1, -1].map((sign) => cells.filter(({ excess }) => sign * excess > PLAIN).length);
  const diagram = plot({
    label: `The plane of ${names[0]} and ${names[1]}: too many rows in ${plural(over, 'cell')}, and too few in ${under}`,
    size: 'large',
    x: { ...axes[0], title: names[0] },
    y: { ...axes[1], title: names[1] },
    below(painter) {
      cells.forEach(({ count, excess }, cell) => {
        const [column, row] = [cell % columns, Math.floor(cell / columns)];
        const box = painter.box(across[column], up[row], across[column + 1], up[row + 1]);
        const strength = 0.25 + (0.7 * Math.abs(excess)) / worst;
        if (Math.abs(excess) > PLAIN) painter.fill(box, excess > 0 ? 'red' : 'blue', strength);
        else if (count > 0) painter.fill(box, 'ink', 0.05 + 0.3 * Math.sqrt(count / most));
        // Colour alone must not tell the two apart.
        if (excess < -PLAIN) painter.hatch(box);
      });
      const [xs, ys] = marked ?? [];
      if (marked) painter.stroke(painter.box(xs[0], ys[0], xs[1], ys[1]), 'ink', 2, 1, [5, 3]);
    },
    hover(point) {
      const [column, row] = edges.map((own, i) => own.findIndex((edge) => edge >= (point?.[i] ?? NaN)) - 1);
      if (column < 0 || row < 0) return void fill(readout, HINT);
      const { count, expected } = cells[row * columns + column];
      const place = `${formatInterval(across[column], across[column + 1])} × ${formatInterval(up[row], up[row + 1])}`;
      fill(readout, `${place}: ${plural(count, 'row')}, about ${formatNumber(expected, 3)} expected.`);
    },
  });
  const keys = legend(
    ['square', 'red', 'too many'],
    ['square', 'blue', 'too few (hatched)'],
    ['band', 'ink', 'within 3σ'],
    marked && ['dashed', 'ink', 'furthest off'],
  );
  return card(`${names[1]} against ${names[0]}`, diagram, keys, readout);
}
