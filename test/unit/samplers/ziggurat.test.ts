import { describe, expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { WORDS } from '../../../src/core/kernel/layout';
import { loops } from '../../../src/core/kernel/loops';
import { reseed, SPARE_SOURCE } from '../../../src/core/kernel/random';
import { drawBlocks } from '../../../src/core/kernel/sampler';
import { exportCode } from '../../../src/core/reports/exportCode';
import { run } from '../../../src/core/reports/run';
import { table as tableReport } from '../../../src/core/reports/table';
import { layersIn, Passes } from '../../../src/core/samplers/ziggurat/pass';
import { ZigguratSampler } from '../../../src/core/samplers/ziggurat/sampler';
import { buildTable } from '../../../src/core/samplers/ziggurat/table';
import { expectCdf, expectFit, expectNear } from '../../support/assertions';
import { drawsOf, lawOf, scripted } from '../../support/draws';

const EXPONENTIAL = 'x ~ density exp(-x) on [0, inf)';

describe('one pass through the ziggurat, under a scripted generator', () => {
  const passes = new Passes(buildTable(lawOf(EXPONENTIAL), 4));
  const [{ widths }] = passes.table.stacks;

  test('a point short of the layer above is accepted without a height', () => {
    expect(passes.run(2, 0.1, 0.5, scripted())).toBe('fast');
    expectNear(passes.x, 0.1 * widths[3]);
  });

  test('a point in the wedge is held against the curve', () => {
    expect(passes.run(1, 0.9, 0.01, scripted())).toBe('wedgeAccepted');
    expect(passes.run(1, 0.9, 0.99, scripted())).toBe('wedgeRejected');
  });

  test('the bottom row yields its rectangle, or the tail by inversion', () => {
    expect(passes.run(3, passes.table.baseRectangleProbability / 2, 0.5, scripted())).toBe('base');
    expectNear(passes.x, widths[3] / 2);
    expect(passes.run(3, 0.999, 0.5, scripted(0.01, 0.25))).toBe('tail');
    expectNear(passes.x, widths[3] + Math.log(4 * 32));
  });

  test('a strip of the tail tries again until its point is under the curve', () => {
    // Strip 16 of 32 runs from the tail's point with 17/32 of its mass beyond it to the one with 16/32.
    const source = scripted(0.51, 0.01, 0.999, 0.5, 0.5);
    passes.run(3, 0.999, 0.5, source);
    expect(source.left).toEqual([]);
    expectNear(passes.x, widths[3] + (Math.log(32 / 17) + Math.LN2) / 2);
  });

  test('the tail has no end', () => {
    passes.run(3, 0.999, 0.5, scripted(0.01, ...new Array(10).fill(1e-9), 0.5));
    expectNear(passes.x, widths[3] + 206 * Math.LN2);
  });

  test('the cap of a pole tries again until its point is above the layers', () => {
    const atPole = new Passes(buildTable(lawOf('x ~ density 1/sqrt(x) on (0, 1)'), 8));
    const source = scripted(0.99, 0.5, 0.01, 0.01, 0.01, 0.32, 0.5);
    expect(atPole.run(7, 0.99999, 0.5, source)).toBe('tail');
    expect(source.left).toEqual([]);
    expectNear(atPole.x, 1e-4 * atPole.table.stacks[0].widths[0]);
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

test.each([
  ['x ~ density exp(-x^2/2)', 8],
  ['x ~ density floor(3*x)^2/sqrt(2 - x) + exp(-(9*x - 4)^2) on [0, 2]', 100],
  [EXPONENTIAL, 4096],
])("the kernel's shortcuts change no draw of %s with %i layers", (text, layers) => {
  const table = buildTable(lawOf(text), layers);
  const [sampler, passes, size] = [new ZigguratSampler(table), new Passes(table), 2 ** Math.ceil(Math.log2(layers))];
  for (let block = 0, turn = 0; block < 10; block++) {
    const draws = drawBlocks(sampler, keyOf(1, block), 4096).slice();
    reseed(keyOf(1, block));
    loops().words(4096);
    new BigUint64Array(loops().memory.buffer, WORDS, 4096).forEach((word, i) => {
      const [row, u] = [Number(word >> 52n) % size, Number(word % 2n ** 52n) / 2 ** 52];
      const height = u < passes.layers[row]?.threshold ? NaN : SPARE_SOURCE.uniform();
      const outcome = row < layers && passes.run(row, u, height, { uniform: () => (turn = (turn + 0.6180339887) % 1) });
      if (outcome && outcome !== 'tail') expect(draws[i] === passes.x, outcome).toBe(outcome !== 'wedgeRejected');
    });
  }
});

describe.each([
  'x ~ density exp(1e12*cos(x/1e6)) on [-9, 9]',
  'x ~ logdensity 1e12 - x^2/2',
  'x ~ logdensity 3e9 - x^2/2',
])('the normal law as "%s"', (text) => {
  const law = lawOf(text);
  const cdf = [
    [-2, 0.022750131948179195],
    [-1, 0.15865525393145707],
    [-0.25, 0.4012936743170763],
    [0.5, 0.6914624612740131],
    [1.5, 0.9331927987311419],
  ];

  test('has a warning that does not understate', () =>
    expectCdf(law, cdf, Number(/off by up to (\S+)$/.exec(law.warnings[0])[1])));

  test('has layers of equal area, and is drawn rightly', () => {
    const table = buildTable(law, 4096);
    for (const { width, top, bottom } of layersIn(table))
      expectNear(Math.abs(width) * (top - bottom), table.area, 1e-8);
    expectFit(drawsOf(new ZigguratSampler(table), 4e6), cdf);
  });
});

test.each([
  ['exp(2*x^2 - x^4)', 4, 8],
  ['exp(-x^2/2)', 2, 3],
])('%s, asked for %i layers, gets the %i that it needs and says so', (formula, asked, least) => {
  const text = `x ~ density ${formula}`;
  const said = [expect.stringMatching(new RegExp(`^${asked} layers are too few .* has ${least}$`))];
  expect(tableReport({ text, layers: asked })).toMatchObject({ layers: least, warnings: said });
  expect(run({ text, layers: asked, draws: 1000, seed: 1 })).toMatchObject({ layers: least, warnings: said });
  expect(exportCode({ text, layers: asked, language: 'c' }).warnings).toEqual(said);
  const enough = tableReport({ text, layers: least });
  expect([enough.warnings, enough.pieces.filter(({ x }) => x.length === 0)]).toEqual([[], []]);
});
