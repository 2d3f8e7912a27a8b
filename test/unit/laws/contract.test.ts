// What every class of law must do.
import { describe, expect, test } from 'vitest';
import { reduce } from '../../../src/core/formula/reduce';
import { call, constant, variable } from '../../../src/core/functions/tree';
import { convexSupportOf } from '../../../src/core/laws/common/law';
import { AffineLaw } from '../../../src/core/laws/derived/affine';
import { interpolatedLaws } from '../../../src/core/laws/derived/interpolated';
import { LevelSetLaw } from '../../../src/core/laws/derived/levelSets';
import { piecewiseOf } from '../../../src/core/laws/derived/pieces';
import { expectFit, expectWithin } from '../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../support/draws';

const whole = (law) => law;
const quick = (law) => law.quick;
const source = (law) => law.source;
const NORMAL = 'x ~ Normal(0, 1)';
const capped = reduce(call('min', call('abs', variable('x')), constant(1.5)));

/** The class, a model that draws from the law, and the way to it from the model's own. */
describe.each([
  ['DensityLaw', 'x ~ Gamma(0.5, rate = 2)', whole],
  ['PiecewiseDensity', 'x ~ quantile -log(1 - p)', whole],
  ['BulkLaw', 'x ~ cdf exp(x)/(1 + 2*exp(x)/2)', whole],
  ['DiscreteLaw', 'k ~ Poisson(4)', whole],
  ['MixedLaw', 'x ~ 0.3*Binomial(3, 0.5) + 0.7*Normal(1, 1)', whole],
  ['FinishedLaw', `${NORMAL}; y = max(x, 0)`, whole],
  ['TransformLaw', `${NORMAL}; y = min((x - 1)^2, 3)`, quick],
  ['TabulatedLaw', `${NORMAL}; k ~ Poisson(1); y = k*x`, quick],
  ['LongLatticeLaw', 'p ~ Beta(3, 1); k ~ Geometric(p)', quick],
  ['ExtremeLaw', 'x[5] ~ Logistic(0, 1); y = order(x, 2)', source],
  ['FiniteMixture', 'k ~ Binomial(2, 0.5); y ~ Gamma(k + 1, rate = 1)', source],
  ['ContinuousMixture', 'a ~ Uniform(1, 3); y ~ Gamma(a, rate = 1)', source],
  ['RestrictedLaw', `${NORMAL}; given abs(x) > 1`, source],
  ['MarginalDensity', 'p ~ Uniform(0, 1); k ~ Binomial(5, p); given k == 4; y = p', (law) => law.source ?? law.quick],
  ['FamilyLaw', 'y ~ Beta(2, 3)', () => planOf('a ~ Poisson(1); y ~ Beta(a, 3)').program.variableOf('y').lawGiven([2])],
  [
    'AffineLaw',
    'x ~ Exponential(rate = 1); y = 1 - 2*x',
    () => new AffineLaw(lawOf('x ~ Exponential(rate = 1)'), -2, 1),
  ],
  [
    'InterpolatedLaw',
    'x ~ density 1 + 0.3*x on [0, 1]',
    () => interpolatedLaws(lawOf('a ~ Uniform(0, 1)'), (a) => lawOf(`x ~ density 1 + ${a}*x on [0, 1]`), [])(0.3),
  ],
  [
    'LevelSetLaw',
    `${NORMAL}; y = min(abs(x), 1.5)`,
    () => new LevelSetLaw(lawOf(NORMAL), piecewiseOf(capped, 'x', 'y'), new Map()),
  ],
])('%s', (name, text, pick) => {
  const make = () => pick(lawOf(text));
  const LEVELS = [1e-6, 0.01, 0.2, 0.45, 0.77, 0.99, 1 - 1e-6];
  const margin = (x) => 1e-9 * Math.max(Math.abs(x), 1e-9);

  test('is of that class', () => expect(make().constructor.name).toBe(name));

  test('has two tails that sum to 1, and a CDF that never falls', () => {
    const law = make();
    const places = LEVELS.map((p) => law.quantile(p));
    for (const x of places) expectWithin(law.cdf(x) + law.survival(x), 1, 1e-9);
    expect(places.map((x) => law.cdf(x))).toEqual(places.map((x) => law.cdf(x)).sort((a, b) => a - b));
    expect(places.every((x) => law.pdf(x) >= 0 && law.errorAt(x) >= 0 && law.errorAt(x) < 1e-7)).toBe(true);
  });

  test('has no mass outside its support, or at infinity', () => {
    const law = make();
    const [from, to] = convexSupportOf(law);
    for (const x of [-Infinity, from - 1]) expectWithin(law.cdf(x), 0, 1e-14);
    for (const x of [Infinity, to]) expectWithin(law.survival(x), 0, 1e-14);
  });

  test('has quantiles that invert its CDF, from either end', () => {
    const law = make();
    for (const p of LEVELS)
      for (const x of [law.quantile(p), law.upperQuantile(1 - p)]) {
        expect(law.cdf(x + margin(x))).toBeGreaterThan(p - 1e-9);
        expect(law.cdf(x - margin(x))).toBeLessThan(p + 1e-9);
      }
  });

  test('jumps by the mass of each atom', () => {
    const law = make();
    const jumps = law
      .atoms()
      .slice(0, 5)
      .map(({ at }) => expect.closeTo(law.cdf(at) - law.cdf(at - margin(at)), 7));
    expect(
      law
        .atoms()
        .slice(0, 5)
        .map(({ mass }) => mass),
    ).toEqual(jumps);
    expect(
      law
        .atoms()
        .slice(0, 5)
        .map(({ at }) => law.massAt(at)),
    ).toEqual(jumps);
  });

  test('fits its draws', () => {
    const law = make();
    const places = [...new Set(LEVELS.slice(1, -1).map((p) => law.quantile(p)))].map((x) => x + margin(x));
    expectFit(
      drawsOf(planOf(text).quickest().sampler, 50_000),
      places.map((x) => [x, law.cdf(x)]),
    );
  });
});
