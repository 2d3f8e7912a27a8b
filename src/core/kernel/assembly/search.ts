// Inversion by sequential search, for the laws on 0, 1, 2, ... with p(k) = p(k - 1) (a + b/k): Panjer's class.
import { SCRATCH } from '../layout';
import { zero } from './vectors';

/** With a mean under 40, a search goes this far only if rounding has left the masses short of 1. It then gives 0. */
const LAST_SEARCHED = 200;

/** Set in the lanes where some of the uniform is left. As a whole number, that is -1. */
/* @inline */ function goesOn(left: v128): v128 {
  return f64x2.gt(left, zero());
}

/* @inline */ function countOf(steps: v128, left: v128): v128 {
  return v128.andnot(f64x2.convert_low_i32x4_s(v128.shuffle<u32>(steps, steps, 0, 2, 0, 2)), goesOn(left));
}

/** `first` is p(0). Four rows are searched together, two steps at a time, until the last of them ends. */
export function search(to: usize, count: i32, uniforms: usize, first: usize, a: usize, b: usize): void {
  // Rows past the last must not keep the search going.
  for (let row = <usize>count; row & 3; row++) store<f64>(uniforms + 8 * row, -Infinity);
  for (let step = 0; step < LAST_SEARCHED; step++) store<f64>(8 * step, 1 / <f64>(step + 1), SCRATCH);
  for (let at: usize = 0; at < 8 * <usize>count; at += 32) {
    const a0 = v128.load(a + at);
    const a1 = v128.load(a + at, 16);
    const b0 = v128.load(b + at);
    const b1 = v128.load(b + at, 16);
    let p = v128.load(first + at);
    let q = v128.load(first + at, 16);
    let u = f64x2.sub(v128.load(uniforms + at), p);
    let v = f64x2.sub(v128.load(uniforms + at, 16), q);
    let m = zero();
    let n = zero();
    for (
      let step: usize = 0;
      step < 8 * <usize>LAST_SEARCHED && i64x2.bitmask(v128.or(goesOn(u), goesOn(v))) !== 0;
      step += 16
    ) {
      const inverse = v128.load_splat<u64>(step, SCRATCH);
      m = i64x2.sub(m, goesOn(u));
      n = i64x2.sub(n, goesOn(v));
      p = f64x2.mul(p, f64x2.add(a0, f64x2.mul(b0, inverse)));
      q = f64x2.mul(q, f64x2.add(a1, f64x2.mul(b1, inverse)));
      u = f64x2.sub(u, p);
      v = f64x2.sub(v, q);
      const next = v128.load_splat<u64>(step, SCRATCH + 8);
      m = i64x2.sub(m, goesOn(u));
      n = i64x2.sub(n, goesOn(v));
      p = f64x2.mul(p, f64x2.add(a0, f64x2.mul(b0, next)));
      q = f64x2.mul(q, f64x2.add(a1, f64x2.mul(b1, next)));
      u = f64x2.sub(u, p);
      v = f64x2.sub(v, q);
    }
    v128.store(to + at, countOf(m, u));
    v128.store(to + at, countOf(n, v), 16);
  }
}
