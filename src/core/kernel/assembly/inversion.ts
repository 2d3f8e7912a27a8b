// The inverse CDF by table. INDEX is a guide from the top bits of u to a segment at or before u's own.
// A segment in TABLE: its last u, its first u, 1/(its length in u), its last x, then x's polynomial from degree 0.
import { GUIDE_BITS, INDEX, MISSES, OUTPUT, SEGMENT, TABLE } from '../layout';

/** Maps the uniforms in OUTPUT to x. Where x is NaN, or rounding took it past its segment, u stays as a miss. */
export function invert(count: i32): i32 {
  let misses: usize = 0;
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8) {
    const u = load<f64>(at, OUTPUT);
    const cell = (<usize>(reinterpret<u64>(u - f64.EPSILON / 2 + 1) >> (52 - GUIDE_BITS))) & ((1 << GUIDE_BITS) - 1);
    let row = <usize>load<u32>(cell << 2, INDEX);
    while (u > load<f64>(row, TABLE)) row += 8 * SEGMENT;
    const s = (u - load<f64>(row, TABLE + 8)) * load<f64>(row, TABLE + 16);
    let rise = load<f64>(row, TABLE + 72) * s + load<f64>(row, TABLE + 64);
    rise = rise * s + load<f64>(row, TABLE + 56);
    rise = rise * s + load<f64>(row, TABLE + 48);
    rise = rise * s + load<f64>(row, TABLE + 40);
    const x = load<f64>(row, TABLE + 32) + rise * s;
    if (x <= load<f64>(row, TABLE + 24)) store<f64>(at, x, OUTPUT);
    else store<u32>(misses++ << 2, at >> 3, MISSES);
  }
  return <i32>misses;
}
