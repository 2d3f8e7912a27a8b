import type { Family, Parameter } from './family';
import {
  betaTails,
  exponentialTails,
  gammaTails,
  inverseGaussianTails,
  mirrored,
  normalTails,
  symmetric,
} from './tails';
import { BETA, EXPONENTIAL, gamma, INVERSE_GAUSSIAN, NORMAL } from './variates';

const LINE: Family['support'] = ['-inf', 'inf'];
const POSITIVE: Family['support'] = ['0', 'inf'];

const location: Parameter = { name: 'location', rule: 'real', default: 0, synonyms: ['loc', 'mu', 'μ', 'median'] };
const scale: Parameter = { name: 'scale', rule: 'positive', default: 1 };
const shape: Parameter = { name: 'shape', rule: 'positive', synonyms: ['alpha', 'α', 'k', 'a'] };
const freedom: Parameter = { name: 'df', rule: 'positive', synonyms: ['nu', 'ν', 'k', 'dof'] };

export const CONTINUOUS: Family[] = [
  {
    name: 'Normal',
    synonyms: ['Gaussian', 'N'],
    parameters: [
      { name: 'mean', rule: 'real', default: 0, synonyms: ['mu', 'μ', 'loc'] },
      {
        name: 'sd',
        rule: 'positive',
        default: 1,
        synonyms: ['sigma', 'σ', 'std', 'scale'],
        alternatives: { variance: 'sqrt(variance)' },
      },
    ],
    formula: 'exp(-((x - mean)/sd)^2/2) / (sd*sqrt(2*pi))',
    support: LINE,
    tails: (x, mean, sd) => normalTails((x - mean) / sd),
    locationScale: ['mean', 'sd'],
  },
  {
    name: 'Uniform',
    synonyms: ['U'],
    parameters: [
      { name: 'a', rule: 'real', default: 0, synonyms: ['low', 'min'] },
      { name: 'b', rule: 'real', default: 1, synonyms: ['high', 'max'] },
    ],
    formula: '1/(b - a)',
    support: ['a', 'b'],
    tails: (x, a, b) => [(x - a) / (b - a), (b - x) / (b - a)],
    locationScale: ['a', 'b - a'],
  },
  {
    name: 'Exponential',
    parameters: [
      {
        name: 'rate',
        rule: 'positive',
        default: 1,
        synonyms: ['lambda', 'λ'],
        alternatives: { mean: '1/mean', scale: '1/scale' },
        mustBeNamed: true,
      },
    ],
    formula: 'rate * exp(-rate*x)',
    support: POSITIVE,
    tails: (x, rate) => exponentialTails(rate * x),
    locationScale: ['0', '1/rate'],
  },
  {
    name: 'Gamma',
    parameters: [
      shape,
      { name: 'rate', rule: 'positive', default: 1, alternatives: { scale: '1/scale' }, mustBeNamed: true },
    ],
    formula: 'rate^shape / gamma(shape) * x^(shape - 1) * exp(-rate*x)',
    support: POSITIVE,
    tails: (x, k, rate) => gammaTails(rate * x, k),
    locationScale: ['0', '1/rate'],
    draw: gamma('shape'),
  },
  {
    name: 'InverseGamma',
    synonyms: ['InvGamma'],
    parameters: [shape, { ...scale, synonyms: ['beta', 'β'] }],
    formula: 'scale^shape / gamma(shape) * x^(-shape - 1) * exp(-scale/x)',
    support: POSITIVE,
    tails: (x, k, s) => mirrored(gammaTails(s / x, k)),
    locationScale: ['0', 'scale'],
    draw: { steps: { g: gamma('shape'), x: '1/g' } },
  },
  {
    name: 'Beta',
    parameters: [
      { name: 'a', rule: 'positive', synonyms: ['alpha', 'α', 'shape1'] },
      { name: 'b', rule: 'positive', synonyms: ['beta', 'β', 'shape2'] },
    ],
    formula: 'x^(a - 1) * (1 - x)^(b - 1) / beta(a, b)',
    support: ['0', '1'],
    tails: betaTails,
    draw: BETA,
  },
  {
    name: 'Cauchy',
    parameters: [location, scale],
    formula: '1/(pi*scale*(1 + ((x - location)/scale)^2))',
    support: LINE,
    tails: (x, m, s) => [Math.atan2(s, m - x) / Math.PI, Math.atan2(s, x - m) / Math.PI],
    locationScale: ['location', 'scale'],
  },
  {
    name: 'StudentT',
    synonyms: ['Student', 'T'],
    parameters: [freedom],
    formula: 'exp(-(df + 1)/2 * log(1 + x^2/df)) / (sqrt(df)*beta(1/2, df/2))',
    textbook: '(1 + x^2/df)^(-(df + 1)/2) / (sqrt(df)*beta(1/2, df/2))',
    support: LINE,
    tails: (x, df) => symmetric(x, betaTails(df / (df + x * x), df / 2, 0.5)[0] / 2),
    draw: { steps: { z: NORMAL, g: gamma('df/2'), x: 'z*sqrt(df/(2*g))' } },
  },
  {
    name: 'Laplace',
    parameters: [location, { ...scale, synonyms: ['b'], alternatives: { rate: '1/rate' } }],
    formula: 'exp(-abs(x - location)/scale) / (2*scale)',
    support: LINE,
    tails: (x, m, s) => symmetric(x - m, Math.exp(-Math.abs(x - m) / s) / 2),
    locationScale: ['location', 'scale'],
  },
  {
    name: 'Logistic',
    parameters: [location, scale],
    formula: 'sech((x - location)/(2*scale))^2 / (4*scale)',
    support: LINE,
    tails: (x, m, s) => symmetric(x - m, 1 / (1 + Math.exp(Math.abs(x - m) / s))),
    locationScale: ['location', 'scale'],
  },
  {
    name: 'LogNormal',
    parameters: [
      { name: 'mu', rule: 'real', default: 0, synonyms: ['μ', 'meanlog'] },
      { name: 'sigma', rule: 'positive', default: 1, synonyms: ['σ', 'sdlog'] },
    ],
    formula: 'exp(-((log(x) - mu)/sigma)^2/2) / (x*sigma*sqrt(2*pi))',
    support: POSITIVE,
    tails: (x, mu, sigma) => normalTails((Math.log(x) - mu) / sigma),
    draw: { steps: { z: NORMAL, x: 'exp(mu + sigma*z)' } },
  },
  {
    name: 'Weibull',
    parameters: [shape, { ...scale, synonyms: ['lambda', 'λ'] }],
    formula: 'shape/scale * (x/scale)^(shape - 1) * exp(-(x/scale)^shape)',
    support: POSITIVE,
    tails: (x, k, s) => exponentialTails((x / s) ** k),
    locationScale: ['0', 'scale'],
    draw: { steps: { w: EXPONENTIAL, x: 'w^(1/shape)' } },
  },
  {
    name: 'Pareto',
    parameters: [shape, { ...scale, synonyms: ['xm', 'xmin', 'min'], mustBeNamed: true }],
    formula: 'shape/scale * (x/scale)^(-shape - 1)',
    support: ['scale', 'inf'],
    tails: (x, k, s) => exponentialTails(k * Math.log(x / s)),
    locationScale: ['0', 'scale'],
    draw: { steps: { w: EXPONENTIAL, x: 'exp(w/shape)' } },
  },
  {
    name: 'ChiSquared',
    synonyms: ['ChiSquare', 'Chi2', 'Chisq'],
    parameters: [freedom],
    formula: 'x^(df/2 - 1) * exp(-x/2) / (2^(df/2)*gamma(df/2))',
    support: POSITIVE,
    tails: (x, df) => gammaTails(x / 2, df / 2),
    draw: { steps: { g: gamma('df/2'), x: '2*g' } },
  },
  {
    name: 'Gumbel',
    // It is skewed, so its location is not its median.
    parameters: [
      { ...location, synonyms: ['loc', 'mu', 'μ'], alternatives: { median: 'median + scale*log(log(2))' } },
      scale,
    ],
    formula: 'exp(-(x - location)/scale - exp(-(x - location)/scale)) / scale',
    support: LINE,
    tails: (x, m, s) => mirrored(exponentialTails(Math.exp((m - x) / s))),
    locationScale: ['location', 'scale'],
  },
  {
    name: 'Frechet',
    synonyms: ['Fréchet'],
    parameters: [shape, scale],
    formula: 'shape/scale * (x/scale)^(-shape - 1) * exp(-(x/scale)^-shape)',
    support: POSITIVE,
    tails: (x, k, s) => mirrored(exponentialTails((s / x) ** k)),
    locationScale: ['0', 'scale'],
    draw: { steps: { w: EXPONENTIAL, x: 'w^(-1/shape)' } },
  },
  {
    name: 'Rayleigh',
    parameters: [{ ...scale, synonyms: ['sigma', 'σ'] }],
    formula: 'x/scale^2 * exp(-(x/scale)^2/2)',
    support: POSITIVE,
    tails: (x, s) => exponentialTails((x / s) ** 2 / 2),
    locationScale: ['0', 'scale'],
  },
  {
    name: 'InverseGaussian',
    synonyms: ['Wald'],
    parameters: [
      { name: 'mean', rule: 'positive', synonyms: ['mu', 'μ'] },
      { name: 'shape', rule: 'positive', default: 1, synonyms: ['lambda', 'λ'] },
    ],
    formula: 'sqrt(shape/(2*pi*x^3)) * exp(-shape*(x/mean - 1)^2/(2*x))',
    support: POSITIVE,
    tails: inverseGaussianTails,
    draw: INVERSE_GAUSSIAN,
  },
];
