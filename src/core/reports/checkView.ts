// A check as the panel shows it.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { readSamples } from '../datafiles/samples';
import { Ambiguity, type Question } from '../datafiles/samples/reading';
import { samplePictures, type SamplePictures } from '../pictures/sample';
import { check, type CheckReport } from './check';
import { applyControls, type LabRequest } from './controls';

/** Either a report, or what is wrong with the data. The model itself is sound in both cases. */
export interface CheckView {
  report?: CheckReport;
  pictures?: SamplePictures;
  problem?: string;
  question?: Question;
}

export function checkView(request: LabRequest & { chunks: Iterable<Uint8Array> }, progress: Progress): CheckView {
  const { plan } = applyControls(request);
  const { reading, axes, bins } = request.controls;
  function* watched(): Generator<Uint8Array> {
    for (const chunk of request.chunks) yield (progress(0), chunk);
  }
  try {
    const { report, input } = check(plan, readSamples(watched(), plan.program.subject, reading), undefined, progress);
    return { report, pictures: input && samplePictures(input, axes, bins) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { problem: error.message, question: error instanceof Ambiguity ? error.question : undefined };
  }
}
