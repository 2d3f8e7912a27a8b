// The loop of an estimate: it keeps summaries of the rows, and not the rows. Any thread can make any batch.
import type { Progress } from '../../base/callbacks';
import { questionsOf, withConditions } from '../../estimation/asked';
import { chainsOf, chainSource } from '../../estimation/chains';
import { mixtureSource } from '../../estimation/importance/automatic';
import type { Mixture } from '../../estimation/importance/mixture';
import { namedSource } from '../../estimation/importance/named';
import { isPointSet, pointSource } from '../../estimation/points';
import { blocksIn, plainSource, rowsAt, widthOf, type Design, type Source } from '../../estimation/source';
import { binsCollector, mergeBins, type Bins, type BinsPlan } from '../../estimation/summaries/bins';
import { noMoments } from '../../estimation/summaries/moments';
import {
  mergeTerms,
  termsCollector,
  termsOf,
  type TermsPlan,
  type TermsSummary,
} from '../../estimation/summaries/terms';
import { variable } from '../../functions/tree';
import { withColumns } from '../../kernel/memory';
import { Cursor } from '../../language/cursor';
import type { EstimatorName } from '../../language/methods';
import type { Question } from '../../language/model';
import { parseFormula } from '../../language/modelFormula';
import { clamp } from '../../numerics/doubles';
import { Program, type ModelRequest } from '../../sampling/program';
import { serially, type Batches, type Scheduler } from '../batches';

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
  if (chainsOf(program, question).length > 0) return chainSource(program, question);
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

/** Each batch hands over its summaries, so a long run has long batches. It still has enough of them to share out. */
const blocksEach = (design: Design): number => clamp(Math.floor(blocksIn(design) / 128), 64, 2048);
const batchesIn = (design: Design): number => Math.ceil(blocksIn(design) / blocksEach(design));

function sourceOfJob(job: EstimatingJob): Source {
  const program = Program.of(job);
  return sourceFor(program, questionFor(program, job.reference), job);
}

/** A batch lies within one replicate. Its bytes are doubles: for each plan, the length of its summary and then that summary. */
export function estimatingBatches(job: EstimatingJob, source = sourceOfJob(job)): Batches {
  const { design, seed, plans } = job;
  const collectors = plans.map((plan) =>
    plan.kind === 'bins' ? binsCollector(source, plan) : termsCollector(source, plan),
  );
  let isClean = true;
  const make: Batches['make'] = (index, write, progress) => {
    const replicate = Math.floor(index / batchesIn(design));
    const first = (index % batchesIn(design)) * blocksEach(design);
    const end = Math.min(first + blocksEach(design), blocksIn(design));
    // A batch that was given up has left rows behind.
    if (!isClean) for (const collector of collectors) collector.take();
    isClean = false;
    withColumns(widthOf(source), (columns) => {
      for (const place = { ...design, seed, replicate, block: first }; place.block < end; place.block++) {
        progress?.((replicate + place.block / blocksIn(design)) / design.replicates);
        source.fill(place, columns);
        for (const collector of collectors) collector.add(columns, rowsAt(place));
      }
    });
    const summaries = collectors.map((collector) => collector.take());
    isClean = true;
    const numbers = summaries.reduce((all, summary) => all.concat(summary.length, summary), []);
    write(new Uint8Array(Float64Array.from(numbers).buffer));
  };
  return { job, count: design.replicates * batchesIn(design), make };
}

/** For each plan, the summary of each replicate. */
export function summarise(
  job: EstimatingJob,
  source: Source,
  scheduler: Scheduler,
  progress?: Progress,
): (TermsSummary[] | Bins[])[] {
  const { design, plans } = job;
  const each = <T>(empty: () => T): T[] => Array.from({ length: design.replicates }, empty);
  const totals = plans.map((plan) => {
    if (plan.kind === 'bins') return each((): Bins => new Map());
    const width = termsOf(source, plan).size;
    return each((): TermsSummary => ({ moments: noMoments(width), extremes: [] }));
  });
  let index = 0;
  const merge = (bytes: Uint8Array): void => {
    const replicate = Math.floor(index++ / batchesIn(design));
    let rest = new Float64Array(new Uint8Array(bytes).buffer);
    plans.forEach((plan, j) => {
      const part = rest.subarray(1, 1 + rest[0]);
      if (plan.kind === 'bins') mergeBins(totals[j][replicate] as Bins, part);
      else mergeTerms(totals[j][replicate] as TermsSummary, part, plan);
      rest = rest.subarray(1 + part.length);
    });
  };
  (source.chains ? serially : scheduler)(estimatingBatches(job, source), merge, progress);
  return totals;
}
