// The pictures of one variable's draws.
import { LINEAR } from '../../../src/core/pictures/axis';
import type { SamplePictures } from '../../../src/core/pictures/sample';
import type { CheckView } from '../../../src/core/reports/check/view';
import { card, cards, h, note, type Child } from '../../dom';
import { heightAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import type { Painter } from '../../plots/painter';
import { plot } from '../../plots/plot';
import { histogramView } from '../histogram';

type Pictures = NonNullable<CheckView['pictures']>[number];

function pairsPlot({ side, points }: SamplePictures['pairs'][number]): HTMLElement {
  const axis = { scale: LINEAR, from: 0, to: side };
  const diagram = plot({
    label: 'Each draw against the next, both as probabilities. A sound generator leaves no pattern',
    size: 'medium',
    x: { ...axis, title: 'F(draw)' },
    y: { ...axis, title: 'F(next draw)' },
    above: (painter) => painter.dots(points, 'blue', 1),
  });
  return card(side < 1 ? 'A corner of the same, enlarged' : 'Consecutive pairs', diagram);
}

/** The ends of a step's chains have no order, so their pairs are left out. */
export function plots(
  { histogram, axis, quantiles, tails, pairs, variable, marked, overlays }: Pictures,
  title: string,
  underHistogram?: Child,
  noun: 'draw' | 'end' = 'draw',
): HTMLElement {
  const paintMarked = (painter: Painter): void => marked && painter.markStretch(...marked);
  const keys = (): HTMLElement =>
    legend(['dot', 'blue', `${noun}s`], ['line', 'ink', 'true law'], marked && ['band', 'red', 'most misplaced']);
  const qq = plot({
    label: `Q–Q plot: the ${noun}s in order, against the true quantiles`,
    size: 'medium',
    x: { ...axis, title: 'true quantile' },
    y: { ...axis, title: noun },
    lines: [{ points: [axis.from, axis.to].map((x) => [x, x]), colour: 'ink', width: 1 }],
    below: paintMarked,
    above: (painter) => painter.dots(quantiles, 'blue', 2),
  });
  const tail = plot({
    label: `Tail plot: the share of the ${noun}s beyond each point, on a log scale, against the true share`,
    size: 'medium',
    x: { ...axis, title: variable },
    y: heightAxis(
      'share beyond',
      true,
      tails.truth.map(([, y]) => y),
    ),
    lines: [{ points: tails.truth, colour: 'ink', width: 1 }],
    below: paintMarked,
    above: (painter) => painter.dots(tails.observed, 'blue', 2),
  });
  return h(
    'div',
    {},
    card(title, histogramView(histogram, variable, { marked, overlays, noun })),
    underHistogram,
    h('div', { class: 'cards small' }, card('Q–Q plot', qq, keys()), card('Both tails', tail)),
    noun === 'draw' && h('div', { class: 'cards small' }, ...pairs.map(pairsPlot)),
    noun === 'draw' &&
      note('A sound generator scatters its pairs evenly. A poor one puts them on a lattice, or on a few lines.'),
  );
}

export const marginalPlots = (pictures: Pictures[], noun?: string): HTMLElement =>
  cards(
    ...pictures.map(({ histogram, variable, marked }) =>
      card(`${variable} alone`, histogramView(histogram, variable, { marked, noun })),
    ),
  );
