// What users stored with a release opens, whole, in every later one.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lab } from '../../src/core/reports/lab';
import { createSampler } from '../../src/library';
import { restoreState } from '../../src/protocol';
import state from '../fixtures/released/saved-state-1.json';
import { expectFit, expectNear } from '../support/assertions';

function expectLaw(version, variable, x, p) {
  const text = readFileSync(`test/fixtures/released/version-${version}.sampler`, 'utf8');
  const sampler = createSampler(text, { variable, seed: 1 });
  expectNear(sampler.law.cdf(x), p);
  expectFit(sampler.fill(new Float64Array(4000)), [[x, p]]);
}

test.each([
  ['a', 1, 1 - Math.exp(-2)],
  ['b', 0, 0.5],
  ['c', 1, 2 / Math.E],
  ['d', 1, 1 / (1 + Math.exp(-1) + Math.exp(-2))],
  ['f', 0, 0.6],
  ['g', 3, 0.6826894921370859],
  ['j', 0, 0.4],
  ['p', 0.5, 5 / 12],
  ['expect', 0.6, 0.3],
  ['y', 0, 2 / 3],
])('in a model of version 1, %s keeps its law', (...law) => expectLaw(1, ...law));

test.each([
  ['a', 0, 0.5],
  ['b', 2, 0.65],
  ['c', 0.5, 0.25],
  ['d', 0.5, 5 / 12],
  ['estimate', 0.5, 0.25],
  ['correlate', 0.5, 0.25],
  ['g', 10, 0.8],
  ['h', 1.5, 0.125],
  ['i', 2, 0.75],
  ['l', 1, 0.5],
  ['x', 1, 0.75],
  ['m', 0.25, 5 / 32],
  ['total', 1, 1 - 0.5 / Math.E],
  ['w', 1, 0.6826894921370859],
])('in a model of version 2, %s keeps its law', (...law) => expectLaw(2, ...law));

test('a panel state of version 1 is restored whole, and its controls apply', () => {
  const restored = restoreState(state);
  expect(restored).toMatchObject(state);
  const text = 'param a = 2 in [1, 4]; x ~ Exponential(rate = a); y = x^2';
  const { run, params } = lab({ text, controls: restored.controls });
  expect(run).toMatchObject({ variable: 'x', draws: 10_000, seed: 7, method: 'ziggurat', layers: 8 });
  expect([params[0].value, run.histogram.bins.length, run.histogram.frame.logY]).toEqual([3, 24, true]);
});
