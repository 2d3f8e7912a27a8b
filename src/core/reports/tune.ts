// The value of a proposal's param that needs the fewest trials, gives an estimate the least variance, or makes a
// Metropolis chain forget soonest.
import type { Progress } from '../base/callbacks';
import { Refusal, unlessRefused } from '../base/diagnostics';
import { formatInterval } from '../base/format';
import { memoised } from '../base/lazy';
import { Chain } from '../chains/chain';
import { theoryOf, type Theory } from '../chains/theory';
import { questionsOf } from '../estimation/asked';
import { isChain } from '../language/methods';
import { formulasOf } from '../language/model';
import { vectorLength } from '../language/resolve';
import { didYouMean } from '../language/suggest';
import { formulasIn } from '../model/graph';
import { Program, type ModelRequest } from '../sampling/program';
import { evenPoints, roundest } from '../numerics/doubles';
import { minimize } from '../numerics/minimize';
import type { Curve } from '../pictures/frame';
import { buildTable, FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { askedLayers } from '../sampling/methods';
import { Plan } from '../sampling/plan';
import { envelopeFor, tailEnvelopeFor } from '../sampling/proposals';
import { Estimator } from './estimate/estimator';
import { wholeParams } from './wholeParams';

export interface TuneReport {
  param: string;
  value: number;
  /** What is made least: the expected trials of rejection, the variance of one draw for the estimate with this `text`, or the
   * autocorrelation time of a chain, which then has this `acceptance`. */
  trials: number;
  chain?: { acceptance?: number };
  estimate?: { text: string; isRelative: boolean };
  /** Where the best value is an end of those that were tried. */
  warning?: string;
  /** That against the param: infinite where no bound exists, or no error bar. */
  curve: Curve;
}

const STEPS = 30;

/** Those of the proposal alone: to move one of the target's would change the question. */
export function paramsOfProposal({ focus, program }: Plan): string[] {
  const { name, proposal, step = [] } = focus?.method ?? {};
  // Theory knows the autocorrelation time only of Metropolis on one variable.
  if (!focus || (isChain(name) && (name !== 'metropolis' || focus.targets.length > 1))) return [];
  const ofProposal = program.namesBehind(proposal ? formulasOf(proposal) : step);
  const ofTarget = program.namesBehind(formulasOf(focus.distribution));
  return program.params.map(({ name }) => name).filter((name) => ofProposal.has(name) && !ofTarget.has(name));
}

/** Those that only the proposals of estimates use, each with the first such line. */
export function paramsOfImportance(program: Program): Map<string, number> {
  const questions = questionsOf(program);
  if (!questions.some(({ estimator }) => estimator?.proposals.length)) return new Map();
  const ofModel = program.namesBehind([
    ...[...program.definitions.values()].flatMap(formulasIn),
    ...questions.flatMap(({ formula, level, condition }) => [formula, level ?? [], condition ?? []].flat()),
  ]);
  const ofLines = questions.map(({ estimator }) =>
    program.namesBehind(estimator?.proposals.flatMap(({ distribution }) => formulasOf(distribution)) ?? []),
  );
  const lines = program.params.map(({ name }): [string, number] => [
    name,
    ofLines.findIndex((names) => names.has(name)),
  ]);
  return new Map(lines.filter(([name, line]) => line >= 0 && !ofModel.has(name)));
}

/** Each value is tried on the same seed, so that the curve is smooth. */
const TUNING = { draws: 2 ** 15, seed: 1, truthWork: 0 };

/** A proposal that misses most of an event shows a small variance about too small a value, so a probability's is taken relative to its square. */
function logVarianceOf(program: Program, line: number): number {
  const estimator = new Estimator(program, { line }, TUNING);
  const { value, standardError, draws } = estimator.answer(TUNING.draws);
  const error = (standardError ?? Infinity) / (estimator.question.quantity === 'probability' ? value : 1);
  return Math.log(draws) + 2 * Math.log(error);
}

const theoryOfFocus = ({ focus, program }: Plan): Theory | undefined =>
  focus && theoryOf(new Chain(program, focus, 'metropolis').configuration);

function logTrialsOf({ focus, program }: Plan, layers: number | undefined): number {
  const proposal = focus?.method?.proposal;
  if (!proposal) return Infinity;
  const { bindings } = program;
  const law = program.rootLaw(focus);
  const isTail = focus.method?.name === 'ziggurat' && law.kind === 'density';
  const { least, fault } = isTail
    ? tailEnvelopeFor(
        focus,
        proposal,
        bindings,
        buildTable(law, askedLayers(focus, bindings, layers) ?? FASTEST_LAYERS),
      )
    : envelopeFor(focus, proposal, bindings);
  return fault ? Infinity : least.reached * (isTail ? 1 : vectorLength(focus, bindings));
}

/** What is made least. Its place is found to `tolerance` of the grid's spacing, and is then rounded at a cost of `slack`. */
interface Goal {
  /** A logarithm. */
  cost(plan: Plan): number;
  tolerance: number;
  slack: number;
  /** What a value must give to have a finite cost. */
  needs: string;
}

const trialsWith = (layers?: number): Goal => ({
  cost: (plan) => logTrialsOf(plan, layers),
  tolerance: 1e-5,
  slack: 1e-12,
  needs: 'a finite bound',
});

/** A variance from draws is itself in doubt by about 1%. */
const varianceOfLine = (line: number): Goal => ({
  cost: ({ program }) => logVarianceOf(program, line),
  tolerance: 0.03,
  slack: 0.01,
  needs: 'an estimate with an error bar',
});

/** The grid gives it to about a thousandth. */
const TIME: Goal = {
  cost: (plan) => Math.log(theoryOfFocus(plan)?.time() ?? Infinity),
  tolerance: 0.03,
  slack: 1e-3,
  needs: 'an autocorrelation time that is finite and can be worked out',
};

/** A param without a range is tried from a tenth of its value to ten times it. */
export function tune(request: ModelRequest & { layers?: number }, param: string, progress?: Progress): TuneReport {
  const plan = new Plan(Program.of(request));
  const ofImportance = paramsOfImportance(plan.program);
  const line = ofImportance.get(param);
  const tunable = [...paramsOfProposal(plan), ...ofImportance.keys()];
  const found = plan.program.params.find(({ name }) => name === param && tunable.includes(name));
  if (!found)
    throw new Refusal(
      `"${param}" is not a param of a proposal alone, or of the step of a random walk on one variable, so there is nothing to tune${didYouMean(param, tunable)}`,
    );
  const around = found.value ? [found.value / 10, found.value * 10].sort((a, b) => a - b) : [-1, 1];
  const [from, to] = found.range?.every(Number.isFinite) ? found.range : around;
  const isOfChain = line === undefined && isChain(plan.focus?.method?.name);
  const planAt = (value: number): Plan =>
    new Plan(new Program(plan.program.model, { ...request, params: { ...request.params, [param]: value } }));
  const goal = isOfChain ? TIME : line === undefined ? trialsWith(request.layers) : varianceOfLine(line);
  let calls = 0;
  const cost = memoised((value: number): number => {
    progress?.(Math.min(1, calls++ / (STEPS + 35)));
    return unlessRefused(() => goal.cost(planAt(value))) ?? Infinity;
  });
  const isWhole = isOfChain && wholeParams(plan.program).includes(param);
  // A step acts by its order of magnitude.
  const points =
    isOfChain && from > 0
      ? evenPoints(Math.log(from), Math.log(to), STEPS / 2).map(Math.exp)
      : evenPoints(from, to, STEPS);
  const grid = [
    ...new Set([from, ...points.slice(1, -1).map((value) => (isWhole ? Math.round(value) : value)), to, found.value]),
  ]
    .sort((a, b) => a - b)
    .map((value): [number, number] => [value, cost(value)]);
  const best = grid.reduce((least, [, y], i) => (y < grid[least][1] ? i : least), 0);
  if (grid[best][1] === Infinity)
    throw new Refusal(`no value of ${param} in ${formatInterval(from, to)} gives ${goal.needs}`);
  const allowed = (value: number): number => (isWhole ? Math.round(value) : value);
  const refined = allowed(
    minimize(
      (value) => cost(allowed(value)),
      grid[Math.max(0, best - 1)][0],
      grid[Math.min(grid.length - 1, best + 1)][0],
      goal.tolerance,
    ),
  );
  const [lowest, least] = cost(refined) < grid[best][1] ? [refined, cost(refined)] : grid[best];
  const value = roundest(
    lowest,
    (candidate) => candidate >= from && candidate <= to && cost(candidate) <= least + goal.slack,
  );
  const curve = [...grid, [value, least]].sort((a, b) => a[0] - b[0]);
  const question = line === undefined ? undefined : questionsOf(plan.program)[line];
  const estimate = question && { text: question.text, isRelative: question.quantity === 'probability' };
  const chain = isOfChain ? { acceptance: theoryOfFocus(planAt(value))?.acceptance() } : undefined;
  const warning =
    value === from || value === to
      ? `the best value of ${param} is an end of ${formatInterval(from, to)}, so a wider range may hold a better one`
      : undefined;
  return {
    param,
    value,
    estimate,
    chain,
    warning,
    trials: Math.exp(least),
    curve: curve.map(([x, y]) => [x, Math.exp(y)]),
  };
}
