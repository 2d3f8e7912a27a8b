// A long run, cut into batches of blocks. A batch's bytes depend on its index alone, so any thread can make it.
import type { Progress, Write } from '../base/callbacks';
import { BLOCK } from '../kernel/layout';
import type { CountOrder } from './counting';
import type { SampleOrder } from './sample';

/** Plain data, from which another thread can make the same batches. */
export type Order = CountOrder | SampleOrder;

export interface Batches {
  order: Order;
  count: number;
  make(index: number, write: Write, progress?: Progress): void;
}

/** What one batch should fit into. A run whose batches do not is made by one thread. */
export const BATCH_BYTES = 1 << 20;

export function batchesOf(
  order: Order,
  blocksEach: number,
  make: (blocks: [number, number], write: Write, progress?: Progress) => void,
): Batches {
  return {
    order,
    count: Math.ceil(order.draws / BLOCK / blocksEach),
    make: (index, write, progress) => make([index * blocksEach, (index + 1) * blocksEach], write, progress),
  };
}

/** Writes all the batches, in order. */
export type Crew = (batches: Batches, write: Write, progress?: Progress) => void;

export const alone: Crew = ({ count, make }, write, progress) => {
  for (let index = 0; index < count; index++) make(index, write, progress);
};
