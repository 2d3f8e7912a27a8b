// The densities, CDFs and quantile functions of R, MATLAB and SciPy, each with its own library's parameters.
import { familyNamed } from '../families';
import type { Family } from '../families/family';

/** The library's name; its parameters after x, with their defaults; and the family with its parameters in terms of those. */
type Row = [name: string, parameters: string, family: string, values: string];

const R: Row[] = [
  ['norm', 'mean=0 sd=1', 'Normal', 'mean; sd'],
  ['unif', 'min=0 max=1', 'Uniform', 'min; max'],
  ['exp', 'rate=1', 'Exponential', 'rate'],
  ['gamma', 'shape rate=1', 'Gamma', 'shape; rate'],
  ['gamma', 'shape scale', 'Gamma', 'shape; 1/scale'],
  ['beta', 'shape1 shape2', 'Beta', 'shape1; shape2'],
  ['cauchy', 'location=0 scale=1', 'Cauchy', 'location; scale'],
  ['t', 'df', 'StudentT', 'df'],
  ['t', 'df ncp', 'NoncentralT', 'df; ncp'],
  ['chisq', 'df', 'ChiSquared', 'df'],
  ['chisq', 'df ncp', 'NoncentralChiSquared', 'df; ncp'],
  ['f', 'df1 df2', 'F', 'df1; df2'],
  ['logis', 'location=0 scale=1', 'Logistic', 'location; scale'],
  ['lnorm', 'meanlog=0 sdlog=1', 'LogNormal', 'meanlog; sdlog'],
  ['weibull', 'shape scale=1', 'Weibull', 'shape; scale'],
  ['binom', 'size prob', 'Binomial', 'size; prob'],
  ['pois', 'lambda', 'Poisson', 'lambda'],
  ['geom', 'prob', 'NegativeBinomial', '1; prob'],
  ['nbinom', 'size prob', 'NegativeBinomial', 'size; prob'],
  ['nbinom', 'size mu', 'NegativeBinomial', 'size; size/(size + mu)'],
  ['hyper', 'm n k', 'Hypergeometric', 'm + n; m; k'],
];

const MATLAB: Row[] = [
  ['norm', 'mu=0 sigma=1', 'Normal', 'mu; sigma'],
  ['unif', 'a=0 b=1', 'Uniform', 'a; b'],
  ['exp', 'mu=1', 'Exponential', '1/mu'],
  ['gam', 'a b=1', 'Gamma', 'a; 1/b'],
  ['beta', 'a b', 'Beta', 'a; b'],
  ['t', 'nu', 'StudentT', 'nu'],
  ['nct', 'nu delta', 'NoncentralT', 'nu; delta'],
  ['chi2', 'nu', 'ChiSquared', 'nu'],
  ['ncx2', 'nu delta', 'NoncentralChiSquared', 'nu; delta'],
  ['f', 'nu1 nu2', 'F', 'nu1; nu2'],
  ['logn', 'mu=0 sigma=1', 'LogNormal', 'mu; sigma'],
  ['wbl', 'a=1 b=1', 'Weibull', 'b; a'],
  ['rayl', 'b=1', 'Rayleigh', 'b'],
  ['gev', 'k=0 sigma=1 mu=0', 'GEV', 'mu; sigma; k'],
  ['gp', 'k=0 sigma=1 theta=0', 'GeneralizedPareto', 'theta; sigma; k'],
  ['bino', 'n p', 'Binomial', 'n; p'],
  ['poiss', 'lambda', 'Poisson', 'lambda'],
  ['geo', 'p', 'NegativeBinomial', '1; p'],
  ['nbin', 'r p', 'NegativeBinomial', 'r; p'],
  ['hyge', 'm k n', 'Hypergeometric', 'm; k; n'],
  ['unid', 'n', 'DiscreteUniform', '1; n'],
];

