// One question as the lab and the editor show it. A refusal is its own, and leaves the other questions standing.
import { Refusal, unlessRefused, type Diagnostic, type Span } from '../../base/diagnostics';
import { formatCount, formatNumber } from '../../base/format';
import { questionsOf } from '../../estimation/asked';
import type { Estimate } from '../../estimation/estimate';
import type { Interval } from '../../estimation/intervals';
import { evenPoints } from '../../numerics/doubles';
import type { Program } from '../../sampling/program';
import { applyControls, type LabRequest } from '../controls';
import { Estimator, type EstimatorOptions, type RunContext } from './estimator';
import { pictureOf, type EstimatorPicture } from './pictures';
import type { Reference } from './run';
import { exactInWords, intervalInWords, valueInWords } from './words';

export interface Running {
  draws: number;
  value: number;
  interval: Interval | null;
}

export interface QuestionView {
  /** As typed, with its method. */
  title: string;
  problem?: string;
  estimate?: Estimate;
  running: Running[];
  picture?: EstimatorPicture;
}

/** Each earlier value is a run of its own. Up to DENSE draws they lie close, and after that they add a third to the work at most. */
const [FIRST, DENSE, DENSE_RUNS] = [100, 20_000, 24];

function sizesBefore(draws: number): number[] {
  const dense = evenPoints(Math.log(FIRST), Math.log(DENSE), DENSE_RUNS).map((log) => Math.round(Math.exp(log)));
  const sparse: number[] = [];
  for (let size = draws / 4; size > 1.3 * DENSE; size /= size > 1e6 ? 4 : 2) sparse.unshift(Math.round(size));
  return [...dense.filter((size) => size < draws), ...sparse];
}

function titleOf(program: Program, reference: Reference): string {
  if (!('line' in reference)) return `E(${reference.formula ?? program.subject})`;
  const { text, estimator } = questionsOf(program)[reference.line];
  return estimator
    ? `${text} ${program.model.text.slice(estimator.span.start, estimator.span.end).replace(/\s+/g, ' ')}`
    : text;
}

export function questionView(
  program: Program,
  reference: Reference,
  options: EstimatorOptions,
  context: RunContext,
): QuestionView {
  const title = titleOf(program, reference);
  try {
    const estimator = new Estimator(program, reference, options);
    const estimate = estimator.answer(estimator.affordable(options.draws), context);
    const quietly = { ...context, progress: () => context.progress?.(1) };
    const earlier = sizesBefore(estimate.draws).flatMap(
      (size) => unlessRefused(() => estimator.answer(size, quietly)) ?? [],
    );
    const running = [...earlier, estimate].map(({ draws, value, interval }) => ({ draws, value, interval }));
    return { title, estimate, running, picture: pictureOf(estimator, options.seed) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { title, problem: error.message, running: [] };
  }
}

/** What stands at the end of an `estimate` line. */
export interface Answer {
  span: Span;
  text: string;
  /** Sentences for a hover. */
  details: string[];
  problems: (Diagnostic & { severity: 'error' | 'warning' })[];
}

/** The editor does not wait more than about a second for a true law. */
const TRUTH_WORK = 1e6;

function detailsOf(estimate: Estimate, seed: number): string[] {
  const { draws, interval, standardError, varianceRatio, method, effectiveDraws } = estimate;
  return [
    `From ${formatCount(draws)} draws with seed ${seed}${standardError ? ', ± one standard error' : ''}.`,
    ...(interval ? [`The 95% interval is ${intervalInWords(interval)}.`] : []),
    ...(effectiveDraws && method === 'plain'
      ? [`They are states of Markov chains, and are worth about ${formatNumber(effectiveDraws, 2)} independent draws.`]
      : []),
    ...(varianceRatio && method !== 'plain'
      ? [`Plain draws would have ${formatNumber(varianceRatio, 2)} times the variance.`]
      : []),
  ];
}

/** Of the model's `estimate` line with this number, from 0. Undefined past the last. */
export function answer({ line, ...request }: LabRequest & { line: number }, context: RunContext): Answer | undefined {
  const { program } = applyControls(request).plan;
  const { span } = questionsOf(program)[line] ?? {};
  if (!span) return undefined;
  const { draws, seed } = request.controls;
  try {
    const estimator = new Estimator(program, { line }, { draws, seed, truthWork: TRUTH_WORK });
    const estimate = estimator.answer(estimator.affordable(draws), context);
    const isBound = estimate.interval && estimate.standardError === null;
    return {
      span,
      text: `${isBound ? '' : '≈ '}${valueInWords(estimate)}${estimate.exact === undefined ? '' : `; exact ${exactInWords(estimate)}`}`,
      details: detailsOf(estimate, seed),
      problems: estimate.warnings.map((message) => ({ severity: 'warning', message, span })),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const isOwn = error.span && error.span.start >= span.start && error.span.end <= span.end;
    return {
      span,
      text: 'no answer',
      details: [],
      problems: [{ severity: 'error', message: error.message, span: isOwn ? error.span : span }],
    };
  }
}
