// The value of a proposal's param that needs the fewest trials.
import type { Progress } from '../base/callbacks';
import { Refusal, unlessRefused } from '../base/diagnostics';
import { formatInterval } from '../base/format';
import { formulasOf } from '../language/model';
import { vectorLength } from '../language/resolve';
import { didYouMean } from '../language/suggest';
import { Program, type ModelRequest } from '../sampling/program';
import { evenPoints, roundest } from '../numerics/doubles';
import { minimize } from '../numerics/minimize';
import type { Curve } from '../pictures/frame';
import { buildTable, FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { askedLayers } from '../sampling/methods';
import { Plan } from '../sampling/plan';
import { envelopeFor, tailEnvelopeFor } from '../sampling/proposals';

export interface TuneReport {
  param: string;
  value: number;
  trials: number;
  /** Expected trials against the param: infinite where no bound exists. */
  curve: Curve;
}

const STEPS = 30;

/** Those of the proposal alone: to move one of the target's would change the question. */
export function tunableParams({ focus, program }: Plan): string[] {
  const [ofProposal, ofTarget] = [focus?.method?.proposal, focus?.distribution].map((law) =>
    program.namesBehind(law ? formulasOf(law) : []),
  );
  return program.params.map(({ name }) => name).filter((name) => ofProposal.has(name) && !ofTarget.has(name));
}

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

/** A param without a range is tried from a tenth of its value to ten times it. */
export function tune(request: ModelRequest & { layers?: number }, param: string, progress?: Progress): TuneReport {
  const plan = new Plan(Program.of(request));
  const tunable = tunableParams(plan);
  const found = plan.program.params.find(({ name }) => name === param && tunable.includes(name));
  if (!found)
    throw new Refusal(
      `"${param}" is not a param of a rejection proposal alone, so there is nothing to tune${didYouMean(param, tunable)}`,
    );
  const around = found.value ? [found.value / 10, found.value * 10].sort((a, b) => a - b) : [-1, 1];
  const [from, to] = found.range?.every(Number.isFinite) ? found.range : around;
  let calls = 0;
  const cost = (value: number): number => {
    progress?.(Math.min(1, calls++ / (STEPS + 35)));
    const program = (): Program =>
      new Program(plan.program.model, { ...request, params: { ...request.params, [param]: value } });
    return unlessRefused(() => logTrialsOf(new Plan(program()), request.layers)) ?? Infinity;
  };
  const grid = [...new Set([...evenPoints(from, to, STEPS), found.value])]
    .sort((a, b) => a - b)
    .map((value): [number, number] => [value, cost(value)]);
  const best = grid.reduce((least, [, y], i) => (y < grid[least][1] ? i : least), 0);
  if (grid[best][1] === Infinity)
    throw new Refusal(`no value of ${param} in ${formatInterval(from, to)} gives a finite bound`);
  const refined = minimize(cost, grid[Math.max(0, best - 1)][0], grid[Math.min(grid.length - 1, best + 1)][0], 1e-5);
  const [lowest, least] = cost(refined) < grid[best][1] ? [refined, cost(refined)] : grid[best];
  const value = roundest(
    lowest,
    (candidate) => candidate >= from && candidate <= to && cost(candidate) <= least + 1e-12,
  );
  const curve = [...grid, [value, least]].sort((a, b) => a[0] - b[0]);
  return { param, value, trials: Math.exp(least), curve: curve.map(([x, y]) => [x, Math.exp(y)]) };
}
