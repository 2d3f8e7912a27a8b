// Draws from a model, and holds the draws against its true law.
import type { Progress } from '../base/callbacks';
import type { Counts } from '../kernel/sampler';
import type { MethodName } from '../language/model';
import { DensityLaw } from '../laws/density/densityLaw';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { probabilitiesBetween, type Law } from '../laws/law';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import { roundingInterval } from '../numerics/doubles';
import { closeUpsOf, type AxesChoice } from '../pictures/frame';
import { allEdges, automaticBins, histogramOf, layoutOf, type Histogram } from '../pictures/histogram';
import { frameAround } from '../pictures/outline';
import type { Built } from '../samplers/method';
import type { RejectionReport } from '../samplers/rejection/build';
import { Plan } from '../sampling/plan';
import { chiSquare, testProbabilities, type Fit } from '../statistics/chiSquare';
import { pilotSample, sketchOf, type Sketch } from '../statistics/pilot';
import { alone, type Crew } from './batches';
import { judgeClaims, type Judgement } from './claims';
import { countDraws, type CountOrder } from './counting';
import { warningsOf } from './describe';

export interface RunOptions {
  draws: number;
  seed: number;
  bins?: number;
  axes?: AxesChoice;
}

export interface RunRequest extends ModelRequest, MethodChoice, RunOptions {}

export interface Drawn {
  variable: string;
  method?: MethodName;
  layers?: number;
  draws: number;
  seed: number;
  outcomes: Counts;
  expected?: Counts;
  inversion?: { segments: number; uError: number };
  rejection?: RejectionReport;
  verdict: Fit['verdict'];
  chiSquare: Omit<Fit, 'verdict'>;
  /** Why the true law is out of reach, if it is. */
  obstacle?: string;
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
export function sketchFor(law: Law | undefined, { sampler }: Built, seed: number): Sketch {
  const pilot =
    law instanceof DensityLaw || law instanceof DiscreteLaw ? undefined : sketchOf(pilotSample(sampler, seed));
  if (!law) return pilot as Sketch;
  return {
    lattice: law.lattice,
    atoms: () => law.atoms(),
    support: [Math.max(law.support[0], pilot?.support[0] ?? -Infinity), law.support[1]],
    quantile: (p) => (pilot ?? law).quantile(p),
  };
}

/** Fewer draws than asked for, if each takes so many trials that the lab would seem to hang. */
export function affordable(draws: number, { expected }: Built): number {
  const chance = expected?.accepted ?? 1;
  return chance > 0.02 ? draws : Math.min(draws, Math.ceil(Math.max(draws, 1e6) * 50 * chance));
}

export const frameFor = (sketch: Sketch, axes?: AxesChoice) => frameAround(sketch, sketch.atoms().length > 0, axes);

export function runBuilt(
  plan: Plan,
  built: Built,
  { draws, seed, bins = automaticBins(draws), axes }: RunOptions,
  progress?: Progress,
  crew = alone,
): Drawn {
  const { law, obstacle } = plan.truth();
  const sketch = sketchFor(law, built, seed);
  const frame = frameFor(sketch, axes);
  const layouts = [
    layoutOf(frame, bins, sketch),
    ...(law ? closeUpsOf(law, frame) : []).map((each) => layoutOf(each, Math.ceil(bins / 2), sketch)),
  ];
  // Mass beyond the range of doubles rounds to its ends, as a warning says, so no cut is made out there.
  const isHeld = (x: number): boolean => Math.abs(x) < 1e305 && (Math.abs(x) > 1e-305 || !(law instanceof DensityLaw));
  const quantiles = testProbabilities(draws).map(sketch.quantile).filter(isHeld);
  const cuts = [
    ...new Set([...quantiles.map((x) => roundingInterval(x)[1]), ...layouts[0].stems.flatMap(roundingInterval)]),
  ].sort((a, b) => a - b);
  const { method, layers, expected } = built;
  const edges = [...layouts.flatMap(allEdges), ...cuts];
  const order: CountOrder = {
    kind: 'count',
    ...plan.program.asRequest(),
    method,
    layers,
    draws,
    seed,
    edges,
    axis: frame.x,
  };
  const { bins: tally, outcomes, trials, milliseconds } = countDraws(order, built, crew, progress);
  const { verdict, ...test } = law
    ? chiSquare(tally.countsBetween(cuts), probabilitiesBetween(law, cuts))
    : chiSquare([draws], [1]);
  const [histogram, ...closeUps] = layouts.map((layout) => histogramOf(law, layout, tally));
  return {
    variable: plan.program.subject,
    method,
    layers,
    draws,
    seed,
    rejection: built.rejection?.(new Map(Object.entries(trials).map(([count, each]) => [Number(count), each]))),
    outcomes,
    expected,
    inversion: built.accuracy?.(),
    verdict,
    chiSquare: test,
    obstacle,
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
  crew?: Crew,
): RunReport {
  const drawn = plan.withTruth(() => runBuilt(plan, built, request, progress, crew));
  return {
    ...drawn,
    claims: judgeClaims(plan.program, request.seed),
    warnings: warningsOf(plan, built).map(({ message }) => message),
  };
}
