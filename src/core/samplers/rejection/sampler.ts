// Draw X from the proposal, and accept it with probability target(X)/(M proposal(X)). The components of a vector are
// accepted together, with the product of their chances.
import { chanceOf } from '../../formula/chance';
import { call, constant, variable } from '../../functions/tree';
import { formulaStep, mapStep } from '../../kernel/formulas';
import type { Column } from '../../kernel/loops';
import { views, withColumns } from '../../kernel/memory';
import { fillUniforms, substream, type Key } from '../../kernel/random';
import { keepAccepted, type Batch } from '../../kernel/rejection';
import type { BranchCounts, Counts, Sampler } from '../../kernel/sampler';
import { sequence, type Stage } from '../../kernel/steps';
import { proposalSampler, type Rejection } from './setup';

export function outcomesOf(trialCounts: Counts): Counts {
  const counts = { accepted: 0, rejected: 0 };
  for (const [trials, draws] of Object.entries(trialCounts)) {
    counts.accepted += draws;
    counts.rejected += draws * (Number(trials) - 1);
  }
  return counts;
}

/** From a proposed component to its chance. */
function chanceStage({ envelope: { name, ratio, logRatio, target }, logTrials, length }: Rejection): Stage {
  const [output, logBound] = [`${name} chance`, logTrials / length];
  const step = ratio
    ? formulaStep({
        name: output,
        mayHaveAtoms: () => target.law.lattice,
        ...chanceOf(ratio.expression, constant(logBound - ratio.logFactor)),
      })
    : mapStep(output, name, (x) => Math.exp(logRatio(x) - logBound));
  return sequence([step], [output], [name]).stage;
}

/** Most draws take fewer trials than this, and are counted in an array. */
const FEW_TRIALS = 256;

export class RejectionSampler implements Sampler {
  readonly length: number;
  private readonly proposal: Sampler;
  private readonly loop: Stage;
  /** Since the counts were last taken: entry k counts the draws that took k trials. */
  private readonly few = new Float64Array(FEW_TRIALS);
  private many: Counts = {};
  private rejectedSoFar = 0;
  /** Of a vector: what was last drawn, and the trials that were accepted. Any component can be made again from them. */
  private last = { key: '', batches: [] as { key: Key; tried: number; rows: Uint32Array }[] };

  constructor(
    rejection: Rejection,
    private readonly isCounted = true,
  ) {
    const [proposal, chance] = [(this.proposal = proposalSampler(rejection)), chanceStage(rejection)];
    const length = (this.length = rejection.length);
    const [multiply, less] = (['*', '<'] as const).map(
      (op) => formulaStep({ name: 'c', expression: call(op, variable('a'), variable('b')) }).stage,
    );
    const stage: Stage = (key, count, _, [first, test]) =>
      withColumns(4, ([x, factor, product, spare]) => {
        for (let i = 0; i < length; i++) {
          proposal.fill(substream(key, i), count, i ? x : first);
          chance(key, count, [i ? x : first], [i ? factor : product]);
          if (i === 0) continue;
          multiply(key, count, [product, factor], [spare]);
          [product, spare] = [spare, product];
        }
        fillUniforms(substream(key, length), count, x);
        less(key, count, [x, product], [test]);
      });
    this.loop = keepAccepted({ inputs: [], outputs: ['x', 'test'], stage }, (each) => this.record(each)).stage;
  }

  /** Of a vector, this is its first component. */
  fill(key: Key, count: number, to: Column): void {
    this.rejectedSoFar = 0;
    if (this.length > 1) this.last = { key: JSON.stringify([key, count]), batches: [] };
    this.loop(key, count, [], [to]);
  }

  fillComponent(key: Key, count: number, component: number, to: Column): void {
    if (this.last.key !== JSON.stringify([key, count])) this.fill(key, count, to);
    withColumns(1, ([x]) => {
      let at = to / 8;
      for (const batch of this.last.batches) {
        this.proposal.fill(substream(batch.key, component), batch.tried, x);
        const { doubles } = views();
        for (const row of batch.rows) doubles[at++] = doubles[x / 8 + row];
      }
    });
  }

  takeCounts(): BranchCounts {
    const trials = this.many;
    this.few.forEach((draws, k) => draws > 0 && (trials[k] = draws));
    this.few.fill(0);
    this.many = {};
    return { outcomes: outcomesOf(trials), trials };
  }

  private record({ key, tried, rows, kept }: Batch): void {
    const { few, many } = this;
    const accepted = views().integers.subarray(rows / 4, rows / 4 + kept);
    let previous = -1 - this.rejectedSoFar;
    for (let i = 0; i < kept && this.isCounted; previous = accepted[i++]) {
      const trials = accepted[i] - previous;
      if (trials < FEW_TRIALS) few[trials]++;
      else many[trials] = (many[trials] ?? 0) + 1;
    }
    this.rejectedSoFar = tried - 1 - previous;
    if (this.length > 1 && kept > 0) this.last.batches.push({ key, tried, rows: accepted.slice() });
  }
}
