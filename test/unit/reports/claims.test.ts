import { expect, test } from 'vitest';
import { judgeClaims } from '../../../src/core/reports/claims';
import { planOf } from '../../support/draws';

test.each([
  ['x ~ Normal(0, 1); y = x^2; expect y ~ ChiSquared(1)', true, /is right/],
  ['x ~ Normal(0, 1); y = x^2; expect y ~ density exp(-y/2)/sqrt(8*pi*y) on (0, inf)', false, /lacks a factor of 2$/],
  ['x ~ Normal(0, 1); y = max(x, 0); expect y ~ density exp(-y^2/2)/sqrt(2*pi) on (0, inf)', true, /atoms hold 0.5$/],
  ['x ~ Normal(0, 1); y = max(x, 0); expect y ~ Normal(0, 1) on (0, inf)', false, /factor of 0.5$/],
  ['x ~ Uniform(0, 1); y = min(x, 0.7); expect y ~ cdf y < 0.7 ? y : 1 on [0, 1]', true, /is right/],
  ['x ~ Uniform(0, 1); y = min(x, 0.7); expect y ~ cdf y < 0.71 ? y : 1 on [0, 1]', false, /is wrong/],
  ['x ~ Normal(0, 1); y = max(x, 0); expect y ~ cdf Phi(y) on [0, inf)', true, /is right/],
  ['x ~ StudentT(200); expect x ~ Normal(0, 1)', false, /is wrong, most on/],
  ['x ~ Uniform(0, 1); expect x ~ density 1/x on (0, 1)', false, /is no law/],
  ['n ~ Poisson(4); k ~ Binomial(n, 0.5); expect k ~ pmf exp(-2)*2^k/k!', true, /sums to 1$/],
  [
    'a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = (a + b*c)/sqrt(1 + c^2); expect s ~ Normal(0, 1)',
    true,
    /fits the draws/,
  ],
  ['a ~ Normal(0, 1); b ~ Normal(0, 1); c ~ Normal(0, 1); s = a + b + c; expect s ~ Normal(0, 1.8)', false, /is wrong/],
])('the claim in "%s"', (text, holds, message) => {
  expect(judgeClaims(planOf(text).program, 1)).toMatchObject([{ holds, message: expect.stringMatching(message) }]);
});
