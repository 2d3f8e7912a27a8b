// Shares a long run among threads. The calling thread works too, and can always finish alone.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress, Write } from '../core/base/callbacks';
import { alone, type Batches, type Crew } from '../core/reports/batches';
import { Ring } from './ring';

export interface Staffing {
  script: string;
  /** A helper is started only for this much work, since it must first build the sampler. */
  worthMs: number;
  /** How long a helper may keep the others waiting, beyond what a batch takes. */
  patienceMs: number;
}

const USUAL: Staffing = { script: join(__dirname, 'helper.js'), worthMs: 250, patienceMs: 5000 };
/** The ring counts in 32 bits. */
const MOST_BATCHES = 2 ** 30;

/** One run, as its first thread sees it. */
class Run {
  private written = 0;
  private longestMs = 0;

  constructor(
    private readonly batches: Batches,
    private readonly write: Write,
    private readonly progress?: Progress,
  ) {}

  private get isDone(): boolean {
    return this.written === this.batches.count;
  }

  /** Works alone until helpers would be of use, and returns how many would. */
  tryAlone(worthMs: number): number {
    const start = performance.now();
    let writingMs = 0;
    const timedWrite: Write = (bytes) => {
      const before = performance.now();
      this.write(bytes);
      writingMs += performance.now() - before;
    };
    while (!this.isDone) {
      this.writeNext(timedWrite);
      const elapsed = performance.now() - start;
      const helpers = Math.floor((elapsed * (this.batches.count / this.written - 1)) / worthMs);
      // Where the reader is the limit, more threads would only take memory.
      if (helpers > 0 && writingMs < elapsed / 2) return helpers;
    }
    return 0;
  }

  /** Stops early if a helper fails, or keeps the others waiting. */
  share(count: number, { script, patienceMs }: Staffing): void {
    const ring = Ring.of(count + 1, this.written);
    const shared = { order: this.batches.order, memory: ring.memory };
    const helpers = Array.from({ length: count }, (_, i) =>
      new Worker(script, { workerData: { ...shared, thread: i + 1 } }).on('error', () => ring.abandon()),
    );
    try {
      for (let lastMove = performance.now(); !this.isDone && !ring.isAbandoned;) {
        this.report();
        if (this.move(ring) || ring.peek(this.written, 50)) lastMove = performance.now();
        else if (performance.now() - lastMove > patienceMs + 10 * this.longestMs) ring.abandon();
      }
    } finally {
      ring.abandon();
      for (const helper of helpers) void helper.terminate();
    }
  }

  finishAlone(): void {
    while (!this.isDone) this.writeNext(this.write);
  }

  /** Writes the batch whose turn it is, or else makes a later one. Returns false if it can only wait. */
  private move(ring: Ring): boolean {
    const turn = this.written;
    const ready = ring.peek(turn);
    if (ready) {
      this.write(ready);
      this.written++;
      ring.release();
      return true;
    }
    const index = ring.claim(this.batches.count);
    if (index === undefined) return false;
    const before = performance.now();
    if (index === turn) {
      this.writeNext(this.write);
      ring.release();
    } else ring.make(this.batches, index, this.report);
    this.longestMs = Math.max(this.longestMs, performance.now() - before);
    return true;
  }

  private writeNext(write: Write): void {
    this.batches.make(this.written++, write, this.progress);
  }

  private readonly report = (): void => this.progress?.(this.written / this.batches.count);
}

export function crewOf(mostThreads = Infinity, staffing = USUAL): Crew {
  const mostHelpers = Math.min(mostThreads, availableParallelism()) - 1;
  return (batches, write, progress) => {
    if (mostHelpers < 1 || batches.count <= 2 || batches.count >= MOST_BATCHES) return alone(batches, write, progress);
    const run = new Run(batches, write, progress);
    const helpers = Math.min(mostHelpers, run.tryAlone(staffing.worthMs));
    if (helpers > 0) run.share(helpers, staffing);
    run.finishAlone();
  };
}
