// The classic methods for one draw at a time, with no table.

/** Standard uniform, normal and exponential draws. */
export interface Variates {
  uniform(): number;
  normal(): number;
  exponential(): number;
}

/** Marsaglia and Tsang (2000): d (1 + Z/sqrt(9d))^3 with d = shape - 1/3, accepted at least 95 times in 100. */
export function drawGamma(v: Variates, shape: number): number {
  if (shape < 1) return drawGamma(v, shape + 1) * Math.exp(-v.exponential() / shape);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const z = v.normal();
    const root = 1 + c * z;
    if (root <= 0) continue;
    const cube = root * root * root;
    const u = v.uniform();
    if (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < (z * z) / 2 + d * (1 - cube + Math.log(cube))) return d * cube;
  }
}

/** A ratio of gammas. With a small shape those underflow, so their ratio is taken in logs. */
export function drawBeta(v: Variates, a: number, b: number): number {
  if (a >= 1 && b >= 1) return 1 / (1 + drawGamma(v, b) / drawGamma(v, a));
  const logGamma = (shape: number): number => Math.log(drawGamma(v, shape + 1)) - v.exponential() / shape;
  return 1 / (1 + Math.exp(logGamma(b) - logGamma(a)));
}

/** Michael, Schucany and Haas (1976): one of the two roots of a quadratic in Z^2. */
export function drawInverseGaussian(v: Variates, mean: number, shape: number): number {
  const w = (mean * v.normal() ** 2) / (2 * shape);
  const larger = 1 + w + Math.sqrt(w * (2 + w));
  return v.uniform() * (1 + larger) < larger ? mean / larger : mean * larger;
}

/** Under this mean, counting the events costs less than the gamma draws of a split. */
const SMALL_MEAN = 16;

/** The successes are the uniforms under p. The one of a likely rank is a beta, and splits the problem in two. */
export function drawBinomial(v: Variates, n: number, p: number): number {
  if (p > 0.5) return n - drawBinomial(v, n, 1 - p);
  if (n * p > SMALL_MEAN) {
    const rank = Math.floor(n * p);
    const x = drawBeta(v, rank, n + 1 - rank);
    return x >= p ? drawBinomial(v, rank - 1, p / x) : rank + drawBinomial(v, n - rank, (p - x) / (1 - x));
  }
  const rate = -Math.log1p(-p);
  let successes = 0;
  for (let trials = 0; (trials += Math.floor(v.exponential() / rate) + 1) <= n;) successes++;
  return successes;
}

/** The arrivals of a unit-rate process before time `mean`. The time of a likely arrival is a gamma. */
export function drawPoisson(v: Variates, mean: number): number {
  if (mean > 2 ** 53) return Math.round(mean + Math.sqrt(mean) * v.normal());
  if (mean > SMALL_MEAN) {
    const rank = Math.floor(mean);
    const time = drawGamma(v, rank);
    return time < mean ? rank + drawPoisson(v, mean - time) : drawBinomial(v, rank - 1, mean / time);
  }
  let arrivals = 0;
  for (let time = v.exponential(); time < mean; time += v.exponential()) arrivals++;
  return arrivals;
}
