// Draws from a model, and holds the draws against its true law.
import type { Progress } from '../base/callbacks';
import type { Counts, Sampler } from '../kernel/sampler';
import type { MethodName } from '../language/methods';
import { TABULATED_TOLERANCE } from '../laws/common/accuracy';
import { probabilitiesBetween, type Law } from '../laws/common/law';
import { Program, type ModelRequest } from '../sampling/program';
import { clamp, roundingInterval } from '../numerics/doubles';
import { closeUpsOf, type AxesChoice } from '../pictures/frame';
import { allEdges, automaticBins, histogramOf, layoutOf, type Histogram } from '../pictures/histogram';
import { frameAround } from '../pictures/outline';
import { measureError } from '../samplers/inversion/table';
import { shareThatHeld } from '../sampling/conditions';
import { Plan } from '../sampling/plan';
import {
  type MethodChoice,
  layerCountOf,
  methodOf,
  outcomeProbabilities,
  rejectionIn,
  type Built,
  type Setup,
} from '../sampling/setup';
import { chiSquare, testProbabilities, type Fit } from '../statistics/chiSquare';
import { gapsOf, pilotSample, sketchOf, type Sketch } from '../statistics/pilot';
import { serially, type Scheduler } from './batches';
import { judgeClaims, type Judgement } from './claims';
import { countDraws, type CountingJob } from './counting';
import { warningsWithTruth } from './describe';
import { rejectionReport, type RejectionReport } from './rejection';

export interface RunOptions {
  draws: number;
  seed: number;
  bins?: number;
  axes?: AxesChoice;
}

interface RunRequest extends ModelRequest, MethodChoice, RunOptions {}

interface Drawn {
  variable: string;
  method?: MethodName;
  layers?: number;
  draws: number;
  seed: number;
  outcomes: Counts;
  expected?: Counts;
  /** Of a model with `given`: the share of its trials that met the conditions. */
  conditionProbability?: number;
  inversion?: { segments: number; uError: number };
  rejection?: RejectionReport;
  verdict: Fit['verdict'];
  chiSquare: Omit<Fit, 'verdict'>;
  /** Why the true law is out of reach, if it is. */
  obstacle?: string;
  /** The true law is still being worked out. */
  isPending?: boolean;
  /** Of drawing alone, without binning. */
  nsPerDraw: number;
  histogram: Histogram;
  closeUps: Histogram[];
}

export interface RunReport extends Drawn {
  claims: Judgement[];
  warnings: string[];
}

/** Where the mass lies: from the law if its quantiles are cheap, and otherwise from a pilot run. */
export function sketchFor(law: Law | undefined, { sampler }: { sampler: Sampler }, seed: number): Sketch {
  const pilot = law?.cost === 'lookup' ? undefined : sketchOf(pilotSample(sampler, seed));
  if (!law) return pilot as Sketch;
  return {
    lattice: law.lattice,
    atoms: () => law.atoms(),
    gaps: () => gapsOf(law),
    support: [Math.max(law.support[0], pilot?.support[0] ?? -Infinity), law.support[1]],
    quantile: (p) => (pilot ?? law).quantile(p),
  };
}

/** Fewer draws than asked for, if each takes so many trials that the lab would seem to hang. */
export function affordable(draws: number, { setup }: Pick<Built, 'setup'>): number {
  const chance = setup.method === 'model' ? setup.chance : (outcomeProbabilities(setup)?.accepted ?? 1);
  // A run is held to 50 million trials, or 50 for each draw that was asked for.
  return chance > 0.02 ? draws : Math.min(draws, Math.ceil(Math.max(draws, 1e6) * 50 * chance));
}

export const frameFor = (sketch: Sketch, axes?: AxesChoice) => frameAround(sketch, sketch.atoms().length > 0, axes);

function accuracyOf(setup: Setup): Drawn['inversion'] {
  const table = setup.method === 'inversion' ? setup.table : undefined;
  return table && { segments: table.segments.length, uError: measureError(table.law, table.segments) };
}

/** Draws are not blamed for the error of a law that is warned of as rough. Each bin's probability gives way by that much. */
function fitTo(law: Law, cuts: number[], counts: number[], draws: number): Fit {
  const probabilities = probabilitiesBetween(law, cuts);
  if (!((law.error ?? 0) > TABULATED_TOLERANCE)) return chiSquare(counts, probabilities);
  const errors = [0, ...cuts.map((x) => law.errorAt(x)), 0];
  const nearest = (p: number, i: number): number =>
    clamp(counts[i] / draws, p - errors[i] - errors[i + 1], p + errors[i] + errors[i + 1]);
  return chiSquare(counts, probabilities.map(nearest));
}

export function runBuilt(
  plan: Plan,
  built: Built,
  { draws, seed, bins = automaticBins(draws), axes }: RunOptions,
  progress?: Progress,
  scheduler = serially,
): Drawn {
  const { law, obstacle, isPending } = plan.truth();
  const sketch = sketchFor(law, built, seed);
  const frame = frameFor(sketch, axes);
  const layouts = [
    layoutOf(frame, bins, sketch),
    ...(law ? closeUpsOf(law, frame) : []).map((each) => layoutOf(each, Math.ceil(bins / 2), sketch)),
  ];
  // Mass beyond the range of doubles rounds to its ends, as a warning says, so no cut is made out there.
  const isHeld = (x: number): boolean => Math.abs(x) < 1e305 && (Math.abs(x) > 1e-305 || !law?.shape);
  const quantiles = testProbabilities(draws).map(sketch.quantile).filter(isHeld);
  const cuts = [
    ...new Set([...quantiles.map((x) => roundingInterval(x)[1]), ...layouts[0].stems.flatMap(roundingInterval)]),
  ].sort((a, b) => a - b);
  const { setup } = built;
  const [method, layers, rejection] = [methodOf(setup), layerCountOf(setup), rejectionIn(setup)];
  const edges = [...layouts.flatMap(allEdges), ...cuts];
  const job: CountingJob = {
    kind: 'count',
    ...plan.program.asRequest(),
    method,
    layers,
    draws,
    seed,
    edges,
    axis: frame.x,
  };
  const { bins: tally, outcomes, trials, milliseconds } = countDraws(job, built, scheduler, progress);
  const { verdict, ...test } = law ? fitTo(law, cuts, tally.countsBetween(cuts), draws) : chiSquare([draws], [1]);
  const held = plan.program.definitions.conditions.length > 0 ? shareThatHeld(outcomes) : undefined;
  const [histogram, ...closeUps] = layouts.map((layout) => histogramOf(law, layout, tally));
  return {
    variable: plan.program.subject,
    method,
    layers,
    draws,
    seed,
    rejection: rejection && rejectionReport(rejection, trials),
    outcomes: held ? { accepted: draws, rejected: Math.round(draws / held) - draws } : outcomes,
    conditionProbability: held,
    expected: outcomeProbabilities(setup),
    inversion: accuracyOf(setup),
    verdict,
    chiSquare: test,
    obstacle,
    isPending,
    nsPerDraw: (1e6 * milliseconds) / draws,
    histogram,
    closeUps,
  };
}

export function run(
  request: RunRequest,
  progress?: Progress,
  plan = new Plan(Program.of(request)),
  built = plan.build(request),
  scheduler?: Scheduler,
): RunReport {
  const drawn = runBuilt(plan, built, request, progress, scheduler);
  return {
    ...drawn,
    claims: drawn.isPending ? [] : judgeClaims(plan.program, request.seed),
    warnings: warningsWithTruth(plan, built.setup).map(({ message }) => message),
  };
}
