// Shares a long run among threads. The calling thread works too, and can always finish alone.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Batches, Crew } from '../core/experiments/batches';
import type { Progress, Write } from '../core/methods/blocks';
import { Ring } from './ring';

export interface Staffing {
  script: string;
  /** A helper is started only for this much work, since it must first build the sampler. */
  worthMs: number;
  /** How long a helper may keep the others waiting, beyond what a batch takes. */
  patienceMs: number;
}

const USUAL: Staffing = { script: join(__dirname, 'helper.js'), worthMs: 250, patienceMs: 5000 };
const SLOTS_EACH = 4;
/** The ring counts in 32 bits. */
const MOST_BATCHES = 2 ** 30;

/** Writes batches from the first on, and returns how many. That is all of them, unless the ring was abandoned. */
function lead(
  ring: Ring,
  batches: Batches,
  write: Write,
  hire: (leftMs: number) => void,
  patienceMs: number,
  progress?: Progress,
) {
  const start = performance.now();
  let [written, writingMs, longestMs, lastMove] = [0, 0, 0, start];
  const report: Progress = () => progress?.(written / batches.count);
  const timedWrite: Write = (bytes) => {
    const before = performance.now();
    write(bytes);
    writingMs += performance.now() - before;
  };
  while (written < batches.count && !ring.isAbandoned) {
    report(0);
    const ready = ring.peek(written);
    const index = ready ? undefined : ring.claim(batches.count);
    const before = performance.now();
    if (ready) timedWrite(ready);
    else if (index !== undefined) ring.make(batches, index, index === written ? progress : report);
    else {
      if (!ring.peek(written, 50) && before - lastMove > patienceMs + 10 * longestMs) ring.abandon();
      continue;
    }
    lastMove = performance.now();
    if (!ready) longestMs = Math.max(longestMs, lastMove - before);
    else {
      ring.release(written++);
      // Where the reader is the limit, more threads would only take memory.
      const elapsed = lastMove - start;
      if (writingMs < elapsed / 2) hire((elapsed * (batches.count - written)) / written);
    }
  }
  return written;
}

export function crewOf(mostThreads = Infinity, { script, worthMs, patienceMs } = USUAL): Crew {
  const threads = Math.min(mostThreads, availableParallelism());
  return (batches, write, progress) => {
    let written = 0;
    if (threads > 1 && batches.count > 2 && batches.count < MOST_BATCHES) {
      const ring = Ring.of(SLOTS_EACH * threads);
      const helpers: Worker[] = [];
      const hire = (leftMs: number): void => {
        if (helpers.length + 1 >= threads || leftMs < worthMs * (helpers.length + 1)) return;
        const helper = new Worker(script, { workerData: { order: batches.order, memory: ring.memory } });
        helpers.push(helper.on('error', () => ring.abandon()));
      };
      try {
        written = lead(ring, batches, write, hire, patienceMs, progress);
      } finally {
        ring.abandon();
        for (const helper of helpers) void helper.terminate();
      }
    }
    for (; written < batches.count; written++) batches.make(written, write, progress);
  };
}
