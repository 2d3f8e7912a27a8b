// Random models of every form of the language. A model is read off lists of small numbers, one list a statement, and a
// zero always picks the plainest choice. So shrinking the lists shrinks the model.
import fc from 'fast-check';

function chooser(numbers) {
  let next = 0;
  const pick = (...options) => {
    const option = options[(numbers[next++] ?? 0) % options.length];
    return typeof option === 'function' ? option() : option;
  };
  return {
    pick,
    place: () => pick(0, 1, -1, 0.5, 2, -0.7, 3, 1.3),
    size: () => pick(1, 2, 0.5, 1.5, 3, 0.7, 0.3, 2.6),
    chance: () => pick(0.5, 0.3, 0.7, 0.25, 0.9, 0.1),
    count: () => pick(2, 3, 4, 6, 5, 9),
  };
}

const discreteFamily = ({ pick, size, chance, count }) =>
  pick(
    () => `Bernoulli(${chance()})`,
    () => `DiscreteUniform(${pick(1, 0, -2)}, ${count()})`,
    () => `Binomial(${count()}, ${chance()})`,
    () => `Poisson(${size()})`,
    () => `Geometric(${pick(0.5, 0.7, 0.3)})`,
    () => `NegativeBinomial(${size()}, ${pick(0.5, 0.8)})`,
    () => `Hypergeometric(population = 12, successes = ${count()}, draws = 4)`,
    () => `BetaBinomial(${count()}, ${size()}, ${size()})`,
    () => `Skellam(${size()}, ${size()})`,
  );

const commonFamily = ({ pick, place, size }) =>
  pick(
    () => `Normal(${place()}, ${size()})`,
    () => `Uniform(${pick('0, 1', '-1, 1', '1, 2.5', '-0.5, 3')})`,
    () => `Exponential(rate = ${size()})`,
  );

const otherFamily = ({ pick, place, size, count }) =>
  pick(
    () => `Gamma(${size()}, scale = ${size()})`,
    () => `Beta(${size()}, ${size()})`,
    () => `${pick('Laplace', 'Logistic', 'Gumbel', 'Cauchy')}(${place()}, ${size()})`,
    () => `${pick('Rayleigh', 'HalfNormal', 'Maxwell')}(${size()})`,
    () => `${pick('StudentT', 'ChiSquared', 'Chi', 'Pareto', 'Frechet', 'InverseGamma')}(${count()})`,
    () => `LogNormal(0, ${pick(0.5, 0.25, 1)})`,
    () => `Weibull(${pick(2, 1.5, 0.7)}, ${size()})`,
    () => `${pick('Triangular', 'PERT')}(-1, ${pick(0, 1.5)}, 2)`,
    () => pick('LogUniform(0.5, 4)', 'F(4, 12)', 'VonMises(0, 2)', 'SkewNormal(0, 1, 3)', 'InverseGaussian(1, 2)'),
  );

const family = (c) => c.pick(commonFamily.bind(0, c), discreteFamily.bind(0, c), otherFamily.bind(0, c));

function typedLaw(c, x) {
  const { pick, size, count } = c;
  const list = (length) => `[${Array.from({ length }, () => pick(1, 2, 3, 5, 4, 0.5)).join(', ')}]`;
  const places = pick('[0, 1, 2, 3]', '[-2, -0.5, 1, 4]', '[0.5, 1, 3, 3.5]');
  return pick(
    () => `weights ${list(4)} at ${places}`,
    () => `histogram ${list(3)} edges ${places}`,
    () => `points ${list(4)} at ${places}`,
    () => `data ${list(5)}${pick('', ' smooth 0.4')}`,
    () => `density ${pick(`1 + ${x}^2`, `abs(${x} - 0.5)`, `1 + (${x} > 0)`, `2 + sin(3*${x})`)} on [-1, ${size()}]`,
    () => `logdensity ${size()}*${x}^2 - ${x}^4`,
    () => `pmf ${pick(`1 + ${x}^2`, `1/(1 + ${x})`)} on [0, ${count()}]`,
    () => `pmf (1 + ${x})*0.4^${x} on [0, inf)`,
    () => `cdf 1 - exp(-${x}^${pick(1, 2, 1.5)}) on [0, inf)`,
    () => `cdf ${x} < 1 ? 0.4*${x} : 1 - 0.3*exp(1 - ${x}) on [0, inf)`,
    () => `cdf (floor(${x})/4)^${pick(1, 2)} on [0, 4]`,
    () => `quantile ${pick('log(p/(1 - p))', 'max(p, 0.3)^2', '2*p^3 - 1')}`,
  );
}

