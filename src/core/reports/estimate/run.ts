// The loop of an estimate: it keeps summaries of the rows, and not the rows. Any thread can make any batch.
import type { Progress } from '../../base/callbacks';
import { questionsOf, withConditions } from '../../estimation/asked';
import { mixtureSource } from '../../estimation/importance/automatic';
import type { Mixture } from '../../estimation/importance/mixture';
import { namedSource } from '../../estimation/importance/named';
import { isPointSet, pointSource } from '../../estimation/points';
import { blocksIn, plainSource, rowsAt, widthOf, type Design, type Source } from '../../estimation/source';
import { BinsCollector, mergeBins, type Bins, type BinsPlan, type PackedBins } from '../../estimation/summaries/bins';
import { mergeTerms, TermsCollector, type TermsPlan, type TermsSummary } from '../../estimation/summaries/terms';
import { withColumns } from '../../kernel/memory';
import { Cursor } from '../../language/cursor';
import type { EstimatorName } from '../../language/methods';
import type { Question } from '../../language/model';
import { parseFormula } from '../../language/modelFormula';
import { variable } from '../../functions/tree';
import { Program, type ModelRequest } from '../../sampling/program';
import type { Batches, Scheduler } from '../batches';

/** A question as plain data: one of the model's lines, or one about a formula, which is the subject if it is left out. */
export type Reference = ({ line: number } | { formula?: string }) & {
  /** Takes the place of the line's own. Importance sampling then finds its proposal. */
  method?: EstimatorName;
};

const NOWHERE = { start: 0, end: 0 };

function questionAbout(program: Program, text?: string): Question {
  const question = {
    kind: 'estimate',
    quantity: 'mean',
    text: `E(${text ?? program.subject})`,
    span: NOWHERE,
  } as const;
  if (text === undefined) return { ...question, formula: variable(program.subject) };
  // Its places lie past the end of the model, so that no message quotes the wrong text.
  const cursor = new Cursor(' '.repeat(program.model.text.length) + text);
  const formula = parseFormula(cursor, new Set([...program.variables, ...program.bindings.keys()]));
  if (cursor.peek().kind !== 'end') throw cursor.unexpected('an operator or the end of the formula');
  return { ...question, formula };
}

export function questionFor(program: Program, { method, ...reference }: Reference): Question {
  const question =
    'line' in reference ? questionsOf(program)[reference.line] : questionAbout(program, reference.formula);
  return method
    ? { ...question, estimator: { name: method, controls: [], proposals: [], span: question.span } }
    : question;
}

/** What a method has had to work out before it can draw. */
export interface Preparation {
  controlMeans?: number[];
  mixture?: Mixture;
}

export function sourceFor(program: Program, question: Question, { controlMeans, mixture }: Preparation): Source {
  const { name = 'plain', proposals = [] } = question.estimator ?? {};
  if (isPointSet(name)) return pointSource(name, program, question);
  if (mixture) return mixtureSource(program, question, mixture);
  if (name === 'importance') return namedSource(program, question, proposals);
  return plainSource(withConditions(program, question), controlMeans);
}

export interface EstimatingJob extends ModelRequest, Preparation {
  kind: 'estimate';
  reference: Reference;
  design: Design;
  seed: number;
  plans: (TermsPlan | BinsPlan)[];
}

const BLOCKS_EACH = 256;
const batchesIn = (design: Design): number => Math.ceil(blocksIn(design) / BLOCKS_EACH);

function sourceOfJob(job: EstimatingJob): Source {
  const program = Program.of(job);
  return sourceFor(program, questionFor(program, job.reference), job);
}

/** A batch lies within one replicate. Its bytes are a list of summaries, one for each plan. */
export function estimatingBatches(job: EstimatingJob, source = sourceOfJob(job)): Batches {
  const { design, seed, plans } = job;
  const collectors = plans.map((plan) =>
    plan.kind === 'bins' ? new BinsCollector(source, plan) : new TermsCollector(source, plan),
  );
  const count = design.replicates * batchesIn(design);
  const make: Batches['make'] = (index, write, progress) => {
    const replicate = Math.floor(index / batchesIn(design));
    const first = (index % batchesIn(design)) * BLOCKS_EACH;
    // A batch that was given up may have left rows behind.
    for (const collector of collectors) collector.take();
    withColumns(widthOf(source), (columns) => {
      const place = { ...design, seed, replicate, block: first };
      for (; place.block < Math.min(first + BLOCKS_EACH, blocksIn(design)); place.block++) {
        progress?.((replicate + place.block / blocksIn(design)) / design.replicates);
        source.fill(place, columns);
        for (const collector of collectors) collector.add(columns, rowsAt(place));
      }
    });
    write(new TextEncoder().encode(JSON.stringify(collectors.map((collector) => collector.take()))));
  };
  return { job, count, make };
}

/** For each plan, the summary of each replicate. */
export function summarise(
  job: EstimatingJob,
  source: Source,
  scheduler: Scheduler,
  progress?: Progress,
): (TermsSummary[] | Bins[])[] {
  const totals = job.plans.map((): (TermsSummary | Bins)[] => []);
  let index = 0;
  const merge = (bytes: Uint8Array): void => {
    const replicate = Math.floor(index++ / batchesIn(job.design));
    const text = new TextDecoder().decode(bytes.slice());
    // A sum that has overflowed arrives as null.
    const parts = text.includes('null') ? JSON.parse(text, (_, value) => value ?? NaN) : JSON.parse(text);
    job.plans.forEach((plan, j) => {
      const own = totals[j];
      if (plan.kind === 'bins') mergeBins((own[replicate] ??= new Map()) as Bins, parts[j] as PackedBins);
      else if (own[replicate]) mergeTerms(own[replicate] as TermsSummary, parts[j], plan);
      else own[replicate] = parts[j];
    });
  };
  scheduler(estimatingBatches(job, source), merge, progress);
  return totals as (TermsSummary[] | Bins[])[];
}
