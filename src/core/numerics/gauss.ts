// Gauss-Legendre quadrature, with an estimate of its error from the same nodes.

const ORDER = 14;

/** P_0(x) to P_ORDER(x). */
function legendre(x: number): number[] {
  const p = [1, x];
  for (let n = 1; n < ORDER; n++) p.push(((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1));
  return p;
}

const slopeAt = (x: number, p: number[]): number => (ORDER * (x * p[ORDER] - p[ORDER - 1])) / (x * x - 1);

const RULE = Array.from({ length: ORDER }, (_, i) => {
  let node = -Math.cos((Math.PI * (i + 0.75)) / (ORDER + 0.5));
  for (let step = 0; step < 6; step++) node -= legendre(node)[ORDER] / slopeAt(node, legendre(node));
  const p = legendre(node);
  return { node, weight: 2 / ((1 - node * node) * slopeAt(node, p) ** 2), last: p[ORDER - 1], before: p[ORDER - 2] };
});

/**
 * The last two Legendre coefficients show how well f is resolved. The rule is exact to twice their degree, so its
 * relative error is about their square; the power 1.5 leaves a margin, as in QUADPACK.
 */
export function gauss(f: (x: number) => number, from: number, to: number): { value: number; error: number } {
  const half = (to - from) / 2;
  let [value, size, odd, even] = [0, 0, 0, 0];
  for (const { node, weight, last, before } of RULE) {
    const term = weight * f(from + half * (node + 1));
    value += term;
    size += Math.abs(term);
    odd += term * last;
    even += term * before;
  }
  const roughness = (ORDER * (Math.abs(odd) + Math.abs(even))) / size || 0;
  return { value: half * value, error: Math.abs(half) * size * roughness * Math.sqrt(roughness) };
}
