import type { Family, Parameter } from './family';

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
  },
  {
    name: 'Gamma',
    parameters: [
      shape,
      { name: 'rate', rule: 'positive', default: 1, alternatives: { scale: '1/scale' }, mustBeNamed: true },
    ],
    formula: 'rate^shape / gamma(shape) * x^(shape - 1) * exp(-rate*x)',
    support: POSITIVE,
  },
  {
    name: 'InverseGamma',
    synonyms: ['InvGamma'],
    parameters: [shape, { ...scale, synonyms: ['beta', 'β'] }],
    formula: 'scale^shape / gamma(shape) * x^(-shape - 1) * exp(-scale/x)',
    support: POSITIVE,
  },
  {
    name: 'Beta',
    parameters: [
      { name: 'a', rule: 'positive', synonyms: ['alpha', 'α', 'shape1'] },
      { name: 'b', rule: 'positive', synonyms: ['beta', 'β', 'shape2'] },
    ],
    formula: 'x^(a - 1) * (1 - x)^(b - 1) / beta(a, b)',
    support: ['0', '1'],
  },
  {
    name: 'Cauchy',
    parameters: [location, scale],
    formula: '1/(pi*scale*(1 + ((x - location)/scale)^2))',
    support: LINE,
  },
  {
    name: 'StudentT',
    synonyms: ['Student', 'T'],
    parameters: [freedom],
    formula: 'exp(-(df + 1)/2 * log(1 + x^2/df)) / (sqrt(df)*beta(1/2, df/2))',
    support: LINE,
  },
  {
    name: 'Laplace',
    parameters: [location, { ...scale, synonyms: ['b'], alternatives: { rate: '1/rate' } }],
    formula: 'exp(-abs(x - location)/scale) / (2*scale)',
    support: LINE,
  },
  {
    name: 'Logistic',
    parameters: [location, scale],
    formula: 'sech((x - location)/(2*scale))^2 / (4*scale)',
    support: LINE,
  },
  {
    name: 'LogNormal',
    parameters: [
      { name: 'mu', rule: 'real', default: 0, synonyms: ['μ', 'meanlog'] },
      { name: 'sigma', rule: 'positive', default: 1, synonyms: ['σ', 'sdlog'] },
    ],
    formula: 'exp(-((log(x) - mu)/sigma)^2/2) / (x*sigma*sqrt(2*pi))',
    support: POSITIVE,
  },
  {
    name: 'Weibull',
    parameters: [shape, { ...scale, synonyms: ['lambda', 'λ'] }],
    formula: 'shape/scale * (x/scale)^(shape - 1) * exp(-(x/scale)^shape)',
    support: POSITIVE,
  },
  {
    name: 'Pareto',
    parameters: [shape, { ...scale, synonyms: ['xm', 'xmin', 'min'], mustBeNamed: true }],
    formula: 'shape/scale * (x/scale)^(-shape - 1)',
    support: ['scale', 'inf'],
  },
  {
    name: 'ChiSquared',
    synonyms: ['ChiSquare', 'Chi2', 'Chisq'],
    parameters: [freedom],
    formula: 'x^(df/2 - 1) * exp(-x/2) / (2^(df/2)*gamma(df/2))',
    support: POSITIVE,
  },
  {
    name: 'Gumbel',
    parameters: [location, scale],
    formula: 'exp(-(x - location)/scale - exp(-(x - location)/scale)) / scale',
    support: LINE,
  },
  {
    name: 'Frechet',
    synonyms: ['Fréchet'],
    parameters: [shape, scale],
    formula: 'shape/scale * (x/scale)^(-shape - 1) * exp(-(x/scale)^-shape)',
    support: POSITIVE,
  },
  {
    name: 'Rayleigh',
    parameters: [{ ...scale, synonyms: ['sigma', 'σ'] }],
    formula: 'x/scale^2 * exp(-(x/scale)^2/2)',
    support: POSITIVE,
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
  },
];
