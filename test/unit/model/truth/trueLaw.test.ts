import { describe, expect, test } from 'vitest';
import { momentsOf } from '../../../../src/core/laws/common/moments';
import { run } from '../../../../src/core/reports/run';
import models from '../../../fixtures/models.json';
import { expectCdf, expectFit, expectNear } from '../../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../../support/draws';

const closedForm = (name, model, points, cdf, tolerance) => ({
  name,
  model,
  cdf: points.map((x) => [x, cdf(x)]),
  tolerance,
});
const UNIT = [0.05, 0.3, 0.6, 0.9];

const OWN = [
  closedForm('the larger of two', 'a ~ Uniform(0, 1); b ~ Uniform(0, 1); r = max(a, b)', UNIT, (r) => r * r),
  closedForm('a drawn end', 'x ~ Uniform(0, 1); y ~ Uniform(0, x)', UNIT, (y) => y - y * Math.log(y)),
  closedForm('a drawn end of a formula', 'x ~ Uniform(0, 1); y ~ density y on [0, x]', UNIT, (y) => 2 * y - y * y),
  closedForm('a triangle', 'x, y ~ density (y < x) on [0, 1], [0, 1]', UNIT, (y) => 2 * y - y * y),
  closedForm(
    'a ratio of normals',
    'a ~ Normal(0, 1); b ~ Normal(0, 1); r = a/b',
    [-9, -1, 0.2, 4],
    (r) => 0.5 + Math.atan(r) / Math.PI,
  ),
  closedForm(
    'a pmf with a drawn mean',
    'r ~ Exponential(rate = 1); k ~ pmf r^k/k! on [0, inf)',
    [0, 1, 4],
    (k) => 1 - 0.5 ** (k + 1),
  ),
  closedForm('a uniform chance', 'p ~ Uniform(0, 1); k ~ Binomial(99, p)', [0, 20, 70], (k) => (k + 1) / 100),
  closedForm('drawn weights', 'p ~ Uniform(0, 1); k ~ weights [p, 1 - p, 1]', [0, 1], (k) => (k + 1) / 4),
  closedForm('a floor', 'x ~ Exponential(rate = 1); k = floor(x)', [0, 1, 5], (k) => 1 - Math.exp(-k - 1)),
  closedForm(
    'an atom in a mixture',
    'z ~ Bernoulli(0.3); t ~ Exponential(rate = 1); y = z*t',
    [0, 1, 3],
    (y) => 1 - 0.3 * Math.exp(-y),
  ),
  closedForm('alternate terms', 'k ~ pmf (1 + (-1)^k) * 0.5^k on [0, inf)', [0, 2, 4], (k) => 1 - 0.5 ** (k + 2)),
];

describe.each([...models, ...OWN])('$name', ({ model, cdf, atoms = [], samplesOnly, tolerance }) => {
  const plan = planOf(model);

  test('is drawn rightly by every method but the slowest', () => {
    for (const { name } of plan.methods())
      if (name !== 'bisection') expectFit(drawsOf(plan.build({ method: name }).sampler, 100_000), cdf);
  });

  test.skipIf(samplesOnly)('has the reference law', () => {
    expectCdf(plan.law(), cdf, tolerance);
    for (const { at, mass } of atoms) expectNear(plan.law().massAt(at), mass);
  });
});

test('moments of derived and endless laws', () => {
  expectNear(momentsOf(lawOf('u ~ Exponential(rate = 2); x ~ Normal(1, sqrt(u))')).variance, 0.5, 1e-3);
  expect(momentsOf(lawOf('v ~ InverseGamma(0.75, 1); x ~ Normal(0, sqrt(v))')).variance).toBeNull();
  expectNear(momentsOf(planOf('u ~ Uniform(0, 1); v ~ Uniform(0, 1); z = u + v').truth().law).variance, 1 / 6, 1e-3);
  expectNear(momentsOf(lawOf('n ~ Geometric(0.2); x ~ Gamma(n, rate = 1)')).variance, 25, 1e-3);
  expect(momentsOf(lawOf('x ~ Normal(0, 1); y = 1/x')).mean).toBeNull();
  expectNear(momentsOf(lawOf('k ~ pmf k^-3 on [1, inf)')).mean, Math.PI ** 2 / 6 / 1.2020569031595942, 1e-8);
  expect(momentsOf(lawOf('k ~ pmf k^-3 on [1, inf)')).variance).toBeNull();
});

