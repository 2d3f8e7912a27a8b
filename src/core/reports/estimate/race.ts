// All the methods that apply to one question, side by side: their errors as N grows, and their times.
import type { Progress } from '../../base/callbacks';
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { questionsOf } from '../../estimation/asked';
import type { Estimate } from '../../estimation/estimate';
import { ESTIMATOR_FORMS, ESTIMATOR_NAMES, type EstimatorName } from '../../language/methods';
import { clamp } from '../../numerics/doubles';
import type { Curve } from '../../pictures/frame';
import type { Program } from '../../sampling/program';
import { logSlope } from '../../statistics/monteCarlo';
import { applyControls, type LabRequest } from '../controls';
import { Estimator } from './estimator';
import { questionFor, type Reference } from './run';

export interface Entrant {
  method: EstimatorName;
  label: string;
  /** Why it does not apply. */
  problem?: string;
  /** From the most draws. */
  estimate?: Estimate;
  /** The standard error against N. */
  errors: Curve;
  nsPerDraw?: number;
  /** To the report's `precision`, with the set-up. */
  seconds?: number;
}

export interface RaceReport {
  text: string;
  /** The standard error that each is timed to, which is `share` of the value, unless that is near zero. */
  precision?: number;
  share?: number;
  entrants: Entrant[];
}

const SIZES = [8, 10, 12, 14, 16, 18].map((power) => 2 ** power);
/** A run that takes longer ends a method's curve, so that a slow model is raced in seconds. */
const LONGEST_MS = 1000;
/** Much of a short run goes on its pilot and on warming up, so a fast method is timed by one more run of about this length. */
const TIMED_MS = 200;
const SHARE = 0.001;

type Entry = Pick<Entrant, 'method' | 'label'> & { reference?: Reference };

/** The model's own lines for this question, and each other method as it comes. */
function referencesFor(program: Program, raced: Reference): Entry[] {
  const { text } = questionFor(program, raced);
  const lines = questionsOf(program).flatMap((question, line) =>
    question.text === text ? [{ ...question, line }] : [],
  );
  return ESTIMATOR_NAMES.flatMap((method): Entry[] => {
    const { label } = ESTIMATOR_FORMS[method];
    const typed = lines.flatMap(({ estimator, line }) => {
      if (estimator?.name !== method || estimator.controls.length + estimator.proposals.length === 0) return [];
      const rest = program.model.text.slice(estimator.span.start, estimator.span.end).replace(/^\w+\s+\w+\s*/, '');
      return [{ method, label: `${label}: ${rest}`, reference: { line } }];
    });
    if (method === 'control') return typed.length > 0 ? typed : [{ method, label }];
    return [
      ...typed,
      { method, label: method === 'importance' ? `${label}: found` : label, reference: { ...raced, method } },
    ];
  });
}

interface Timed extends Omit<Entrant, 'method' | 'label'> {
  setUpMs: number;
}

function timed(program: Program, reference: Reference, seed: number, progress: Progress): Timed {
  const start = performance.now();
  const estimator = new Estimator(program, reference, { draws: 2 ** 16, seed, truthWork: 0 });
  const entry: Timed = { errors: [], setUpMs: performance.now() - start };
  const sizes = SIZES.filter((size, i) => i === 0 || size <= estimator.affordable(size));
  for (const size of sizes) {
    const before = performance.now();
    const run = (): Estimate =>
      estimator.answer(size, { progress: () => progress(SIZES.indexOf(size) / SIZES.length) });
    // A short run may meet no row that counts.
    entry.estimate = size === sizes.at(-1) ? run() : unlessRefused(run);
    const ms = performance.now() - before;
    entry.nsPerDraw = (1e6 * ms) / size;
    if (entry.estimate?.standardError) entry.errors.push([size, entry.estimate.standardError]);
    if (ms > LONGEST_MS && entry.estimate) return entry;
  }
  const longer = Math.round((1e6 * TIMED_MS) / (entry.nsPerDraw ?? Infinity));
  if (longer > sizes[sizes.length - 1]) {
    const before = performance.now();
    const { draws } = estimator.answer(longer, { progress: () => progress(1) });
    entry.nsPerDraw = (1e6 * (performance.now() - before)) / draws;
  }
  return entry;
}

/** Independent rows gain as N^-1/2. For even points the slope is measured, and cannot pass the -3/2 of strata in one dimension. */
function drawsFor(precision: number, method: EstimatorName, errors: Curve): number {
  const isEven = (method === 'stratified' || method === 'sobol') && errors.length >= 3;
  const slope = isEven ? clamp(logSlope(errors.slice(-4)), -1.5, -0.5) : -0.5;
  const [draws, error] = errors.find(([, each]) => each <= precision) ?? errors[errors.length - 1];
  return Math.max(SIZES[0], draws * (precision / error) ** (1 / slope));
}

export function race(request: LabRequest, progress: Progress): RaceReport {
  const { program } = applyControls(request).plan;
  const { seed, raced = 0, formula } = request.controls;
  const lines = questionsOf(program).length;
  const own: Reference = lines > 0 ? { line: raced < lines ? raced : 0 } : { formula: formula?.trim() || undefined };
  const entries = referencesFor(program, own).map(({ reference, ...names }, i, all): Entrant & Partial<Timed> => {
    if (!reference)
      return { ...names, errors: [], problem: 'it needs a line that names a control, as in "using control x"' };
    try {
      return { ...names, ...timed(program, reference, seed, (share) => progress((i + share) / all.length)) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...names, errors: [], problem: error.message };
    }
  });
  const { text } = questionFor(program, own);
  const [best] = entries
    .flatMap(({ estimate }) => (estimate?.standardError ? [estimate] : []))
    .sort((a, b) => Number(a.standardError) - Number(b.standardError));
  if (!best?.standardError) return { text, entrants: entries };
  const plainSd = best.standardError * Math.sqrt(best.draws * (best.varianceRatio ?? 1));
  const isNearZero = Math.abs(best.value) < 5 * best.standardError;
  const precision = SHARE * (isNearZero ? plainSd : Math.abs(best.value));
  const entrants = entries.map(({ setUpMs = 0, ...entrant }): Entrant => {
    const { method, errors, estimate, nsPerDraw } = entrant;
    // Plain draws that never met the event have the variance that the best method finds for them.
    const known: Curve = estimate?.standardError
      ? errors
      : method === 'plain' && estimate?.interval
        ? [[1, plainSd]]
        : [];
    return known.length > 0 && nsPerDraw
      ? { ...entrant, seconds: setUpMs / 1e3 + (drawsFor(precision, method, known) * nsPerDraw) / 1e9 }
      : entrant;
  });
  return { text, precision, share: isNearZero ? undefined : SHARE, entrants };
}
