import erfc from '@stdlib/math-base-special-erfc';
import erfcx from '@stdlib/math-base-special-erfcx';
import logGamma from '@stdlib/math-base-special-gammaln';

export { default as digamma } from '@stdlib/math-base-special-digamma';
export { default as erf } from '@stdlib/math-base-special-erf';
export { default as gamma } from '@stdlib/math-base-special-gamma';
export { default as incompleteBeta } from '@stdlib/math-base-special-betainc';
export { erfc, erfcx, logGamma };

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
