import { answerInWords, type Answer } from '../../src/core/base/answers';
import { formatNumber, plural } from '../../src/core/base/format';
import { LINEAR } from '../../src/core/pictures/axis';
import type { SamplePictures } from '../../src/core/pictures/sample';
import type { CheckReport } from '../../src/core/reports/check';
import type { CheckedDraws, CheckView } from '../../src/core/reports/checkView';
import { checkInWords } from '../../src/core/reports/words';
import { card, disclosure, h, note, type Child } from '../dom';
import { post } from '../host';
import { capitalised } from '../notices';
import { heightAxis } from '../plots/heights';
import { legend } from '../plots/legend';
import type { Painter } from '../plots/painter';
import { plot } from '../plots/plot';
import type { TabView } from '../tab';
import { table } from '../tables';
import { checkVerdict } from '../verdicts';
import { button, checkbox } from '../widgets';
import { histogramView } from './histogram';

const showP = (p: number): string => (p < 1e-12 ? '< 1e-12' : formatNumber(p, 2));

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

function plots(
  { histogram, axis, quantiles, tails, pairs }: SamplePictures,
  variable: string,
  marked?: [number, number],
): HTMLElement {
  const paintMarked = (painter: Painter): void => marked && painter.markStretch(...marked);
  const keys = (): HTMLElement =>
    legend(['dot', 'blue', 'draws'], ['line', 'ink', 'true law'], marked && ['band', 'red', 'most misplaced']);
  const qq = plot({
    label: 'Q–Q plot: the draws in order, against the true quantiles',
    size: 'medium',
    x: { ...axis, title: 'true quantile' },
    y: { ...axis, title: 'draw' },
    lines: [{ points: [axis.from, axis.to].map((x) => [x, x]), colour: 'ink', width: 1 }],
    below: paintMarked,
    above: (painter) => painter.dots(quantiles, 'blue', 2),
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
    above: (painter) => painter.dots(tails.observed, 'blue', 2),
  });
  return h(
    'div',
    {},
    card('Your draws against the true law', histogramView(histogram, variable, { marked })),
    h('div', { class: 'cards small' }, card('Q–Q plot', qq, keys()), card('Both tails', tail)),
    h('div', { class: 'cards small' }, ...pairs.map(pairsPlot)),
    note('A sound generator scatters its pairs evenly. A poor one puts them on a lattice, or on a few lines.'),
  );
}

function reportView(report: CheckReport, { pictures, lead }: CheckView): Child[] {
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
    checkVerdict(verdict, checkInWords(report)),
    (slip ?? lead) &&
      h('p', { class: 'lead' }, slip ? `Likely cause: ${slip}.` : `${capitalised(lead?.message ?? '')}.`),
    pictures && plots(pictures, report.variable, lead?.stretch),
    blindSpot && note(`At this size, ${blindSpot}.`),
    notes.length > 0 && note(`${capitalised(notes.join('; '))}.`),
    items.length > 0 &&
      disclosure('findings', {}, [plural(items.length, 'finding')], h('ul', { class: 'findings' }, ...items)),
    tests.length > 0 &&
      disclosure(
        'tests',
        {},
        ['Every test'],
        table(
          ['test', 'p'],
          tests.map(({ name, p }) => [name, showP(p)]),
        ),
      ),
  ];
}

function labelOf(answer: Answer): string {
  if (answer.option === 'column') return answer.value;
  return `${capitalised(answerInWords(answer))}${answer.meaning ? ` (${answer.meaning})` : ''}`;
}

/** Without `choose`, a question about the file is only stated. */
export function checkResults(view: CheckView | undefined, choose?: (answer: Answer) => void): Child[] {
  if (!view || view.report) return view?.report ? reportView(view.report, view) : [];
  const { problem = '', answers } = view;
  const choices = choose && answers?.map((answer) => button(labelOf(answer), () => choose(answer)));
  return [
    h(
      'div',
      { class: `notice ${answers ? 'warning' : 'error'}`, role: 'alert' },
      `${capitalised(problem)}.`,
      choices && h('div', { class: 'buttons' }, ...choices),
    ),
  ];
}

/** `controls` stand beside the name of the source. */
export const sourceNotes = ({ label, changed, problem }: CheckedDraws, ...controls: Child[]): Child[] => [
  h('span', { class: 'source' }, 'Draws from ', h('b', {}, label)),
  ...controls,
  problem
    ? h('pre', { class: 'notice error', role: 'alert' }, problem)
    : changed &&
      h(
        'div',
        { class: 'notice warning', role: 'status' },
        `${changed} has changed since this check, so it may no longer hold.`,
      ),
];

export const CHECK: TabView = {
  controls: {
    inputs: ({ source }) => [source],
    render({ source, controls, change }) {
      if (!source)
        return [
          note('No draws of yours are being checked. A check that was made here earlier has not been kept.'),
          button('Check my sampler…', () => post({ type: 'command', name: 'checkMine' })),
        ];
      const { repeatable, isRunning } = source;
      return sourceNotes(
        source,
        repeatable && button('Check again', () => post({ type: 'checkAgain' })),
        repeatable === 'code' &&
          checkbox('Check on save', controls.checkOnSave ?? false, (checkOnSave) => change({ checkOnSave })),
        isRunning && repeatable === 'code' && note('Running your code…'),
      );
    },
  },
  render({ source, controls, change, resultOf }) {
    const choose = ({ option, value }: Answer): void => change({ reading: { ...controls.reading, [option]: value } });
    return source?.problem ? [] : checkResults(resultOf('check'), choose);
  },
};
