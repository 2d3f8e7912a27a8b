// Every method keeps its law. Each test fails a sound chain about once in a million runs or less.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { withColumns } from '../../../src/core/kernel/memory';
import { drawBlocks } from '../../../src/core/kernel/sampler';
import { createSampler } from '../../../src/library';
import JOINT from '../../fixtures/joint-chains.json';
import SHAPES from '../../fixtures/shapes.json';
import { expectFit, expectNear, expectWithin } from '../../support/assertions';
import { expectMean, expectStatesFit, configurationOf, statesOf } from '../../support/chains';
import { drawsOf, planOf } from '../../support/draws';
import { generated } from '../../support/models';

const isDiscrete = (model) => /pmf|weights/.test(model);

describe.each(JOINT)('$model', ({ model, families, cdf }) => {
  test.each(['gibbs', 'slice', 'metropolis', ...(isDiscrete(model) ? [] : ['hamiltonian'])])('by %s', (method) => {
    const text = `${model} using ${method}`;
    expectStatesFit(statesOf(text, method === 'metropolis' ? 600_000 : 100_000), cdf, 0.015);
    if (method === 'gibbs')
      expect(configurationOf(text).moves.conditionals.map(({ family = '' }) => family)).toEqual(families);
  });
});

/** Chains that start from exact draws end in exact, independent draws, however badly they mix. */
function endsOf(model, clause, count) {
  const { mover, settings } = configurationOf(`${model} using ${clause}`);
  const starts = drawsOf(planOf(model).quickest().sampler, count);
  mover.seed(keyOf(2));
  const ends = withColumns(1, (columns) =>
    starts.map((x) => {
      const state = Float64Array.of(x);
      mover.move(state, settings, 5, columns);
      return state[0];
    }),
  );
  expect(ends.filter((x, i) => x !== starts[i]).length).toBeGreaterThan(count / 10);
  return ends;
}

describe.each(SHAPES)('exact draws stay exact on $name', ({ model, cdf }) => {
  test.each(['metropolis', 'slice', 'hamiltonian'])('by %s', (method) => expectFit(endsOf(model, method, 10_000), cdf));
});

test('generated pmfs are kept by every method for whole numbers', () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 12 }),
      fc.integer({ min: -50, max: 50 }),
      fc.constantFrom('metropolis step 1', 'metropolis step 3', 'slice', 'slice step 0.7', 'metropolis from'),
      (weights, first, clause) => {
        const places = weights.map((_, i) => first + i);
        const total = weights.reduce((a, b) => a + b);
        const cdf = places.map((at, i) => [at, weights.slice(0, i + 1).reduce((a, b) => a + b) / total]).slice(0, -1);
        const proposal = clause.endsWith('from') ? ` weights [${weights.toReversed()}] at [${places}]` : '';
        expectFit(endsOf(`k ~ weights [${weights}] at [${places}]`, clause + proposal, 4000), cdf);
      },
    ),
    generated(25),
  ));

test('slices of an exponential halve the correlation, and Gibbs on a ridge multiplies it by r²', () => {
  expectMean(
    statesOf('x ~ Exponential(rate = 1) using slice', 300_000),
    (x, before) => (x - 1) * (before - 1),
    0.5,
    0.01,
  );
  const ridge = statesOf('x, y ~ MultivariateNormal([0, 0], [[1, 0.9], [0.9, 1]]) using gibbs', 300_000);
  expectMean(ridge, (x, before) => (x - before) ** 2 / 2, 1 - 0.81, 0.002);
});

test('three leaps of 1 take a normal exactly half way round', () => {
  const states = statesOf('x ~ Normal(0, 1) using hamiltonian step 1 leaps 3 start 0.7', 100);
  states.forEach((x, i) => expectWithin(x, i % 2 ? 0.7 : -0.7, 1e-9));
});

test('each of several variables is proposed from the same law', () =>
  expectStatesFit(statesOf(`${JOINT[0].model} using metropolis from StudentT(3)`, 200_000), JOINT[0].cdf));

