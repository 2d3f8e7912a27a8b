// The loop of a run: it keeps the counts of the bins and of the method's branches, and not the draws.
import type { Progress } from '../base/callbacks';
import { eachBlock } from '../kernel/blocks';
import { drawBlocks, type BranchCounts } from '../kernel/sampler';
import { Program, type ModelRequest } from '../sampling/program';
import type { Axis } from '../pictures/axis';
import { Tally } from '../pictures/tally';
import { Plan } from '../sampling/plan';
import type { MethodChoice, Built } from '../sampling/setup';
import { batchesOf, type Batches, type Scheduler } from './batches';

export interface CountingJob extends ModelRequest, MethodChoice {
  kind: 'count';
  draws: number;
  seed: number;
  edges: number[];
  axis: Axis;
}

interface Counted<Bins> extends BranchCounts {
  bins: Bins;
  /** Of drawing alone, summed over the threads. */
  milliseconds: number;
}

const BLOCKS_EACH = 256;

export function countingBatches(job: CountingJob, built = new Plan(Program.of(job)).build(job)): Batches {
  const tally = new Tally(job.edges, job.axis);
  return batchesOf(job, BLOCKS_EACH, (blocks, write, progress) => {
    let milliseconds = 0;
    const work: Parameters<typeof eachBlock>[2] = (key, count) => {
      const start = performance.now();
      const values = drawBlocks(built.sampler, key, count);
      milliseconds += performance.now() - start;
      tally.add(values);
    };
    eachBlock(job.seed, job.draws, work, progress, blocks);
    const { outcomes = {}, trials = {} } = built.sampler.takeCounts?.() ?? {};
    const counted: Counted<number[]> = { bins: tally.take(), trials, outcomes, milliseconds };
    write(new TextEncoder().encode(JSON.stringify(counted)));
  });
}

export function countDraws(job: CountingJob, built: Built, scheduler: Scheduler, progress?: Progress): Counted<Tally> {
  const total: Counted<Tally> = { bins: new Tally(job.edges, job.axis), outcomes: {}, trials: {}, milliseconds: 0 };
  const merge = (bytes: Uint8Array): void => {
    const part: Counted<number[]> = JSON.parse(new TextDecoder().decode(bytes.slice()));
    total.bins.merge(part.bins);
    total.milliseconds += part.milliseconds;
    for (const field of ['outcomes', 'trials'] as const)
      for (const [name, count] of Object.entries(part[field])) total[field][name] = (total[field][name] ?? 0) + count;
  };
  scheduler(countingBatches(job, built), merge, progress);
  return total;
}
