// The direction numbers of Sobol's sequence, from the table of Joe and Kuo (2008).
import { memoised } from '../../base/lazy';
import { rows } from './joeKuo/numbers.json';

export const SOBOL_DIMENSIONS = rows.length + 1;

function reversed(x: number): number {
  x = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

/** All 32, each with its first digit in its lowest bit. The first dimension is van der Corput's sequence. */
export const directionsOf = memoised((dimension: number): Int32Array => {
  if (dimension === 0) return Int32Array.from({ length: 32 }, (_, k) => 1 << k);
  const [polynomial, ...initial] = rows[dimension - 1].split(' ').map(Number);
  const degree = initial.length;
  const v = initial.map((m, k) => m << (31 - k));
  for (let k = degree; k < 32; k++) {
    v[k] = v[k - degree] >>> degree;
    for (let j = 1; j <= degree; j++) if ((polynomial >> (degree - j)) & 1) v[k] ^= v[k - j];
  }
  return Int32Array.from(v, reversed);
});
