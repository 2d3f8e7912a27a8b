// Draws from a model, and holds the draws against its true law.
import type { MethodName } from '../language/model';
import { eachBlock, type Progress } from '../methods/blocks';
import type { Built } from '../methods/method';
import type { Counts } from '../methods/sampler';
import { Plan } from '../model/plan';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import { closeUpsOf, frameOf, type AxesChoice } from '../pictures/frame';
import { chiSquare, testProbabilities, type Fit } from '../statistics/chiSquare';
import { automaticBins, binEdges, histogramOf, probabilitiesBetween, type Histogram } from '../statistics/histogram';
import { Tally } from '../statistics/tally';
import { warningsOf } from './describe';

export interface RunOptions {
  draws: number;
  seed: number;
  bins?: number;
  axes?: AxesChoice;
}

export interface RunRequest extends ModelRequest, MethodChoice, RunOptions {}

export interface RunReport {
  variable: string;
  method: MethodName;
  layers?: number;
  draws: number;
  seed: number;
  outcomes: Counts;
  expected?: Counts;
  inversion?: { segments: number; uError: number };
  verdict: Fit['verdict'];
  chiSquare: Omit<Fit, 'verdict'>;
  /** Of drawing alone, without binning. */
  nsPerDraw: number;
  histogram: Histogram;
  closeUps: Histogram[];
  warnings: string[];
}

export function runBuilt(
  plan: Plan,
  built: Built,
  { draws, seed, bins = automaticBins(draws), axes }: RunOptions,
  progress?: Progress,
): RunReport {
  const law = plan.law();
  const frame = frameOf(law, axes);
  const frames = [frame, ...closeUpsOf(law, frame)];
  const edges = frames.map((each, i) => binEdges(each, i === 0 ? bins : Math.ceil(bins / 2)));
  const cuts = [...new Set(testProbabilities(draws).map((p) => law.quantile(p)))];
  const tally = new Tally([...edges.flat(), ...cuts], frame.x);
  let milliseconds = 0;
  eachBlock(
    seed,
    draws,
    (key, count) => {
      const start = performance.now();
      const values = built.sampler.draw(key, count);
      milliseconds += performance.now() - start;
      tally.add(values);
    },
    progress,
  );
  const { verdict, ...test } = chiSquare(tally.countsBetween(cuts), probabilitiesBetween(law, cuts));
  const [histogram, ...closeUps] = frames.map((each, i) => histogramOf(law, each, edges[i], tally));
  return {
    variable: plan.program.subject,
    method: built.method,
    layers: built.layers,
    draws,
    seed,
    outcomes: built.sampler.takeCounts(),
    expected: built.expected,
    inversion: built.accuracy?.(),
    verdict,
    chiSquare: test,
    nsPerDraw: (1e6 * milliseconds) / draws,
    histogram,
    closeUps,
    warnings: warningsOf(plan).map(({ message }) => message),
  };
}

export function run(request: RunRequest, progress?: Progress, plan = new Plan(Program.of(request))): RunReport {
  return runBuilt(plan, plan.build(request), request, progress);
}
