// Closed forms of [P(X <= x), P(X > x)], each with its own digits.
import { erfc, incompleteBeta, logErfc } from '../numerics/special';

export { gammaTails } from '../numerics/incompleteGamma';

type Tails = [below: number, above: number];

export const mirrored = ([below, above]: Tails): Tails => [above, below];
/** `outer` is the mass beyond x, on its own side of the centre. */
export const symmetric = (x: number, outer: number): Tails => (x < 0 ? [outer, 1 - outer] : [1 - outer, outer]);

export const normalTails = (z: number): Tails => symmetric(z, erfc(Math.abs(z) / Math.SQRT2) / 2);
export const exponentialTails = (x: number): Tails => [-Math.expm1(-x), Math.exp(-x)];

export function betaTails(x: number, a: number, b: number): Tails {
  const side = x - a / (a + b);
  return symmetric(side, incompleteBeta(x, a, b, true, side >= 0));
}

export function inverseGaussianTails(x: number, mean: number, shape: number): Tails {
  const root = Math.sqrt(shape / x);
  const [below, above] = normalTails(root * (x / mean - 1));
  const reflected = Math.exp((2 * shape) / mean + logErfc((root * (x / mean + 1)) / Math.SQRT2)) / 2;
  return [below + reflected, Math.max(0, above - reflected)];
}
