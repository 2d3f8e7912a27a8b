// The continuous families that come after those of a first course.
import type { Family, Parameter } from './family';
import { freedom, LINE, location, POSITIVE, scale, shape } from './parameters';
import { BETA, EXPONENTIAL, gamma, NORMAL, POISSON, UNIFORM } from './variates';

/** It is no median, since these laws are skewed. */
const place: Parameter = { ...location, synonyms: ['loc', 'mu', 'μ'] };
const spread: Parameter = { ...scale, synonyms: ['sigma', 'σ'] };
const xi: Parameter = { name: 'xi', rule: 'real', synonyms: ['ξ'], mustBeNamed: true };
const noncentrality = (rule: Parameter['rule']): Parameter => ({
  name: 'nc',
  rule,
  synonyms: ['ncp', 'lambda', 'λ', 'delta', 'δ'],
});

const Z = '((x - location)/scale)';
/** log(1 + xi z)/xi, which is z itself where xi is 0. */
const REDUCED = `(xi == 0 ? ${Z} : log1p(xi*${Z})/xi)`;
const GEV = `exp(-(1 + xi)*${REDUCED} - exp(-${REDUCED})) / scale`;
const PERT_SHAPES = ['(1 + 4*(mode - a)/(b - a))', '(1 + 4*(b - mode)/(b - a))'];
const HEAVY =
  'A positive xi is a heavy tail. SciPy’s c has the other sign for GEV, and the same for GeneralizedPareto.';

