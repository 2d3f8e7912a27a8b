import { expect, test } from 'vitest';
import { diagnose } from '../../../src/core/editing/diagnose';
import { FAMILIES } from '../../../src/core/families';
import { parseModel } from '../../../src/core/language/parse';
import { resolveParams } from '../../../src/core/language/resolve';
import { createSampler } from '../../../src/library';

function fixed(text) {
  const [{ span, text: replacement }] = diagnose({ text })[0].fixes;
  return text.slice(0, span.start) + replacement + text.slice(span.end);
}

test.each([
  ['x ~ Normal(0, sigma)', 'param sigma = 1 in [0.1, 5]'],
  ['x ~ Normal(mu, sigma)', 'param mu = 0 in [-5, 5]\nparam sigma = 1 in [0.1, 5]'],
  ['x ~ Uniform(a, b)', 'param a = 0 in [-5, 1]\nparam b = 3 in [1.5, 15]'],
  ['k ~ Binomial(n, p)', 'param n = 10 in [1, 50]\nparam p = 0.5 in [0.05, 0.99]'],
  ['k ~ Binomial(10, theta)', 'param theta = 0.5 in [0.05, 0.99]'],
  ['x ~ density exp(-phi*x^2)', 'param phi = 1 in [0.1, 5]'],
  ['k ~ pmf r^k on [0, inf)', 'param r = 0.5 in [0.05, 0.99]'],
  ['u[m] ~ Uniform(0, 1)\ns = sum(u)', 'param m = 10 in [1, 50]'],
  ['x ~ w*Normal(0, 1) + (1 - w)*Normal(3, 1)', 'param w = 0.5 in [0.05, 0.99]'],
])('the quick fix of %j defines its params', (text, lines) => expect(fixed(text)).toBe(`${lines}\n${text}`));

test('a slip for a name of the model is still corrected first', () => {
  expect(fixed('param sigma = 2\nx ~ Normal(0, sigam)')).toBe('param sigma = 2\nx ~ Normal(0, sigma)');
});

test.each(FAMILIES.map((family) => [family.name, family]))(
  'with unknown names for all its parameters, %s becomes a law, also at the ends of its sliders',
  (name, { parameters }) => {
    const text = fixed(`x ~ ${name}(${parameters.map((each, i) => `${each.name} = t${i + 1}`).join(', ')})`);
    const params = resolveParams(parseModel(text));
    expect(params.filter(({ range }) => range).length).toBe(parameters.length);
    for (const values of [{}, ...params.flatMap(({ name: param, range }) => range.map((end) => ({ [param]: end })))])
      expect(createSampler(text, { params: values }).next()).not.toBeNaN();
    const draws = createSampler(text, { seed: 1 }).fill(new Float64Array(200));
    expect(new Set(draws).size, 'the law is no single point').toBeGreaterThan(1);
  },
);

test.each([
  'x ~ Geometric(1/m)',
  'k ~ Binomial(n, 1/r)',
  'k ~ Binomial(n, lambda/n)',
  'x ~ Normal(0, variance = v)',
  'x ~ Normal(0, 1); compare x ~ Uniform(l, u)',
  'x ~ Uniform(0, 1); expect x ~ Uniform(c, d)',
])('one quick fix mends %j', (text) => expect(diagnose({ text: fixed(text) })).toEqual([]));

test('where the parameters must be named too, the params already suit them', () => {
  let text = fixed('k ~ Hypergeometric(N, K, n)');
  expect(text).toMatch(/^(param [NKn] = \d+ in \[\d+, \d+\]\n){3}k ~ Hypergeometric\(N, K, n\)$/);
  for (let i = 0; i < 3 && diagnose({ text }).length > 0; i++) text = fixed(text);
  expect(diagnose({ text })).toEqual([]);
});
