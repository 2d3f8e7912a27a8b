import { expect } from 'vitest';
import { Estimator } from '../../src/core/reports/estimate/estimator';
import { Program } from '../../src/core/sampling/program';
import { expectWithin } from './assertions';

/** Of the model's first question. By default it has no true law, which could hide a wrong answer behind a warning. */
export const answerOf = (text, draws, options = {}) =>
  new Estimator(Program.of({ text }), { line: 0 }, { draws, seed: 1, truthWork: 0, ...options }).answer(draws);

/** Within 3.2 times the reach of the 95% interval, which is 6.6 of Student's t with 23 degrees of freedom: a false alarm in a million. */
export function expectHolds({ value, interval, warnings }, truth) {
  expect(warnings).toEqual([]);
  expectWithin(value, truth, 3.2 * Math.max(value - interval[0], interval[1] - value));
}
