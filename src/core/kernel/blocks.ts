import type { Progress } from '../base/callbacks';
import { BLOCK } from './layout';
import type { Key } from './random';

export const randomSeed = (): number => 1 + Math.floor(Math.random() * 999_999_999);

export const keyOf = (seed: number, block = 0, stream = 0): Key => ({ seed, block, stream, round: 0 });

/** Calls `work` for the blocks of a run of `draws`, or for those from `first` to before `end`, `atOnce` at a time. */
export function eachBlock(
  seed: number,
  draws: number,
  work: (key: Key, count: number) => void,
  progress?: Progress,
  [first, end] = [0, Infinity],
  atOnce = 1,
): void {
  const last = Math.min(draws, end * BLOCK);
  for (let block = first; block * BLOCK < last; block += atOnce) {
    progress?.((block * BLOCK) / draws);
    work(keyOf(seed, block), Math.min(atOnce * BLOCK, last - block * BLOCK));
  }
}
