// The methods side by side on one law.
import { BLOCK } from '../kernel/layout';
import type { MethodName } from '../language/model';
import { keyOf, type Progress } from '../methods/blocks';
import type { Counts, Sampler } from '../methods/sampler';
import { FASTEST_LAYERS } from '../methods/ziggurat/table';
import { Plan } from '../model/plan';
import { Program, type ModelRequest } from '../model/program';
import type { Histogram } from '../statistics/histogram';
import { runBuilt, type RunReport } from './run';

export interface BenchRequest extends ModelRequest {
  seed: number;
  layers?: number[];
}

export interface BenchRow {
  label: string;
  method: MethodName;
  layers?: number;
  /** From the text to a sampler that is ready: the analysis and the table. */
  setupMs: number;
  nsPerDraw: number;
  /** Half the interquartile range of the rounds, as a share of their median. */
  spread: number;
  /** Over the first row. */
  speedUp: number;
  outcomes: Counts;
  verdict: RunReport['verdict'];
  histogram: Histogram;
}

export interface BenchReport {
  variable: string;
  /** Behind each row's outcomes, verdict and histogram. */
  draws: number;
  rows: BenchRow[];
}

const DRAWS = 100_000;
const ROUNDS = 9;
const ROUND_MS = 12;

/** A function that times one round of about ROUND_MS, in ns per draw. */
export function timerOf(sampler: Pick<Sampler, 'draw'>, seed: number): () => number {
  let block = 0;
  let batch = 1;
  return () => {
    const [start, first] = [performance.now(), block];
    let elapsed;
    do for (let i = 0; i < batch; i++) sampler.draw(keyOf(seed, block++), BLOCK);
    while ((elapsed = performance.now() - start) < ROUND_MS);
    batch = Math.ceil((block - first) / 16);
    return (1e6 * elapsed) / ((block - first) * BLOCK);
  };
}

export function medianAndSpread(times: number[]): [number, number] {
  const sorted = times.toSorted((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((p) => sorted[Math.round(p * (sorted.length - 1))]);
  return [median, (high - low) / (2 * median)];
}

export function bench(request: BenchRequest, progress?: Progress): BenchReport {
  const { seed, layers: layerCounts = [4, 32, 256, FASTEST_LAYERS] } = request;
  const first = new Plan(Program.of(request));
  // The methods are listed best first, so the last is the baseline.
  const choices = first
    .methods()
    .toReversed()
    .flatMap(({ name, label }): Pick<BenchRow, 'label' | 'method' | 'layers'>[] =>
      name === 'ziggurat'
        ? layerCounts.map((layers) => ({ method: name, layers, label: `${label}, ${layers} layers` }))
        : [{ method: name, label }],
    );
  const entries = choices.map((choice, i) => {
    const start = performance.now();
    const built = new Plan(Program.of(request)).build(choice);
    const setupMs = performance.now() - start;
    const { outcomes, verdict, histogram } = runBuilt(first, built, { draws: DRAWS, seed, bins: 32 }, (share) =>
      progress?.((i + share) / choices.length / 2),
    );
    return {
      row: { ...choice, setupMs, outcomes, verdict, histogram },
      time: timerOf(built.sampler, seed),
      times: [] as number[],
    };
  });
  // The methods take turns, so that a busy moment falls on all alike. The first round only warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { time, times } of entries) {
      progress?.(0.5 + round / (ROUNDS + 1) / 2);
      times.push(time());
    }
  }
  const timings = entries.map(({ times }) => medianAndSpread(times.slice(1)));
  const rows = entries.map(({ row }, i) => ({
    ...row,
    nsPerDraw: timings[i][0],
    spread: timings[i][1],
    speedUp: timings[0][0] / timings[i][0],
  }));
  return { variable: first.program.subject, draws: DRAWS, rows };
}
