// One question: its answer, its running value inside its band, and the picture of its method.
import { formatCount, formatNumber } from '../../../src/core/base/format';
import type { Estimate } from '../../../src/core/estimation/estimate';
import { LOG } from '../../../src/core/pictures/axis';
import type { Curve } from '../../../src/core/pictures/frame';
import type { QuestionView, Running } from '../../../src/core/reports/estimate/view';
import { exactInWords, intervalInWords, valueInWords } from '../../../src/core/reports/estimate/words';
import { card, cards, h, note } from '../../dom';
import { capitalised, warningNotice } from '../../notices';
import { spanAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import { plot } from '../../plots/plot';
import { methodView } from './methods';

/** A band is drawn only through neighbours that both have an interval. */
function bandsOf(running: Running[]): Curve[] {
  return running.slice(1).flatMap(({ draws, interval }, i): Curve[] => {
    const before = running[i];
    if (!interval || !before.interval) return [];
    return [[[before.draws, before.interval[0]], [draws, interval[0]], [draws, interval[1]], [before.draws, before.interval[1]]]]; // prettier-ignore
  });
}

function runningPlot(running: Running[], { text, exact }: Estimate): HTMLElement[] {
  const [first, last] = [running[0].draws, running[running.length - 1].draws];
  // The first bands are far wider than the rest, so they may leave the picture.
  const later = running.slice(Math.floor(running.length / 4));
  const bands = bandsOf(running);
  const diagram = plot({
    label: `The estimate of ${text} as the draws grow to ${formatCount(last)}`,
    size: 'half',
    x: { scale: LOG, from: first / 1.1, to: 1.1 * last, title: 'draws' },
    y: spanAxis('estimate', [...later.flatMap(({ value, interval }) => [value, ...(interval ?? [])]), exact ?? NaN]),
    lines: [
      {
        points: exact === undefined ? [] : [first, last].map((draws) => [draws, exact]),
        colour: 'ink',
        dash: [5, 4],
        width: 1.3,
      },
      { points: running.map(({ draws, value }) => [draws, value]), colour: 'blue', width: 2 },
    ],
    below: (painter) =>
      painter.fill(
        bands.reduce((path, band) => painter.line(band, path), new Path2D()),
        'blue',
        0.2,
      ),
  });
  const keys = legend(
    ['line', 'blue', 'estimate'],
    bands.length > 0 && ['band', 'blue', '95% interval'],
    exact !== undefined && ['dashed', 'ink', 'exact'],
  );
  return [keys, diagram];
}

function factsOf(estimate: Estimate): string {
  const { interval, exact, method, varianceRatio, effectiveDraws, draws } = estimate;
  return [
    interval && `95% interval ${intervalInWords(interval)}`,
    exact !== undefined && `exact ${exactInWords(estimate)}`,
    `${formatCount(draws)} draws`,
    effectiveDraws !== undefined && `${formatCount(effectiveDraws)} effective`,
    method !== 'plain' && varianceRatio && `variance ratio ${formatNumber(varianceRatio, 2)}`,
  ]
    .filter(Boolean)
    .join('  ·  ');
}

export function questionView({ title, problem, estimate, running, picture }: QuestionView): HTMLElement {
  if (!estimate) return card(title, h('div', { class: 'notice error', role: 'alert' }, capitalised(problem ?? '')));
  return cards(
    card(
      title,
      h('p', { class: 'answer' }, valueInWords(estimate)),
      note(factsOf(estimate)),
      ...estimate.warnings.map((message) => warningNotice({ message })),
      ...runningPlot(running, estimate),
    ),
    picture && methodView(picture, estimate),
  );
}
