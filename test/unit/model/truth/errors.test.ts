// Every number comes with its error, and with the way that it was found. The right values are closed forms, or SciPy's.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatEarned } from '../../../../src/core/base/format';
import { FAMILIES } from '../../../../src/core/families';
import { momentsOf } from '../../../../src/core/laws/common/moments';
import { Conditionals } from '../../../../src/core/laws/derived/conditionals';
import { turnsOf } from '../../../../src/core/laws/derived/turns';
import { DiscreteLaw } from '../../../../src/core/laws/discrete/discreteLaw';
import { Inlining } from '../../../../src/core/model/truth/inlining';
import { Routes } from '../../../../src/core/model/truth/routes';
import { planRoute } from '../../../../src/core/model/truth/rules';
import { describe } from '../../../../src/core/reports/describe';
import { run } from '../../../../src/core/reports/run';
import { Program } from '../../../../src/core/sampling/program';
import { unlessRefused } from '../../../../src/core/base/diagnostics';
import { expectNear, expectWithin } from '../../../support/assertions';
import { drawsOf, lawOf, planOf } from '../../../support/draws';
import { anyModel, generated } from '../../../support/models';
import CORRECTED from '../../../fixtures/corrected.json';

const { exp, PI } = Math;

test.each(CORRECTED)('the CDF of "$model"', ({ model, cdf, tolerance }) => {
  const found = describe({ text: model, cdf: cdf.map(([x]) => x) });
  cdf.forEach(([, p], i) => expectWithin(found.cdf[i], p, tolerance));
});

test.each([
  ['a ~ Exponential(rate = 1); c = sin(a)', 0.5, 0.15],
  ['n ~ Poisson(3); c[n] ~ Uniform(1, 3); y = product(c)', exp(3), exp(10) - exp(6)],
  ['k ~ Bernoulli(1e-12); x ~ Normal(0, 1); y = x + k*1e9', 1e-3, 1_000_001],
  ['n ~ Poisson(60); c[n] ~ LogNormal(0, 2); total = sum(c)', 60 * exp(2), 60 * exp(8)],
  ['a ~ Uniform(1, 2); b ~ 0.4*Normal(a, 1) + 0.6*Normal(5, 1)', 3.6, 1 + 0.4 / 12 + 0.24 * 3.5 ** 2],
  ['t[5] ~ Exponential(rate = 2); rate = 1/mean(t)', 2.5, 25 / 12],
  ['x ~ Normal(0, 1); y ~ Normal(0, 1); m = max(x, y)', 1 / Math.sqrt(PI), 1 - 1 / PI],
  ['r ~ Gamma(3, rate = 2); k ~ Poisson(r)', 1.5, 2.25],
])('the moments of "%s" are within their errors', (text, mean, variance) => {
  const found = describe({ text });
  expectWithin(found.mean, mean, found.errors.mean + 1e-13 * mean);
  expectWithin(found.variance, variance, found.errors.variance + 1e-13 * variance);
  expect(found.errors.variance).toBeLessThan(1e-6 * variance);
});

test.each([
  'a ~ Normal(100, 5); b ~ Normal(50, 5); y = a/b',
  'a ~ Normal(100, 5); b ~ Normal(100, 1); y = max(a/b, 0)',
  'v ~ Exponential(rate = 2); x ~ Normal(0, sqrt(v)); y = 1/abs(x)',
  'x ~ 0.5*Laplace(0, 1) + 0.5*Laplace(3, 1); y = 1/x^2',
  'x ~ LogNormal(0, 0.15); y = exp(x)',
  'k ~ Poisson(1); y = exp(k^2/100)',
  's ~ Exponential(rate = 100); x ~ Normal(0, s); y = exp(x)',
  'a ~ Gamma(2, rate = 1); b ~ Gamma(2, rate = 1); y = exp(a*b/1000)',
  'v ~ Gamma(100, rate = 1); x ~ StudentT(v)',
  'r ~ Gamma(100, rate = 1); x ~ Beta(r, 1); y = 1/x',
])('no mean is made up for "%s"', (text) => expect(describe({ text }).mean ?? null).toBe(null));

