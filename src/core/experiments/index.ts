// The experiments that the panel can ask for. Each is a function from the text and the controls to plain data.
import type { Progress } from '../methods/blocks';
import { bench } from './bench';
import { applyControls, lab, type LabRequest } from './lab';

export const EXPERIMENTS = {
  lab,
  bench: (request: LabRequest, progress: Progress) =>
    bench({ ...applyControls(request).request, seed: request.controls.seed }, progress),
};

export type ExperimentName = keyof typeof EXPERIMENTS;
export type ReportOf<Name extends ExperimentName> = ReturnType<(typeof EXPERIMENTS)[Name]>;