const pickedMember = ({ pick, place, size }) =>
  pick(
    () => `${pick('LogNormal', 'Gamma')} with mean = ${size()}, sd = ${pick(0.5, 0.2)}`,
    () => `${pick('Normal', 'Logistic', 'Weibull')} with ${pick(5, 25)}% = 0.4, ${pick(95, 60)}% = ${1 + size()}`,
    () => `Uniform with median = ${place()}, variance = ${size()}`,
    () => `${pick('Normal', 'Gamma', 'Laplace', 'Uniform')} fit [${size()}, 4, 0.2, ${size()}, 1.1]`,
  );

function fixedLaw(c, x) {
  const support = () => c.pick('[0.5, 3]', '[1, inf)', '(-inf, 2]', '[-1, 1.5]');
  const mixture = () => `${c.pick('0.5*# + 0.5*', '0.25*# + 0.75*').replace('#', family(c))}${family(c)}`;
  return c.pick(
    () => family(c),
    () => family(c),
    () => family(c),
    () => typedLaw(c, x),
    () => `${family(c)} on ${support()}`,
    () => mixture() + c.pick('', '', () => ` on ${support()}`),
    () => `${commonFamily(c)} using ${c.pick('inversion', 'ziggurat layers 8', 'rejection from Cauchy(0, 2)')}`,
    () => pickedMember(c),
  );
}

function dependentLaw({ pick, size }, x, y, other) {
  const positive = `(abs(${y}) + ${size()})`;
  const share = `1/(1 + ${positive})`;
  const whole = `min(floor(abs(${y})), 6)`;
  return pick(
    () => `${pick('Normal', 'Laplace', 'Logistic')}(${y}, ${size()})`,
    () => `Normal(${pick(0, y, other)}, ${positive})`,
    () => `Uniform(${pick(`0, ${positive}`, `${y}, ${y} + 2`)})`,
    () => `Exponential(rate = ${positive})`,
    () => `Gamma(${positive}, scale = ${size()})`,
    () => `Beta(${positive}, 2)`,
    () => `Poisson(min(${positive}, 30))`,
    () => pick(`Bernoulli(${share})`, `Binomial(5, ${share})`, `Geometric(0.2 + ${share}/2)`),
    () => pick(`Binomial(${whole}, 0.4)`, `DiscreteUniform(0, ${whole})`),
    () => `weights [1, ${positive}, 2] at [-1, 0.5, 2]`,
    () => `0.4*Normal(${y}, 1) + 0.6*${pick('Normal(4, 1)', `Uniform(0, ${positive})`)}`,
    () => `(${share})*Normal(0, 1) + (1 - ${share})*Laplace(3, 1)`,
    () => `0.5*Poisson(min(${positive}, 9)) + 0.5*Bernoulli(0.3)`,
    () => `Normal(0, 1) on [min(${y}, 1), inf)`,
    () => `density ${pick(`1 + ${positive}*${x}`, `${x}^min(${positive}, 5)`)} on [0, 1]`,
    () => `quantile ${y} + p^2`,
  );
}

