import { answerInWords, type Answer } from '../../../src/core/base/answers';
import { formatCount, formatNumber, listInWords, plural } from '../../../src/core/base/format';
import type { CheckReport } from '../../../src/core/reports/check';
import type { CostRow } from '../../../src/core/reports/check/cost';
import { movesInWords, stepInWords, usualCauses } from '../../../src/core/reports/check/stepWords';
import type { CheckedDraws, CheckView } from '../../../src/core/reports/check/view';
import type { Controls } from '../../../src/core/reports/controls';
import { checkInWords, methodsInWords } from '../../../src/core/reports/words';
import { card, disclosure, h, note, type Child } from '../../dom';
import { post } from '../../host';
import { capitalised } from '../../notices';
import type { TabView } from '../../tab';
import { table } from '../../tables';
import { checkVerdict } from '../../verdicts';
import { button, checkbox, dropdown } from '../../widgets';
import { planeView } from './plane';
import { marginalPlots, plots } from './plots';
import { tableResults } from './table';

type Reading = NonNullable<Controls['reading']>;

const showP = (p: number): string => (p < 1e-12 ? '< 1e-12' : formatNumber(p, 2));

function costsView(costs: CostRow[]): HTMLElement {
  const hasUniforms = costs[0].uniforms !== undefined;
  const shown = (value?: number): string =>
    value === undefined ? '' : value < 1000 ? formatNumber(value, 3) : formatCount(Number(value.toPrecision(3)));
  const rows = costs.map(({ label, nanoseconds, uniforms }) => [
    label,
    shown(nanoseconds),
    ...(hasUniforms ? [shown(uniforms)] : []),
  ]);
  return card(
    'What a draw costs',
    table(['sampler', 'ns', ...(hasUniforms ? ['uniforms'] : [])], rows),
    !hasUniforms &&
      note('To see the uniforms that it uses too, let the function take its generator as an argument named rng.'),
  );
}

function reportView(
  report: CheckReport,
  { pictures = [], plane, costs, choices = [] }: CheckView,
  controls?: Child,
): Child[] {
  const { verdict, slip, lead, joint, chain, step, findings, blindSpot, untested, tests } = report;
  const notes = [...methodsInWords(report), ...report.notes];
  const items = findings.map(({ message, test, p }) =>
    h(
      'li',
      {},
      `${capitalised(message)} `,
      h('span', { class: 'note' }, `(${test}${p > 0 ? `, p ${showP(p).replace(/^\d/, '= $&')}` : ''})`),
    ),
  );
  const thinned = chain && chain.stride > 1 && `One state in ${formatCount(chain.stride)}`;
  const title = `${step ? 'The ends of the chains' : thinned || 'Your draws'} against the true law`;
  // The picture comes first, unless the reading of the draws is in question.
  const isAsked = choices.length > 1 || chain !== undefined || pictures.length === 0;
  const sentence = slip ? `Likely cause: ${slip}` : lead && capitalised(lead.message);
  return [
    checkVerdict(verdict, step ? stepInWords(report, step) : checkInWords(report)),
    sentence && h('p', { class: 'lead' }, `${sentence}.`),
    step && verdict === 'fail' && h('p', {}, `${capitalised(usualCauses(report))}.`),
    step && note(`${movesInWords(report, step)}.`),
    untested.length > 0 && note(`Not tested: ${untested.join('; ')}.`),
    isAsked && controls,
    plane && planeView(plane),
    ...(joint
      ? [marginalPlots(pictures, step && 'end')]
      : pictures.map((each) => plots(each, title, costs && costsView(costs), step && 'end'))),
    costs && (joint || pictures.length === 0) && costsView(costs),
    !isAsked && controls,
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
  const { option, value, meaning } = answer;
  if (option === 'variables') return `${listInWords(value.split(','))} together`;
  if (option === 'column') return meaning ? `${value} (${meaning})` : value;
  return `${capitalised(answerInWords(answer))}${meaning ? ` (${meaning})` : ''}`;
}

const readingOf = ({ option, value }: Answer): Reading =>
  option === 'column' || option === 'variables'
    ? { column: undefined, variables: undefined, [option]: value }
    : { [option]: value };

function readingControls(
  { choices = [], chosen, isChain = false }: CheckView,
  read: (patch: Reading) => void,
): HTMLElement {
  const options = choices.map((answer, i): [number, string] => [i, labelOf(answer)]);
  const place = choices.findIndex(({ option, value }) => option === chosen?.option && value === chosen.value);
  return h(
    'div',
    { class: 'controls' },
    choices.length > 1 && place >= 0 && dropdown('Column', options, place, (i) => read(readingOf(choices[i]))),
    checkbox('States of a chain', isChain, (checked) => read({ isChain: checked })),
  );
}

/** Without `read`, a question about the file is only stated. */
export function checkResults(view: CheckView | undefined, read?: (patch: Reading) => void): Child[] {
  if (!view) return [];
  if (view.table) return tableResults(view.table);
  if (view.report) return reportView(view.report, view, read && !view.report.step && readingControls(view, read));
  const { problem = '', answers } = view;
  const choices = read && answers?.map((answer) => button(labelOf(answer), () => read(readingOf(answer))));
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
export const sourceNotes = (
  { label, isTable, isStep, changed, problem, facts }: CheckedDraws,
  ...controls: Child[]
): Child[] => [
  h('span', { class: 'source' }, isTable ? 'Table from ' : isStep ? 'Steps of ' : 'Draws from ', h('b', {}, label)),
  ...controls,
  problem
    ? h('pre', { class: 'notice error', role: 'alert' }, problem)
    : changed &&
      h(
        'div',
        { class: 'notice warning', role: 'status' },
        `${changed} has changed since this check, so it may no longer hold.`,
      ),
  ...(facts?.notes ?? []).map((text) => h('div', { class: 'notice warning', role: 'status' }, `${text}.`)),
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
      const { repeatable, hasCall, isRunning } = source;
      return sourceNotes(
        source,
        repeatable && button('Check again', () => post({ type: 'checkAgain' })),
        hasCall && button('Edit call…', () => post({ type: 'editCall' })),
        repeatable === 'code' &&
          checkbox('Check on save', controls.checkOnSave ?? false, (checkOnSave) => change({ checkOnSave })),
        isRunning && repeatable === 'code' && note('Running your code…'),
      );
    },
  },
  render({ source, controls, change, resultOf }) {
    if (source?.problem) return [];
    const view = resultOf('check');
    const isStuck = view?.problem && !view.answers && controls.reading;
    return [
      ...checkResults(view, (patch) => change({ reading: { ...controls.reading, ...patch } })),
      isStuck &&
        h(
          'div',
          { class: 'buttons' },
          button('Undo my choices', () => change({ reading: undefined })),
        ),
    ];
  },
};
