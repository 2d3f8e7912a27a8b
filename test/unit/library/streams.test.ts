// Pins the seeded draws of each method. To change one is a decision: renew the snapshot with `npx vitest run streams -u`,
// and say so in the changelog.
import { expect, test } from 'vitest';
import { createSampler } from '../../../src/library';

/** Enough draws to pass through a second block, and through the rare branches. */
const DRAWS = 6000;
/** The last digits depend on the runtime's exp and log. */
const rounded = (x) => Number(x.toPrecision(10));

test.each([
  'x ~ density exp(-x^2/2)',
  'x ~ density exp(-x^2/2) using ziggurat layers 5',
  'x ~ density exp(2*x^2 - x^4) using ziggurat layers 32',
  'x ~ Gamma(0.5, rate = 1) using ziggurat layers 8',
  'x ~ Normal(0, 1) on [0, inf) using ziggurat layers 4 tail from Exponential(rate = edge)',
  'x ~ Gamma(2.5, rate = 1) using inversion',
  'x ~ Gamma(2.5, rate = 1) using bisection',
  'k ~ weights [5, 1, 4]',
  'k ~ Geometric(1e-6)',
  'k ~ Poisson(4) using inversion',
  'x ~ Normal(0, 1) using rejection from Cauchy(0, 1)',
  'k ~ Poisson(3) on [1, inf) using rejection from Geometric(0.25)',
  'x[3] ~ Beta(2, 2) using rejection from Uniform(0, 1)',
  'i, j ~ weights [[1, 2, 0], [3, 0, 4]] using flattening',
  'i, j ~ weights [[1, 2, 0], [3, 0, 4]] using conditional',
  'x, y ~ density x + 2*y on [0, 1], [0, 1]',
  'u ~ Uniform(0, 1); y = -log(u)*sin(u)',
  'v ~ Exponential(rate = 1); x ~ Normal(0, sqrt(v))',
  'r ~ Gamma(2, rate = 0.1); k ~ Poisson(r)',
  'p ~ Uniform(0, 1); k ~ Binomial(99, p)',
  'a ~ Uniform(0.2, 3); x ~ Beta(a, 2)',
  'p ~ Uniform(0, 1); k ~ weights [p, 1 - p, 1]',
  's ~ Uniform(1, 2); x ~ density exp(-s*x^4)',
  'x ~ Normal(0, 1) using metropolis step 2',
  'x ~ Normal(0, 1) using metropolis from Cauchy(0, 2)',
  'x ~ Exponential(rate = 1) using slice step 2',
  'x ~ Normal(0, 1) using hamiltonian step 0.8 leaps 3',
  'x, y ~ MultivariateNormal([0, 0], [[1, 0.5], [0.5, 1]]) using gibbs start 0',
])('%s', (model) => {
  const draws = createSampler(model, { seed: 1 }).fill(new Float64Array(DRAWS));
  // The weights make the checksum depend on the order.
  const checksum = draws.reduce((total, x, i) => total + Math.abs(x) * (1 + (i % 7)), 0);
  expect(`${[...draws.subarray(0, 4)].map(rounded).join(' ')} … checksum ${rounded(checksum)}`).toMatchSnapshot();
});
