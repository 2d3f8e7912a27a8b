// A long run, cut into batches of blocks. A batch's bytes depend on its index alone, so any thread can make it.
import type { Progress, Write } from '../base/callbacks';
import { BLOCK } from '../kernel/layout';

export interface Batches {
  /** Plain data, from which another thread can make the same batches. */
  job: object;
  count: number;
  make(index: number, write: Write, progress?: Progress): void;
}

/** What one batch should fit into. A run whose batches do not is made by one thread. */
export const BATCH_BYTES = 1 << 20;

export function batchesOf(
  job: { draws: number },
  blocksEach: number,
  make: (blocks: [number, number], write: Write, progress?: Progress) => void,
): Batches {
  return {
    job,
    count: Math.ceil(job.draws / BLOCK / blocksEach),
    make: (index, write, progress) => make([index * blocksEach, (index + 1) * blocksEach], write, progress),
  };
}

/** Writes all the batches, in order. */
export type Scheduler = (batches: Batches, write: Write, progress?: Progress) => void;

export const serially: Scheduler = ({ count, make }, write, progress) => {
  for (let index = 0; index < count; index++) make(index, write, progress);
};
