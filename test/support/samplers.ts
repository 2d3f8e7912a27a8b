// Samplers as a student would write them, sound and flawed. They share no code with the product.
// Each takes a function that gives uniforms on (0, 1), and returns a function that draws.
import erfc from '@stdlib/math-base-special-erfc';

export const exponential = (u) => -Math.log(u());
export const normal = (u) => Math.sqrt(2 * exponential(u)) * Math.cos(2 * Math.PI * u());
export const cauchy = (u) => normal(u) / normal(u);
export const times = (count, draw) => Array.from({ length: count }, draw);
export const total = (values) => values.reduce((a, b) => a + b, 0);

/** Draws again until a value is accepted. */
export function until(draw, accepts) {
  let x = draw();
  while (!accepts(x)) x = draw();
  return x;
}

/** Marsaglia and Tsang's method, without its squeeze. */
export function gamma(u, shape) {
  if (shape < 1) return gamma(u, shape + 1) * u() ** (1 / shape);
  const d = shape - 1 / 3;
  const cube = (z) => (1 + z / Math.sqrt(9 * d)) ** 3;
  const accepts = (z) => cube(z) > 0 && Math.log(u()) < (z * z) / 2 + d - d * cube(z) + d * Math.log(cube(z));
  return d * cube(until(() => normal(u), accepts));
}

export function beta(u, a, b) {
  const x = gamma(u, a);
  return x / (x + gamma(u, b));
}

export function poisson(u, mean) {
  let count = -1;
  for (let time = 0; time <= mean; time += exponential(u)) count++;
  return count;
}

/** Densities that fall from 0, each with its inverse, its integral from x on, and a draw from beyond x. */
export const BELL = {
  f: (x) => Math.exp((-x * x) / 2),
  inverse: (y) => Math.sqrt(-2 * Math.log(y)),
  beyond: (x) => Math.sqrt(Math.PI / 2) * erfc(x / Math.SQRT2),
  tail: (u, x) => x + until(() => exponential(u) / x, (step) => 2 * exponential(u) > step * step), // prettier-ignore
};
export const DECAY = {
  f: (x) => Math.exp(-x),
  inverse: (y) => -Math.log(y),
  beyond: (x) => Math.exp(-x),
  tail: (u, x) => x + exponential(u),
};

/** From the edge of the tail up to the peak, as Marsaglia and Tsang build them. */
export function cornersOf({ f, inverse, beyond }, layers) {
  const from = (edge) => {
    const area = edge * f(edge) + beyond(edge);
    const x = [edge];
    while (x.length < layers - 1) x.push(inverse(Math.min(1, f(x.at(-1)) + area / x.at(-1))) || 0);
    return { x: [...x, 0], area, isTooLarge: !(f(x.at(-1)) + area / x.at(-1) < 1) };
  };
  let [low, high] = [0.01, 20];
  for (let i = 0; i < 60; i++)
    if (from((low + high) / 2).isTooLarge) low = (low + high) / 2;
    else high = (low + high) / 2;
  return from(high);
}

/** `mistake` is a `slipKind`, or "flat tail" for the other form of "no-tail". */
export const ziggurat = (density, layers, mistake?) => (u) => {
  const { f, tail } = density;
  const { x, area } = cornersOf(density, layers);
  const p = (x[0] * f(x[0])) / area;
  function inBottom() {
    if (mistake === 'flat tail') return (u() * x[0]) / p;
    const isInRectangle = mistake === 'no-tail' || u() < (mistake === 'base-swapped' ? 1 - p : p);
    return isInRectangle ? u() * x[0] : tail(u, x[0]);
  }
  function inLayer(i) {
    const at = u() * x[i - 1];
    if (at < x[i] || mistake === 'wedge-always') return at;
    const low = mistake === 'wedge-height' ? 0 : f(x[i - 1]);
    if (mistake !== 'wedge-never' && low + u() * (f(x[i]) - low) < f(at)) return at;
    return mistake === 'same-layer' ? inLayer(i) : draw();
  }
  function draw() {
    const i = Math.floor(u() * layers);
    return i === 0 ? inBottom() : inLayer(i);
  }
  return draw;
};

export const withSign = (make) => (u) => {
  const draw = make(u);
  return () => (u() < 0.5 ? -draw() : draw());
};

/** Metropolis and Hastings's chain. `logWeight` is the log density, less that of proposing the point. */
export const metropolis = (start, propose, logWeight) => (u) => {
  let x = start;
  return () => {
    const y = propose(u, x);
    if (Math.log(u()) < logWeight(y) - logWeight(x)) x = y;
    return x;
  };
};

export const walk = (step, logDensity, start = 0.5) => metropolis(start, (u, x) => x + step * normal(u), logDensity);

/** Gibbs's chain on a standard normal pair of correlation r. With `isAtOnce`, it wrongly updates both from the old state. */
export const gibbs = (r, isAtOnce?) => (u) => {
  let [x, y] = [0, 0];
  const given = (other) => r * other + Math.sqrt(1 - r * r) * normal(u);
  return () => {
    const old = x;
    x = given(y);
    y = given(isAtOnce ? old : x);
    return [x, y];
  };
};

/** What `check` takes: `count` values, or rows with a column for each name. */
export function samplesOf(draw, count, names?, isChain?) {
  const rows = times(count, draw);
  const columns = names?.map((name, j) => ({ name, values: Float64Array.from(rows, (row) => row[j]) }));
  return { values: columns?.[0].values ?? Float64Array.from(rows), columns, isChain, notes: [] };
}
