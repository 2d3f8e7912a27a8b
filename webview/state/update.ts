// The one function that changes the panel's state. It touches neither the page nor the host: it returns what to send.
import type { ExperimentName, ReportOf } from '../../src/core/reports';
import type { Controls } from '../../src/core/reports/controls';
import type { Ending, SavedState, TabName, ToHost, ToPanel } from '../../src/protocol';
import { pinOf } from './pin';
import { INITIAL, inputsOf, isAnswered, isCurrent, resultNameOf, type ResultName, type State } from './state';
import { neededByTab } from './tabs';

/** What the user does in the panel. */
export type Action =
  | { type: 'change'; patch: Partial<Controls> }
  | { type: 'slide'; name: string; value: number }
  | { type: 'tune'; name: string }
  | { type: 'tab'; name: TabName }
  /** Runs an experiment, also if it has been run, cancelled or has failed. */
  | { type: 'start'; name: ResultName }
  | { type: 'cancel' }
  | { type: 'togglePin' }
  | { type: 'apply' };

export type Event = ToPanel | Action;

/** A burst of typing during a long run is held to this many texts. */
const MOST_EARLIER = 20;

const storing = (state: State, patch: Partial<SavedState>): State => ({
  ...state,
  saved: { ...state.saved, ...patch },
});

const withControls = (state: State, patch: Partial<Controls>): State =>
  storing(state, { controls: { ...state.saved.controls, ...patch } });

const notAsking = (state: State, name: ResultName): State => ({
  ...state,
  asked: state.asked.filter((other) => other !== name),
});

/** Tuning ends by moving a slider, so it gives way to any later choice. */
function changed(state: State, patch: Partial<Controls>): State {
  const choosesMethod = 'method' in patch || 'layers' in patch;
  return withControls(
    notAsking(state, 'tune'),
    choosesMethod ? { ...patch, clause: undefined, law: undefined } : patch,
  );
}

function slid(state: State, name: string, value: number): State {
  const param = state.sliders?.params.find((each) => each.name === name);
  if (!param) return state;
  const others = state.saved.controls.sliders.filter((slider) => slider.name !== name);
  // In a fixed order, so that the same values are the same inputs.
  const sliders = [...others, { name, value, written: param.written }].sort((a, b) => (a.name < b.name ? -1 : 1));
  return changed(state, { sliders });
}

function started(state: State, name: ResultName): State {
  const results = { ...state.results, [name]: { report: state.results[name]?.report } };
  const isOnRequest = name === 'bench' || name === 'tune' || name === 'race';
  return { ...state, results, asked: [...notAsking(state, name).asked, ...(isOnRequest ? [name] : [])] };
}

function edited(state: State, { uri, text, hasNewData }: ToPanel & { type: 'document' }): State {
  const { document, earlier, results } = state;
  const moved = storing(state, { uri });
  if (document?.text === text && !hasNewData) return moved;
  const isRead = !document || (isAnswered(state, 'lab') && results.lab?.problem?.status !== 'cancelled');
  return {
    ...notAsking(moved, 'tune'),
    document: { text, revision: (document?.revision ?? 0) + 1 },
    earlier: isRead ? earlier : [...earlier, document.text].slice(-MOST_EARLIER),
  };
}

/** The lab's own experiment tells which overrides the text has left standing. The others lapse for good. */
function heldAgainstText(state: State, ending: Ending<ReportOf<'lab'>>): State {
  const found =
    ending.status === 'done'
      ? { overrides: ending.report.overrides, sliders: ending.report }
      : ending.status === 'refused' && ending.controls;
  if (!found) return state;
  const { sliders, variable, method, layers, clause, law } = found.overrides;
  const kept = state.saved.controls.sliders.filter(({ name }) => sliders.some((slider) => slider.name === name));
  const held = withControls(state, { sliders: kept, variable, method, layers, clause, law });
  return { ...held, earlier: [], sliders: found.sliders ?? state.sliders };
}

function ended(state: State, ending: Ending<ReportOf<ExperimentName>>): State {
  if (!state.job || !state.document) return state;
  const name = resultNameOf(state.job.experiment);
  const held = name === 'lab' ? heldAgainstText(state, ending as Ending<ReportOf<'lab'>>) : state;
  const outcome =
    ending.status === 'done'
      ? { report: ending.report }
      : { report: state.results[name]?.report, problem: { ...ending, text: state.document.text } };
  const results = { ...state.results, [name]: { ...outcome, inputs: inputsOf(held, name) } };
  const next: State = { ...notAsking(held, name), results, job: undefined };
  const tuned = name === 'tune' && ending.status === 'done' && next.results.tune?.report;
  return tuned ? slid(next, tuned.param, tuned.value) : next;
}

