import { describe as group, expect, test } from 'vitest';
import { Program } from '../../../../src/core/sampling/program';
import { describe } from '../../../../src/core/reports/describe';
import { run } from '../../../../src/core/reports/run';
import { Plan } from '../../../../src/core/sampling/plan';
import { TEXTBOOK } from '../../../fixtures/textbook';
import { expectNear, expectWithin } from '../../../support/assertions';

group.each(Object.entries(TEXTBOOK))('%s', (_, exercises) => {
  test.each(exercises)('%s', (text, places, cdf, mean, variance) => {
    const plan = new Plan(Program.of({ text }));
    if (mean === undefined) return places.forEach((x) => expectWithin(plan.law().cdf(x), cdf(x), 1e-9));
    const found = describe({ text, cdf: places }, plan);
    places.forEach((x, i) => expectWithin(found.cdf[i], cdf(x), 1e-9));
    for (const [name, wanted] of Object.entries({ mean, variance }))
      if (wanted === null) expect(found[name]).toBe(null);
      else if (wanted !== undefined)
        expect(Math.abs(found[name] - wanted)).toBeLessThan(1e-6 * (Math.abs(wanted) || 1));
    // A sound sampler fails this once in a million seeds.
    if (plan.law().cost === 'lookup' && !(found.conditionProbability < 1e-3))
      expect(run({ text, draws: 20_000, seed: 1 }, undefined, plan).chiSquare.p).toBeGreaterThan(1e-6);
  });
});

test.each([
  ['x ~ Uniform(); y ~ Uniform(); given x + y < 1', 0.5],
  ['p ~ Uniform(); k ~ Binomial(10, p); given k == 7; bias = p', 1 / 11],
  ['d[2] ~ DiscreteUniform(1, 6); given sum(d) > 9; m = min(d)', 1 / 6],
  ['x ~ Uniform(); given x < 0.1; y ~ Normal()', 0.1],
])('the condition of "%s" has its probability', (text, chance) =>
  expectNear(describe({ text }).conditionProbability, chance, 1e-9),
);

test.each([
  ['u[4] ~ Uniform(); m = median(u)', [0, 1]],
  ['y ~ Uniform(1, 2); x ~ density x on [0, y]', [0, 2]],
  ['n ~ Poisson(3); c[n] ~ Uniform(); t = sum(c)', [0, Infinity]],
  ['n ~ Poisson(8); k ~ Binomial(n, 0.25)', undefined],
])('the support of "%s" is right, or not given', (text, support) =>
  expect(describe({ text }).support).toEqual(support),
);
