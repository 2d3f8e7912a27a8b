import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { MAIN_STATE, WORDS } from '../../../src/core/kernel/layout';
import { loops } from '../../../src/core/kernel/loops';
import { fillUniforms, reseed, substream } from '../../../src/core/kernel/random';
import { drawBlocks } from '../../../src/core/kernel/sampler';
import generator from '../../fixtures/generator.json';
import { expectCounts } from '../../support/assertions';

test("each of the kernel's four lanes is NumPy's SFC64", () => {
  reseed(keyOf(0));
  const state = new BigUint64Array(loops().memory.buffer, MAIN_STATE, 14).fill(1n);
  generator.forEach((lane, i) =>
    lane.state.forEach((word, j) => (state[6 * (i >> 1) + (i & 1) + 2 * j] = BigInt(word))),
  );
  loops().words(4000);
  const words = new BigUint64Array(loops().memory.buffer, WORDS, 4000);
  generator.forEach((lane, i) => expect([0, 1, 2, 999].map((step) => String(words[4 * step + i]))).toEqual(lane.words));
});

test('the first uniforms of neighbouring keys are independent', () => {
  const keys = [
    ...['seed', 'block', 'stream', 'round'].map((part) => (i) => ({ ...keyOf(0), [part]: i })),
    (i) => substream(keyOf(0), i),
    (i) => substream(substream(keyOf(0), i), 0),
  ];
  for (const keyAt of keys) {
    const counts = new Array(64).fill(0);
    const first = (i) => Math.floor(8 * drawBlocks({ fill: fillUniforms }, keyAt(i), 1)[0]);
    for (let i = 0; i < 40_000; i += 2) counts[8 * first(i) + first(i + 1)]++;
    expectCounts(
      counts,
      counts.map(() => 1 / 64),
    );
  }
});

test('nested parts of the work all have keys of their own', () => {
  const levels = [[keyOf(0)]];
  for (let depth = 0; depth < 9; depth++)
    levels.push(levels[depth].flatMap((key) => [0, 1, 2, 3].map((i) => substream(key, i))));
  const rounds = levels.flat().map(({ round }) => round);
  expect(new Set(rounds).size).toBe(rounds.length);
  expect(rounds.every(Number.isSafeInteger)).toBe(true);
});
