import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convergenceOf } from '../../../src/core/statistics/convergence';
import { KeptStates } from '../../../src/core/statistics/keptStates';
import CASES from '../../fixtures/convergence.json';
import { expectNear } from '../../support/assertions';
import { generated } from '../../support/models';

function autoregressions({ length, memory, shift = 0, scale = 0, grid = 0 }) {
  let word = 1;
  return [1, 2, 3, 4].map((chain) => {
    let state = 0;
    return new Float64Array(length).map(() => {
      word = (48271 * word) % 2147483647;
      state = memory * state + (word / 2147483647 - 0.5);
      const value = state * (1 + scale * chain) + shift * chain;
      return grid > 0 ? Math.floor(value / grid) : value ** 3;
    });
  });
}

test.each(CASES)("R's posterior agrees on %j", ({ rHat, bulk, basic, ...series }) => {
  const found = convergenceOf(autoregressions(series));
  const states = 8 * (series.length >> 1);
  // The two middle values are equally far from the median, so their last bits decide whether they tie.
  expectNear(found.rHat, rHat, 1e-6);
  expectNear(states / found.bulkTime, bulk, 1e-8);
  expectNear(states / found.time, basic, 1e-8);
});

test('the figures from ranks are the same for any rising function of the states, also where they differ only in their last bits', () =>
  fc.assert(
    fc.property(fc.constantFrom(1, -1, 1e300, -1e-300), fc.integer({ min: 12, max: 3000 }), (centre, length) => {
      const chains = autoregressions({ length, memory: 0.8, grid: 0.01 });
      const crowded = chains.map((chain) => chain.map((k) => centre + Math.abs(centre) * 2 ** -50 * k));
      expectNear(convergenceOf(crowded).bulkTime, convergenceOf(chains).bulkTime, 1e-12);
    }),
    generated(20),
  ));

test('chains that are too short, or all alike, have no figures', () => {
  expect(convergenceOf(autoregressions({ length: 5, memory: 0 }))).toBeUndefined();
  expect(convergenceOf([1, 2, 3, 4].map(() => new Float64Array(100).fill(2)))).toBeUndefined();
});

test.each([0.5, 0.99])('a run that is too long to keep has about the same time, with a memory of %d', (memory) => {
  const chains = autoregressions({ length: 300_000, memory });
  const kept = new KeptStates(4, 300_000, 30_000);
  chains.forEach((chain, i) =>
    [0, 777, 100_000].forEach((from, j, all) => kept.add(i, chain.subarray(from, all[j + 1]))),
  );
  expect(kept.spaced[2]).toEqual(chains[2].filter((_, i) => i % 10 === 0));
  expectNear(kept.convergence().bulkTime, (1 + memory) / (1 - memory), 0.1);
});
