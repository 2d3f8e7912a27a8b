// What the draws can estimate, each beside its true value.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { formatNumber, plural, withError } from '../base/format';
import { Evaluator } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Expression } from '../functions/primitives';
import { call, constant, substitute, variable } from '../functions/tree';
import { eachBlock } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { drawBlocks, type Sampler } from '../kernel/sampler';
import { Cursor } from '../language/cursor';
import { parseFormula } from '../language/modelFormula';
import { describeTail } from '../laws/common/features';
import { centralPower, type Expected, type Law, type Statistic } from '../laws/common/law';
import { momentsOf } from '../laws/common/moments';
import { automaticWidth } from '../laws/density/fromNumbers';
import type { Program } from '../sampling/program';
import { sum } from '../numerics/doubles';
import { gridOf } from '../pictures/axis';
import type { Curve, Frame } from '../pictures/frame';
import { allEdges, histogramOf, layoutOf, type Histogram } from '../pictures/histogram';
import { outlineOf } from '../pictures/outline';
import { Tally } from '../pictures/tally';
import { kernelDensity } from '../statistics/kde';
import { logSlope, repeatedRuns, standardError, summaryOf, type Repeated } from '../statistics/monteCarlo';
import { fitTail, type TailFit } from '../statistics/tailFit';
import { firstDraws } from '../statistics/pilot';
import { applyControls, type LabRequest } from './controls';
import { frameFor, sketchFor } from './run';

export interface Estimate {
  label: string;
  value: number;
  /** Left out where the variance of what is averaged does not exist, or is not known to. */
  error?: number;
  truth: Expected;
}