test('a conditional law with too many parents for cells is analysed for each draw', () => {
  const text =
    'a, b, c, d ~ logdensity -a^2/2 - b^2/2 - c^2/2 - d^2/2 - log1p((a*d)^2) - log1p((b*d)^2) - log1p((c*d)^2) using gibbs';
  const sampler = createSampler(text, { seed: 1 });
  expect(sampler.warnings[0]).toMatch(/conditional law of d is analysed anew/);
  expect(configurationOf(text).work).toBeGreaterThan(1000);
});

test('Gibbs is refused where its sweeps would take minutes', () =>
  expect(() => createSampler('a, p ~ density exp(-a)*dbeta(p, a, a) on (0, inf), (0, 1) using gibbs')).toThrow(
    /conditional law of a is analysed anew .* try "using slice"/,
  ));

test('a conditional draw that rounds to a pole is kept', () => {
  const text = 'p, q ~ density (p*(1 - p)*q*(1 - q))^(-0.95) on [0, 1], [0, 1] using gibbs';
  expectStatesFit(statesOf(text, 100_000), [[0.5, 0.5]]);
});

test('Gibbs thins a Poisson count, with a table for each small count', () => {
  const text = 'n, k ~ pmf choose(n, k)*0.3^k*0.7^(n - k)*10^n/n!*(k <= n) on [0, inf), [0, inf) using gibbs';
  expectMean(statesOf(text, 50_000), (k) => k, 3, 0.02);
});

// The means are from sums over a grid, by NumPy.
test.each([
  ['k*(a + b*t) - 5*log(1 + exp(a + b*t)) for t, k in zip([-0.86, -0.3, -0.05, 0.73], [0, 1, 3, 5])', 11.6356],
  ['k*(a + b*t) - exp(a + b*t) for t, k in zip([1, 2, 3, 4, 5], [2, 3, 6, 7, 12])', 0.44178],
])('a regression is drawn though its marginal cannot be analysed: %s', (terms, mean) =>
  expectMean(
    Float64Array.from(
      { length: 100_000 },
      createSampler(`a, b ~ logdensity sum(${terms}) using slice`, { seed: 1 }).next,
    ),
    (b) => b,
    mean,
    0.1,
  ),
);

test('a density that underflows at the start is still climbed', () => {
  const states = statesOf('x ~ density exp(-(x - 1)^2) + x^2*exp(-(x + 1)^2) using metropolis step 1 start 2000', 1000);
  expect(Math.max(...states.map(Math.abs))).toBeLessThan(6);
});

test('a step that is left out is tuned to the scale of each variable, and is the same for every seed', () => {
  const { settings, isTuned } = configurationOf(
    'x, y ~ logdensity -(x/1e-4)^2/2 - ((y - 3e5)/1e3)^2/2 using metropolis',
  );
  expect(isTuned).toBe(true);
  expectNear(settings.steps[0], 1.7e-4, 0.3);
  expectNear(settings.steps[1], 1.7e3, 0.3);
});

describe('the states', () => {
  const text = 'x ~ Normal(0, 1) using metropolis step 0.5; z ~ Normal(x, 0.001); y = 2*z';

  test('are followed by the statements that use them', () => {
    const own = drawsOf(planOf(text, { variable: 'x' }).quickest().sampler, 10_000);
    statesOf(text, 10_000).forEach((y, i) => expectWithin(y, 2 * own[i], 0.02));
  });

  test('of a short run start a longer one, and run on across its blocks', () => {
    const long = statesOf('x ~ Normal(0, 1) using metropolis step 0.01', 20_000);
    expect(statesOf('x ~ Normal(0, 1) using metropolis step 0.01', 5000)).toEqual(long.subarray(0, 5000));
    expect(Math.max(...long.subarray(1).map((x, i) => Math.abs(x - long[i])))).toBeLessThan(0.06);
  });

  test('of a block do not depend on what was drawn before it', () => {
    const { sampler } = planOf(text).quickest();
    const wanted = statesOf(text, 3 * 4096).subarray(2 * 4096);
    drawBlocks(sampler, keyOf(9), 100);
    expect(drawBlocks(sampler, keyOf(1, 2), 4096).slice()).toEqual(wanted);
  });

  test('of two samplers do not disturb one another', () => {
    const [a, b] = [1, 2].map((seed) => createSampler(text, { seed }));
    const mixed = Float64Array.from({ length: 9000 }, () => (b.next(), a.next()));
    expect(mixed).toEqual(statesOf(text, 9000));
  });
});
