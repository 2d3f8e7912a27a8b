// The exported report: the panel's own views, one under another, with nothing left to ask a host for.
import { Chart } from 'chart.js';
import '../media/lab.css';
import '../media/report.css';
import { formatCount, formatNumber } from '../src/core/base/format';
import { decode } from '../src/core/base/json';
import type { WriteUp } from '../src/core/reports/report';
import { DEFAULT_CONTROLS } from '../src/protocol';
import { h, note, type Child } from './dom';
import { formulasView, measureFormulas } from './formulas';
import { readingNotes, warningNotice } from './notices';
import { settlePlots } from './plots/plot';
import type { Lab } from './tab';
import { verdicts } from './verdicts';
import { benchmarkResults } from './views/benchmark';
import { checkResults, sourceNotes } from './views/check';
import { OVERVIEW } from './views/overview';
import { TABLE } from './views/table';

const {
  version,
  title,
  text,
  lab: report,
  bench,
  check,
} = decode<WriteUp>(document.getElementById('report')?.textContent ?? '');
const { run, params, picture, warnings, methods } = report;
const nothing = (): undefined => undefined;
const lab: Lab = {
  report,
  controls: DEFAULT_CONTROLS,
  change: nothing,
  dispatch: nothing,
  isCurrent: () => false,
  resultOf: nothing,
};

const settings = [
  ...params.map(({ name, value }) => `${name} = ${formatNumber(value, 12)}`),
  methods.find(({ name }) => name === run.method)?.label,
  run.layers && `${formatCount(run.layers)} layers`,
  `seed ${run.seed}`,
  `Sampler Lab ${version}`,
];
const part = (heading: string, ...children: Child[]): HTMLElement =>
  h('section', {}, h('h2', { class: 'part' }, heading), ...children);

document.body.append(
  h(
    'main',
    {},
    h('h1', {}, title),
    note(settings.filter(Boolean).join(' · ')),
    h('pre', { class: 'model' }, text.trim()),
    formulasView(report),
    check &&
      part(check.source.isStep ? 'Your step' : 'Your draws', ...sourceNotes(check.source), ...checkResults(check.view)),
    check && h('h2', { class: 'part' }, "The lab's own sampler"),
    ...verdicts(run, Boolean(check)),
    ...readingNotes(report),
    ...warnings.map(warningNotice),
    part('The draws', ...OVERVIEW.render(lab)),
    part('Benchmark', ...benchmarkResults(bench)),
    picture?.kind === 'ziggurat' && part('The table', ...TABLE.render(lab)),
  ),
);
for (const folded of document.querySelectorAll('details')) folded.open = true;
// The page shows the ziggurat once.
document.querySelector('.stays')?.remove();
// Sharp enough for paper.
Chart.defaults.devicePixelRatio = 3;
measureFormulas(document.body);
settlePlots();