export interface EstimatesReport {
  variable: string;
  draws: number;
  growing: Histogram[];
  /** Left out for a law with no density. */
  kde?: { frame: Frame; width: number; estimate: Curve; truth: Curve };
  tails: (TailFit & { truth?: string })[];
  estimates: Estimate[];
  formulaProblem?: string;
  /** Left out if there is no mean. */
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
function prepare(request: LabRequest, progress?: Progress) {
  const { plan, choice } = applyControls(request);
  const { seed, axes, bins = 20 } = request.controls;
  const { law } = plan.truth();
  // Every method draws the same law, and a million draws by bisection or rejection can take long.
  const built = plan.build({ method: choice.method === 'inversion' ? choice.method : plan.methods().at(0)?.name });
  const sketch = sketchFor(law, built, seed);
  const all = new Float64Array(SAMPLE);
  eachBlock(seed, SAMPLE, (key, count) => all.set(drawBlocks(built.sampler, key, count), key.block * BLOCK), progress);
  const values = all.subarray(0, request.controls.draws);
  const sorted = values.slice().sort();
  const frame = frameFor(sketch, axes);
  const layout = layoutOf(frame, bins, sketch);
  const growing = GROWING.map((size) => {
    const tally = new Tally(allEdges(layout), frame.x);
    tally.add(all.subarray(0, size));
    return histogramOf(law, layout, tally);
  });
  const { subject } = plan.program;
  const isEndless = (side: number): boolean => !law || Math.abs(law.support[side]) > 1e300 || !law.tails;
  const fits = (['left', 'right'] as const).flatMap((side, i) => (isEndless(i) ? (fitTail(sorted, side) ?? []) : []));
  const tails = fits
    .map((fit) => ({ ...fit, truth: law && trueTail(law, fit, subject) }))
    .filter(({ truth }) => truth !== 'bounded');
  const moments = law ? momentsOf(law) : { mean: undefined, variance: undefined };
  const summary = summaryOf(values);
  const centre = moments.mean ?? summary.mean;
  const spread = averageOf(`variance`, centralPower(centre, 2), values, law);
  const estimates = [
    { ...averageOf('mean', (x) => x, values, law), truth: moments.mean },
    {
      ...spread,
      value: summary.variance,
      truth: moments.variance,
      error: moments.variance === null ? undefined : spread.error,
    },
  ];
  const rows = moments.mean === null ? undefined : repeatedRuns(all, moments.mean ?? summaryOf(all).mean);
  return {
    program: plan.program,
    law,
    values,
    sorted,
    width: automaticWidth(sorted, Math.sqrt(summary.variance)),
    frame: sketch.lattice || sum(sketch.atoms().map(({ mass }) => mass)) > 0.99 ? undefined : frame,
    truth: law ? outlineOf(law, frame.x).curve : [],
    report: {
      variable: subject,
      draws: values.length,
      growing,
      tails,
      estimates,
      repeated: rows && {
        rows,
        slope: logSlope(rows.map(({ size, squaredError }) => [size, squaredError])),
        ...moments,
      },
    },
  };
}

function averageOf(label: string, statistic: Statistic, values: Float64Array, law: Law | undefined): Estimate {
  const h = new Evaluator(statistic(variable('x')), ['x']);
  const terms = values.map((x) => h.at(x).value());
  const stray = terms.findIndex(Number.isNaN);
  if (stray >= 0) throw new Refusal(`it is undefined (not a number) at ${formatNumber(values[stray])}`);
  const truth = law?.expect?.(statistic);
  const secondMoment = truth === null ? null : law?.expect?.((x) => call('pow', statistic(x), constant(2)));
  // Where the law cannot tell, the draws' own tail must be clearly lighter than |x|^-3.
  const looksLight = (): boolean => {
    const fit = fitTail(terms.map(Math.abs).sort(), 'right');
    return fit?.kind !== 'power' || fit.value - fit.margin > 3;
  };
  const hasError = secondMoment === undefined ? looksLight() : secondMoment !== null;
  return { label, value: summaryOf(terms).mean, error: hasError ? standardError(terms) : undefined, truth };
}

function statisticOf(text: string, { subject, bindings }: Program): Statistic {
  const cursor = new Cursor(text);
  const formula = parseFormula(cursor, new Set([subject, ...bindings.keys()]));
  if (cursor.peek().kind !== 'end') throw cursor.unexpected('an operator or the end of the formula');
  const expression = reduce(substitute(formula, bindings));
  return (x: Expression) => substitute(expression, new Map([[subject, x]]));
}

/** The last sample is kept, so that moving the width's slider draws nothing anew. */
let kept: { key: string; prepared: ReturnType<typeof prepare>; typed: Map<string, Estimate | string> } | undefined;

export function estimates(request: LabRequest, progress?: Progress): EstimatesReport {
  const { smoothing = 0, formula = '', ...others } = request.controls;
  const key = JSON.stringify([request.text, request.files, others]);
  if (kept?.key !== key) kept = { key, prepared: prepare(request, progress), typed: new Map() };
  const { report, frame, sorted, truth, values, law, program } = kept.prepared;
  if (formula.trim() && !kept.typed.has(formula)) {
    try {
      kept.typed.set(formula, averageOf(`mean of ${formula}`, statisticOf(formula, program), values, law));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      kept.typed.set(formula, error.message);
    }
  }
  const typed = kept.typed.get(formula);
  const width = kept.prepared.width * 10 ** smoothing;
  return {
    ...report,
    kde: frame && { frame, width, truth, estimate: kernelDensity(sorted, width, gridOf(frame.x, 500)) },
    estimates: typeof typed === 'object' ? [...report.estimates, typed] : report.estimates,
    formulaProblem: typeof typed === 'string' ? typed : undefined,
  };
}

/** "mean ≈ 1.25 ± 0.01", for a law that is known only by its draws. */
export function estimatesInWords(sampler: Sampler, draws: number, seed: number): string[] {
  const values = firstDraws(sampler, draws, seed);
  const mean = averageOf('mean', (x) => x, values, undefined);
  const variance = averageOf('variance', centralPower(mean.value, 2), values, undefined);
  const phrases = [mean, variance].map(({ label, value, error }) =>
    error === undefined ? `no steady estimate of the ${label}` : `${label} ≈ ${withError(value, error)}`,
  );
  return [...phrases, `estimates from ${plural(draws, 'draw')}, ± one standard error`];
}
