import { formatInterval, formatNumber, plural } from '../../src/core/base/format';
import type { PairReport } from '../../src/core/reports/pair';
import { card, cards, fill, h } from '../dom';
import { legend, swatch } from '../plots/legend';
import type { Painter } from '../plots/painter';
import { plot } from '../plots/plot';
import type { TabView } from '../tab';
import { dropdown } from '../widgets';
import { histogramSpec } from './histogram';

const shadeOf = (share: number): number => 0.06 + 0.94 * Math.sqrt(share);
const REGIONS = [0.5, 0.9, 0.99];

function colourScale(most: number): HTMLElement {
  const steps = [0.01, 0.1, 0.3, 1].map((share) => {
    const chip = swatch('square', 'blue');
    chip.style.opacity = String(shadeOf(share));
    return h('span', {}, chip, formatNumber(Math.max(1, share * most), 2));
  });
  return h('div', { class: 'legend' }, 'draws in a cell:', ...steps);
}

/** The borders of the likeliest cells that together hold `share` of the probability. */
function regionOf(painter: Painter, truth: number[], [across, up]: number[][], share: number): Path2D {
  let total = 0;
  const least = truth.toSorted((a, b) => b - a).find((p) => (total += p) >= share) ?? Infinity;
  const [path, columns] = [new Path2D(), across.length - 1];
  const isIn = (i: number, j: number): boolean => i >= 0 && i < columns && truth[j * columns + i] >= least * (1 - 1e-6);
  for (let j = 0; j < up.length; j++)
    for (let i = 0; i <= columns; i++) {
      if (isIn(i, j) !== isIn(i - 1, j))
        painter.line(
          [
            [across[i], up[j]],
            [across[i], up[j + 1]],
          ],
          path,
        );
      if (isIn(i, j) !== isIn(i, j - 1))
        painter.line(
          [
            [across[i], up[j]],
            [across[i + 1], up[j]],
          ],
          path,
        );
    }
  return path;
}

function pairView({ names, marginals, edges, counts, truth, draws }: PairReport): HTMLElement {
  const [across, up] = edges;
  const [x, y] = marginals.map((histogram, i) => histogramSpec(histogram, names[i], 'strip'));
  const most = counts.reduce((a, b) => Math.max(a, b));
  const hint = truth
    ? 'Point at a cell for its count and its true mean.'
    : 'Point at a cell for its count. The true law is shown for each variable alone.';
  const readout = h('p', { class: 'note', 'aria-live': 'polite' }, hint);
  const hasRegions = truth && marginals.every(({ bins }) => bins.length > 0);
  const heatMap = plot({
    label: `Heat map of ${plural(draws, 'draw')} of ${names[0]} and ${names[1]}`,
    size: 'tall',
    x: { ...x.x, from: Math.min(x.x.from, across[0]), to: Math.max(x.x.to, across[across.length - 1]) },
    y: { ...y.x, from: Math.min(y.x.from, up[0]), to: Math.max(y.x.to, up[up.length - 1]) },
    below(painter) {
      counts.forEach((count, cell) => {
        const [column, row] = [cell % (across.length - 1), Math.floor(cell / (across.length - 1))];
        if (count)
          painter.fill(
            painter.box(across[column], up[row], across[column + 1], up[row + 1]),
            'blue',
            shadeOf(count / most),
          );
      });
      for (const share of hasRegions ? REGIONS : [])
        painter.stroke(regionOf(painter, truth as number[], edges, share), 'ink', 1, 0.8);
    },
    hover(point) {
      const [column, row] = edges.map((own, i) => own.findIndex((edge) => edge >= (point?.[i] ?? NaN)) - 1);
      const cell = row * (across.length - 1) + column;
      const expected = truth ? `, about ${formatNumber(draws * truth[cell], 3)} expected` : '';
      const place = (): string =>
        `${formatInterval(across[column], across[column + 1])} × ${formatInterval(up[row], up[row + 1])}`;
      fill(readout, column < 0 || row < 0 ? hint : `${place()}: ${plural(counts[cell], 'draw')}${expected}.`);
    },
  });
  return cards(
    card(
      `${names[1]} against ${names[0]}`,
      heatMap,
      colourScale(most),
      hasRegions && legend(['line', 'ink', 'the likeliest 50%, 90% and 99% by the true law']),
      readout,
    ),
    h('div', {}, ...[x, y].map((spec, i) => card(`Marginal of ${names[i]}`, plot({ ...spec, size: 'half' })))),
  );
}

export const PAIR: TabView = {
  render({ resultOf, report: { variables, run }, change }) {
    const report = resultOf('pair');
    if (!report) return [];
    const others = variables.filter((name) => name !== run.variable).map((name): [string, string] => [name, name]);
    const picker = dropdown('Against', others, report.names[0], (against) => change({ against }));
    return [others.length > 1 && h('div', { class: 'controls' }, picker), pairView(report)];
  },
};