// Each has a density at its pole, or a tail like 1/x.
test.each([
  'a ~ Uniform(-1, 1); b ~ Uniform(0, 1); c = 1/(a + b)',
  'a ~ Normal(0, 1); b ~ Normal(0, 1); c = a/(a + b)',
  'b ~ Poisson(3); c ~ Cauchy(1, 2); d = b*c; given d > 0',
  'm ~ Uniform(1, 2); c ~ Normal(m, m); d = 1/c',
  'a[5] ~ Cauchy(0, 1); c = max(a)',
  'a[3] ~ Uniform(0, 1); c = 1/min(a)',
])('"%s" is shown to have no mean', (text) => expect(describe({ text })).toMatchObject({ mean: null, variance: null }));

// Each has a mean, though a part of it has none, or it has none for one value of the other draws.
test.each([
  'a ~ Uniform(0, 1); b ~ Uniform(0, 1); c = 1/(a + b)',
  'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); d = 1/sqrt(a^2 + (b - c)^2)',
  'a ~ Cauchy(0, 1); b ~ Cauchy(0, 1); c = min(abs(a), abs(b))',
  'a ~ Uniform(1, 2); b ~ Cauchy(0, 1); c = a*b; given abs(c) < 3',
  'a[5] ~ Pareto(1); c = min(a)',
  'a[5] ~ Cauchy(0, 1); c = median(a)',
  'a[3] ~ Uniform(0, 1); c = 1/max(a)',
])('"%s" is not denied its mean', (text) => expect(describe({ text }).mean).not.toBe(null));

test.each([
  // By SciPy's quadrature over each tooth, and by summing over the two counts.
  ['b ~ Frechet(5); c = mod(b, 1.5)', 0.9718709403368999],
  ['b ~ Geometric(0.5); c[b] ~ Geometric(0.7); d = mean(c); f = b/d; given f >= 3', 3.825949935005891],
])('the mean of "%s" needs no bound on a slow tail', (text, mean) => expectNear(describe({ text }).mean, mean, 1e-8));

test.each([
  ['a ~ Normal(0.5, 3); b = 3*a - 1', 0.5, 0.5],
  ['a ~ Exponential(rate = 1); b = a^2 + a', 2, 1 - exp(-1)],
  ['a ~ Uniform(0, 2); b = Phi(a^2 - a)', 0.5, 0.5],
  ['a ~ 0.5*Bernoulli(0.4) + 0.5*Uniform(0, 2); b = a^3 + a', 2, 0.75],
  ['a ~ DiscreteUniform(1, 3); b = log(1 + a^2); given a*b < 1', 0.6931471805599453, 1],
])('the error of "%s" at %d is small', (text, x, p) => {
  const { cdf, errors, warnings } = describe({ text, cdf: [x] });
  expectWithin(cdf[0], p, 1e-12);
  expect(errors.cdf[0]).toBeLessThan(1e-11);
  expect(warnings).toEqual([]);
});

// The masses are tails of the draw: e^-0.5, 1/4, and values of Phi by SciPy.
test.each([
  ['x ~ Exponential(mean = 1000); y = x - max(x - 500, 0)', 500, exp(-0.5)],
  ['x ~ Cauchy(0, 1); y = max(x, 0) - max(x - 1, 0)', 1, 0.25],
  ['x ~ Normal(0, 1); y = abs(x + 1) - abs(x - 1)', 2, 0.15865525393145707],
  ['x ~ Normal(0, 1); y = x - max(x - 0.3, 0) + 1', 1.3, 0.3820885778110474],
  ['z ~ Normal(0, 1); s = 100*exp(0.2*z); y = s - max(s - 105.5, 0)', 105.5, 0.39446364895175634],
])('"%s" has an atom where the draw cancels', (text, at, mass) => {
  const { atoms, quantile, errors } = describe({ text, quantile: [0.9] });
  expect([atoms.at(-1).at, quantile[0], errors.quantile[0]]).toEqual([at, at, 0]);
  expectNear(atoms.at(-1).mass, mass);
  expect(run({ text, draws: 20_000, seed: 1 }).chiSquare.p).toBeGreaterThan(1e-6);
});

test.each(['max(1 + x^3, 1)', 'min(exp(x^3), 1)', 'min(1 + x^5, 1)'])(
  'rounding hides where the atom of %s ends, and its stated error allows for that',
  (formula) => {
    const { atoms, errors } = describe({ text: `x ~ Normal(0, 1); y = ${formula}` });
    expect(atoms.map(({ at }) => at)).toEqual([1]);
    expectWithin(atoms[0].mass, 0.5, errors.atoms);
    expect(errors.atoms).toBeLessThan(1e-3);
  },
);

