import { expect, test } from 'vitest';
import { bench } from '../../../src/core/reports/bench';
import { estimates } from '../../../src/core/reports/estimates';
import { pair } from '../../../src/core/reports/pair';
import { sweep } from '../../../src/core/reports/sweep';
import { DEFAULT_CONTROLS } from '../../../src/protocol';
import { expectCounts, expectNear, expectWithin } from '../../support/assertions';

const request = (text, controls = {}) => ({ text, controls: { ...DEFAULT_CONTROLS, ...controls } });
/** Five standard errors: a false alarm in 1.7 million. */
const SIGMAS = 5;

test('averages come with their true values and standard errors', () => {
  const report = estimates(request('u ~ Uniform(0, 1)', { formula: '4*sqrt(1 - u^2)' }));
  [0.5, 1 / 12, Math.PI].forEach((wanted, i) => {
    const { value, error, truth } = report.estimates[i];
    expectNear(truth, wanted);
    expectWithin(value, wanted, SIGMAS * error);
  });
  expectNear(report.estimates[0].error, Math.sqrt(1 / 12e6), 0.01);
  expect(report.repeated.slope).toBeCloseTo(-1, 0);
  const [mean, error] = report.repeated.rows[0].biasedVariance;
  expectWithin(mean, 2 / 36, SIGMAS * error);
  expect(estimates(request('u ~ Uniform(0, 1)', { formula: 'v' })).formulaProblem).toMatch('unknown name "v"');
});

test('no interval is shown where a moment does not exist', () => {
  const cauchy = estimates(request('x ~ Cauchy(0, 1)'));
  expect([cauchy.estimates[0].truth, cauchy.estimates[0].error, cauchy.repeated]).toEqual([null, undefined, undefined]);
  expect(estimates(request('x ~ Pareto(1.5)')).estimates[0]).toMatchObject({
    truth: expect.closeTo(3),
    error: undefined,
  });
});

test.each([
  ['x ~ Pareto(1.5)', 'power', 2.5],
  ['x ~ Exponential(rate = 3)', 'exponential', 3],
])('the tail of %s is fitted', (text, kind, wanted) => {
  const [tail, ...others] = estimates(request(text)).tails;
  expect([tail.side, tail.kind, others]).toEqual(['right', kind, []]);
  expectWithin(tail.value, wanted, (SIGMAS * tail.margin) / 1.96);
});

test('a pair counts each cell of a table', () => {
  const { names, counts } = pair(request('i, j ~ weights [[1, 2], [3, 0]]'));
  expect(names).toEqual(['i', 'j']);
  expectCounts([counts[0], counts[2], counts[6], counts[8]], [1 / 6, 3 / 6, 2 / 6, 0]);
});

test('a sweep gives the law at each value, and says where there is none', () => {
  const { laws } = sweep(request('param r = 1 in [0, 4]; x ~ Exponential(rate = r)'));
  expect(laws[0].problem).toMatch('must be positive');
  for (const { value, outline } of laws.slice(1)) expectNear(outline.curve[0][1], value, 1e-6);
});

test.each([
  [
    'u ~ Uniform(0, 1); y = -log(1 - u); expect y ~ Exponential(rate = 1)',
    ['The model as written', 'Ziggurat of the claimed law'],
  ],
  ['i, j ~ weights [[1, 2], [3, 0]]', ['Marginal, then conditional', 'Flattening']],
])('the benchmark of "%s"', (text, labels) =>
  expect(bench({ text, seed: 1 }).rows.map(({ label }) => label)).toEqual(labels),
);
