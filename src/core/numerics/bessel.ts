// Bessel functions. The modified ones come scaled and in logarithms, so that they never overflow.
import { logGamma, logTrapezoid } from './special';
import { fromLog, UNDEFINED, wide, ZERO, type Wide } from './wide';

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

/** log(e^-x I_ν(x)), for ν > -1 and x > 0. `logX` carries an x that is too small or too large for a double. */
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

/** log(e^x K_ν(x)), from half the integral of exp(νt - x cosh t) over the whole line. */
export function logScaledBesselK(order: number, x: number, logX = Math.log(x)): number {
  const nu = Math.abs(order);
  if (x === Infinity) return (Math.log(Math.PI / 2) - logX) / 2;
  if (logX < -600)
    return nu * logX < -20
      ? logGamma(nu) - Math.LN2 + nu * (Math.LN2 - logX)
      : Math.log(Math.LN2 - logX - 0.5772156649015329);
  const f = (t: number): number => nu * t - x * (2 * Math.sinh(t / 2) ** 2);
  return logTrapezoid(f, Math.asinh(nu / x), Math.min(0.2, 0.4 / Math.sqrt(Math.hypot(nu, x)))) - Math.LN2;
}

/** Hankel's expansion, for x over 30 + ν²/2. */
function farBesselJ(order: number, x: number): number {
  const sums = [1, 0];
  for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) {
    term *= (4 * order * order - (2 * k - 1) ** 2) / (8 * k * x);
    sums[k % 2] += k % 4 > 1 ? -term : term;
  }
  const shift = Math.PI * ((order % 4) / 2 + 0.25);
  const [cos, sin] = [
    Math.cos(x) * Math.cos(shift) + Math.sin(x) * Math.sin(shift),
    Math.sin(x) * Math.cos(shift) - Math.cos(x) * Math.sin(shift),
  ];
  return Math.sqrt(2 / Math.PI / x) * (sums[0] * cos - sums[1] * sin);
}

/** Past this, Miller's recurrence would take too long. */
const MOST_STEPS = 1e6;

/** J_ν(x), for ν > -1 and x > 0. */
export function besselJ(order: number, { value: x, log: logX }: Wide): Wide {
  if (x > 30 + (order * order) / 2) return x === Infinity ? ZERO : wide(farBesselJ(order, x));
  if (x * x < 4 * (order + 1)) {
    let total = 1;
    for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) total += term *= (-x * x) / (4 * k * (k + order));
    return fromLog(1, (order && order * (logX - Math.LN2)) - logGamma(order + 1) + Math.log(total));
  }
  // Miller's backward recurrence in μ + k, normalised by Neumann's (x/2)^μ = Σ (μ + 2m) Γ(μ + m)/m! J_(μ+2m).
  const place = Math.floor(order);
  const [mu, reach] = [order - place, Math.max(order, x)];
  if (reach > MOST_STEPS) return UNDEFINED;
  let [later, current, neumann, found, logScale] = [0, 1, 0, 0, 0];
  for (let k = 2 * Math.ceil((reach + 12 * Math.cbrt(reach) + 20) / 2); k >= Math.min(0, place); k--) {
    if (k === place) [found, logScale] = [current, 0];
    // By Horner's rule, in units of Γ(μ + 1).
    if (k % 2 === 0) neumann = k ? (mu + k) * current + (neumann * (mu + k / 2)) / (k / 2 + 1) : current + neumann;
    [later, current] = [current, ((2 * (mu + k)) / x) * current - later];
    if (Math.abs(current) > 1e200 && k > 0)
      [later, current, neumann, logScale] = [
        later / 1e200,
        current / 1e200,
        neumann / 1e200,
        logScale + Math.log(1e200),
      ];
  }
  return fromLog(
    Math.sign(found * neumann),
    Math.log(Math.abs(found)) - Math.log(Math.abs(neumann)) - logScale + mu * (logX - Math.LN2) - logGamma(mu + 1),
  );
}
