import type { Progress, Write } from '../base/callbacks';
import type { Diagnostic } from '../base/diagnostics';
import { WRITERS, type SampleFormat } from '../datafiles/sampleFormats';
import { eachBlock } from '../kernel/blocks';
import { BLOCK, BLOCKS_AT_ONCE } from '../kernel/layout';
import type { Key } from '../kernel/random';
import { drawBlocks } from '../kernel/sampler';
import { Program, type ModelRequest } from '../sampling/program';
import { Plan } from '../sampling/plan';
import type { MethodChoice, Setup } from '../sampling/setup';
import { BATCH_BYTES, batchesOf, serially, type Batches, type Scheduler } from './batches';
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
}

function subjectColumn(plan: Plan, choice: MethodChoice): Columns {
  const { sampler, setup } = plan.quickest(choice);
  return {
    labels: [plan.program.subject],
    draw: (key, count) => [drawBlocks(sampler, key, count)],
    blocksAtOnce: BLOCKS_AT_ONCE,
    setup,
  };
}

function allColumns(plan: Plan, choice: MethodChoice): Columns {
  const drawing = plan.drawing(plan.program.subjects, choice, true);
  return {
    labels: drawing.labels,
    draw: (key, count) => drawing.draw(key, count),
    blocksAtOnce: 1,
    setup: drawing.setup,
  };
}

export function sampleBatches(
  job: SamplingJob,
  plan = new Plan(Program.of(job)),
): Batches & { labels: string[]; warnings: Diagnostic[] } {
  const { labels, draw, blocksAtOnce, setup } = job.all ? allColumns(plan, job) : subjectColumn(plan, job);
  const writer = WRITERS[job.format];
  const blocksEach = Math.max(1, Math.floor(BATCH_BYTES / (BLOCK * labels.length * writer.mostBytes)));
  const batches = batchesOf(job, blocksEach, (blocks, write, progress) => {
    const work = (key: Key, count: number): void => writer.write(draw(key, count), write);
    eachBlock(job.seed, job.draws, work, progress, blocks, blocksAtOnce);
  });
  return { ...batches, labels, warnings: warningsOf(plan, setup) };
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
  scheduler(batches, write, progress);
}
