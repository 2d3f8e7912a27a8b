// How often sound samples fail.
import { check } from '../../src/core/reports/check';
import {
  beta,
  cauchy,
  exponential,
  gamma,
  gibbs,
  metropolis,
  normal,
  poisson,
  samplesOf,
  times,
  total,
  until,
  walk,
} from '../../test/support/samplers';
import { planOf, printCounts, uniform as u } from './calibration.mjs';

const LEVELS = [0.001, 0.01, 0.05];
const NORMAL = 'x ~ Normal(0, 1)';
const pairOf = (r) => `x, y ~ MultivariateNormal([0, 0], [[1, ${r}], [${r}, 1]])`;

/** A sampler is a name, a model, a function that makes a fresh one, and the names of any columns. `runs` has a count for each size. */
function count(title, samplers, runs, isChain) {
  const rows = samplers.map(([name, text, make, names]) => {
    const plan = planOf(text);
    const reports = runs.flatMap(([size, count]) =>
      times(count, () => check(plan, samplesOf(make(u), size, names, isChain)).report),
    );
    const judged = reports.filter(({ verdict }) => verdict !== 'untested');
    return [
      name,
      ...(isChain ? [reports.length - judged.length] : []),
      judged.length,
      ...LEVELS.map((alpha) => judged.filter(({ p }) => p < alpha).length),
    ];
  });
  printCounts([title, ...(isChain ? ['too short'] : []), 'judged', ...LEVELS.map((alpha) => `fail at ${alpha}`)], rows);
}

const plain = ([name, text, draw, names]) => [name, text, () => draw, names];

function independent() {
  const samplers = [
    ['normal', NORMAL, () => normal(u)],
    ['normal, two decimals', NORMAL, () => Number(normal(u).toFixed(2))],
    ['exponential, single precision', 'x ~ Exponential(rate = 1)', () => Math.fround(exponential(u))],
    ['Cauchy, six digits', 'x ~ Cauchy(0, 1)', () => Number(cauchy(u).toPrecision(6))],
    ['gamma of shape 0.05, single precision', 'x ~ Gamma(0.05, rate = 1)', () => Math.fround(gamma(u, 0.05))],
    ['beta with poles at both ends', 'x ~ Beta(0.1, 0.1)', () => beta(u, 0.1, 0.1)],
    ['normal, whole numbers', 'x ~ Normal(170, 7)', () => Math.round(170 + 7 * normal(u))],
    ['geometric', 'k ~ Geometric(0.3)', () => Math.ceil(exponential(u) / -Math.log(0.7))],
    ['normal with an atom', 'x ~ Normal(0, 1); y = max(x, -0.5)', () => Math.max(normal(u), -0.5)],
  ];
  count('sound sampler', samplers.map(plain), [[30, 400], [300, 300], [3000, 200], [30_000, 100]]); // prettier-ignore
}

const correlated = (r) => ((x) => [x, r * x + Math.sqrt(1 - r * r) * normal(u)])(normal(u));
const shares = (shapes) =>
  ((parts) => parts.map((part) => part / total(parts)))(shapes.map((shape) => gamma(u, shape)));
const XY = ['x', 'y'];

function joint() {
  const samplers = [
    ['normal pair', pairOf(0.9), () => correlated(0.9), XY],
    ['narrow pair, two decimals', pairOf(0.999), () => correlated(0.999).map((x) => Number(x.toFixed(2))), XY],
    [
      'count and its rate',
      'x ~ Gamma(2, rate = 1); y ~ Poisson(x)',
      () => ((x) => [x, poisson(u, x)])(gamma(u, 2)),
      XY,
    ],
    [
      'Dirichlet, single precision',
      'x, y, z ~ Dirichlet([0.3, 1, 2])',
      () => shares([0.3, 1, 2]).map(Math.fround),
      [...XY, 'z'],
    ],
    [
      'disc, by our own draws',
      'x ~ Uniform(-1, 1); y ~ Uniform(-1, 1); given x^2 + y^2 < 1',
      () =>
        until(
          () => [2 * u() - 1, 2 * u() - 1],
          ([x, y]) => x * x + y * y < 1,
        ),
      XY,
    ],
    [
      'sorted triple, by our own draws',
      'v[3] ~ Exponential(rate = 1); x = min(v); y = median(v); z = max(v)',
      () => times(3, () => exponential(u)).sort((a, b) => a - b),
      [...XY, 'z'],
    ],
  ];
  count('sound rows', samplers.map(plain), [[30, 200], [300, 200], [3000, 150], [30_000, 50]]); // prettier-ignore
}

const bell = (x) => (-x * x) / 2;

function chains() {
  const samplers = [
    ['random walk', NORMAL, walk(2.4, bell)],
    ['small steps', NORMAL, walk(0.3, bell)],
    ['large steps', NORMAL, walk(30, bell)],
    ['a start at 30', NORMAL, walk(1, bell, 30)],
    [
      'independence sampler',
      NORMAL,
      metropolis(
        0,
        () => 3 * cauchy(u),
        (x) => bell(x) + Math.log(9 + x * x),
      ),
    ],
    ['exponential', 'x ~ Exponential(rate = 1)', walk(1, (x) => (x > 0 ? -x : -Infinity))],
    ["Student's t of 5 degrees", 'x ~ StudentT(5)', walk(2, (x) => -3 * Math.log(5 + x * x))],
    [
      'two modes',
      'x ~ density exp(-(x - 3)^2/2) + exp(-(x + 3)^2/2)',
      walk(2, (x) => bell(x) + Math.log(Math.cosh(3 * x))),
    ],
    [
      'whole numbers',
      'k ~ Geometric(0.3)',
      metropolis(
        1,
        (_, k) => k + (u() < 0.5 ? -1 : 1),
        (k) => (k > 0 ? k * Math.log(0.7) : -Infinity),
      ),
    ],
    ['Gibbs on a ridge', pairOf(0.95), gibbs(0.95), XY],
  ];
  count('sound chain', samplers, [[1000, 200], [10_000, 300], [100_000, 100]], true); // prettier-ignore
}

independent();
joint();
chains();
