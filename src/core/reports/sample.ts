import type { Progress, Write } from '../base/callbacks';
import type { Diagnostic } from '../base/diagnostics';
import type { Chain } from '../chains/chain';
import { WRITERS, type SampleFormat } from '../datafiles/sampleFormats';
import { eachBlock } from '../kernel/blocks';
import { BLOCK, BLOCKS_AT_ONCE } from '../kernel/layout';
import type { Key } from '../kernel/random';
import { drawBlocks } from '../kernel/sampler';
import { Program, type ModelRequest } from '../sampling/program';
import { Plan } from '../sampling/plan';
import type { MethodChoice, Setup } from '../sampling/setup';
import { BATCH_BYTES, batchesOf, serially, type Batches, type Scheduler } from './batches';
import { noticesOf, watchChains } from './chain/notices';
import { warningsOf } from './describe';

export interface SampleRequest extends ModelRequest, MethodChoice {
  draws: number;
  seed: number;
  format: SampleFormat;
  /** Every variable, and not the subject alone. */
  all?: boolean;
}

export type SamplingJob = SampleRequest & { kind: 'sample' };

interface Columns {
  labels: string[];
  draw(key: Key, count: number): Float64Array[];
  blocksAtOnce: number;
  setup?: Setup;
  chains: Chain[];
}

function subjectColumn(plan: Plan, choice: MethodChoice): Columns {
  const { sampler, setup, chains } = plan.quickest(choice);
  return {
    labels: [plan.program.subject],
    draw: (key, count) => [drawBlocks(sampler, key, count)],
    blocksAtOnce: BLOCKS_AT_ONCE,
    setup,
    chains,
  };
}

function allColumns(plan: Plan, choice: MethodChoice): Columns {
  const drawing = plan.drawing(plan.program.subjects, choice, true);
  return {
    labels: drawing.labels,
    draw: (key, count) => drawing.draw(key, count),
    blocksAtOnce: 1,
    setup: drawing.setup,
    chains: drawing.chains,
  };
}

export function sampleBatches(
  job: SamplingJob,
  plan = new Plan(Program.of(job)),
): Batches & { labels: string[]; warnings: Diagnostic[]; chains: Chain[] } {
  const { labels, draw, blocksAtOnce, setup, chains } = job.all ? allColumns(plan, job) : subjectColumn(plan, job);
  const writer = WRITERS[job.format];
  const blocksEach = Math.max(1, Math.floor(BATCH_BYTES / (BLOCK * labels.length * writer.mostBytes)));
  const batches = batchesOf(job, blocksEach, (blocks, write, progress) => {
    const work = (key: Key, count: number): void => writer.write(draw(key, count), write);
    eachBlock(job.seed, job.draws, work, progress, blocks, blocksAtOnce);
  });
  return { ...batches, labels, chains, warnings: [...warningsOf(plan, setup), ...noticesOf(chains)] };
}

/** Streams draws to `write`. */
export function sample(
  request: SampleRequest,
  write: Write,
  warn: (warnings: Diagnostic[]) => void,
  progress?: Progress,
  plan?: Plan,
  scheduler: Scheduler = serially,
): void {
  const batches = sampleBatches({ ...request, kind: 'sample' }, plan);
  warn(batches.warnings);
  write(WRITERS[request.format].header(batches.labels, request.draws));
  if (batches.chains.length === 0) return scheduler(batches, write, progress);
  // Each state waits for the one before it, so a second thread would be of no use.
  const watched = watchChains(batches.chains, false);
  serially(batches, write, progress);
  warn(watched().filter(({ message }) => !batches.warnings.some((earlier) => earlier.message === message)));
}
