import type { Key } from '../kernel/kernel';
import { BLOCK } from '../kernel/layout';

/** Told the share of the work that is done. It may throw, to cancel. */
export type Progress = (share: number) => void;

export const keyOf = (seed: number, block = 0, stream = 0): Key => ({ seed, block, stream, round: 0 });

/** Calls `work` for each block of a run of `draws`. */
export function eachBlock(
  seed: number,
  draws: number,
  work: (key: Key, count: number) => void,
  progress?: Progress,
): void {
  for (let block = 0; block * BLOCK < draws; block++) {
    progress?.((block * BLOCK) / draws);
    work(keyOf(seed, block), Math.min(BLOCK, draws - block * BLOCK));
  }
}
