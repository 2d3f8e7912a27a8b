// The panel's state, and what follows from it. Nothing here is flagged as stale: a result is current if it was made from
// the inputs that the state has now.
import type { ExperimentName, ReportOf } from '../../src/core/reports';
import type { Controls } from '../../src/core/reports/controls';
import type { Sliders } from '../../src/core/reports/sliders';
import { restoreState, type Problem, type SavedState, type SourceState } from '../../src/protocol';

/** A preview is the lab's own result, though its true law may be still to come. */
export type ResultName = Exclude<ExperimentName, 'preview'>;

export const resultNameOf = (experiment: ExperimentName): ResultName => (experiment === 'preview' ? 'lab' : experiment);

export interface Result<Name extends ResultName = ResultName> {
  /** The last good one. */
  report?: ReportOf<Name>;
  /** Why the last job gave none, with the text that it had. */
  problem?: Problem & { text: string };
  /** Those of the last job, unless another has been started since. */
  inputs?: string;
}

export interface State {
  saved: SavedState;
  /** `revision` counts the changes of the text and of its data files. */
  document?: { text: string; revision: number };
  /** Texts that were overtaken before the controls had been held against them. */
  earlier: string[];
  source?: SourceState;
  sliders?: Sliders;
  results: { [Name in ResultName]?: Result<Name> };
  /** Experiments that run only when they are asked for, and have not ended yet. */
  asked: ResultName[];
  job?: { id: number; experiment: ExperimentName; inputs: string; share?: number };
  jobCount: number;
}

export const INITIAL: State = { saved: restoreState(), earlier: [], results: {}, asked: [], jobCount: 0 };

/** The controls that each experiment reads, beside the sliders and the variable. */
export const CONTROLS_READ: Record<ResultName, (keyof Controls)[]> = {
  lab: ['method', 'layers', 'draws', 'seed', 'axes', 'bins'],
  thumbnails: ['seed'],
  estimates: ['method', 'draws', 'seed', 'axes', 'bins', 'smoothing', 'formula'],
  race: ['seed', 'raced', 'formula'],
  pair: ['method', 'draws', 'seed', 'axes', 'against'],
  sweep: ['axes', 'swept'],
  tune: ['method', 'layers', 'tuned'],
  bench: ['seed'],
  check: ['axes', 'bins', 'reading'],
};

export function inputsOf({ saved: { controls }, document, source }: State, name: ResultName): string {
  // The curve from tuning holds for every value of the tuned param.
  const sliders = controls.sliders.filter((slider) => name !== 'tune' || slider.name !== controls.tuned);
  const own = CONTROLS_READ[name].map((control) => controls[control]);
  return JSON.stringify([document?.revision, sliders, controls.variable, own, name === 'check' && source?.version]);
}

/** Whether its last job, however that ended, had the inputs of now. */
export const isAnswered = (state: State, name: ResultName): boolean =>
  state.results[name]?.inputs === inputsOf(state, name);

/** Whether its report is of the text, the controls and the draws as they are now. Only then is it shown at full strength. */
export function isCurrent(state: State, name: ResultName): boolean {
  const isSourceSound = name !== 'check' || !(state.source?.changed ?? state.source?.problem);
  return isAnswered(state, name) && !state.results[name]?.problem && isSourceSound;
}

/** Where a param's slider stands. The controls are ahead of the report while it is dragged. */
export const sliderValue = ({ sliders }: Controls, { name, written }: Sliders['params'][number]): number =>
  sliders.find((slider) => slider.name === name && slider.written === written)?.value ?? written;
