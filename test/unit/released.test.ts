// What users stored with a release opens, whole, in every later one.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lab } from '../../src/core/reports/lab';
import { createSampler } from '../../src/library';
import { restoreState } from '../../src/protocol';
import state from '../fixtures/released/saved-state-1.json';
import { expectFit, expectNear } from '../support/assertions';

const MODEL = readFileSync('test/fixtures/released/version-1.sampler', 'utf8');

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
])('in a model of version 1, %s keeps its law', (variable, x, p) => {
  const sampler = createSampler(MODEL, { variable, seed: 1 });
  expectNear(sampler.law.cdf(x), p);
  expectFit(sampler.fill(new Float64Array(4000)), [[x, p]]);
});

test('a panel state of version 1 is restored whole, and its controls apply', () => {
  const restored = restoreState(state);
  expect(restored).toMatchObject(state);
  const text = 'param a = 2 in [1, 4]; x ~ Exponential(rate = a); y = x^2';
  const { run, params } = lab({ text, controls: restored.controls });
  expect(run).toMatchObject({ variable: 'x', draws: 10_000, seed: 7, method: 'ziggurat', layers: 8 });
  expect([params[0].value, run.histogram.bins.length, run.histogram.frame.logY]).toEqual([3, 24, true]);
});
