// exp and log of one double, by the tables and the series of elementary.ts. A Markov chain waits for each result, and
// the engine's own functions take twice as long.
import { EXP_ENTRIES, EXP_TABLE, LOG_BITS, LOG_TABLE } from '../layout';

/** Added to a number under 2^51, it rounds that to a whole one, which is left in the low bits. */
const ROUNDER: f64 = 6755399441055744;
const LN2_HEAD = 0.6931471803691238;
const LN2_TAIL = 1.9082149292705877e-10;

/** Where the result would not be a normal double, it is 0 or infinite. */
export function expOfOne(x: f64): f64 {
  if (!(abs(x) < 708)) return x < 0 ? 0 : x * Infinity;
  const rounded = x * (Math.LOG2E * EXP_ENTRIES) + ROUNDER;
  const k = rounded - ROUNDER;
  const r = x - k * (LN2_HEAD / EXP_ENTRIES) - k * (LN2_TAIL / EXP_ENTRIES);
  const bits = reinterpret<u64>(rounded);
  const power = reinterpret<f64>(load<u64>(8 * <usize>(bits & 255), EXP_TABLE) + (bits << 44));
  const square = r * r;
  return power + power * (r + square * (0.5 + r * (1.0 / 6) + square * (1.0 / 24)));
}

/** It is NaN unless x is positive, normal and finite. */
export function logOfOne(x: f64): f64 {
  if (!(x >= f64.MIN_NORMAL_VALUE && x < Infinity)) return NaN;
  const least = reinterpret<u64>(Math.SQRT1_2);
  const shifted = reinterpret<u64>(x) + (reinterpret<u64>(1.0) - least);
  const m = reinterpret<f64>((shifted & (((<u64>1) << 52) - 1)) + least);
  const k = <f64>(<i32>(shifted >> 52) - 1023);
  const grid = ROUNDER / <f64>(1 << LOG_BITS);
  const rounded = m + grid;
  const c = rounded - grid;
  const entry = 16 * <usize>reinterpret<u64>(rounded);
  const r = (m - c) / c;
  const square = r * r;
  const series = -0.5 + r * (1.0 / 3) + square * (-0.25 + r * 0.2 + square * (-1.0 / 6));
  const tails = k * LN2_TAIL + load<f64>(entry, LOG_TABLE + 8);
  return k * LN2_HEAD + load<f64>(entry, LOG_TABLE) + (r + (square * series + tails));
}

/** The second term makes up for what was lost in rounding 1 + x. */
export function log1pOfOne(x: f64): f64 {
  const sum = 1 + x;
  return logOfOne(sum) + (x - (sum - 1)) / sum;
}
