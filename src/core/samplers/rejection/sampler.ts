// Draw X from the proposal, and accept it with probability target(X)/(M proposal(X)).
import { Kernel, type Key } from '../../kernel/kernel';
import { BLOCK } from '../../kernel/layout';
import { Feed } from '../../kernel/drawBuffer';
import type { Counts, Sampler } from '../../kernel/sampler';

/** Entry k counts the draws that took k trials. */
export type Trials = Map<number, number>;

export function outcomesOf(trialCounts: Trials): Counts {
  const counts = { accepted: 0, rejected: 0 };
  for (const [trials, draws] of trialCounts) {
    counts.accepted += draws;
    counts.rejected += draws * (trials - 1);
  }
  return counts;
}

export class RejectionSampler implements Sampler {
  /** Since the counts were last taken. */
  trialCounts: Trials = new Map();
  private readonly kernel = new Kernel();
  private readonly proposals: Feed;
  private readonly vector: Float64Array;
  private vectors = new Float64Array(0);
  private count = 0;

  /** `logLeast` bounds one component's `logRatio`, and `logTrials` is log M for the whole vector. */
  constructor(
    proposal: Sampler,
    private readonly logRatio: (x: number) => number,
    private readonly logLeast: number,
    private readonly logTrials: number,
    length: number,
    batch = BLOCK,
  ) {
    this.proposals = new Feed(proposal, 1, batch);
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

  takeCounts(): Counts {
    const counts = outcomesOf(this.trialCounts);
    this.trialCounts = new Map();
    return counts;
  }
}
