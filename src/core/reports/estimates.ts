// The Estimates tab: the model's questions, and what the draws can tell of the subject, each beside its true value.
import type { Progress } from '../base/callbacks';
import { formatNumber } from '../base/format';
import { questionsOf } from '../estimation/asked';
import type { Estimate } from '../estimation/estimate';
import { eachBlock } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { drawBlocks } from '../kernel/sampler';
import { describeTail } from '../laws/common/features';
import type { Expected, Law } from '../laws/common/law';
import { momentsOf } from '../laws/common/moments';
import { automaticWidth } from '../laws/density/fromNumbers';
import { sum } from '../numerics/doubles';
import { gridOf } from '../pictures/axis';
import type { Curve, Frame } from '../pictures/frame';
import { allEdges, histogramOf, layoutOf, type Histogram } from '../pictures/histogram';
import { outlineOf } from '../pictures/outline';
import { Tally } from '../pictures/tally';
import { kernelDensity } from '../statistics/kde';
import { logSlope, repeatedRuns, summaryOf, type Repeated } from '../statistics/monteCarlo';
import { fitTail, type TailFit } from '../statistics/tailFit';
import type { Scheduler } from './batches';
import { frameFor, sketchFor } from './binning';
import { applyControls, type LabRequest } from './controls';
import { momentOf } from './estimate';
import { Estimator, type RunContext } from './estimate/estimator';
import { questionView, type QuestionView } from './estimate/view';
import { affordable } from './run';

export interface EstimatesReport {
  variable: string;
  /** One for each `estimate` line. */
  questions: QuestionView[];
  /** The mean of the formula that was typed in the panel; or in a model with no such line, of the subject. */
  own?: QuestionView;
  /** Of the kernel estimate and the tails, which need the draws themselves. */
  draws: number;
  isChained: boolean;
  growing: Histogram[];
  /** Left out for a law with no density. */
  kde?: { frame: Frame; width: number; estimate: Curve; truth: Curve };
  tails: (TailFit & { truth?: string })[];
  /** The subject's mean and variance. */
  moments: Estimate[];
  /** Left out if there is no mean, or the draws are those of a chain. */
  repeated?: { rows: Repeated[]; slope: number; mean: Expected; variance: Expected };
}

const SAMPLE = 1_000_000;
const GROWING = [100, 1000, 10_000];

function trueTail(law: Law, { side, kind, threshold }: TailFit, name: string): string {
  if (law.tails) return describeTail(law.tails()[side === 'left' ? 0 : 1], name);
  // Of a derived law, the same quantity far beyond the draws.
  const [near, far] = [1e-7, 1e-9].map((p) => (side === 'left' ? law.quantile(p) : law.upperQuantile(p)));
  if (Math.abs(far - near) < 1e-3 * Math.abs(far - threshold)) return 'bounded';
  const value = kind === 'power' ? 1 + Math.log(100) / Math.log(far / near) : Math.log(100) / Math.abs(far - near);
  return `${kind === 'power' ? 'exponent' : 'rate'} ${formatNumber(value, 3)}, where 1e-8 of the mass is left`;
}

/** All that does not depend on the width or the formula. */
function prepare(request: LabRequest, { progress, scheduler }: RunContext) {
  const { plan, choice } = applyControls(request);
  const { program } = plan;
  const { draws, seed, axes, bins = 20 } = request.controls;
  const lines = questionsOf(program).length;
  const part = (index: number): RunContext => ({
    progress: (share) => progress?.((index + share) / (lines + 2)),
    scheduler,
  });
  const questions = questionsOf(program).map((_, line) => questionView(program, { line }, { draws, seed }, part(line)));
  const { law } = plan.truth();
  // Every method draws the same law, and a million draws by bisection or rejection can take long.
  const isChained = program.chainsBehind([program.subject]).length > 0;
  const built = plan.build({
    method: isChained ? undefined : choice.method === 'inversion' ? choice.method : plan.methods().at(0)?.name,
  });
  const sketch = sketchFor(plan, built, seed);
  const all = new Float64Array(isChained ? affordable(Math.min(draws, SAMPLE), built) : SAMPLE);
  eachBlock(
    seed,
    all.length,
    (key, count) => all.set(drawBlocks(built.sampler, key, count), key.block * BLOCK),
    part(lines).progress,
  );
  const values = all.subarray(0, draws);
  const sorted = values.slice().sort();
  const frame = frameFor(sketch, axes);
  const layout = layoutOf(frame, bins, sketch);
  // The bands of these histograms, the tails' fits and the repeated runs all need independent draws.
  const growing = (isChained ? [] : GROWING).map((size) => {
    const tally = new Tally(allEdges(layout), frame.x);
    tally.add(all.subarray(0, size));
    return histogramOf(law, layout, tally);
  });
  const { subject } = program;
  const isEndless = (side: number): boolean => !law || Math.abs(law.support[side]) > 1e300 || !law.tails;
  const fits = (['left', 'right'] as const).flatMap((side, i) =>
    isEndless(i) && !isChained ? (fitTail(sorted, side) ?? []) : [],
  );
  const tails = fits
    .map((fit) => ({ ...fit, truth: law && trueTail(law, fit, subject) }))
    .filter(({ truth }) => truth !== 'bounded');
  const moments = law ? momentsOf(law) : { mean: undefined, variance: undefined };
  const estimator = new Estimator(program, {}, { draws, seed });
  const wanted = [momentOf('mean', subject), momentOf('variance', subject)];
  const { estimates } = estimator.answers(wanted, estimator.affordable(draws), part(lines + 1));
  const rows = moments.mean === null || isChained ? undefined : repeatedRuns(all, moments.mean ?? summaryOf(all).mean);
  return {
    program,
    sorted,
    width: automaticWidth(sorted, Math.sqrt(summaryOf(values).variance)),
    frame: sketch.lattice || sum(sketch.atoms().map(({ mass }) => mass)) > 0.99 ? undefined : frame,
    truth: law ? outlineOf(law, frame.x).curve : [],
    report: {
      variable: subject,
      draws: values.length,
      isChained,
      growing,
      tails,
      questions,
      moments: estimates,
      repeated: rows && {
        rows,
        slope: logSlope(rows.map(({ size, squaredError }) => [size, squaredError])),
        ...moments,
      },
    },
  };
}

/** The last sample is kept, so that moving the width's slider draws nothing anew. */
let kept: { key: string; prepared: ReturnType<typeof prepare>; typed: Map<string, QuestionView> } | undefined;

export function estimates(request: LabRequest, progress?: Progress, scheduler?: Scheduler): EstimatesReport {
  const { smoothing = 0, formula: typed = '', ...others } = request.controls;
  const key = JSON.stringify([request.text, request.files, { ...others, raced: undefined }]);
  if (kept?.key !== key) kept = { key, prepared: prepare(request, { progress, scheduler }), typed: new Map() };
  const { report, frame, sorted, truth, program } = kept.prepared;
  const formula = typed.trim();
  if ((formula || report.questions.length === 0) && !kept.typed.has(formula))
    kept.typed.set(formula, questionView(program, { formula: formula || undefined }, others, { progress, scheduler }));
  const width = kept.prepared.width * 10 ** smoothing;
  return {
    ...report,
    own: kept.typed.get(formula),
    kde: frame && { frame, width, truth, estimate: kernelDensity(sorted, width, gridOf(frame.x, 500)) },
  };
}