test.each(['Exponential(rate = 0.3)', 'Cauchy(0, 1)'])(
  'the rounding of terms that cancel fails no audit: %s',
  (law) => {
    const text = `x ~ ${law} on [-50, 50]; s = 2*exp(x/4); y = max(s, 0) - max(s - 0.1, 0)`;
    expect(describe({ text }).support[1]).toBe(0.1);
  },
);

test('a function that only rounds to its limit has no atom there', () =>
  expect(describe({ text: 'x ~ Normal(0, 1); y = min(Phi(30*x), 1)' }).atoms).toEqual([]));

test('a clamp has one law, whether it is written with min and max or as a difference of two hinges', () =>
  fc.assert(
    fc.property(
      fc.constantFrom('Normal(0, 2)', 'Cauchy(0, 1)', 'Exponential(rate = 0.3)', 'Uniform(-3, 4)'),
      fc.constantFrom('x', 'x^3', '2*exp(x/4)'),
      fc.integer({ min: -20, max: 20 }),
      fc.integer({ min: 1, max: 30 }),
      (law, part, start, width) => {
        const [low, high] = [start / 10, (start + width) / 10];
        const [plain, hinged] = [
          `min(max(s, ${low}), ${high})`,
          `${low} + max(s - ${low}, 0) - max(s - ${high}, 0)`,
        ].map((formula) =>
          describe({ text: `x ~ ${law} on [-50, 50]; s = ${part}; y = ${formula}`, cdf: [low, high - 0.05] }),
        );
        expect(hinged.atoms.map(({ at }) => at)).toEqual(plain.atoms.map(({ at }) => at));
        hinged.cdf.forEach((p, i) => expectWithin(p, plain.cdf[i], 1e-12));
      },
    ),
    generated(16),
  ));

test.each([
  ['x[5] ~ Uniform(0, 1); z = max(x) - min(x)', 0],
  ['r ~ Uniform(0, 0.1); z = 1000*(r/12)/(1 - (1 + r/12)^-360)', 1000 / 360],
])('a bound on the support of "%s" is not passed off as its end', (text, end) => {
  const { support, quantile, errors, warnings } = describe({ text, quantile: [0] });
  expect(support).toBeUndefined();
  expectWithin(quantile[0], end, errors.quantile[0] + 1e-4);
  expect(warnings).toEqual([expect.stringContaining('the lower end of the support of z is known only to lie in')]);
});

// A triangle's marginal is linear, a disc's is the semicircle law, and the last is normal with a variance of 2/3.
test.each([
  ['(x + y < 1.3) on [0, 3], [0, 3]', [0, 1.3], 1.3 ** 2 / 18],
  ['(x < y)*(1 + x) on [0, 2.2], [0, 2]', [0, 2], 0.24],
  ['(x^2 + y^2 < 1) on [-1.3, 1.5], [-2, 2]', [-1, 1], 0.25],
  ['exp(-x^2 - y^2 - x*y)', [-Infinity, Infinity], 2 / 3],
])('the marginal of %s ends where its mass does, and is right to its stated error', (formula, ends, wanted) => {
  const { support, variance, errors } = describe({ text: `x, y ~ density ${formula}`, variable: 'x' });
  expect(support).toEqual(ends);
  expectWithin(variance, wanted, errors.variance);
});

// Each value is a ratio of areas or volumes. A ridge exp(-d²/c) has the cross-section √(πc).
test.each([
  ['x, y', '(x < 1)*(y < 1) + (abs(x - 3) < 0.1)*(abs(y - 4) < 0.1)', 'x', 1 / 1.04],
  ['x, y', '(x + y < 1) + 50*(abs(x - 4) < 0.1)*(abs(y - 3) < 0.1)', 'y', 0.2],
  ['x, y', '1 + 10*(abs(x - 3.37) < 0.002)', 'x', 10 / 25.2],
  ['x, y', '1 + 5*exp(-((x - 3.37)^2 + (y - 2)^2)/0.00002)', 'x', 10 / (25 + 1e-4 * Math.PI)],
  ['x, y', '1 + (x > 3.36)*(y > 2)*(x + y/100 < 3.4)', 'x', 10 / 25.02],
  ['x, y, z', '1 + 10*(abs(z - 3.37) < 0.002)*x', 'x', 10.08 / 25.5],
  ['x, y, z', '1 + 3*exp(-(x - 3.37)^2/0.00002)*(y + z)', 'x', 2 / (5 + 15 * Math.sqrt(2e-5 * Math.PI))],
])('the marginal of %s ~ density %s keeps its narrow part', (names, formula, variable, wanted) => {
  const box = names.replace(/\w/g, '[0, 5]');
  const { cdf, errors } = describe({ text: `${names} ~ density ${formula} on ${box}`, variable, cdf: [2] });
  expect(errors.cdf[0]).toBeLessThan(1e-7);
  expectWithin(cdf[0], wanted, errors.cdf[0]);
});

