// Single laws at their edges: the ends of a CDF, gaps, tiny shapes and bounded families.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { call } from '../../../src/core/functions/tree';
import { expectCdf, expectNear } from '../../support/assertions';
import { lawOf } from '../../support/draws';

test('the largest of some dice, by its CDF, has no side under 1', () => {
  const holds = (sides, dice) => {
    const atoms = lawOf(`x ~ cdf (floor(x)/${sides})^${dice} on [0, ${sides}]`).atoms();
    expect(atoms.map(({ at }) => at)).toEqual(Array.from({ length: sides }, (_, i) => i + 1));
    for (const { at, mass } of atoms) expectNear(mass, (at / sides) ** dice - ((at - 1) / sides) ** dice);
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 12 }), fc.integer({ min: 1, max: 4 }), holds), {
    seed: 1,
    numRuns: 15,
  });
});

test.each([
  ['x ~ cdf 1 - 0.7*exp(-x) on [0, inf)', /starts from 0.3 at x = 0/],
  ['x ~ cdf x/2 on [0, 1]', /ends at 0.5/],
])('%s says that it is scaled', (model, warning) =>
  expect(lawOf(model).warnings).toEqual([expect.stringMatching(warning)]),
);

test('the quantile at a gap is its near side', () => {
  const holds = (percent) => {
    const law = lawOf(`x ~ ${percent / 100}*Uniform(0, 2) + ${(100 - percent) / 100}*Uniform(5, 6)`);
    expectNear(law.quantile(percent / 100), 2);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 99 }), holds), { seed: 1, numRuns: 20 });
});

test.each([5e-4, 1e-5])('Beta(1, %d) has nearly all of its mass at the pole', (b) => {
  const law = lawOf(`x ~ Beta(1, ${b})`);
  expectCdf(
    law,
    [0.5, 0.999].map((x) => [x, 1 - (1 - x) ** b]),
  );
});

test.each([0.7, 1, -0.5])('Zipf(%d) is a law up to a last value', (s) => {
  const weights = Array.from({ length: 50 }, (_, i) => (i + 1) ** -s);
  const upTo = (k) => weights.slice(0, k).reduce((a, b) => a + b);
  expectCdf(
    lawOf(`k ~ Zipf(${s}) on [1, 50]`),
    [1, 7, 49].map((k) => [k, upTo(k) / upTo(50)]),
  );
  expect(() => lawOf(`k ~ Zipf(${s})`)).toThrow(/over 1/);
});

test('a moment is called absent only if its integral diverges', () => {
  const sine = (x) => call('sin', x);
  expectNear(lawOf('x ~ Exponential(rate = 1)').expect(sine), 0.5, 1e-7);
  expect(lawOf('x ~ Cauchy(0, 1)').expect(sine)).not.toBeNull();
  expect(lawOf('x ~ Cauchy(0, 1)').expect((x) => x)).toBeNull();
});

test('a histogram names its falls as well as its rises', () =>
  expect(lawOf('x ~ histogram [5, 1, 4, 0.5, 3] edges [0, 1, 2, 4, 5, 6]').shape().jumps).toEqual([1, 2, 4, 5]));
