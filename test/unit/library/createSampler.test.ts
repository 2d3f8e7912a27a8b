import { expect, test } from 'vitest';
import { keyOf } from '../../../src/core/kernel/blocks';
import { createSampler, SamplerError } from '../../../src/library';
import { expectNear } from '../../support/assertions';
import { drawsOf, planOf } from '../../support/draws';

test('next and fill share one stream, whatever the sizes', () => {
  const text = 'u ~ Exponential(rate = 1); x ~ Normal(0, u)';
  const sampler = createSampler(text, { seed: 5 });
  const got = [sampler.next(), ...sampler.fill(new Float64Array(9000)), ...sampler.fill([]), ...sampler.fill([0, 0])];
  expect(got).toEqual([...drawsOf(planOf(text).quickest().sampler, 9003, 5)]);
});

test("a variable has the same draws alone as among all the model's", () => {
  const text = 'u ~ Uniform(); x ~ Normal()';
  const column = planOf(text).drawing(['u', 'x'], {}).draw(keyOf(2), 5)[1].slice();
  expect(createSampler(text, { seed: 2 }).fill(new Float64Array(5))).toEqual(column);
});

test('a seed that was chosen gives the same draws again', () => {
  const first = createSampler('x ~ Normal(0, 1)');
  expect(createSampler('x ~ Normal(0, 1)', { seed: first.seed }).next()).toBe(first.next());
});

test('the law follows the params and the variable', () => {
  const text = 'param r = 1; x ~ Exponential(rate = r); k ~ weights [1, 3]';
  const { cdf, pdf, quantile } = createSampler(text, { variable: 'x', params: { r: 2 } }).law;
  expectNear(cdf(1), 1 - Math.exp(-2));
  expectNear(pdf(1), 2 * Math.exp(-2));
  expectNear(quantile(0.5), Math.LN2 / 2);
  expect(createSampler('k ~ Poisson(3)').law.quantile(1)).toBe(Infinity);
  expect([cdf(NaN), createSampler(text).law.pdf(1)]).toEqual([NaN, 0.75]);
});

test('a law that is out of reach can still be drawn', () => {
  const sampler = createSampler('a ~ Uniform(); b ~ Uniform(); c ~ Uniform(); s = a*b + b*c + c*a');
  expect(sampler.next()).toBeGreaterThan(0);
  expect(() => sampler.law.cdf(1)).toThrow(/out of reach/);
});

test('errors name the cause and the place', () => {
  expect(() => createSampler('\nx ~ density expp(x)')).toThrow(
    expect.objectContaining({ name: 'SamplerError', line: 2, column: 13 }),
  );
  for (const options of [
    { seed: 1.5 },
    { sead: 1 },
    { layers: 1 },
    { method: 'magic' },
    { params: { a: 1 } },
    { variable: 'y' },
  ])
    expect(() => createSampler('x ~ Normal(0, 1)', options)).toThrow(SamplerError);
  expect(createSampler('x ~ density x^-0.999 on (0, 1)').warnings).toEqual([expect.stringContaining('doubles')]);
});
