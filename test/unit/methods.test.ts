import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Kernel } from '../../src/core/kernel/kernel';
import { MAIN_STATE, WORDS } from '../../src/core/kernel/layout';
import { bisect } from '../../src/core/methods/bisection';
import { keyOf } from '../../src/core/methods/blocks';
import { Passes } from '../../src/core/methods/ziggurat/pass';
import { ZigguratSampler } from '../../src/core/methods/ziggurat/sampler';
import { buildTable } from '../../src/core/methods/ziggurat/table';
import { Tally } from '../../src/core/statistics/tally';
import generator from '../fixtures/generator.json';
import { expectCounts, expectNear } from '../support/assertions';
import { drawsOf, lawOf, planOf, scripted } from '../support/draws';

const EXPONENTIAL = 'x ~ density exp(-x) on [0, inf)';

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

test.each([{ layers: 5 }, { layers: 4096 }, { method: 'inversion' }])(
  'with %o, a seed fixes the draws, however many',
  (choice) => {
    const draw = (count, seed) => drawsOf(planOf(EXPONENTIAL).build(choice).sampler, count, seed);
    expect(draw(10_000, 7).subarray(0, 4099)).toEqual(draw(4099, 7));
    expect(draw(5, 7)).not.toEqual(draw(5, 8));
  },
);

describe('one pass through the ziggurat, under a scripted generator', () => {
  const passes = new Passes(buildTable(lawOf(EXPONENTIAL), 4));
  const [{ widths }] = passes.table.stacks;

  test('a point short of the layer above is accepted without a height', () => {
    expect(passes.run(2, 0.1, scripted())).toBe('fast');
    expectNear(passes.x, 0.1 * widths[3]);
  });

  test('a point in the wedge is held against the curve', () => {
    expect(passes.run(1, 0.9, scripted(0.01))).toBe('wedgeAccepted');
    expect(passes.run(1, 0.9, scripted(0.99))).toBe('wedgeRejected');
  });

  test('the bottom row yields its rectangle, or the tail by inversion', () => {
    expect(passes.run(3, passes.table.baseRectangleProbability / 2, scripted())).toBe('base');
    expectNear(passes.x, widths[3] / 2);
    expect(passes.run(3, 0.999, scripted(0.25))).toBe('tail');
    expectNear(passes.x, widths[3] + Math.log(4));
  });

  test('the tail has no end', () => {
    passes.run(3, 0.999, scripted(...new Array(10).fill(1e-9), 0.5));
    expectNear(passes.x, widths[3] + 201 * Math.LN2);
  });

  test('the cap of a pole tries again until its point is above the layers', () => {
    const atPole = new Passes(buildTable(lawOf('x ~ density 1/sqrt(x) on (0, 1)'), 8));
    const source = scripted(0.9, 0.01, 0.1, 0.5);
    expect(atPole.run(7, 0.99999, source)).toBe('tail');
    expect(source.left).toEqual([]);
    expectNear(atPole.x, 0.01 * atPole.table.stacks[0].widths[0]);
  });
});

test.each([2, 3, 100, 2049, 4096])(
  'a decreasing density has %i rows of one area, with corners on the curve',
  (rows) => {
    const { stacks, area } = buildTable(lawOf(EXPONENTIAL), rows);
    const [{ widths, heights }] = stacks;
    expect(widths).toHaveLength(rows);
    widths.forEach((w, k) => {
      expectNear(heights[k], Math.exp(-w));
      expectNear(k + 1 < rows ? widths[k + 1] * (heights[k] - heights[k + 1]) : (w + 1) * heights[k], area);
    });
  },
);

test.each([1, 4097, 2.5])('%d layers are refused', (layers) => {
  expect(() => planOf(`${EXPONENTIAL} using ziggurat layers ${layers}`).build({})).toThrow(
    'from 2 to the limit of 4,096',
  );
});

test('bisection is right to 1e-12, at any scale', () => {
  for (const u of [1e-3, 0.3, 0.9, 1 - 2 ** -20]) {
    expectNear(bisect(lawOf('x ~ density exp(-x/1e-12) on [0, inf)'), u), -1e-12 * Math.log1p(-u), 1e-12);
    expectNear(bisect(lawOf('x ~ density x^-2 on [1, inf)'), u), 1 / (1 - u), 1e-12);
  }
});

test('the inverse is monotone, within 1e-10 in u of a closed form, and never in a gap', () => {
  const { sampler } = planOf('x ~ density max(0, abs(x) - 1) on [-2, 2] using inversion').build({});
  const cdf = (x) => (1 + Math.sign(x) * (Math.abs(x) - 1) ** 2) / 2;
  const nearTheGap = Array.from({ length: 2000 }, (_, i) => 0.5 + (i - 999.5) * 1e-11);
  const us = [...Array.from({ length: 2000 }, (_, i) => (i + 0.37) / 2000), ...nearTheGap, 1e-15, 1 - 1e-15].sort(
    (a, b) => a - b,
  );
  const xs = [...sampler.invert(us)];
  expect(xs).toEqual(xs.toSorted((a, b) => a - b));
  expect(xs.filter((x, i) => Math.abs(x) < 1 || Math.abs(cdf(x) - us[i]) > 1e-10)).toEqual([]);
});

test.each([
  ['x ~ density exp(-x^2/2)', 8],
  ['x ~ density floor(3*x)^2/sqrt(2 - x) + exp(-(9*x - 4)^2) on [0, 2]', 100],
  [EXPONENTIAL, 4096],
])("the kernel's shortcuts change no draw of %s with %i layers", (text, layers) => {
  const [table, kernel] = [buildTable(lawOf(text), layers), new Kernel()];
  const [sampler, passes, size] = [new ZigguratSampler(table), new Passes(table), 2 ** Math.ceil(Math.log2(layers))];
  for (let block = 0; block < 10; block++) {
    kernel.reseed(keyOf(1, block)).uniforms(4096);
    const plain = Float64Array.from(new BigUint64Array(kernel.loops.memory.buffer, WORDS, 4096), (word) => {
      const row = Number(word >> 52n) % size;
      let outcome = passes.run(row < layers ? row : passes.pickRow(kernel), Number(word % 2n ** 52n) / 2 ** 52, kernel);
      while (outcome === 'wedgeRejected') outcome = passes.run(passes.pickRow(kernel), kernel.uniform(), kernel);
      return passes.x;
    });
    expect(sampler.draw(keyOf(1, block), 4096)).toEqual(plain);
  }
});

test('a tally counts every value into its bin, whatever its axis', () => {
  const number = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -9, max: 9 }));
  const scale = fc.constantFrom({ kind: 'linear' }, { kind: 'log' }, { kind: 'asinh', centre: 2, width: 0.1 });
  const property = fc.property(fc.array(number), fc.array(number), scale, fc.nat(8), (cuts, values, chosen, to) => {
    const edges = [...new Set(cuts.filter(Number.isFinite).map((x) => x + 0))].sort((a, b) => a - b);
    const tally = new Tally(edges, { scale: chosen, from: 1, to: 1 + to });
    tally.add(Float64Array.from(values));
    const wanted = [...edges, Infinity].map(
      (_, bin) => values.filter((x) => edges.filter((edge) => edge < x).length === bin).length,
    );
    expect(tally.countsBetween(edges)).toEqual(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
