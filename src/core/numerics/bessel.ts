// The modified Bessel function I_ν(x) for ν > -1 and x > 0, as log(e^-x I_ν(x)), which never overflows.
import { logGamma } from './special';

/** From this sqrt(ν² + x²) on, DEBYE_TERMS of Debye's expansion are right to 1e-16. Under it the series is short. */
const LARGE = 40;
const DEBYE_TERMS = 14;

/** Debye's polynomials, in powers of t: u_(k+1) = t²(1 - t²) u_k'/2 + ∫(1 - 5t²) u_k/8 (DLMF 10.41.9). */
function debyePolynomials(): number[][] {
  const all = [[1]];
  while (all.length < DEBYE_TERMS) {
    const last = all[all.length - 1];
    const next = new Array<number>(last.length + 3).fill(0);
    last.forEach((c, j) => {
      next[j + 1] += c * (j / 2 + 1 / (8 * (j + 1)));
      next[j + 3] -= c * (j / 2 + 5 / (8 * (j + 3)));
    });
    all.push(next);
  }
  return all;
}

/** u_k(t)/t^k, in powers of t². With r = sqrt(ν² + x²) and t = ν/r, a term u_k(t)/ν^k is this over r^k, also at ν = 0. */
const DEBYE = debyePolynomials().map((u, k) => u.filter((_, j) => j >= k && (j - k) % 2 === 0));

const horner = (coefficients: number[], t: number): number => coefficients.reduceRight((total, c) => total * t + c, 0);

/** `logX` carries an x that is too small or too large for a double. */
export function logScaledBesselI(order: number, x: number, logX = Math.log(x)): number {
  if (order === Infinity) return -Infinity;
  if (x === Infinity) return -(Math.log(2 * Math.PI) + logX) / 2;
  const r = Math.hypot(order, x);
  if (r < LARGE) {
    let total = 1;
    for (let k = 1, term = 1; term > 1e-17 * total; k++) total += term *= (x * x) / (4 * k * (k + order));
    return (order && order * (logX - Math.LN2)) - logGamma(order + 1) + Math.log(total) - x;
  }
  // The expansion is even in ν. For -1 < ν < 0 that leaves out a term of relative size e^-2x.
  const series = horner(
    DEBYE.map((u) => horner(u, (order / r) ** 2)),
    1 / r,
  );
  const asinh = order / x < 1e300 ? Math.asinh(order / x) : Math.log(order) + Math.LN2 - logX;
  // r - x, in a form that does not cancel.
  const excess = order * (order / r / (1 + x / r));
  return excess - order * asinh - (Math.log(2 * Math.PI) + Math.log(r)) / 2 + Math.log(series);
}