function unary({ pick, place, size }, a) {
  return pick(
    () => `(${size()}*${a} + ${place()})`,
    () => `(${a} - ${place()})^${pick(2, 3, 4)}`,
    () => `(${a}^2 - ${size()}*${a})`,
    () => `(${a}^3 - ${size()}*${a})`,
    () => `abs(${a} - ${place()})`,
    () => `${pick('floor', 'ceil', 'round', 'sign')}(${a})`,
    () => pick(`min(${a}, ${place()})`, `max(${a}, ${place()})`, `(${a} - max(${a} - ${size()}, 0))`),
    () => `${pick('sin', 'cos', 'atan', 'tanh', 'Phi')}(${a})`,
    () => `mod(${a}, ${pick(1, 2, 1.5)})`,
    () => pick(`sqrt(abs(${a}))`, `log(1 + ${a}^2)`, `exp(-abs(${a}))`, `exp(-${a}^2/2)`, `(1/(1 + ${a}^2))`),
    () => `(${a} ${pick('>', '<=')} ${place()})`,
    () => `(${a} < ${place()} ? ${pick(0, `-${a}`)} : ${a})`,
    () => pick(`(log(1 + ${a}^2)/${a})`, `(1/${a})`, `(sin(${a})/${a})`, `exp(${a}/4)`),
    () => pick(`quantile(Gamma(2), Phi(atan(${a})))`, `qpois(1/(2 + ${a}^2), 3)`, `norminv(1/(2 + abs(${a})))`),
  );
}

const binary = ({ pick, place }, a, b) =>
  pick(
    () => `(${a} + ${b})`,
    () => `(${a} - ${b})`,
    () => `(${a}*${b})`,
    () => `${pick('min', 'max')}(${a}, ${b})`,
    () => pick(`(${a}/(1 + abs(${b})))`, `(${a}/${b})`),
    () => `(${a} > ${place()} ? ${pick(a, `-${b}`)} : ${b})`,
    () => `(${a} < ${b})`,
    () => `${pick('hypot', 'atan2')}(${a}, ${b})`,
  );

function formula(c, scalars) {
  const last = scalars.at(-1);
  const any = () => c.pick(...scalars.toReversed());
  const other = scalars.at(-2) ?? last;
  return c.pick(
    () => (other === last ? unary(c, last) : binary(c, other, last)),
    () => unary(c, last),
    () => binary(c, unary(c, last), other),
    () => unary(c, other === last ? unary(c, last) : binary(c, last, other)),
    () => binary(c, binary(c, last, other), any()),
  );
}

function reduction(c, v, length) {
  const each = c.pick(v, v, `${v}^2`, `abs(${v})`, `${v} > 1`);
  return c.pick(
    () => `sum(${each})`,
    () => `${c.pick('max', 'min', 'mean', 'median', 'product')}(${each})`,
    () => `order(${each}, 2)`,
    () => `max(${v}) - ${c.pick(`min(${v})`, `${v}[0]`)}`,
    () => `sum(${v}) - ${v}[1]`,
    () => `sum([${[1, -1, 2, 0.5].slice(0, length)}]*${v})`,
    () => `${c.pick('sd', 'variance')}(${v})`,
  );
}

const JOINT = [
  '#, # ~ MultivariateNormal([0, 1], [[1, 0.6], [0.6, 2]])',
  '#, # ~ weights [[1, 2, 0], [3, 1, 4]]',
  '#, #, # ~ Multinomial(5, [0.2, 0.3, 0.5])',
  '#, #, # ~ Dirichlet([2, 1, 1.5])',
  '#, # ~ density $0 + 2*$1 on [0, 1], [0, 2]',
  '#, # ~ density ($0 < $1) on [0, 1], [0, 2]',
  '#, # ~ density ($0 + $1 < 1.3) on [0, 3], [0, 2]',
  '#, # ~ pmf 1 + $0*$1 on [0, 3], [1, 3]',
];

