import type { Key } from './kernel';
import { BLOCK } from './layout';
import type { Sampler } from './sampler';

/** A statement owns this many streams: its own, and one for each buffer of other draws that it uses. */
export const STREAMS_EACH = 8;

/** As many of a sampler's draws as one block turns out to need, one at a time. */
export class DrawBuffer {
  private key: Key = { seed: 0, block: 0, stream: 0, round: 0 };
  private values: Float64Array = new Float64Array(0);
  private used = 0;

  constructor(
    private readonly sampler: Sampler,
    /** From 1 to STREAMS_EACH - 1. */
    private readonly stream: number,
    private readonly batch = BLOCK,
  ) {}

  restart(key: Key): void {
    this.key = { ...key, stream: key.stream + this.stream };
    this.used = this.values.length;
  }

  next(): number {
    if (this.used === this.values.length) {
      this.values = this.sampler.draw(this.key, this.batch);
      this.key.round++;
      this.used = 0;
    }
    return this.values[this.used++];
  }
}
