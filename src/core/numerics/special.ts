import digamma from '@stdlib/math-base-special-digamma';
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import erfcx from '@stdlib/math-base-special-erfcx';
import logGamma from '@stdlib/math-base-special-gammaln';

export { default as erf } from '@stdlib/math-base-special-erf';
export { default as gamma } from '@stdlib/math-base-special-gamma';
export { default as incompleteBeta } from '@stdlib/math-base-special-betainc';
export { default as erfinv } from '@stdlib/math-base-special-erfinv';
export { default as zeta } from '@stdlib/math-base-special-riemann-zeta';
export { erfc, erfcx, logGamma };

/** Φ(z), and its inverse. Both keep their digits in the lower tail. */
export const normalCdf = (z: number): number => erfc(-z * Math.SQRT1_2) / 2;
export const normalQuantile = (p: number): number => -Math.SQRT2 * erfcinv(2 * p);

export const logErfc = (x: number): number => (x < 1 ? Math.log(erfc(x)) : Math.log(erfcx(x)) - x * x);

/** log x! less Stirling's formula for it. From 16 on, five terms of its series are right to 1e-16 (Loader 2000). */
export function stirlingError(x: number): number {
  if (x < 16) return logGamma(x + 1) - (x + 0.5) * Math.log(x) + x - Math.log(2 * Math.PI) / 2;
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

/** log(1 + x) - x. Near zero it is summed from the series of 2 atanh(x/(2 + x)). */
export function log1pMinusX(x: number): number {
  if (!(Math.abs(x) < 0.25)) return x === Infinity ? -x : Math.log1p(x) - x;
  const r = x / (2 + x);
  let series = 0;
  for (let k = 23; k >= 3; k -= 2) series = (series + 2 / k) * r * r;
  return r * (series - x);
}

/** The digamma function. The reflection is done on the distance to the nearest pole, which keeps its digits. */
export const psi = (x: number): number =>
  x < 0 ? psi(1 - x) - Math.PI / Math.tan(Math.PI * (x - Math.round(x))) : x === Infinity ? x : digamma(x);

/** Lambert's W on its principal branch, by Halley's method. `logX` carries an x that is too large for a double. */
export function lambertW(x: number, logX = Math.log(x)): number {
  if (!(x >= -1 / Math.E) || logX === Infinity) return logX;
  if (x > 10) {
    let w = logX - Math.log(logX);
    for (let step = 0; step < 8; step++) w -= (w + Math.log(w) - logX) / (1 + 1 / w);
    return w;
  }
  const p = Math.sqrt(2 * Math.max(0, Math.E * x + 1));
  let w = x < -0.25 ? -1 + p - (p * p) / 3 + (11 * p ** 3) / 72 : Math.log1p(x);
  for (let step = 0; step < 8 && p > 1e-4; step++) {
    const excess = w - x * Math.exp(-w);
    w -= excess / (w + 1 - ((w + 2) * excess) / (2 * w + 2));
  }
  return w;
}

/**
 * The logarithm of an integral over the whole line, of e^f for a smooth f with a single peak near `centre`. The
 * trapezoid rule is then right to the last digit, once `step` is at most a quarter and a third of the peak's width.
 */
export function logTrapezoid(f: (t: number) => number, centre: number, step: number): number {
  const top = f(centre);
  let total = 1;
  for (const side of [-1, 1])
    for (let k = 1, term = 1; term > 1e-18 * total && k < 1e5; k++)
      total += term = Math.exp(f(centre + side * k * step) - top);
  return top + Math.log(total * step);
}

/** log E_n(x), the integral of e^(-xt)/t^n from 1 on, for x > 0. It is taken in log(t - 1). */
export function logExponentialIntegral(n: number, x: number, logX = Math.log(x)): number {
  if (x > 1e17 * Math.max(1, Math.abs(n))) return -x - logX;
  if (logX < -2000)
    return n > 1 ? -Math.log(n - 1) : n === 1 ? Math.log(-logX - 0.5772156649015329) : logGamma(1 - n) + (n - 1) * logX;
  const f = (s: number): number => s - Math.exp(s + logX) - n * (s > 40 ? s : Math.log1p(Math.exp(s)));
  const centre = n < 1 ? Math.log(1 - Math.min(n, 0)) - logX : -Math.log(x + n);
  return logTrapezoid(f, centre, 0.2 / Math.sqrt(1 + Math.max(0, -n) / 2)) - x;
}