/** With `isFinite`, every draw has a few values, so that the model can be enumerated. */
function modelFrom([lists, last], isFinite) {
  const names = [...'abcdfghmqrstvwz'];
  const lines = [];
  const scalars = [];
  const scalar = () => (scalars.push(names.shift()), scalars.at(-1));
  const finiteLaw = ({ pick, chance, count }) =>
    pick(
      `Bernoulli(${chance()})`,
      `DiscreteUniform(-1, 2)`,
      `Binomial(${count()}, 0.4)`,
      'weights [1, 2] at [-0.5, 3]',
    );
  for (const list of lists) {
    const c = chooser(list);
    const [latest, earlier] = [scalars.at(-1), [...scalars]];
    const component = () => (isFinite ? finiteLaw(c) : family(c));
    const draw = (x = scalar()) => `${x} ~ ${isFinite ? finiteLaw(c) : fixedLaw(c, x)}`;
    const transform = () => `${scalar()} = ${formula(c, earlier)}`;
    const child = (x = scalar()) =>
      `${x} ~ ${isFinite ? `Binomial(3, 1/(2 + abs(${latest})))` : dependentLaw(c, x, latest, c.pick(...earlier))}`;
    const vector = (v = names.shift(), length = c.pick(2, 3, 4)) => {
      const law = latest && !isFinite ? c.pick(component, `Normal(${latest}, 1)`) : component();
      return `${v}[${length}] ~ ${law}; ${scalar()} = ${reduction(c, v, length)}`;
    };
    const compound = (n = scalar(), v = names.shift()) =>
      `${n} ~ ${c.pick('Geometric(0.5)', 'DiscreteUniform(1, 3)', 'Poisson(2) on [1, inf)')}; ${v}[${n}] ~ ${component()}; ` +
      `${scalar()} = ${c.pick('sum', 'sum', 'max', 'mean')}(${v})`;
    const joint = () =>
      c
        .pick(...(isFinite ? JOINT.slice(1, 3) : JOINT))
        .replace(/#/g, scalar)
        .replace(/\$(\d)/g, (_, i) => scalars[earlier.length + Number(i)]);
    const helper = () => `k${lines.length}(j) = ${unary(c, 'j')}; ${scalar()} = k${lines.length}(${latest})`;
    const param = () => `param n${lines.length} = ${c.size()} in [0, 3]; ${scalar()} = n${lines.length}*${latest}`;
    const correlated = (x = scalar(), y = scalar()) =>
      `${x} ~ ${fixedLaw(c, x)}; ${y} ~ ${family(c)}; correlate ${x}, ${y} = ${c.pick(0.6, -0.4, 1, -0.95)}`;
    const rare = () =>
      c.pick(
        vector,
        isFinite ? joint : compound,
        joint,
        ...(latest ? [helper, param] : []),
        ...(isFinite ? [] : [correlated]),
      );
    lines.push(latest ? c.pick(transform, draw, child, transform, rare) : c.pick(draw, draw, draw, rare));
  }
  const c = chooser(last);
  const test = () => `${c.pick(...scalars, () => formula(c, scalars))} ${c.pick('>', '<=', '<', '>=')} ${c.place()}`;
  const given = () => `; given ${c.pick(test, test, () => `${test()} ${c.pick('or', 'and')} ${test()}`)}`;
  const ownLaw = () => (isFinite || !/^\w = [^;]*$/.test(lines.at(-1)) ? '' : ' using inversion');
  return lines.join('; ') + c.pick('', '', '', '', '', given, given, ownLaw);
}

/** 5,040 is divisible by most numbers of options. */
const numbers = fc.noBias(fc.array(fc.nat(5039), { minLength: 16, maxLength: 16 }));
const lists = fc.tuple(fc.noBias(fc.array(numbers, { minLength: 1, maxLength: 4 })), numbers);

export const anyModel = lists.map((each) => modelFrom(each, false));
export const anyFiniteModel = lists.map((each) => modelFrom(each, true));

/** So many runs with a fixed seed. FUZZ=n makes n times as many, and FUZZ_SEED picks others. */
export const generated = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: runs * Number(process.env.FUZZ ?? 1),
});
