// Which tabs a model has, and what each needs.
import type { LabReport } from '../../src/core/reports/lab';
import { isAnswered, type ResultName, type State } from './state';

interface TabRule {
  label: string;
  /** The result that it shows, beside the lab's own. */
  shows?: ResultName;
  /** That result waits until it is asked for. */
  isOnRequest?: boolean;
  applies?(report: LabReport, state: State): boolean;
}

/** In the order shown. A name is stored, so it is kept for good. */
const RULES = {
  overview: { label: 'Overview' },
  // A table or a check that was asked for stays, to say why there is none.
  table: { label: 'Table', applies: ({ picture }, { saved }) => picture?.kind === 'ziggurat' || saved.tab === 'table' },
  estimates: { label: 'Estimates', shows: 'estimates' },
  pair: { label: 'Pair', shows: 'pair', applies: ({ variables }) => variables.length > 1 },
  sweep: { label: 'Sweep', shows: 'sweep', applies: ({ sweepable }) => sweepable.length > 0 },
  benchmark: { label: 'Benchmark', shows: 'bench', isOnRequest: true },
  check: { label: 'Check', shows: 'check', applies: (_, { source, saved }) => !!source || saved.tab === 'check' },
} satisfies Record<string, TabRule>;

export type Tab = TabRule & { name: keyof typeof RULES };

const TABS = Object.entries(RULES).map(([name, rule]) => ({ name, ...rule }) as Tab);

export function usableTabs(state: State): Tab[] {
  const report = state.results.lab?.report;
  return report ? TABS.filter(({ applies }) => applies?.(report, state) ?? true) : [];
}

export const currentTab = (state: State): Tab =>
  usableTabs(state).find(({ name }) => name === state.saved.tab) ?? TABS[0];

export const showsThumbnails = (state: State): boolean =>
  currentTab(state).name === 'overview' && (state.results.lab?.report?.variables.length ?? 0) > 1;

/** The result that the tab in view needs, if it can be had. */
export function neededByTab(state: State): ResultName | undefined {
  const { shows, isOnRequest } = currentTab(state);
  const { source } = state;
  if (showsThumbnails(state)) return 'thumbnails';
  return isOnRequest || (shows === 'check' && (!source || source.isRunning || source.problem)) ? undefined : shows;
}

/** The result whose problem is shown. That of the model stays while the next text is read, or it would flicker. */
export function resultAtFault(state: State): ResultName | undefined {
  if (state.results.lab?.problem && !(state.results.tune?.problem && isAnswered(state, 'tune'))) return 'lab';
  const others = ['tune' as const, neededByTab(state) ?? currentTab(state).shows];
  if (currentTab(state).name === 'estimates') others.push('race');
  return others.find((name) => name && state.results[name]?.problem && isAnswered(state, name));
}