test('a thin band that the nested quadrature could pass over is out of reach', () => {
  const text = 'x, y, z ~ density 1 + 4*(abs(x - y - 3.1) < 0.002) on [0, 5], [0, 5], [0, 5]';
  expect(() => describe({ text, variable: 'x' })).toThrow('out of reach');
});

test('a joint formula may vanish on a part of its box', () => {
  const { cdf } = describe({ text: 'x, y ~ density (x + y < 1.3) on [0, 3], [0, 3]; s = x + y', cdf: [0.65] });
  expectWithin(cdf[0], 0.25, 1e-8);
});

test('the turn of an atom is found beside the place where it crosses another', () => {
  // The atoms cross at y = 0.55, and the second turns at 1.1. The log-odds of a standard logistic draw are its value.
  const given = (y) => DiscreteLaw.of([y, y - 1.1].map((x) => ({ at: 0.5 + x * x, mass: 0.5 })));
  const turns = turnsOf(new Conditionals(lawOf('y ~ Logistic(0, 1)'), given), []);
  expect(turns).toEqual(expect.arrayContaining([0.55, 1.1].map((y) => expect.closeTo(y, 5))));
});

test('a formula whose parameter moves only within a narrow window of a wide draw', () => {
  // F(x) is the mean of x^(1 + min(|f| + 1.5, 5)), by SciPy's quadrature.
  const text = 'f ~ Laplace(0, 20); g ~ density g^min(abs(f) + 1.5, 5) on [0, 1]';
  expectWithin(describe({ text, cdf: [0.5] }).cdf[0], 0.024127805747039432, 1e-8);
});

test.each(FAMILIES.filter(({ moments }) => moments))(
  'the moments of $name are those of its formula',
  ({ name, parameters }) => {
    const values = parameters.map(
      ({ rule }, i) => ({ count: 7, integer: 3 * i - 1, probability: 0.3, chance: 0.3 })[rule] ?? 0.8 + i / 2,
    );
    const law = (factor) => `${name}(${parameters.map((each, i) => `${each.name} = ${factor}*${values[i]}`)})`;
    const [typed, drawn] = [`x ~ ${law(1)}`, `u ~ Uniform(0, 1); one = ceil(u); x ~ ${law('one')}`].map((text) =>
      momentsOf(lawOf(text)),
    );
    expectNear(drawn.mean, typed.mean);
    expectNear(drawn.variance, typed.variance);
  },
);

test.each([
  ['T[3] ~ Exponential(rate = 1e-9); life = order(T, 2)', 10, 3e-16 * (1 - 5e-8 / 3)],
  ['x ~ Exponential(rate = 1); y ~ Gamma(2, rate = 1); g = 45 - x - y', 5, 841 * exp(-40)],
  ['x ~ Exponential(rate = 1); y ~ Exponential(rate = 2); g = -x - y', -40, 2 * exp(-40) - exp(-80)],
])('a far tail of "%s" is within its error, and is warned of if that is large', (text, x, p) => {
  const { cdf, errors, warnings } = describe({ text, cdf: [x] });
  expectWithin(cdf[0], p, errors.cdf[0]);
  expect(warnings.length > 0).toBe(errors.cdf[0] > 1e-3 * p);
});

test.each([
  [0.123456789, 2e-5, '0.1235'],
  [1234.56789, 1e-12, '1234.56789'],
  [3.6e-15, 2e-15, '3.6e-15 ± 2e-15'],
])('%d ± %d is printed as %s', (value, error, text) => expect(formatEarned(value, error, 10)).toBe(text));

