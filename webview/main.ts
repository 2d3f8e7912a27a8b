// The panel. It asks the host for reports and draws them; it computes no statistics.
import type { ExperimentName, ReportOf } from '../src/core/reports';
import type { Controls } from '../src/core/reports/controls';
import type { SourceState, TabName } from '../src/protocol';
import { ControlBar, keepingFocus, sliding } from './controls';
import { cards, fill, h } from './dom';
import { listen, loadState, post, runJob, saveState } from './host';
import { errorNotice, headline, ProblemBox, ProgressBar, retryNotice, warningNotice } from './notices';
import { pinOf } from './pin';
import { settlePlots } from './plots/plot';
import type { Lab, Tab } from './tab';
import { tabButtons } from './tabBar';
import { BENCHMARK } from './views/benchmark';
import { CHECK } from './views/check';
import { ESTIMATES } from './views/estimates';
import { OVERVIEW } from './views/overview';
import { PAIR } from './views/pair';
import { dimensionsView, rejectionView } from './views/rejection';
import { SWEEP } from './views/sweep';
import { TABLE } from './views/table';
import { button } from './widgets';

const TABS: Tab[] = [OVERVIEW, TABLE, ESTIMATES, PAIR, SWEEP, BENCHMARK, CHECK];

const state = loadState();
let text = '';
let source: SourceState | undefined;
/** The last good reports, and whether they are of an earlier text or earlier controls. */
let reports: { [Name in ExperimentName]?: ReportOf<Name> } = {};
let outdated = true;
/** An experiment that was asked for, and waits for the lab's own report. */
let asked: ExperimentName | undefined;

/** The curve from tuning stays while only the tuned slider moves. */
let keepsTuning = false;

const progress = new ProgressBar();
const controlBar = new ControlBar();
const problem = new ProblemBox(() => page);
const [header, warnings] = [h('header', { class: 'result' }), h('div', { class: 'result' })];
const [tabBar, content] = [
  h('div', { role: 'tablist', class: 'tabs', 'aria-label': 'Views' }),
  h('div', { role: 'tabpanel', class: 'result' }),
];
const actions = h('div', { class: 'buttons result' });
const tabControls = h('div', { class: 'controls' });
const page: HTMLElement = h(
  'main',
  {},
  problem.element,
  header,
  warnings,
  controlBar.element,
  h('div', { class: 'bar-of-tabs' }, tabBar, actions),
  tabControls,
  content,
  progress.element,
);

const usableTabs = (): Tab[] => TABS.filter(({ applies }) => !applies || (reports.lab && applies(reports.lab, source)));
const currentTab = (): Tab => usableTabs().find(({ name }) => name === state.tab) ?? OVERVIEW;

function lab(): Lab {
  if (!reports.lab) throw new Error('there is no report yet');
  return {
    report: reports.lab,
    controls: state.controls,
    source,
    pinned: state.pinned,
    change,
    adjust,
    tune,
    resultOf: (name) => reports[name],
    start,
  };
}

function actionButtons(report: ReportOf<'lab'>): (HTMLElement | false)[] {
  const write = (): void => {
    if (outdated) return;
    post({ type: 'write', text, edits: report.edits });
    // The text now holds them, and an undo must take them back.
    state.controls = { ...state.controls, sliders: [], method: undefined, layers: undefined };
  };
  const pin = (): void => {
    state.pinned = state.pinned ? undefined : pinOf(report);
    showTab('overview');
  };
  return [
    report.edits.length > 0 &&
      button('Write to file', write, {
        title: 'Put the sliders, method and layers into the model',
        'data-control': 'write',
      }),
    button(state.pinned ? 'Unpin' : 'Pin run', pin, {
      title: 'Keep a run, to compare the next with',
      'data-control': 'pin',
    }),
  ];
}

