// Sobol's sequence, with the direction numbers of Joe and Kuo (2008), under a nested scrambling (Owen 1995). A coordinate
// is held with its first binary digit in the lowest bit. Sums and products then carry from each digit only to later ones,
// so a hash made of them is such a scrambling (Laine and Karras 2011; Burley 2020).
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

/** By the recurrence of the dimension's polynomial. The first dimension is van der Corput's sequence. */
const directionsOf = memoised((dimension: number): Int32Array => {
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

/**
 * Turns uniforms into one coordinate of the points from number `first` on, in Gray's order. The uniforms give the digits
 * past the 32nd. `words` are six random ones that fix the scrambling; with all of them zero, there is none.
 */
export function toSobol(values: Float64Array, dimension: number, first: number, words: Int32Array): void {
  const directions = directionsOf(dimension);
  const gray = first ^ (first >>> 1);
  let point = directions.reduce((total, direction, k) => ((gray >>> k) & 1 ? total ^ direction : total), 0);
  const [shift, secondShift] = words;
  const [a, b, c, odd] = [words[2] << 1, words[3] << 1, words[4] << 1, words[5] | 1];
  for (let i = 0; i < values.length; i++) {
    // Adding a random word makes each point uniform, and all that follows is one to one.
    let x = (point + shift) | 0;
    x ^= Math.imul(x, a);
    x = (Math.imul(x, odd) + secondShift) | 0;
    x ^= Math.imul(x, b);
    x ^= Math.imul(x, c);
    values[i] = ((reversed(x) >>> 0) + values[i]) * 2 ** -32;
    const next = first + i + 1;
    point ^= directions[31 - Math.clz32(next & -next)];
  }
}
