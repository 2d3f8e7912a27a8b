// The memory that a run's threads share. Each claims the next batch and makes it in a free slot, and the first thread
// takes the batches in order, so a slow reader holds them all back. A thread has slots of its own, which then stay in
// its core's cache.
import type { Progress } from '../core/base/callbacks';
import { BATCH_BYTES, type Batches } from '../core/reports/batches';

const SLOTS_EACH = 4;
const CONTROL_BYTES = 1 << 16;
const [CLAIMED, TAKEN, MADE, ABANDONED, COUNTERS] = [0, 1, 2, 3, 4];

export class Ring {
  private readonly counters: Int32Array;
  /** For each slot: one more than the batch that it holds, and that batch's length. */
  private readonly held: Int32Array;
  private readonly lengths: Int32Array;

  /** `thread` counts from 0. */
  constructor(
    readonly memory: SharedArrayBuffer,
    private readonly thread: number,
  ) {
    const slots = (memory.byteLength - CONTROL_BYTES) / BATCH_BYTES;
    this.counters = new Int32Array(memory, 0, COUNTERS);
    this.held = new Int32Array(memory, 4 * COUNTERS, slots);
    this.lengths = new Int32Array(memory, 4 * (COUNTERS + slots), slots);
  }

  /** The first thread's, for the batches from `first` on. */
  static of(threads: number, first: number): Ring {
    const ring = new Ring(new SharedArrayBuffer(CONTROL_BYTES + threads * SLOTS_EACH * BATCH_BYTES), 0);
    ring.counters[CLAIMED] = ring.counters[TAKEN] = first;
    return ring;
  }

  get isAbandoned(): boolean {
    return Atomics.load(this.counters, ABANDONED) === 1;
  }

  abandon(): void {
    Atomics.store(this.counters, ABANDONED, 1);
  }

  /** The index of a batch that is now this thread's to make; or undefined if its slots are full, or all are claimed. */
  claim(count: number): number | undefined {
    if (this.freeSlot() < 0 || Atomics.load(this.counters, CLAIMED) >= count) return undefined;
    const index = Atomics.add(this.counters, CLAIMED, 1);
    return index < count ? index : undefined;
  }

  /** A batch that fails or does not fit abandons the ring. The first thread will meet it again, in its turn. */
  make(batches: Batches, index: number, progress?: Progress): void {
    const slot = this.freeSlot();
    const room = this.bytesOf(slot, BATCH_BYTES);
    let length = 0;
    // Into shared memory `set` copies a word at a time, which costs a third of a draw. This is one memcpy.
    const append = (bytes: Uint8Array): unknown => room.fill(bytes, length, (length += bytes.length));
    try {
      batches.make(index, append, progress);
    } catch {
      return this.abandon();
    }
    Atomics.store(this.lengths, slot, length);
    Atomics.store(this.held, slot, index + 1);
    this.advance(MADE);
  }

  /** The bytes of a batch, if they are ready, or are the next to be within the time. They stay until `release`. */
  peek(index: number, milliseconds = 0): Uint8Array | undefined {
    const made = Atomics.load(this.counters, MADE);
    const slot = this.held.findIndex((_, i) => Atomics.load(this.held, i) === index + 1);
    if (slot >= 0) return this.bytesOf(slot, Atomics.load(this.lengths, slot));
    if (milliseconds === 0) return undefined;
    Atomics.wait(this.counters, MADE, made, milliseconds);
    return this.peek(index);
  }

  /** The earliest batch has been written. */
  release(): void {
    this.advance(TAKEN);
  }

  /** Helps until the ring is abandoned. */
  serve(batches: Batches): void {
    while (!this.isAbandoned) {
      const taken = Atomics.load(this.counters, TAKEN);
      const index = this.claim(batches.count);
      if (index === undefined) Atomics.wait(this.counters, TAKEN, taken, 100);
      else this.make(batches, index);
    }
  }

  private advance(counter: number): void {
    Atomics.add(this.counters, counter, 1);
    Atomics.notify(this.counters, counter);
  }

  private freeSlot(): number {
    const taken = Atomics.load(this.counters, TAKEN);
    return this.held.findIndex((held, slot) => Math.floor(slot / SLOTS_EACH) === this.thread && held <= taken);
  }

  private bytesOf(slot: number, length: number): Buffer {
    return Buffer.from(this.memory, CONTROL_BYTES + slot * BATCH_BYTES, length);
  }
}