test.each([
  ['x ~ Normal(0, 1)', undefined],
  ['x ~ Normal(0, 1); u ~ Uniform(0, 1); y = x^2 + u', 'a function of x by its 2 branches, then the sum of that and u'],
  ['a ~ Uniform(1, 2); y ~ Gamma(a, rate = 1)', 'an integral over the values of a, with the law of y at each'],
  ['d[2] ~ DiscreteUniform(1, 6); y = max(d)', 'a sum over the outcomes of all its draws'],
  ['x ~ Normal(0, 1); given x > 1', 'the law of x cut to where the condition holds'],
])('the law of "%s" was found as %s', (text, sentence) => expect(describe({ text }).derivation).toBe(sentence));

test('windows that recur without end leave the support without end', () =>
  expect(describe({ text: 'a ~ Normal(1, 0.5); given mod(a, 1) > 0.3' }).support).toEqual([-Infinity, Infinity]));

test('a function of two reductions of one vector has its moments', () => {
  // By summing over the vector's values up to 40, with NumPy.
  const { mean } = describe({ text: 'a[3] ~ Geometric(0.7); b = max(a) - min(a); c = mod(b, 2)' });
  expectNear(mean, 0.46927595538248296, 1e-9);
});

test('an atom where two draws cancel is at its place on paper', () => {
  const text = 'a ~ DiscreteUniform(1, 6); b ~ DiscreteUniform(1, 6); z = 0.1*a + 0.1*b - 0.3';
  expectNear(describe({ text, cdf: [0] }).cdf[0], 3 / 36);
});

test('the probability of a narrow condition is within its error', () => {
  const found = describe({ text: 'x ~ Normal(0, 1); y ~ Normal(0, 1); given abs(x - y) < 1e-3; z = x - y' });
  // erf(0.0005), by mpmath.
  expectWithin(found.conditionProbability, 5.641895365319612e-4, found.errors.conditionProbability);
});

test('bounds that may fail once in 1e12 hold every draw', () =>
  fc.assert(
    fc.property(anyModel, (model) => {
      const text = model.replace(/; given.*| using inversion$/, '');
      const draws = unlessRefused(() => drawsOf(planOf(text).quickest().sampler, 4096).sort());
      fc.pre(draws !== undefined);
      const program = Program.of({ text });
      const routes = new Routes(program.subject, planRoute);
      const expression = unlessRefused(() =>
        new Inlining(program, routes, [program.subject]).expressionOf(program.subject),
      );
      fc.pre(expression !== undefined);
      const { lo, hi } = routes.bounds.of(expression, 1e-12);
      const margin = (x) => 1e-9 * Math.max(1, Math.abs(x));
      expect(lo).toBeLessThanOrEqual(draws[0] + margin(draws[0]));
      expect(hi).toBeGreaterThanOrEqual(draws.at(-1) - margin(draws.at(-1)));
    }),
    generated(150),
  ));

test.each([
  ['k ~ Poisson(50); y = 1/k', 0.02, 0.5188083154720432],
  ['k ~ Binomial(100, 0.5); y = log(k/(100 - k))', -0.5, 0.006016487862681735],
  ['k ~ Binomial(100, 0.3); q = k/100; y = (q - 0.3)/sqrt(q*(1 - q)/100)', -1.96, 0.0288312531],
])('a rare infinite value of "%s" is mistaken for no other', (text, x, p) => {
  const { cdf, atoms } = describe({ text, cdf: [x] });
  expectWithin(cdf[0], p, 1e-10);
  expect(Math.max(...atoms.map(({ mass }) => mass))).toBeLessThan(0.1);
});

test('at a turn, the error of the CDF holds the mass that rounding leaves in doubt', () => {
  const { cdf, errors } = describe({ text: 'x ~ Uniform(-3, 3); y = x^3 - 3*x', cdf: [-2] });
  expectWithin(cdf[0], 1 / 6, errors.cdf[0]);
  expect(errors.cdf[0]).toBeLessThan(1e-7);
  expect(describe({ text: 'x ~ Normal(0, 1); y = x^4 - 2*x^2', cdf: [-1] }).cdf).toEqual([0]);
});

test('atoms that underflow are warned of', () =>
  expect(describe({ text: 'k ~ Geometric(0.01); y = 2^(-k)' }).warnings).toEqual([
    expect.stringContaining('rounds to 0'),
  ]));