function shown(state: State, { tab, variable, layers }: ToPanel & { type: 'show' }): State {
  const patch = { ...(variable && { variable }), ...(layers && { method: 'ziggurat', layers }) };
  const next = storing(variable || layers ? changed(state, patch) : state, { tab: tab ?? state.saved.tab });
  return tab === 'benchmark' ? started(next, 'bench') : next;
}

function pinned(state: State): State {
  const report = isCurrent(state, 'lab') ? state.results.lab?.report : undefined;
  if (state.saved.pinned) return storing(state, { pinned: undefined });
  return report ? storing(state, { pinned: pinOf(report), tab: 'overview' }) : state;
}

function after(state: State, event: Event): State {
  switch (event.type) {
    case 'restore':
      return { ...INITIAL, saved: event.saved, jobCount: state.jobCount };
    case 'document':
      return edited(state, event);
    case 'show':
      return shown(state, event);
    case 'source': {
      const next = { ...state, source: event.source };
      if (!event.isNew) return next;
      const cleared = { ...next, results: { ...state.results, check: undefined } };
      return storing(withControls(cleared, { reading: undefined }), { tab: 'check' });
    }
    case 'progress':
      return event.id === state.job?.id ? { ...state, job: { ...state.job, share: event.share } } : state;
    case 'ended':
      return event.id === state.job?.id ? ended(state, event.ending) : state;
    case 'cancel':
      return ended(state, { status: 'cancelled' });
    case 'change':
      return changed(state, event.patch);
    case 'slide':
      return slid(state, event.name, event.value);
    case 'tune':
      return started(withControls(state, { tuned: event.name }), 'tune');
    case 'tab':
      return storing(state, { tab: event.name });
    case 'start':
      return started(state, event.name);
    case 'togglePin':
      return pinned(state);
    case 'apply':
      // The edit itself makes the overrides lapse, so nothing is lost if it cannot be made.
      return state;
  }
}

/** The lab's own result comes first, then what was asked for, and then what the tab in view needs. */
function wanted(state: State): ExperimentName | undefined {
  const { lab } = state.results;
  if (!state.document) return undefined;
  if (!isAnswered(state, 'lab')) return 'preview';
  // A proposal that has no bound may get one by tuning.
  if (lab?.problem) return state.asked.find((name) => name === 'tune');
  if (lab?.report?.run.isPending) return 'lab';
  const needed = neededByTab(state);
  return state.asked.at(-1) ?? (needed && !isAnswered(state, needed) ? needed : undefined);
}

/** Starts the job that is wanted, unless it is running. */
function scheduled(state: State): State {
  const experiment = wanted(state);
  if (!experiment) return state.job ? { ...state, job: undefined } : state;
  const name = resultNameOf(experiment);
  const inputs = inputsOf(state, name);
  if (state.job?.experiment === experiment && state.job.inputs === inputs) return state;
  // The host now has no result for the old inputs, so a return to them must run again. A preview stands until its law comes.
  const results = experiment === 'lab' ? {} : { [name]: { ...state.results[name], inputs: undefined } };
  const id = state.jobCount + 1;
  return { ...state, results: { ...state.results, ...results }, job: { id, experiment, inputs }, jobCount: id };
}

/** What would put the sliders, the method and the layers into the text. */
const editsToApply = (state: State): ReportOf<'lab'>['edits'] =>
  (isCurrent(state, 'lab') && state.results.lab?.report?.edits) || [];

function messagesFor(before: State, event: Event, state: State): ToHost[] {
  const { job, document, saved, earlier } = state;
  const messages: ToHost[] = [];
  if (JSON.stringify(saved) !== JSON.stringify(before.saved) || event.type === 'restore')
    messages.push({ type: 'store', saved });
  if (!document) return messages;
  const { text } = document;
  const hasEnded = event.type === 'ended' && event.id === before.job?.id;
  if (job && job.id !== before.job?.id)
    messages.push({ type: 'run', id: job.id, experiment: job.experiment, text, controls: saved.controls, earlier });
  else if (before.job && !job && !hasEnded) messages.push({ type: 'cancel' });
  if (event.type === 'apply' && editsToApply(state).length > 0)
    messages.push({ type: 'write', text, edits: editsToApply(state) });
  return messages;
}

export function update(before: State, event: Event): { state: State; messages: ToHost[] } {
  const state = scheduled(after(before, event));
  return { state, messages: messagesFor(before, event, state) };
}
