import type { Progress, Write } from '../base/callbacks';
import type { Diagnostic } from '../base/diagnostics';
import { WRITERS, type SampleFormat } from '../datafiles/sampleFormats';
import { eachBlock } from '../kernel/blocks';
import type { Key } from '../kernel/kernel';
import { BLOCK } from '../kernel/layout';
import { Program, type MethodChoice, type ModelRequest } from '../model/program';
import type { Built } from '../samplers/method';
import { Plan } from '../sampling/plan';
import { alone, BATCH_BYTES, batchesOf, type Batches, type Crew } from './batches';
import { warningsOf } from './describe';

export interface SampleRequest extends ModelRequest, MethodChoice {
  draws: number;
  seed: number;
  format: SampleFormat;
  /** Every variable, and not the subject alone. */
  all?: boolean;
}

export type SampleOrder = SampleRequest & { kind: 'sample' };

interface Columns {
  labels: string[];
  draw(key: Key, count: number): Float64Array[];
  blocksAtOnce?: number;
  built?: Built;
}

function subjectColumn(plan: Plan, choice: MethodChoice): Columns {
  const built = plan.build(choice);
  const draw: Columns['draw'] = (key, count) => [built.sampler.draw(key, count)];
  return { labels: [plan.program.subject], draw, blocksAtOnce: built.sampler.blocksAtOnce, built };
}

function allColumns(plan: Plan, choice: MethodChoice): Columns {
  const { variables } = plan.program;
  const drawing = plan.drawing(variables, choice, true);
  const draw: Columns['draw'] = (key, count) => {
    const columns = drawing.draw(key, count);
    return variables.flatMap((name) => columns.get(name) ?? []);
  };
  return { labels: variables.flatMap((name) => drawing.labelsOf(name)), draw, built: drawing.built };
}

export function sampleBatches(
  order: SampleOrder,
  plan = new Plan(Program.of(order)),
): Batches & { labels: string[]; warnings: Diagnostic[] } {
  const { labels, draw, blocksAtOnce, built } = order.all ? allColumns(plan, order) : subjectColumn(plan, order);
  const writer = WRITERS[order.format];
  const blocksEach = Math.max(1, Math.floor(BATCH_BYTES / (BLOCK * labels.length * writer.mostBytes)));
  const batches = batchesOf(order, blocksEach, (blocks, write, progress) => {
    const work = (key: Key, count: number): void => writer.write(draw(key, count), write);
    eachBlock(order.seed, order.draws, work, progress, blocks, blocksAtOnce);
  });
  return { ...batches, labels, warnings: warningsOf(plan, built) };
}

/** Streams draws to `write`. */
export function sample(
  request: SampleRequest,
  write: Write,
  warn: (warnings: Diagnostic[]) => void,
  progress?: Progress,
  plan?: Plan,
  crew: Crew = alone,
): void {
  const batches = sampleBatches({ ...request, kind: 'sample' }, plan);
  warn(batches.warnings);
  write(WRITERS[request.format].header(batches.labels, request.draws));
  crew(batches, write, progress);
}
