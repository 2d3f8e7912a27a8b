// A check as the panel shows it.
import type { Answer } from '../base/answers';
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { readSamples } from '../datafiles/samples';
import { Ambiguity } from '../datafiles/samples/reading';
import { samplePictures, type SamplePictures } from '../pictures/sample';
import { KOLMOGOROV } from '../statistics/battery/shapeTests';
import { check, type CheckReport, type Finding } from './check';
import { applyControls, type LabRequest } from './controls';

/** Where the draws under check came from. */
export interface CheckedDraws {
  label: string;
  /** The name of a file that has changed since, and may change the draws. */
  changed?: string;
  /** What the user's code raised, as it was raised. */
  problem?: string;
}

/** Either a report, or what is wrong with the data. The model itself is sound in both cases. */
export interface CheckView {
  report?: CheckReport;
  pictures?: SamplePictures;
  /** The finding to lead with: where most probability is misplaced, if enough is to be sure of. */
  lead?: Pick<Finding, 'message' | 'stretch'>;
  problem?: string;
  /** Any one of these settles the problem. */
  answers?: Answer[];
}

export function checkView(request: LabRequest & { chunks: Iterable<Uint8Array> }, progress: Progress): CheckView {
  const { plan } = applyControls(request);
  const { reading, axes, bins } = request.controls;
  function* watched(): Generator<Uint8Array> {
    for (const chunk of request.chunks) yield (progress(0), chunk);
  }
  try {
    const { report, input } = check(plan, readSamples(watched(), plan.program.subject, reading), undefined, progress);
    const isMisplaced = report.tests.some(
      ({ name, p }) => name === KOLMOGOROV.name && p < report.alpha / report.tests.length,
    );
    const [first] = report.findings;
    // Values that cannot be draws at all come before any question of how many there are.
    const lead =
      input && isMisplaced && first && first.test !== 'numbers' && first.test !== 'precision'
        ? KOLMOGOROV.run(input)?.explain()
        : first;
    return { report, lead, pictures: input && samplePictures(input, axes, bins) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { problem: error.message, answers: error instanceof Ambiguity ? error.answers : undefined };
  }
}
