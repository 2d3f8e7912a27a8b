import { plural } from '../../src/core/base/format';
import type { PairReport } from '../../src/core/reports/pair';
import { card, cards, h, note } from '../dom';
import { plot } from '../plots/plot';
import type { Tab } from '../tab';
import { dropdown } from '../widgets';
import { histogramSpec } from './histogram';

function pairView({ names, marginals, edges: [across, up], counts, draws }: PairReport): HTMLElement {
  const [x, y] = marginals.map((histogram, i) => histogramSpec(histogram, names[i], 'strip'));
  const most = counts.reduce((a, b) => Math.max(a, b));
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
            0.06 + 0.94 * Math.sqrt(count / most),
          );
      });
    },
  });
  return cards(
    card(
      `${names[1]} against ${names[0]}`,
      heatMap,
      note(`${plural(draws, 'draw')}. A cell's shade goes as the square root of its count.`),
    ),
    h('div', {}, ...[x, y].map((spec, i) => card(`Marginal of ${names[i]}`, plot({ ...spec, size: 'half' })))),
  );
}

export const PAIR: Tab = {
  name: 'pair',
  label: 'Pair',
  needs: 'pair',
  applies: ({ variables }) => variables.length > 1,
  render({ resultOf, report: { variables, run }, adjust }) {
    const report = resultOf('pair');
    if (!report) return note('Working…');
    const others = variables.filter((name) => name !== run.variable).map((name): [string, string] => [name, name]);
    const picker =
      others.length > 1 &&
      h(
        'div',
        { class: 'controls' },
        dropdown('Against', others, report.names[0], (against) => adjust({ against }, 'pair')),
      );
    return h('div', {}, picker, pairView(report));
  },
};
