// Theory against NumPy's transition matrices, and the kernel's moves against the same numbers. Each test of states fails a
// sound chain about once in a million runs or less.
import { expect, test } from 'vitest';
import { theoryOf } from '../../../src/core/chains/theory';
import { tune } from '../../../src/core/reports/tune';
import CASES from '../../fixtures/chains.json';
import { expectNear, expectWithin } from '../../support/assertions';
import { expectMean, configurationOf, statesOf } from '../../support/chains';
import { lawOf } from '../../support/draws';

test.each(CASES)('theory for $model', ({ model, acceptance, time, lagOne }) => {
  const theory = theoryOf(configurationOf(model));
  expectWithin(theory.acceptance(), acceptance, 3e-5);
  expectNear(theory.time(), time, 0.005);
  expectWithin(theory.correlations(0, 2)[1], lagOne, 0.005);
});

test.each(CASES.filter(({ time }) => time < 500))('the moves of $model', ({ model, acceptance, lagOne }) => {
  const states = statesOf(model, 500_000);
  expectMean(states, (x, before) => Number(x !== before), acceptance, 0.002);
  const law = lawOf(model);
  const mean = law.expect((x) => x);
  const variance = law.expect((x) => ({ kind: 'call', op: '*', args: [x, x] })) - mean ** 2;
  expectMean(states, (x, before) => (x - before) ** 2 / (2 * variance), 1 - lagOne, 0.005);
});

test('the acceptance rate on a normal is (2/π) atan(2/step), however small or large the step', () => {
  for (const step of [1e-4, 0.02, 1, 1e3]) {
    const theory = theoryOf(configurationOf(`x ~ Normal(5, 1) using metropolis step ${step}`));
    expectNear(theory.acceptance(), (2 / Math.PI) * Math.atan(2 / step), 3e-5);
  }
  // So small a step makes an Ornstein-Uhlenbeck process.
  expectNear(theoryOf(configurationOf('x ~ Normal(5, 1) using metropolis step 1e-4')).time(), 4e8, 0.005);
});

test.each([
  'x ~ Cauchy(0, 1) using metropolis step 3',
  'x ~ StudentT(3) using metropolis step 3',
  'x ~ Normal(0, 1) using metropolis from Normal(0, 0.6)',
])('a time that is infinite is not given as a number: %s', (model) => {
  const theory = theoryOf(configurationOf(model));
  expect(theory.time()).toBeUndefined();
  expect(theory.acceptance()).toBeGreaterThan(0.3);
});

test('a walk that cannot cross a gap has an infinite time', () =>
  expect(theoryOf(configurationOf('k ~ weights [1, 0, 0, 2, 3] using metropolis step 1')).time()).toBe(Infinity));

test('Tune finds the best step, and a whole one on whole numbers', () => {
  const { value, trials, chain } = tune(
    { text: 'param s = 0.3 in [0.1, 10]; x ~ Normal(0, 1) using metropolis step s' },
    's',
  );
  expectWithin(value, 2.42, 0.1);
  expectWithin(trials, 4.39, 0.02);
  expectWithin(chain.acceptance, 0.44, 0.015);
  const text = 'param s = 1 in [1, 30]; k ~ Binomial(30, 0.4) using metropolis step s';
  const timeAt = (s) => theoryOf(configurationOf(text.replace('= 1', `= ${s}`))).time();
  const best = tune({ text }, 's').value;
  expect(timeAt(best)).toBeLessThan(Math.min(timeAt(best - 1), timeAt(best + 1)));
});
