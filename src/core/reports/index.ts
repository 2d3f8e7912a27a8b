// The experiments that the panel can ask for. Each is a function from the text and the controls to plain data.
import type { Progress } from '../base/callbacks';
import { bench } from './bench';
import { checkView } from './check/view';
import { applyControls, type LabRequest } from './controls';
import { race } from './estimate/race';
import { estimates } from './estimates';
import { lab, preview } from './lab';
import { pair } from './pair';
import { sweep } from './sweep';
import { READABLE_LAYERS } from './table';
import { thumbnails } from './thumbnails';
import { tune } from './tune';

export const EXPERIMENTS = {
  lab,
  preview,
  estimates,
  race,
  check: checkView,
  pair,
  sweep,
  thumbnails,
  tune(request: LabRequest, progress: Progress) {
    const { request: model, choice, plan } = applyControls(request);
    const layers = choice.layers ?? (plan.focus?.method?.layers ? undefined : READABLE_LAYERS);
    return tune({ ...model, layers }, request.controls.tuned ?? '', progress);
  },
  bench: (request: LabRequest, progress: Progress) =>
    bench({ ...applyControls(request).request, seed: request.controls.seed }, progress),
};

export type ExperimentName = keyof typeof EXPERIMENTS;
export type ReportOf<Name extends ExperimentName> = ReturnType<(typeof EXPERIMENTS)[Name]>;
