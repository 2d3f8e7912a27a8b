import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judgeClaims } from '../../src/core/experiments/claims';
import { run } from '../../src/core/experiments/run';
import { overColumns } from '../../src/core/formula/columns';
import { momentsOf } from '../../src/core/laws/law';
import { keyOf } from '../../src/core/methods/blocks';
import { aliasTable } from '../../src/core/methods/discrete/alias';
import families from '../fixtures/families.json';
import models from '../fixtures/models.json';
import { expectCdf, expectCounts, expectFit, expectNear } from '../support/assertions';
import { drawsOf, lawOf, planOf } from '../support/draws';
import { anyFormula, evaluatorOf } from '../support/formulas';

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

describe.each(families.filter(({ model }) => !model.includes(' on ')))(
  '$name with a drawn parameter',
  ({ model, cdf }) => {
    // The parameter is drawn, but always has the value of the reference.
    const plan = planOf(`zero ~ weights [1]\n${model.replace(/\)$/, ' + zero)')}`);
    test('is drawn rightly', () => expectFit(drawsOf(plan.build({}).sampler, 100_000), cdf));
    test('has the reference CDF', () => expectCdf(plan.law(), cdf));
  },
);

test('an alias table gives each weight back', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -60, max: 0 }), { minLength: 1, maxLength: 50 }), (exponents) => {
      const total = exponents.reduce((sum, k) => sum + 1.5 ** k, 0);
      const weights = exponents.map((k) => 1.5 ** k / total);
      const { thresholds, aliases } = aliasTable(weights);
      const given = [...thresholds];
      aliases.forEach((alias, i) => (given[alias] += 1 - thresholds[i]));
      given.forEach((height, i) => expect(height / weights.length).toBeCloseTo(weights[i], 13));
    }),
    { seed: 1 },
  );
});

test('columns agree with single values', () => {
  const xs = Float64Array.from([-800, -2.5, -1e-200, 0, 0.3, 1, 7, 900]);
  fc.assert(
    fc.property(anyFormula, (text) => {
      const f = evaluatorOf(text);
      const column = overColumns(f.expression, ['x'], xs.length)([xs], xs.length);
      xs.forEach((x, i) => {
        if (Number.isFinite(f.at(x).value()) && f.unreliability() < 1e-10) expectNear(column[i], f.value(), 1e-7);
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each(['flattening', 'conditional'])('%s draws a table of rank three, and never a zero', (method) => {
  const weights = [1, 0, 2, 3, 0, 0, 4, 5, 0, 6, 7, 0];
  const plan = planOf('i, j, k ~ weights [[[1, 0], [2, 3], [0, 0]], [[4, 5], [0, 6], [7, 0]]]; c = 6i + 2j + k');
  const counts = weights.map(() => 0);
  for (const c of drawsOf(plan.build({ method }).sampler, 50_000)) counts[c]++;
  expect(counts.map((count) => count > 0)).toEqual(weights.map((weight) => weight > 0));
  expectCounts(
    counts,
    weights.map((weight) => weight / 28),
  );
});

test('a variable has the same values alone as with the others, and a vector has independent components', () => {
  const plan = planOf('s ~ Gamma(2, rate = 1); x[3] ~ Normal(0, s); y = 2*x; z ~ density exp(-s*z^4)', {
    variable: 'y',
  });
  const all = plan.drawing(plan.program.variables, {}, true).draw(keyOf(5), 100);
  expect(all.get('y')[0]).toEqual(drawsOf(plan.build({}).sampler, 100, 5));
  expect(all.get('y').map((column) => column[0])).toEqual(all.get('x').map((column) => 2 * column[0]));
  expect(new Set(all.get('x').map((column) => column[0])).size).toBe(3);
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
  const text = 'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = a + b + c';
  expect(() => lawOf(text)).toThrow('the true law of s is out of reach');
  expect(run({ text, draws: 1000, seed: 1 })).toMatchObject({
    verdict: 'untested',
    histogram: { hasLaw: false, draws: 1000 },
  });
});

test.each([
  ['x ~ Normal(0, 1); y = x^2; expect y ~ ChiSquared(1)', true, /is right/],
  ['x ~ Normal(0, 1); y = x^2; expect y ~ density exp(-y/2)/sqrt(8*pi*y) on (0, inf)', false, /lacks a factor of 2$/],
  ['x ~ Normal(0, 1); y = max(x, 0); expect y ~ density exp(-y^2/2)/sqrt(2*pi) on (0, inf)', true, /atoms hold 0.5$/],
  ['x ~ Normal(0, 1); y = max(x, 0); expect y ~ Normal(0, 1) on (0, inf)', false, /factor of 0.5$/],
  ['x ~ StudentT(200); expect x ~ Normal(0, 1)', false, /is wrong, most on/],
  ['x ~ Uniform(0, 1); expect x ~ density 1/x on (0, 1)', false, /is no law/],
  ['n ~ Poisson(4); k ~ Binomial(n, 0.5); expect k ~ pmf exp(-2)*2^k/k!', true, /sums to 1$/],
  [
    'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = a + b + c; expect s ~ Normal(0, variance = 3)',
    true,
    /fits the draws/,
  ],
  ['a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = a + b + c; expect s ~ Normal(0, 1.8)', false, /is wrong/],
])('the claim in "%s"', (text, holds, message) => {
  expect(judgeClaims(planOf(text).program, 1)).toMatchObject([{ holds, message: expect.stringMatching(message) }]);
});

test.each([
  ['s ~ Normal(0, 1); x ~ Normal(0, s)', /the sd of Normal must be positive and finite, but it is -\d/],
  ['a ~ Uniform(0, 2); x ~ Uniform(a, 1)', /interval is empty/],
  ['x ~ Normal(0, 1); y = log(x)', /y is undefined \(not a number\) when x = -\d/],
  ['a ~ Uniform(-1, 1); x ~ density a + x on [0, 2]', /when a = -[\d.e-]+, the density is negative/],
  ['a ~ Uniform(0.5, 2); x ~ density x^-a on [1, inf)', /when a = [\d.]+, the density is not integrable/],
  ['x, y ~ density exp(-x^2)', /not integrable/],
  ['k ~ pmf 1/k on [1, inf)', /diverges/],
  ['k ~ pmf k - 3 on [0, 9]', /negative at k = 0/],
  ['k ~ pmf 1 on (0, 1)', /no whole number/],
  ['k ~ weights [1, -2]', /not negative, but this is -2/],
  ['i, j ~ weights [[1, 2], [3]]', /every row/],
  ['k ~ Poisson(2) using ziggurat', /use alias or inversion/],
  ['x[10001] ~ Normal(0, 1)', /limit of 10,000/],
])('"%s" is refused', (text, message) => expect(() => drawsOf(planOf(text).build({}).sampler, 1000)).toThrow(message));

test.each([
  ['k ~ pmf choose(k + 4, k) * 0.5^k on [0, inf)', 5, 638 / 1024],
  ['k ~ pmf exp(-0.5*k) * (0.5*k)^(k - 1) / k! on [1, inf)', 2, Math.exp(-0.5) + Math.exp(-1) / 2],
  ['k ~ pmf beta(k, 2) on [1, inf)', 9, 0.9],
  ['x ~ density beta(x, 2) on [1, inf)', 3, Math.log2(1.5)],
])('%s is right, though its large terms cancel far out', (text, x, p) => expectNear(lawOf(text).cdf(x), p, 1e-8));
