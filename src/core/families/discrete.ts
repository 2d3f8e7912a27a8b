import type { Family } from './family';
import { betaTails, exponentialTails, gammaTails, mirrored } from './tails';
import { BETA, BINOMIAL, EXPONENTIAL, gamma, POISSON, UNIFORM } from './variates';

/** Loader's (2000) saddle-point form of the chance of k successes and m failures, both above zero. */
function saddlePoint(k: string, m: string, n: string): string {
  const excess = `(${m}*p - ${k}*(1 - p))`;
  const exponent = `stirlerr(${n}) - stirlerr(${k}) - stirlerr(${m}) + ${k}*log1pmx(${excess}/${k}) + ${m}*log1pmx(-${excess}/${m})`;
  return `exp(${exponent}) * sqrt((1/${k} + 1/${m})/(2*pi))`;
}

/** `tails` is called only with whole numbers under the top of the support. */
export const DISCRETE: Family[] = [
  {
    name: 'Bernoulli',
    discrete: true,
    parameters: [{ name: 'p', rule: 'probability', synonyms: ['prob'] }],
    formula: 'x < 1 ? 1 - p : p',
    textbook: 'p^x * (1 - p)^(1 - x)',
    support: ['0', '1'],
    moments: ['p', 'p*(1 - p)'],
    cdf: '1 - p',
    tails: (_, p) => [1 - p, p],
    draw: { steps: { u: UNIFORM, x: 'u < p' } },
  },
  {
    name: 'Binomial',
    discrete: true,
    parameters: [
      { name: 'n', rule: 'count', synonyms: ['size', 'trials'] },
      { name: 'p', rule: 'probability', synonyms: ['prob'] },
    ],
    formula: `x < 1 ? (n < 1 ? 1 : exp(n*log1p(-p))) : x > n - 1 ? p^n : p*(1 - p) == 0 ? 0 : ${saddlePoint('x', '(n - x)', 'n')}`,
    textbook: 'choose(n, x) * p^x * (1 - p)^(n - x)',
    support: ['0', 'n'],
    moments: ['n*p', 'n*(p*(1 - p))'],
    cdf: 'betainc(n - x, x + 1, 1 - p)',
    tails: (k, n, p) => mirrored(betaTails(p, k + 1, n - k)),
    draw: BINOMIAL,
  },
  {
    name: 'Poisson',
    discrete: true,
    parameters: [{ name: 'mean', rule: 'nonnegative', synonyms: ['lambda', 'λ', 'rate', 'mu', 'μ', 'lam'] }],
    formula:
      'x < 1 ? exp(-mean) : exp(x*(x < 4*mean ? log1pmx((mean - x)/x) : log(mean/x) + 1 - mean/x) - stirlerr(x))/sqrt(2*pi*x)',
    textbook: 'mean^x * exp(-mean) / x!',
    support: ['0', 'inf'],
    moments: ['mean', 'mean'],
    cdf: 'gammaincc(x + 1, mean)',
    tails: (k, mean) => mirrored(gammaTails(mean, k + 1)),
    draw: POISSON,
  },
  {
    name: 'Geometric',
    discrete: true,
    parameters: [{ name: 'p', rule: 'chance', synonyms: ['prob'] }],
    formula: 'x < 2 ? p : p * exp((x - 1)*log1p(-p))',
    textbook: 'p * (1 - p)^(x - 1)',
    support: ['1', 'inf'],
    moments: ['1/p', '(1 - p)/p^2'],
    cdf: '1 - exp(x*log1p(-p))',
    note: 'It counts the trials up to and including the first success.',
    tails: (k, p) => exponentialTails(-k * Math.log1p(-p)),
    draw: { steps: { w: EXPONENTIAL, x: 'p < 1 ? 1 + floor(-w/log1p(-p)) : 1' } },
  },
  {
    name: 'NegativeBinomial',
    synonyms: ['NegBinomial'],
    discrete: true,
    parameters: [
      { name: 'r', rule: 'positive', synonyms: ['n', 'size'] },
      { name: 'p', rule: 'chance', synonyms: ['prob'] },
    ],
    formula: `x < 1 ? p^r : p == 1 ? 0 : r/(r + x) * ${saddlePoint('r', 'x', 'r + x')}`,
    textbook: 'choose(x + r - 1, x) * p^r * (1 - p)^x',
    support: ['0', 'inf'],
    moments: ['r*((1 - p)/p)', 'r*((1 - p)/p^2)'],
    cdf: 'betainc(r, x + 1, p)',
    note: 'It counts the failures before success number r.',
    tails: (k, r, p) => betaTails(p, r, k + 1),
    draw: { steps: { g: gamma('r'), mean: 'g*(1 - p)/p', x: POISSON } },
  },
  {
    name: 'DiscreteUniform',
    discrete: true,
    parameters: [
      { name: 'a', rule: 'integer', synonyms: ['low', 'min'] },
      { name: 'b', rule: 'integer', synonyms: ['high', 'max'] },
    ],
    formula: '1/(b - a + 1)',
    support: ['a', 'b'],
    moments: ['(a + b)/2', '(b - a)*(b - a + 2)/12'],
    cdf: '(x - a + 1)/(b - a + 1)',
    note: 'Both ends are included.',
    tails: (k, a, b) => [(k - a + 1) / (b - a + 1), (b - k) / (b - a + 1)],
    draw: { steps: { u: UNIFORM, x: 'a + floor((b - a + 1)*u)' } },
  },
  {
    name: 'Hypergeometric',
    discrete: true,
    parameters: [
      { name: 'population', rule: 'count', synonyms: ['total'], mustBeNamed: true },
      { name: 'successes', rule: 'count', synonyms: ['good'] },
      { name: 'draws', rule: 'count', synonyms: ['sample'] },
    ],
    constraint: 'max(successes, draws) <= population',
    formula: 'choose(successes, x) * choose(population - successes, draws - x) / choose(population, draws)',
    support: ['max(0, successes + draws - population)', 'min(successes, draws)'],
  },
  {
    name: 'BetaBinomial',
    discrete: true,
    parameters: [
      { name: 'n', rule: 'count', synonyms: ['size', 'trials'] },
      { name: 'a', rule: 'positive', synonyms: ['alpha', 'α'] },
      { name: 'b', rule: 'positive', synonyms: ['beta', 'β'] },
    ],
    formula: 'beta(x + a, n - x + b) / ((n + 1)*beta(x + 1, n - x + 1)*beta(a, b))',
    textbook: 'choose(n, x) * beta(x + a, n - x + b) / beta(a, b)',
    support: ['0', 'n'],
    draw: { steps: { p: BETA, x: BINOMIAL } },
  },
  {
    name: 'Skellam',
    discrete: true,
    parameters: [
      { name: 'a', rule: 'positive', synonyms: ['mu1', 'μ1', 'mu_1'] },
      { name: 'b', rule: 'positive', synonyms: ['mu2', 'μ2', 'mu_2'] },
    ],
    formula: 'exp(-a - b) * (a/b)^(x/2) * besseli(abs(x), 2*sqrt(a*b))',
    support: ['-inf', 'inf'],
    note: 'It is a Poisson(a) less a Poisson(b).',
    draw: { steps: { j: { steps: { mean: 'a', x: POISSON } }, k: { steps: { mean: 'b', x: POISSON } }, x: 'j - k' } },
  },
  {
    name: 'Zipf',
    discrete: true,
    parameters: [{ name: 's', rule: 'exponent', synonyms: ['a', 'alpha', 'α', 'exponent'] }],
    formula: 'x^-s / zeta(s)',
    boundedFormula: 'x^-s',
    support: ['1', 'inf'],
    note: 'For a last value n, add "on [1, n]".',
  },
];
