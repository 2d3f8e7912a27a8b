// The inverse CDF by table. The guide leads from the top bits of u to a segment at or before u's own.
// A segment is its last u, its first u, 1/(its length in u), its last x, and x's polynomial from degree 0.
import { GUIDE_BITS, MISSES, SEGMENT } from '../layout';

/** Maps uniforms to x, in place. Where x is NaN, or rounding took it past its segment, u stays as a miss. */
export function invert(column: usize, count: i32, table: usize): i32 {
  let misses: usize = 0;
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8) {
    const u = load<f64>(column + at);
    const cell = (<usize>(reinterpret<u64>(u - f64.EPSILON / 2 + 1) >> (52 - GUIDE_BITS))) & ((1 << GUIDE_BITS) - 1);
    let row = table + load<usize>(table + (cell << 2));
    while (u > load<f64>(row)) row += 8 * SEGMENT;
    const s = (u - load<f64>(row, 8)) * load<f64>(row, 16);
    let rise = load<f64>(row, 72) * s + load<f64>(row, 64);
    rise = rise * s + load<f64>(row, 56);
    rise = rise * s + load<f64>(row, 48);
    rise = rise * s + load<f64>(row, 40);
    const x = load<f64>(row, 32) + rise * s;
    if (x <= load<f64>(row, 24)) store<f64>(column + at, x);
    else store<u32>(misses++ << 2, at >> 3, MISSES);
  }
  return <i32>misses;
}
