// The memory that a run's threads share. Each claims the next batch and makes it in a slot, and the first thread takes
// the slots in order. No thread runs further ahead than the ring is long, so a slow reader holds them all back.
import { BATCH_BYTES, type Batches } from '../core/experiments/batches';
import type { Progress } from '../core/methods/blocks';

const [CLAIMED, TAKEN, ABANDONED, SLOTS] = [0, 1, 2, 3];
const CONTROL_BYTES = 1 << 16;

export class Ring {
  /** After the three counters, for each slot: one more than the batch that it holds, and its length. */
  private readonly control: Int32Array;
  private readonly size: number;

  constructor(readonly memory: SharedArrayBuffer) {
    this.control = new Int32Array(memory, 0, CONTROL_BYTES / 4);
    this.size = (memory.byteLength - CONTROL_BYTES) / BATCH_BYTES;
  }

  static of(slots: number): Ring {
    return new Ring(new SharedArrayBuffer(CONTROL_BYTES + slots * BATCH_BYTES));
  }

  get isAbandoned(): boolean {
    return Atomics.load(this.control, ABANDONED) === 1;
  }

  abandon(): void {
    Atomics.store(this.control, ABANDONED, 1);
  }

  /** The index of a batch that is now this thread's to make; or undefined if the ring is full, or all are claimed. */
  claim(count: number): number | undefined {
    for (;;) {
      const index = Atomics.load(this.control, CLAIMED);
      if (index >= Math.min(count, Atomics.load(this.control, TAKEN) + this.size)) return undefined;
      if (Atomics.compareExchange(this.control, CLAIMED, index, index + 1) === index) return index;
    }
  }

  /** A batch that fails or does not fit abandons the ring. The first thread will meet it again, in its turn. */
  make(batches: Batches, index: number, progress?: Progress): void {
    const slot = this.slot(index, BATCH_BYTES);
    let length = 0;
    const append = (bytes: Uint8Array): void => {
      slot.set(bytes, length);
      length += bytes.length;
    };
    try {
      batches.make(index, append, progress);
    } catch {
      return this.abandon();
    }
    Atomics.store(this.control, this.header(index) + 1, length);
    Atomics.store(this.control, this.header(index), index + 1);
    Atomics.notify(this.control, this.header(index));
  }

  /** The bytes of a batch, if they are ready within the time. They stay until `release`. */
  peek(index: number, milliseconds = 0): Uint8Array | undefined {
    const held = Atomics.load(this.control, this.header(index));
    if (held === index + 1) return this.slot(index, Atomics.load(this.control, this.header(index) + 1));
    if (milliseconds === 0) return undefined;
    Atomics.wait(this.control, this.header(index), held, milliseconds);
    return this.peek(index);
  }

  release(index: number): void {
    Atomics.store(this.control, TAKEN, index + 1);
    Atomics.notify(this.control, TAKEN);
  }

  /** Helps until the ring is abandoned. */
  serve(batches: Batches): void {
    while (!this.isAbandoned) {
      const taken = Atomics.load(this.control, TAKEN);
      const index = this.claim(batches.count);
      if (index === undefined) Atomics.wait(this.control, TAKEN, taken, 100);
      else this.make(batches, index);
    }
  }

  private header(index: number): number {
    return SLOTS + 2 * (index % this.size);
  }

  private slot(index: number, length: number): Uint8Array {
    return new Uint8Array(this.memory, CONTROL_BYTES + (index % this.size) * BATCH_BYTES, length);
  }
}
