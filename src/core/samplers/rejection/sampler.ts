// Draw X from the proposal, and accept it with probability target(X)/(M proposal(X)).
import { DrawBuffer } from '../../kernel/drawBuffer';
import { Kernel, type Key } from '../../kernel/kernel';
import { BLOCK } from '../../kernel/layout';
import type { BranchCounts, Counts, Sampler } from '../../kernel/sampler';
import type { Envelope } from './envelope';
import { proposalSampler, type Rejection } from './setup';

export function outcomesOf(trialCounts: Counts): Counts {
  const counts = { accepted: 0, rejected: 0 };
  for (const [trials, draws] of Object.entries(trialCounts)) {
    counts.accepted += draws;
    counts.rejected += draws * (Number(trials) - 1);
  }
  return counts;
}

export class RejectionSampler implements Sampler {
  /** Since the counts were last taken. */
  private trialCounts = new Map<number, number>();
  private readonly kernel = new Kernel();
  private readonly proposals: DrawBuffer;
  private readonly vector: Float64Array;
  private vectors = new Float64Array(0);
  private count = 0;

  private readonly logRatio: Envelope['logRatio'];
  /** It bounds one component's `logRatio`. `logTrials` is log M for the whole vector. */
  private readonly logLeast: number;
  private readonly logTrials: number;

  /** Proposals are made `batch` at a time. */
  constructor(rejection: Rejection, batch = BLOCK) {
    const { envelope, length, logLeast, logTrials } = rejection;
    [this.logRatio, this.logLeast, this.logTrials] = [
      envelope.logRatio,
      Math.min(logLeast, logTrials / length),
      logTrials,
    ];
    this.proposals = new DrawBuffer(proposalSampler(rejection), 1, batch);
    this.vector = new Float64Array(length);
  }

  restart(key: Key): void {
    this.kernel.reseed(key);
    this.proposals.restart(key);
  }

  /** One draw; of a vector, its first component. No factor of the chance is over 1, so a trial can fail early. */
  next(): number {
    const { vector, logLeast } = this;
    for (let trials = 1; ; trials++) {
      let room = vector.length * logLeast - this.logTrials - Math.log(this.kernel.uniform());
      for (let i = 0; i < vector.length && room > 0; i++)
        room += this.logRatio((vector[i] = this.proposals.next())) - logLeast;
      if (!(room > 0)) continue;
      this.trialCounts.set(trials, (this.trialCounts.get(trials) ?? 0) + 1);
      return vector[0];
    }
  }

  draw(key: Key, count: number): Float64Array {
    const { length } = this.vector;
    this.restart(key);
    if (this.vectors.length < count * length) this.vectors = new Float64Array(count * length);
    this.count = count;
    for (let slot = 0; slot < count; slot++) {
      this.next();
      for (let i = 0; i < length; i++) this.vectors[i * count + slot] = this.vector[i];
    }
    return this.vectors.subarray(0, count);
  }

  components(): Float64Array[] {
    return Array.from(this.vector, (_, i) => this.vectors.subarray(i * this.count, (i + 1) * this.count));
  }

  takeCounts(): BranchCounts {
    const trials = Object.fromEntries(this.trialCounts);
    this.trialCounts = new Map();
    return { outcomes: outcomesOf(trials), trials };
  }
}
