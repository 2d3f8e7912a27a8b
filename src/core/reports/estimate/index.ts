// The answers to a model's `estimate` lines; or with none, a summary of its subject.
import { unlessRefused, type Diagnostic } from '../../base/diagnostics';
import { plural } from '../../base/format';
import { questionsOf } from '../../estimation/asked';
import type { Estimate } from '../../estimation/estimate';
import type { Interval } from '../../estimation/intervals';
import { Plan } from '../../sampling/plan';
import type { Program } from '../../sampling/program';
import { warningsOf } from '../describe';
import { Estimator, type EstimatorOptions, type RunContext, type Wanted } from './estimator';
import { valueInWords } from './words';

export interface EstimateReport {
  seed: number;
  estimates: Estimate[];
  /** Of the subject, where no line asks for anything: the shortest interval that holds 95% of the draws. */
  shortestInterval?: Interval;
  /** Those of the model, and then those of each estimate. */
  warnings: Diagnostic[];
}

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];

export const momentOf = (quantity: 'mean' | 'sd' | 'variance', name: string): Wanted => ({
  quantity,
  level: NaN,
  text: `${{ mean: 'E', sd: 'sd', variance: 'Var' }[quantity]}(${name})`,
});

const summaryOf = (name: string): Wanted[] => [
  momentOf('mean', name),
  momentOf('sd', name),
  ...LEVELS.map((level): Wanted => ({ quantity: 'quantile', level, text: `quantile(${name}, ${level})` })),
];

/** Of the laws behind every variable, since a question may use any. */
function modelWarnings(program: Program): Diagnostic[] {
  const used = new Set(program.subjects.flatMap((name) => program.parentsOf(program.definitionOf(name))));
  const all = program.subjects
    .filter((name) => !used.has(name))
    .flatMap((name) => warningsOf(new Plan(program.about(name))));
  return [...new Map(all.map((warning) => [warning.message, warning])).values()];
}

const warningsIn = ({ text, warnings }: Estimate, span?: Diagnostic['span']): Diagnostic[] =>
  warnings.map((message) => ({ message: `${text}: ${message}`, span }));

export function estimate(
  program: Program,
  options: EstimatorOptions,
  { progress, scheduler }: RunContext = {},
): EstimateReport {
  const { draws, seed } = options;
  const questions = questionsOf(program);
  if (questions.length === 0) {
    const estimator = new Estimator(program, {}, options);
    const { estimates, shortest } = estimator.answers(summaryOf(program.subject), draws, { progress, scheduler }, true);
    const warnings = [...warningsOf(new Plan(program)), ...estimates.flatMap((each) => warningsIn(each))];
    return { seed, estimates, shortestInterval: shortest, warnings };
  }
  // Every line is set up first, so that a refusal does not wait for a long run.
  const estimates = questions
    .map((_, line) => new Estimator(program, { line }, options))
    .map((estimator, line) =>
      estimator.answer(draws, { progress: (share) => progress?.((line + share) / questions.length), scheduler }),
    );
  return {
    seed,
    estimates,
    warnings: [...modelWarnings(program), ...estimates.flatMap((each, i) => warningsIn(each, questions[i].span))],
  };
}

/** "mean ≈ 1.25 ± 0.01", for a law that is known only by its draws. */
export function momentsInWords(program: Program, draws: number, seed: number, context: RunContext): string[] {
  const names = ['mean', 'variance'] as const;
  const wanted = names.map((name) => momentOf(name, program.subject));
  const found = unlessRefused(
    () => new Estimator(program, {}, { draws, seed }).answers(wanted, draws, context).estimates,
  );
  const phrases = names.map((name, i) =>
    found?.[i].interval ? `${name} ≈ ${valueInWords(found[i])}` : `no steady estimate of the ${name}`,
  );
  return [...phrases, `estimates from ${plural(draws, 'draw')}, ± one standard error`];
}
