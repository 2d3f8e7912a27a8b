// The panel. It asks the host for reports and draws them; it computes no statistics.
import type { ExperimentName, ReportOf } from '../src/core/experiments';
import type { Controls } from '../src/core/experiments/lab';
import type { TabName } from '../src/protocol';
import { ControlBar, keepingFocus } from './controls';
import { fill, h } from './dom';
import { listen, loadState, post, runJob, saveState } from './host';
import { errorNotice, headline, ProgressBar, retryNotice, warningNotice } from './notices';
import { settlePlots } from './plots/plot';
import type { Lab, Tab } from './tab';
import { tabButtons } from './tabBar';
import { BENCHMARK } from './views/benchmark';
import { OVERVIEW } from './views/overview';
import { TABLE } from './views/table';

const TABS: Tab[] = [OVERVIEW, TABLE, BENCHMARK];

const state = loadState();
let text = '';
/** The last good reports, and whether they are of an earlier text or earlier controls. */
let reports: { [Name in ExperimentName]?: ReportOf<Name> } = {};
let outdated = true;
/** An experiment that was asked for, and waits for the lab's own report. */
let asked: ExperimentName | undefined;

const progress = new ProgressBar();
const controlBar = new ControlBar();
const [problem, header, warnings] = [h('div'), h('header', { class: 'result' }), h('div', { class: 'result' })];
const [tabBar, content] = [
  h('div', { role: 'tablist', class: 'tabs' }),
  h('div', { role: 'tabpanel', class: 'result' }),
];
const page = h('main', {}, problem, header, warnings, controlBar.element, tabBar, content, progress.element);

const currentTab = (): Tab => TABS.find(({ name }) => name === state.tab) ?? OVERVIEW;

function lab(): Lab {
  if (!reports.lab) throw new Error('there is no report yet');
  return { report: reports.lab, controls: state.controls, change, resultOf: (name) => reports[name], start };
}

function render(): void {
  if (!reports.lab) return;
  fill(header, ...headline(reports.lab));
  fill(warnings, ...reports.lab.warnings.map(warningNotice));
  controlBar.update(lab);
  keepingFocus(tabBar, () => fill(tabBar, ...tabButtons(TABS, currentTab(), ({ name }) => showTab(name))));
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
    if (name === 'lab') [reports, outdated] = [{}, false];
    reports[name] = ending.report as (typeof reports)[Name];
    fill(problem);
    render();
  } else if (ending.status === 'refused') fill(problem, errorNotice(ending.diagnostic, text));
  else
    fill(
      problem,
      retryNotice(ending.status === 'failed' ? ending.message : 'Cancelled.', () => start(name)),
    );
  page.classList.toggle('outdated', outdated);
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
  state.controls = { ...state.controls, ...lapsed, ...patch };
  outdated = true;
  void refresh();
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
  } else if (message.type === 'show') {
    showTab(message.tab);
    if (message.layers) change({ method: 'ziggurat', layers: message.layers });
    if (message.tab === 'benchmark') start('bench');
  }
});

document.body.append(page);
post({ type: 'ready' });
