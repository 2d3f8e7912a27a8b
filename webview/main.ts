// The panel. Every event goes through `update`, and the page is drawn from the state that comes of it.
import type { ReportOf } from '../src/core/reports';
import type { ToPanel } from '../src/protocol';
import { Delay, NOTICED_MS, PATIENCE_MS } from './delay';
import { cards, h } from './dom';
import { formulasView, measureFormulas } from './formulas';
import { listen, post } from './host';
import { readingNotes, setOutdated, warningNotice } from './notices';
import { settlePlots } from './plots/plot';
import { ProgressBar } from './progress';
import { Region } from './region';
import { INITIAL, isAnswered, isCurrent, type ResultName } from './state/state';
import { currentTab, resultAtFault, showsThumbnails, type Tab } from './state/tabs';
import { update, type Event } from './state/update';
import type { Lab, TabView } from './tab';
import { TopBar } from './topBar';
import { BENCHMARK } from './views/benchmark';
import { CHECK } from './views/check';
import { ESTIMATES } from './views/estimates';
import { OVERVIEW } from './views/overview';
import { PAIR } from './views/pair';
import { dimensionsView, rejectionView } from './views/rejection';
import { SWEEP } from './views/sweep';
import { TABLE } from './views/table';
import { thumbnailButton } from './views/thumbnails';

const VIEWS: Record<Tab['name'], TabView> = {
  overview: OVERVIEW,
  table: TABLE,
  estimates: ESTIMATES,
  pair: PAIR,
  sweep: SWEEP,
  benchmark: BENCHMARK,
  check: CHECK,
};

let state = INITIAL;

function dispatch(event: Event): void {
  const next = update(state, event);
  ({ state } = next);
  next.messages.forEach(post);
  render();
}

const top = new TopBar(dispatch);
const progress = new ProgressBar(() => dispatch({ type: 'cancel' }));
const header = new Region(h('header', { class: 'result' }));
const refusal = new Region(h('div'));
const warnings = new Region(h('div', { class: 'result' }));
const thumbnails = new Region(h('div', { class: 'thumbnails result', role: 'group', 'aria-label': 'Variables' }));
const tabControls = new Region(h('div', { class: 'controls' }));
const content = new Region(h('div', { role: 'tabpanel', class: 'result' }));
const parts = [header, top, refusal, warnings, thumbnails, tabControls, content, progress];
const page = h('main', { class: 'lab' }, ...parts.map(({ element }) => element));

const delays = {
  error: new Delay(PATIENCE_MS, render),
  job: new Delay(NOTICED_MS, render),
  lab: new Delay(NOTICED_MS, render),
  tab: new Delay(NOTICED_MS, render),
};

const labOf = (report: ReportOf<'lab'>): Lab => ({
  report,
  controls: state.saved.controls,
  source: state.source,
  pinned: state.saved.pinned,
  resultOf: <Name extends ResultName>(name: Name) => state.results[name]?.report as ReportOf<Name> | undefined,
  isCurrent: (name) => isCurrent(state, name),
  dispatch,
  change: (patch) => dispatch({ type: 'change', patch }),
});

/** The last ones stay until the new ones come. They are dimmed if that will take long. */
function renderThumbnails({ report: { variables, run }, resultOf, change }: Lab): void {
  const all = resultOf('thumbnails');
  thumbnails.element.hidden = !showsThumbnails(state) || (all?.length === 1 && isCurrent(state, 'thumbnails'));
  thumbnails.element.classList.toggle('waiting', Boolean(run.isPending ?? state.results.thumbnails?.problem));
  thumbnails.show([all, run.variable, ...variables], () =>
    (all ?? [])
      .filter(({ name }) => variables.includes(name))
      .map((each) => thumbnailButton(each, each.name === run.variable, () => change({ variable: each.name }))),
  );
}

function renderResults(lab: Lab, tab: Tab): void {
  const { report, controls, pinned, source } = lab;
  if (header.show([report], () => [formulasView(report)])) measureFormulas(header.element);
  warnings.show([report], () => [...readingNotes(report), ...report.warnings.map(warningNotice)]);
  renderThumbnails(lab);
  const view = VIEWS[tab.name];
  page.dataset.tab = tab.name;
  tabControls.show([tab, ...(view.controls?.inputs(lab) ?? [])], () => view.controls?.render(lab) ?? []);
  content.element.setAttribute('aria-label', tab.label);
  const asked = (['tune', 'race'] as const).map((name) => lab.isCurrent(name) && lab.resultOf(name));
  const shown = [...(tab.shows ? [lab.resultOf(tab.shows), source] : [report]), ...asked];
  content.show([tab, ...shown, pinned, controls.counts, controls.logHeights], () => view.render(lab));
}

/** Which results are of something else by now. Those of a tab that has only just been opened are dimmed at once. */
function staleParts({ name, shows }: Tab): 'all' | 'tab' | 'verdict' | 'none' {
  const isTabStale = shows && (!isAnswered(state, shows) || Boolean(state.results[shows]?.problem));
  const wasInSight = page.dataset.tab === name && document.body.dataset.stale === 'none';
  const hasTabWaited = delays.tab.hasLasted(isTabStale);
  if (delays.lab.hasLasted(!isCurrent(state, 'lab'))) return 'all';
  if (isTabStale && (hasTabWaited || !wasInSight)) return 'tab';
  // The findings of a check stay readable while the user mends the code.
  return shows === 'check' && state.source?.changed ? 'verdict' : 'none';
}

function render(): void {
  const { report, problem } = state.results.lab ?? {};
  const [lab, tab] = [report && labOf(report), currentTab(state)];
  const isWaiting = !delays.error.hasLasted(Boolean(problem)) && problem?.status === 'refused';
  const atFault = isWaiting ? undefined : resultAtFault(state);
  const picture = atFault && problem?.status === 'refused' ? problem.picture : undefined;
  document.body.dataset.stale = staleParts(tab);
  top.show(state, lab, atFault);
  refusal.show([picture], () => [
    picture && cards(rejectionView(picture, 'The target and the envelope'), dimensionsView(picture)),
  ]);
  if (lab) renderResults(lab, tab);
  else for (const part of [header, warnings, thumbnails, tabControls, content]) part.show([], () => []);
  setOutdated(page, Boolean(atFault && problem));
  progress.show(delays.job.hasLasted(state.job?.experiment) ? state.job : undefined);
  settlePlots();
}

/** What lies above the sliders keeps its height while one is dragged. */
function holdHeights(isHeld: boolean): void {
  for (const part of [header.element, top.verdictLine]) {
    part.style.height = isHeld ? `${part.getBoundingClientRect().height}px` : '';
    part.classList.toggle('held', isHeld);
  }
}

page.addEventListener('pointerdown', ({ target }) => holdHeights((target as Element).matches('[type=range]')));
for (const type of ['pointerup', 'pointercancel']) window.addEventListener(type, () => holdHeights(false));
new ResizeObserver(() => page.style.setProperty('--top', `${top.element.offsetHeight}px`)).observe(top.element);
thumbnails.element.hidden = true;
document.body.append(page);
render();
listen<ToPanel>(dispatch);
