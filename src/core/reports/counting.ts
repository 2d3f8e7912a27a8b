// The loop of a run: it keeps the counts of the bins and of the method's branches, and not the draws.
import type { Progress } from '../base/callbacks';
import { eachBlock } from '../kernel/blocks';
import type { Counts } from '../kernel/sampler';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import type { Axis } from '../pictures/axis';
import { Tally } from '../pictures/tally';
import type { Built } from '../samplers/method';
import { Plan } from '../sampling/plan';
import { batchesOf, type Batches, type Crew } from './batches';

export interface CountOrder extends ModelRequest, MethodChoice {
  kind: 'count';
  draws: number;
  seed: number;
  edges: number[];
  axis: Axis;
}

interface Counted<Bins> {
  bins: Bins;
  outcomes: Counts;
  /** How many draws took each number of trials. */
  trials: Counts;
  /** Of drawing alone, summed over the threads. */
  milliseconds: number;
}

const BLOCKS_EACH = 256;

export function countingBatches(order: CountOrder, built = new Plan(Program.of(order)).build(order)): Batches {
  const tally = new Tally(order.edges, order.axis);
  return batchesOf(order, BLOCKS_EACH, (blocks, write, progress) => {
    let milliseconds = 0;
    const work: Parameters<typeof eachBlock>[2] = (key, count) => {
      const start = performance.now();
      const values = built.sampler.draw(key, count);
      milliseconds += performance.now() - start;
      tally.add(values);
    };
    eachBlock(order.seed, order.draws, work, progress, blocks);
    const trials = Object.fromEntries(built.rejection?.().trialCounts ?? []);
    const counted: Counted<number[]> = {
      bins: tally.take(),
      trials,
      outcomes: built.sampler.takeCounts(),
      milliseconds,
    };
    write(new TextEncoder().encode(JSON.stringify(counted)));
  });
}

export function countDraws(order: CountOrder, built: Built, crew: Crew, progress?: Progress): Counted<Tally> {
  const total: Counted<Tally> = { bins: new Tally(order.edges, order.axis), outcomes: {}, trials: {}, milliseconds: 0 };
  const merge = (bytes: Uint8Array): void => {
    const part: Counted<number[]> = JSON.parse(new TextDecoder().decode(bytes.slice()));
    total.bins.merge(part.bins);
    total.milliseconds += part.milliseconds;
    for (const field of ['outcomes', 'trials'] as const)
      for (const [name, count] of Object.entries(part[field])) total[field][name] = (total[field][name] ?? 0) + count;
  };
  crew(countingBatches(order, built), merge, progress);
  return total;
}
