// What the loops over columns share.

/** Added to a number under 2^51 in size, it rounds that to a whole one and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;

const SHARED = memory.data<f64>([1, 0.5, ROUNDER, 2.2250738585072014e-308, -0.0]);

/** A constant in both lanes. A literal would be rebuilt from integers on every turn of a loop, which is slower. */
/* @inline */ export function splat(table: usize, index: usize): v128 {
  return v128.load_splat<u64>(table + 8 * index);
}

/* @inline */ export function one(): v128 {
  return splat(SHARED, 0);
}
/* @inline */ export function half(): v128 {
  return splat(SHARED, 1);
}
/* @inline */ export function rounder(): v128 {
  return splat(SHARED, 2);
}
/* @inline */ export function leastNormal(): v128 {
  return splat(SHARED, 3);
}

/* @inline */ export function signBit(): v128 {
  return splat(SHARED, 4);
}
/* @inline */ export function zero(): v128 {
  return i64x2.splat(0);
}
/* @inline */ export function magnitude(x: v128): v128 {
  return v128.andnot(x, signBit());
}
