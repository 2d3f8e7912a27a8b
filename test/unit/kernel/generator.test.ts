import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { Kernel } from '../../../src/core/kernel/kernel';
import { MAIN_STATE, WORDS } from '../../../src/core/kernel/layout';
import generator from '../../fixtures/generator.json';
import { expectCounts } from '../../support/assertions';

test("each of the kernel's four lanes is NumPy's SFC64", () => {
  const kernel = new Kernel().reseed(keyOf(0));
  const state = new BigUint64Array(kernel.loops.memory.buffer, MAIN_STATE, 14).fill(1n);
  generator.forEach((lane, i) =>
    lane.state.forEach((word, j) => (state[6 * (i >> 1) + (i & 1) + 2 * j] = BigInt(word))),
  );
  kernel.uniforms(4000);
  const words = new BigUint64Array(kernel.loops.memory.buffer, WORDS, 4000);
  generator.forEach((lane, i) => expect([0, 1, 2, 999].map((step) => String(words[4 * step + i]))).toEqual(lane.words));
});

test('the first uniforms of neighbouring keys are independent', () => {
  const kernel = new Kernel();
  for (const part of ['seed', 'block', 'stream', 'round']) {
    const counts = new Array(64).fill(0);
    const first = (i) => Math.floor(8 * kernel.reseed({ ...keyOf(0), [part]: i }).uniforms(1)[0]);
    for (let i = 0; i < 40_000; i += 2) counts[8 * first(i) + first(i + 1)]++;
    expectCounts(
      counts,
      counts.map(() => 1 / 64),
    );
  }
});