/** Each is the standard member. All take `loc` next, and the continuous ones `scale`. */
const SCIPY: Row[] = [
  ['norm', '', 'Normal', '0; 1'],
  ['uniform', '', 'Uniform', '0; 1'],
  ['expon', '', 'Exponential', '1'],
  ['gamma', 'a', 'Gamma', 'a; 1'],
  ['erlang', 'a', 'Gamma', 'a; 1'],
  ['invgamma', 'a', 'InverseGamma', 'a; 1'],
  ['beta', 'a b', 'Beta', 'a; b'],
  ['cauchy', '', 'Cauchy', '0; 1'],
  ['t', 'df', 'StudentT', 'df'],
  ['laplace', '', 'Laplace', '0; 1'],
  ['logistic', '', 'Logistic', '0; 1'],
  ['lognorm', 's', 'LogNormal', '0; s'],
  ['weibull_min', 'c', 'Weibull', 'c; 1'],
  ['pareto', 'b', 'Pareto', 'b; 1'],
  ['chi2', 'df', 'ChiSquared', 'df'],
  ['gumbel_r', '', 'Gumbel', '0; 1'],
  ['invweibull', 'c', 'Frechet', 'c; 1'],
  ['rayleigh', '', 'Rayleigh', '1'],
  ['invgauss', 'mu', 'InverseGaussian', 'mu; 1'],
  ['wald', '', 'InverseGaussian', '1; 1'],
  ['triang', 'c', 'Triangular', '0; c; 1'],
  ['halfnorm', '', 'HalfNormal', '1'],
  ['loguniform', 'a b', 'LogUniform', 'a; b'],
  ['f', 'dfn dfd', 'F', 'dfn; dfd'],
  ['chi', 'df', 'Chi', 'df'],
  ['maxwell', '', 'Maxwell', '1'],
  ['rice', 'b', 'Rice', 'b; 1'],
  ['nakagami', 'nu', 'Nakagami', 'nu; 1'],
  ['vonmises_line', 'kappa', 'VonMises', '0; kappa'],
  ['skewnorm', 'a', 'SkewNormal', '0; 1; a'],
  ['genextreme', 'c', 'GEV', '0; 1; -c'],
  ['genpareto', 'c', 'GeneralizedPareto', '0; 1; c'],
  ['fisk', 'c', 'LogLogistic', 'c; 1'],
  ['levy', '', 'Levy', '0; 1'],
  ['levy_stable', 'alpha beta', 'Stable', 'alpha; beta; 1; alpha == 1 ? 2/pi*beta*log(scale) : 0'],
  ['ncx2', 'df nc', 'NoncentralChiSquared', 'df; nc'],
  ['nct', 'df nc', 'NoncentralT', 'df; nc'],
  ['bernoulli', 'p', 'Bernoulli', 'p'],
  ['binom', 'n p', 'Binomial', 'n; p'],
  ['poisson', 'mu', 'Poisson', 'mu'],
  ['geom', 'p', 'Geometric', 'p'],
  ['nbinom', 'n p', 'NegativeBinomial', 'n; p'],
  ['randint', 'low high', 'DiscreteUniform', 'low; high - 1'],
  ['hypergeom', 'M n N', 'Hypergeometric', 'M; n; N'],
  ['betabinom', 'n a b', 'BetaBinomial', 'n; a; b'],
  ['skellam', 'mu1 mu2', 'Skellam', 'mu1; mu2'],
  ['zipf', 'a', 'Zipf', 'a'],
];

export interface LibraryFunction {
  name: string;
  library: 'R' | 'MATLAB' | 'SciPy';
  gives: 'pdf' | 'cdf' | 'sf' | 'quantile';
  isLogarithm: boolean;
  /** After x. */
  parameters: { name: string; default?: number }[];
  family: Family;
  /** The family's parameters in order, as formulas in the library's. */
  values: string[];
}

function functionsOf(
  library: LibraryFunction['library'],
  rows: Row[],
  names: (name: string, isDiscrete: boolean) => string[],
): LibraryFunction[] {
  return rows.flatMap(([stem, typed, familyName, values]) => {
    const family = familyNamed(familyName) as Family;
    const shifts = library !== 'SciPy' ? '' : family.discrete ? ' loc=0' : ' loc=0 scale=1';
    const parameters = (typed + shifts)
      .trim()
      .split(' ')
      .map((each) => ({
        name: each.split('=')[0],
        default: each.includes('=') ? Number(each.split('=')[1]) : undefined,
      }));
    return names(stem, family.discrete ?? false).map((name, i) => ({
      name,
      library,
      gives: (['pdf', 'cdf', 'quantile', 'pdf', 'cdf', 'sf'] as const)[i],
      isLogarithm: i === 3 || i === 4,
      parameters,
      family,
      values: values.split('; '),
    }));
  });
}

/** A name may come more than once, with different parameters. */
export const LIBRARY_FUNCTIONS = [
  ...functionsOf('R', R, (name) => [`d${name}`, `p${name}`, `q${name}`]),
  ...functionsOf('MATLAB', MATLAB, (name) => [`${name}pdf`, `${name}cdf`, `${name}inv`]),
  ...functionsOf('SciPy', SCIPY, (name, isDiscrete) =>
    [isDiscrete ? 'pmf' : 'pdf', 'cdf', 'ppf', isDiscrete ? 'logpmf' : 'logpdf', 'logcdf', 'sf'].map(
      (method) => `${name}.${method}`,
    ),
  ),
];

export const librarySignature = ({ name, gives, parameters }: LibraryFunction): string =>
  `${name}(${[gives === 'quantile' ? 'p' : 'x', ...parameters.map((each) => (each.default === undefined ? each.name : `${each.name} = ${each.default}`))].join(', ')})`;
