import { expect } from 'vitest';
import { Chain } from '../../src/core/chains/chain';
import { run } from '../../src/core/reports/run';
import { expectWithin } from './assertions';
import { drawsOf, planOf } from './draws';

export const statesOf = (text, count, seed = 1) => drawsOf(planOf(text).quickest().sampler, count, seed);
export const runOf = (text, draws = 100_000, seed = 1) => run({ text, draws, seed });

export function configurationOf(text) {
  const { program, focus } = planOf(text);
  return new Chain(program, focus, focus.method.name).configuration;
}

const BATCHES = 50;
/** Student's t with 49 degrees of freedom passes this once in ten million tests. */
const REACH = 6.3;

/** Holds the mean of a function of the states against its true value, by batch means. It demands that they tell it to `precision`. */
export function expectMean(states, valueAt, wanted, precision) {
  const size = Math.floor((states.length - 1) / BATCHES);
  const means = Array.from({ length: BATCHES }, (_, batch) => {
    let total = 0;
    for (let i = 1 + batch * size; i <= (batch + 1) * size; i++) total += valueAt(states[i], states[i - 1]);
    return total / size;
  });
  const mean = means.reduce((a, b) => a + b) / BATCHES;
  const error = Math.sqrt(means.reduce((total, each) => total + (each - mean) ** 2, 0) / (BATCHES - 1) / BATCHES);
  expect(error, 'the standard error').toBeLessThan(precision);
  expectWithin(mean, wanted, REACH * error + 1e-5);
}

export function expectStatesFit(states, cdf, precision = 0.01) {
  expect(cdf.length).toBeGreaterThan(0);
  for (const [at, p] of cdf) expectMean(states, (x) => Number(x <= at), p, precision);
}
