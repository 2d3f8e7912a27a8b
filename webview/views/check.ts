import { formatNumber } from '../../src/core/base/format';
import type { SamplePictures } from '../../src/core/pictures/sample';
import type { CheckReport } from '../../src/core/reports/check';
import type { CheckView } from '../../src/core/reports/checkView';
import { checkInWords } from '../../src/core/reports/words';
import { card, cards, h, note } from '../dom';
import { post } from '../host';
import { capitalised, verdictLine } from '../notices';
import { heightAxis } from '../plots/heights';
import { legend } from '../plots/legend';
import type { Painter } from '../plots/painter';
import { plot } from '../plots/plot';
import type { Lab, Tab } from '../tab';
import { table } from '../tables';
import { button, checkbox } from '../widgets';
import { histogramView } from './histogram';

const showP = (p: number): string => (p < 1e-12 ? '< 1e-12' : formatNumber(p, 2));

function plots(
  { histogram, axis, quantiles, tails }: SamplePictures,
  { variable, findings }: CheckReport,
): HTMLElement {
  const marked = findings.find(({ stretch }) => stretch)?.stretch;
  const paintMarked = (painter: Painter): void => marked && painter.markStretch(...marked);
  const keys = (): HTMLElement =>
    legend(['dot', 'blue', 'draws'], ['line', 'ink', 'true law'], marked && ['band', 'red', 'the worst finding']);
  const qq = plot({
    label: 'Q–Q plot: the draws in order, against the true quantiles',
    size: 'medium',
    x: { ...axis, title: 'true quantile' },
    y: { ...axis, title: 'draw' },
    lines: [{ points: [axis.from, axis.to].map((x) => [x, x]), colour: 'ink', width: 1 }],
    below: paintMarked,
    above: (painter) => quantiles.forEach(([x, y]) => painter.marker(x, y, 'dot', 'blue', 2)),
  });
  const tail = plot({
    label: 'Tail plot: the share of the draws beyond each point, on a log scale, against the true share',
    size: 'medium',
    x: { ...axis, title: variable },
    y: heightAxis(
      'share beyond',
      true,
      tails.truth.map(([, y]) => y),
    ),
    lines: [{ points: tails.truth, colour: 'ink', width: 1 }],
    below: paintMarked,
    above: (painter) => tails.observed.forEach(([x, y]) => painter.marker(x, y, 'dot', 'blue', 2)),
  });
  return cards(
    card('Your draws against the true law', histogramView(histogram, variable, { marked })),
    h('div', {}, card('Q–Q plot', keys(), qq), card('Both tails', keys(), tail)),
  );
}

function reportView(report: CheckReport, pictures?: SamplePictures): HTMLElement[] {
  const { verdict, slip, findings, blindSpot, notes, tests } = report;
  const items = findings.map(({ message, test, p }) =>
    h(
      'li',
      {},
      `${capitalised(message)} `,
      h('span', { class: 'note' }, `(${test}${p > 0 ? `, p ${showP(p).replace(/^\d/, '= $&')}` : ''})`),
    ),
  );
  return [
    verdictLine(verdict, checkInWords(report), 'check'),
    slip && h('p', {}, h('b', {}, 'Likely cause: '), `${slip}.`),
    items.length > 0 && h('ul', { class: 'findings' }, ...items),
    blindSpot && note(`At this size, ${blindSpot}.`),
    notes.length > 0 && note(`${capitalised(notes.join('; '))}.`),
    pictures && plots(pictures, report),
    tests.length > 0 &&
      h(
        'details',
        {},
        h('summary', {}, 'Every test'),
        table(
          ['test', 'p'],
          tests.map(({ name, p }) => [name, showP(p)]),
        ),
      ),
  ].filter((part) => part instanceof HTMLElement);
}

function problemView({ problem = '', question }: CheckView, { controls, adjust }: Lab): HTMLElement {
  const answer = (choice: string): void =>
    question && adjust({ reading: { ...controls.reading, [question.option]: choice } }, 'check');
  const choices = question?.choices.map((choice) =>
    button(question.option === 'decimal' ? `Decimal ${choice}` : choice, () => answer(choice)),
  );
  return h(
    'div',
    { class: `notice ${question ? 'warning' : 'error'}`, role: 'alert' },
    `${capitalised(problem)}.`,
    choices && h('div', { class: 'buttons' }, ...choices),
  );
}

export const CHECK: Tab = {
  name: 'check',
  label: 'Check',
  needs: 'check',
  applies: (_, source) => source !== undefined,
  render(lab) {
    const { source, controls, adjust } = lab;
    const view = lab.resultOf('check');
    const setOnSave = (checkOnSave: boolean): void => {
      adjust({ checkOnSave });
      post({ type: 'controls', controls: { ...controls, checkOnSave } });
    };
    const bar = h(
      'div',
      { class: 'controls' },
      h('span', {}, 'Draws from ', h('b', {}, source?.label)),
      source?.repeatable && button('Check again', () => post({ type: 'checkAgain' })),
      source?.repeatable && checkbox('Check on save', controls.checkOnSave ?? false, setOnSave),
    );
    if (source?.problem) return h('div', {}, bar, h('pre', { class: 'notice error', role: 'alert' }, source.problem));
    return h(
      'div',
      {},
      bar,
      ...(view?.report ? reportView(view.report, view.pictures) : [view ? problemView(view, lab) : note('Working…')]),
    );
  },
};
