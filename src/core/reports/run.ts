// Draws from a model, and holds the draws against its true law.
import type { Progress } from '../base/callbacks';
import type { Diagnostic } from '../base/diagnostics';
import type { Counts } from '../kernel/sampler';
import type { MethodName } from '../language/methods';
import type { Traces } from '../pictures/chain/traces';
import type { AxesChoice } from '../pictures/frame';
import { automaticBins, histogramOf, type Histogram } from '../pictures/histogram';
import { measureError } from '../samplers/inversion/table';
import { shareThatHeld } from '../sampling/conditions';
import { Plan } from '../sampling/plan';
import { Program, type ModelRequest } from '../sampling/program';
import {
  type MethodChoice,
  layerCountOf,
  methodOf,
  outcomeProbabilities,
  rejectionIn,
  type Built,
  type Setup,
} from '../sampling/setup';
import { chiSquare, type Fit } from '../statistics/chiSquare';
import { serially, type Scheduler } from './batches';
import { binningOf, fitTo, sketchFor, type Binning, type Fitted } from './binning';
import { countChains } from './chain';
import type { ChainReport } from './chain/report';
import { chainWarnings } from './chain/words';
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
  /** Where the draws are the states of Markov chains. */
  chain?: ChainReport;
  traces?: Traces;
  verdict: Fit['verdict'];
  chiSquare: Omit<Fit, 'verdict'>;
  /** Why the true law is out of reach, if it is. */
  obstacle?: string;
  /** The true law is still being worked out, or the chains are still to be run to their end. */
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

/** Fewer draws than asked for, if each takes so many trials that the lab would seem to hang. */
export function affordable(draws: number, { setup, chains = [] }: Pick<Built, 'setup' | 'chains'>): number {
  const work = Math.max(0, ...chains.map(({ configuration }) => configuration.work));
  // Chains are held to some five seconds, or 5 microseconds for each state that was asked for.
  if (work > 5) return Math.min(draws, Math.ceil((Math.max(draws, 1e6) * 5) / work));
  const chance = setup.method === 'model' ? setup.chance : (outcomeProbabilities(setup)?.accepted ?? 1);
  // A run is held to 50 million trials, or 50 for each draw that was asked for.
  return chance > 0.02 ? draws : Math.min(draws, Math.ceil(Math.max(draws, 1e6) * 50 * chance));
}

function accuracyOf(setup: Setup): Drawn['inversion'] {
  const table = setup.method === 'inversion' ? setup.table : undefined;
  return table && { segments: table.segments.length, uError: measureError(table.law, table.segments) };
}

type Counted = Fitted & Pick<Drawn, 'outcomes' | 'expected' | 'conditionProbability' | 'rejection'>;

function countIndependent(
  plan: Plan,
  built: Built,
  { law, layouts, cuts, edges }: Binning,
  { draws, seed }: RunOptions,
  progress?: Progress,
  scheduler = serially,
): Counted {
  const { setup } = built;
  const job: CountingJob = {
    kind: 'count',
    ...plan.program.asRequest(),
    method: methodOf(setup),
    layers: layerCountOf(setup),
    draws,
    seed,
    edges,
    axis: layouts[0].frame.x,
  };
  const { bins: tally, outcomes, trials, milliseconds } = countDraws(job, built, scheduler, progress);
  const held = plan.program.definitions.conditions.length > 0 ? shareThatHeld(outcomes) : undefined;
  const rejection = rejectionIn(setup);
  return {
    fit: law ? fitTo(law, cuts, tally.countsBetween(cuts), draws) : chiSquare([draws], [1]),
    histograms: layouts.map((layout) => histogramOf(law, layout, tally)),
    milliseconds,
    rejection: rejection && rejectionReport(rejection, trials),
    outcomes: held ? { accepted: draws, rejected: Math.round(draws / held) - draws } : outcomes,
    conditionProbability: held,
    expected: outcomeProbabilities(setup),
  };
}

export function runBuilt(
  plan: Plan,
  built: Built,
  options: RunOptions,
  progress?: Progress,
  scheduler?: Scheduler,
): Drawn {
  const { draws, seed, bins = automaticBins(draws), axes } = options;
  const { law, obstacle, isPending } = plan.truth();
  const binning = binningOf(law, sketchFor(plan, built, seed), draws, bins, axes);
  const { setup, chains = [] } = built;
  const { fit, histograms, milliseconds, ...counted } =
    chains.length > 0
      ? countChains(plan, built, binning, options, progress)
      : countIndependent(plan, built, binning, options, progress, scheduler);
  const { verdict, ...test } = fit;
  const [histogram, ...closeUps] = histograms;
  return {
    variable: plan.program.subject,
    method: methodOf(setup),
    layers: layerCountOf(setup),
    draws,
    seed,
    ...counted,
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

/** What only the run itself shows. */
export function warningsOfRun({ chain, draws, variable }: Drawn, { chains = [] }: Built): Diagnostic[] {
  return (chain ? chainWarnings(chain, draws, variable) : []).map((message) => ({
    message,
    span: chains[0].configuration.span,
  }));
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
    warnings: [...warningsWithTruth(plan, built.setup), ...warningsOfRun(drawn, built)].map(({ message }) => message),
  };
}