export const FURTHER: Family[] = [
  {
    name: 'PERT',
    parameters: [
      { name: 'a', rule: 'real', synonyms: ['low', 'min'] },
      { name: 'mode', rule: 'real', synonyms: ['peak'] },
      { name: 'b', rule: 'real', synonyms: ['high', 'max'] },
    ],
    constraint: 'a <= mode <= b',
    formula: `((x - a)/(b - a))^(4*(mode - a)/(b - a)) * ((b - x)/(b - a))^(4*(b - mode)/(b - a)) / ((b - a)*beta(${PERT_SHAPES.join(', ')}))`,
    support: ['a', 'b'],
    cdf: `betainc(${PERT_SHAPES.join(', ')}, (x - a)/(b - a))`,
    draw: { steps: { low: 'a', width: 'b - a', a: PERT_SHAPES[0], b: '6 - a', y: BETA, x: 'low + width*y' } },
  },
  {
    name: 'HalfNormal',
    parameters: [{ ...scale, synonyms: ['sigma', 'σ'] }],
    formula: 'sqrt(2/pi)/scale * exp(-(x/scale)^2/2)',
    support: POSITIVE,
    cdf: 'erf(x/(scale*sqrt(2)))',
    locationScale: ['0', 'scale'],
  },
  {
    name: 'LogUniform',
    synonyms: ['Reciprocal'],
    parameters: [
      { name: 'a', rule: 'positive', synonyms: ['low', 'min'] },
      { name: 'b', rule: 'positive', synonyms: ['high', 'max'] },
    ],
    formula: '1/(x*log(b/a))',
    support: ['a', 'b'],
    cdf: 'log(x/a)/log(b/a)',
    note: 'a and b are the ends themselves, and not their logarithms.',
    draw: { steps: { u: UNIFORM, x: 'a*exp(u*log(b/a))' } },
  },
  {
    name: 'F',
    synonyms: ['FisherSnedecor', 'FDist'],
    parameters: [
      { name: 'df1', rule: 'positive', synonyms: ['d1', 'd_1', 'dfn', 'nu1'] },
      { name: 'df2', rule: 'positive', synonyms: ['d2', 'd_2', 'dfd', 'nu2'] },
    ],
    formula: '(df1/df2)^(df1/2) * x^(df1/2 - 1) * exp(-(df1 + df2)/2*log1p(df1*x/df2)) / beta(df1/2, df2/2)',
    support: POSITIVE,
    cdf: 'df1*x < df2 ? betainc(df1/2, df2/2, df1*x/(df1*x + df2)) : 1 - betainc(df2/2, df1/2, df2/(df1*x + df2))',
    draw: { steps: { g: gamma('df1/2'), h: gamma('df2/2'), x: 'g*df2/(h*df1)' } },
  },
  {
    name: 'Chi',
    parameters: [freedom],
    formula: 'x^(df - 1) * exp(-x^2/2) / (2^(df/2 - 1)*gamma(df/2))',
    support: POSITIVE,
    cdf: 'gammainc(df/2, x^2/2)',
    draw: { steps: { g: gamma('df/2'), x: 'sqrt(2*g)' } },
  },
  {
    name: 'Maxwell',
    synonyms: ['MaxwellBoltzmann'],
    parameters: [{ ...scale, synonyms: ['a', 'sigma', 'σ'] }],
    formula: 'sqrt(2/pi) * x^2/scale^3 * exp(-(x/scale)^2/2)',
    support: POSITIVE,
    cdf: 'gammainc(3/2, (x/scale)^2/2)',
    locationScale: ['0', 'scale'],
  },
  {
    name: 'Rice',
    synonyms: ['Rician'],
    parameters: [
      { name: 'nu', rule: 'nonnegative', synonyms: ['ν', 's'] },
      { name: 'sigma', rule: 'positive', default: 1, synonyms: ['σ', 'scale'] },
    ],
    formula: 'x/sigma^2 * exp(-(x^2 + nu^2)/(2*sigma^2)) * besseli(0, x*nu/sigma^2)',
    support: POSITIVE,
    draw: { steps: { y: NORMAL, z: NORMAL, x: 'sqrt((nu + sigma*y)^2 + (sigma*z)^2)' } },
  },
  {
    name: 'Nakagami',
    parameters: [
      { name: 'm', rule: 'positive', synonyms: ['shape', 'mu', 'μ'] },
      { name: 'omega', rule: 'positive', default: 1, synonyms: ['ω', 'spread'] },
    ],
    formula: '2*(m/omega)^m / gamma(m) * x^(2*m - 1) * exp(-m*x^2/omega)',
    support: POSITIVE,
    cdf: 'gammainc(m, m*x^2/omega)',
    note: 'omega is the mean of x².',
    locationScale: ['0', 'sqrt(omega)'],
    draw: { steps: { g: gamma('m'), x: 'sqrt(g/m)' } },
  },
  {
    name: 'VonMises',
    parameters: [
      { name: 'mean', rule: 'real', default: 0, synonyms: ['mu', 'μ', 'loc', 'location'] },
      { name: 'kappa', rule: 'nonnegative', synonyms: ['κ', 'concentration'] },
    ],
    formula: 'exp(-2*kappa*sin((x - mean)/2)^2) / (2*pi*exp(-kappa)*besseli(0, kappa))',
    textbook: 'exp(kappa*cos(x - mean)) / (2*pi*besseli(0, kappa))',
    support: ['mean - pi', 'mean + pi'],
    isCircular: true,
    note: 'Its angles lie within π of the mean.',
    locationScale: ['mean', '1'],
  },
  {
    name: 'SkewNormal',
    parameters: [place, spread, { name: 'shape', rule: 'real', synonyms: ['alpha', 'α', 'a', 'skew'] }],
    formula: `2/(scale*sqrt(2*pi)) * exp(-${Z}^2/2) * Phi(shape*${Z})`,
    support: LINE,
    locationScale: ['location', 'scale'],
    draw: { steps: { y: NORMAL, z: NORMAL, x: '(shape*abs(y) + z)/sqrt(1 + shape^2)' } },
  },
  {
    name: 'GEV',
    synonyms: ['GeneralizedExtremeValue', 'GeneralisedExtremeValue'],
    parameters: [place, spread, xi],
    // Rounding may put a point of the support before its start, where the logarithm has no value.
    formula: `xi > 0 and xi*${Z} <= -1 ? 0 : ${GEV}`,
    textbook: GEV,
    support: ['xi > 0 ? location - scale/xi : -inf', 'xi < 0 ? location - scale/xi : inf'],
    cdf: `xi > 0 and xi*${Z} <= -1 ? 0 : exp(-exp(-${REDUCED}))`,
    note: HEAVY,
    locationScale: ['location', 'scale'],
    draw: { steps: { w: EXPONENTIAL, x: 'xi == 0 ? -log(w) : expm1(-xi*log(w))/xi' } },
  },
  {
    name: 'GeneralizedPareto',
    synonyms: ['GeneralisedPareto', 'GPD'],
    parameters: [place, spread, xi],
    formula: `exp(-(1 + xi)*${REDUCED}) / scale`,
    support: ['location', 'xi < 0 ? location - scale/xi : inf'],
    cdf: `1 - exp(-${REDUCED})`,
    note: HEAVY,
    locationScale: ['location', 'scale'],
    draw: { steps: { w: EXPONENTIAL, x: 'xi == 0 ? w : expm1(xi*w)/xi' } },
  },
  {
    name: 'LogLogistic',
    synonyms: ['Fisk'],
    parameters: [{ ...shape, synonyms: ['c'], mustBeNamed: true }, scale],
    formula: 'shape/scale * (x/scale)^(shape - 1) / (1 + (x/scale)^shape)^2',
    support: POSITIVE,
    cdf: '1/(1 + (x/scale)^-shape)',
    locationScale: ['0', 'scale'],
    draw: { steps: { u: UNIFORM, x: '(u/(1 - u))^(1/shape)' } },
  },
  {
    name: 'Levy',
    synonyms: ['Lévy'],
    parameters: [place, { ...scale, synonyms: ['c'] }],
    formula: 'sqrt(scale/(2*pi)) * (x - location)^(-3/2) * exp(-scale/(2*(x - location)))',
    support: ['location', 'inf'],
    cdf: 'erfc(sqrt(scale/(2*(x - location))))',
    locationScale: ['location', 'scale'],
  },
  {
    name: 'Stable',
    synonyms: ['LevyStable', 'AlphaStable'],
    parameters: [
      { name: 'alpha', rule: 'stability', synonyms: ['α'] },
      { name: 'beta', rule: 'skew', default: 0, synonyms: ['β'] },
      { ...scale, synonyms: ['gamma', 'γ', 'c'] },
      { ...location, synonyms: ['loc', 'mu', 'μ', 'delta', 'δ'] },
    ],
    formula: `stable(${Z} - (alpha == 1 ? 2/pi*beta*log(scale) : 0), alpha, beta) / scale`,
    support: ['alpha < 1 and beta == 1 ? location : -inf', 'alpha < 1 and beta == -1 ? location : inf'],
    note: 'It is in Nolan’s form S1. Its density has no closed form, and comes from Zolotarev’s integral.',
    // Chambers, Mallows and Stuck (1976).
    draw: {
      steps: {
        u: UNIFORM,
        w: EXPONENTIAL,
        v: 'pi*(u - 0.5)',
        z: {
          when: 'alpha == 1',
          yes: '2/pi*((pi/2 + beta*v)*tan(v) - beta*log(w*cos(v)/(1 + 2*beta*v/pi)) + beta*log(scale))',
          no: {
            steps: {
              t: 'atan(beta*tan(pi*alpha/2))',
              y: 'sin(alpha*v + t)/(cos(t)*cos(v))^(1/alpha) * (cos(v - alpha*v - t)/w)^(1/alpha - 1)',
            },
          },
        },
        x: 'location + scale*z',
      },
    },
  },
  {
    name: 'NoncentralChiSquared',
    synonyms: ['NoncentralChiSquare', 'NoncentralChisq', 'Ncx2'],
    parameters: [freedom, noncentrality('nonnegative')],
    formula:
      'nc == 0 ? x^(df/2 - 1)*exp(-x/2)/(2^(df/2)*gamma(df/2)) : exp(-(x + nc)/2)/2 * (x/nc)^(df/4 - 1/2) * besseli(df/2 - 1, sqrt(nc*x))',
    support: POSITIVE,
    draw: { steps: { mean: 'nc/2', j: POISSON, g: gamma('df/2 + j'), x: '2*g' } },
  },
  {
    name: 'NoncentralT',
    parameters: [freedom, noncentrality('real')],
    formula:
      'exp(-(df + 1)/2 * log(1 + x^2/df) - nc^2/2) / (sqrt(df)*beta(1/2, df/2)) * chiMgf(df + 1, nc*sin(atan(x/sqrt(df))))',
    textbook:
      '2*(df/2)^(df/2)/(gamma(df/2)*sqrt(2*pi)) * (df + x^2)^(-(df + 1)/2) * integral(s^df*exp(-(s^2 + nc^2)/2 + nc*s*x/sqrt(df + x^2)) for s in [0, inf))',
    support: LINE,
    draw: { steps: { z: NORMAL, g: gamma('df/2'), x: '(z + nc)*sqrt(df/(2*g))' } },
  },
];