function render(): void {
  if (!reports.lab) return;
  fill(header, ...headline(reports.lab));
  fill(warnings, ...reports.lab.warnings.map(warningNotice));
  page.dataset.tab = currentTab().name;
  controlBar.update(lab);
  keepingFocus(tabBar, () => fill(tabBar, ...tabButtons(usableTabs(), currentTab(), ({ name }) => showTab(name))));
  keepingFocus(actions, () => fill(actions, ...actionButtons(lab().report)));
  content.setAttribute('aria-label', currentTab().label);
  const owner = `${currentTab().name} ${reports.lab.run.variable}`;
  if (tabControls.dataset.owner !== owner)
    fill(tabControls, ...(currentTab().controls?.(lab()) ?? [])).dataset.owner = owner;
  keepingFocus(content, () => fill(content, currentTab().render(lab())));
  settlePlots();
}

/** Runs one experiment, and returns whether it gave a report. If not, the last good picture stays, dimmed. */
async function perform<Name extends ExperimentName>(name: Name): Promise<boolean> {
  progress.start();
  const ending = await runJob(name, text, state.controls, (share) => progress.advance(share));
  if (!ending) return false;
  progress.stop();
  if (ending.status === 'done') {
    if (name === 'lab') [reports, outdated] = [{ tune: keepsTuning ? reports.tune : undefined }, false];
    reports[name] = ending.report as (typeof reports)[Name];
    problem.set([], outdated);
    render();
  } else if (ending.status === 'refused') {
    const { diagnostic, picture } = ending;
    const views = picture && cards(rejectionView(picture, 'The target and the envelope'), dimensionsView(picture));
    problem.set([errorNotice(diagnostic, text), views], outdated);
  } else
    problem.set([retryNotice(ending.status === 'failed' ? ending.message : 'Cancelled.', () => start(name))], outdated);
  return ending.status === 'done';
}

async function refresh(): Promise<void> {
  saveState(state);
  if (outdated && !(await perform('lab'))) return;
  const { needs } = currentTab();
  const next = asked ?? (needs && !reports[needs] ? needs : undefined);
  asked = undefined;
  if (next && next !== 'lab') await perform(next);
}

function start(name: ExperimentName): void {
  asked = name;
  void refresh();
}

function change(patch: Partial<Controls>): void {
  const choosesMethod = 'method' in patch || 'layers' in patch;
  const clause = reports.lab?.clause;
  const lapsed =
    choosesMethod && clause !== state.controls.clause ? { method: undefined, layers: undefined, clause } : {};
  keepsTuning = patch.sliders?.at(-1)?.name === (state.controls.tuned ?? '');
  state.controls = { ...state.controls, ...lapsed, ...patch };
  outdated = true;
  void refresh();
}

function adjust(patch: Partial<Controls>, experiment?: ExperimentName): void {
  state.controls = { ...state.controls, ...patch };
  saveState(state);
  if (experiment) start(experiment);
  else render();
}

function tune(param: string): void {
  state.controls = { ...state.controls, tuned: param };
  void perform('tune').then((isDone) => {
    if (!isDone || !reports.tune) return;
    state.tab = 'overview';
    controlBar.forgetSliders();
    change(sliding(lab(), param, reports.tune.value));
  });
}

function showTab(name: TabName): void {
  state.tab = name;
  saveState(state);
  render();
  if (!outdated) void refresh();
}

listen((message) => {
  if (message.type === 'document') {
    const isNew = message.text !== text || !reports.lab;
    [state.uri, text] = [message.uri, message.text];
    if (isNew) change({});
    else saveState(state);
  } else if (message.type === 'source') {
    ({ source } = message);
    if (source.isNew) state.controls = { ...state.controls, reading: undefined };
    reports.check = undefined;
    showTab('check');
  } else if (message.type === 'show') {
    if (message.tab) showTab(message.tab);
    if (message.variable) change({ variable: message.variable });
    if (message.layers) change({ method: 'ziggurat', layers: message.layers });
    if (message.tab === 'benchmark') start('bench');
  }
});

document.body.append(page);
post({ type: 'ready' });