test.each([
  'a ~ Normal(0, 1); b ~ Normal(0, 1); x = a/b',
  'a ~ Normal(0, 1); b ~ Normal(1, 1); x = a/b',
  'a ~ Normal(0, 1); b ~ Uniform(-3, 2); x = a/b',
  'a ~ Normal(0, 1); b ~ Uniform(-1, 4); x = a/b',
  'b ~ Normal(2, 1); x ~ Exponential(rate = abs(b))',
])('no mean or variance is made up for %s', (text) => {
  const { mean, variance } = momentsOf(planOf(text).truth().law);
  expect([mean ?? 'none', variance ?? 'none']).toEqual(['none', 'none']);
});

// From SciPy's quadrature, in a variable scaled to the window about b = 0. The last three are P(0 < ±b < 1/x).
test.each([
  ['a ~ Normal(0, 1); b ~ Normal(1, 1); x = a/b', 1e3, 1.930647052600821e-4],
  ['a ~ Normal(0, 1); b ~ Normal(1, 1); x = a/b', 1e5, 1.930647052601078e-6],
  ['b ~ Normal(2, 1); x ~ Exponential(rate = abs(b))', 1e3, 1 - 0.9998920177430284],
  ['b ~ Uniform(-1, 2); x ~ Normal(1/b, 1)', 1e5, 1e-5 / 3],
  ['b ~ Uniform(-1, 1); x ~ Normal(1/b, 1)', 1e5, 1e-5 / 2],
  ['b ~ Uniform(-1, 1); x ~ Normal(-1/b, 1)', 1e5, 1e-5 / 2],
])('the far tail of %s, past %d, is not lost', (text, x, tail) => {
  expect(Math.abs(lawOf(text).survival(x) - tail)).toBeLessThan(1e-10);
  expect(Math.abs(planOf(text).truth().law.survival(x) - tail)).toBeLessThan(3e-6);
});

test('a scale that peaks but stays finite keeps its moments', () => {
  const { law } = planOf('b ~ Uniform(-1, 1); x ~ Normal(0, variance = 1/(0.01 + b^2))').truth();
  expectNear(momentsOf(law).variance, 10 * Math.atan(10), 1e-3);
});

test("a transform's density sums its branches", () => {
  expectNear(lawOf('x ~ Uniform(0, 2*pi); y = sin(x)').pdf(0.6), 1 / (0.8 * Math.PI), 1e-7);
});

test('a law that is out of reach is said to be, and is still drawn', () => {
  const text = 'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = a*b + b*c + c*a';
  expect(() => lawOf(text)).toThrow('the true law of s is out of reach');
  expect(run({ text, draws: 1000, seed: 1 })).toMatchObject({
    verdict: 'untested',
    histogram: { hasLaw: false, draws: 1000 },
  });
});

test.each([
  ['k ~ pmf choose(k + 4, k) * 0.5^k on [0, inf)', 5, 638 / 1024],
  ['k ~ pmf exp(-0.5*k) * (0.5*k)^(k - 1) / k! on [1, inf)', 2, Math.exp(-0.5) + Math.exp(-1) / 2],
  ['k ~ pmf beta(k, 2) on [1, inf)', 9, 0.9],
  ['x ~ density beta(x, 2) on [1, inf)', 3, Math.log2(1.5)],
])('%s is right, though its large terms cancel far out', (text, x, p) => expectNear(lawOf(text).cdf(x), p, 1e-8));
