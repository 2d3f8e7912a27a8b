// The lab as a write-up: its first view, its benchmark and any check.
import type { Progress } from '../base/callbacks';
import { VERSION } from '../base/version';
import type { Scheduler } from './batches';
import { bench, type BenchReport } from './bench';
import type { CheckedDraws, CheckView } from './check/view';
import type { Applied } from './controls';
import { labOf, type LabReport } from './lab';
import type { RunOptions } from './run';

export interface WriteUp {
  version: string;
  title: string;
  text: string;
  lab: LabReport;
  bench: BenchReport;
  check?: { source: CheckedDraws; view?: CheckView };
}

export function writeUp(
  title: string,
  applied: Applied,
  options: RunOptions,
  progress?: Progress,
  scheduler?: Scheduler,
): WriteUp {
  const { request } = applied;
  return {
    version: VERSION,
    title,
    text: request.text,
    lab: labOf(applied, options, (share) => progress?.(share / 2), scheduler),
    bench: bench({ ...request, seed: options.seed }, (share) => progress?.(0.5 + share / 2)),
  };
}
