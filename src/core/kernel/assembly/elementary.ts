// exp, log, pow, sin and cos over columns, each within 2 units in the last place. An argument outside the range that
// is stated for it gives NaN, and the scalar evaluator then does that row. The time goes with the count of
// instructions, so each loop keeps its constants in registers, and one that has too many takes two passes.
import { BLOCK, EXP_ENTRIES, EXP_TABLE, LOG_BITS, LOG_TABLE, SCRATCH } from '../layout';
import { half, leastNormal, magnitude, one, rounder, signBit, splat, zero } from './vectors';

/** For the reduction of Cody and Waite: 1/period, the period's first 33 bits, its rest, and the largest |x|. */
const STEP = memory.data<f64>([
  Math.LOG2E * EXP_ENTRIES,
  0.6931471803691238 / EXP_ENTRIES,
  1.9082149292705877e-10 / EXP_ENTRIES,
  708,
]);
const HALF_PI = memory.data<f64>([2 / Math.PI, 1.5707963267341256, 6.077100506506192e-11, 1e6]);
/** The first 32 bits of log(2), and its rest. */
const LN2 = memory.data<f64>([0.6931471803691238, 1.9082149292705877e-10]);
/** Taylor's series of e^r from r³ on, and of log(1 + r) from r² on. */
const EXP = memory.data<f64>([1.0 / 6, 1.0 / 24]);
const LOG = memory.data<f64>([-0.5, 1.0 / 3, -0.25, 0.2, -1.0 / 6]);
/** In r², through the Chebyshev nodes for |r| <= π/4: (sin(r)/r - 1)/r² and (cos(r) - 1 + r²/2)/r⁴. */
const SIN = memory.data<f64>([
  -0.16666666666666666, 0.008333333333330936, -0.00019841269836740532, 2.7557316093198404e-6, -2.5051129896450185e-8,
  1.5917988979397435e-10,
]);
const COS = memory.data<f64>([
  0.041666666666666664, -0.0013888888888887389, 2.48015872987544e-5, -2.755731726587808e-7, 2.087614504941318e-9,
  -1.138254464534925e-11,
]);
/** √½; the largest |p| of pow; 2^52 + 1023; and 2^-30. */
const OTHERS = memory.data<f64>([Math.SQRT1_2, 32, 4503599627371519, 9.313225746154785e-10]);
/** The bits of 1 less those of √½; a fraction's bits; the bits of 2^52; and a double's first 26 significant bits. */
const BITS = memory.data<u64>([0x00095f619980c433, 0x000fffffffffffff, 0x4330000000000000, 0xfffffffff8000000]);
/** Added to a small number, it rounds that to a multiple of 2^-LOG_BITS, and leaves the multiple in the low bits. */
const GRID = memory.data<f64>([6755399441055744 / <f64>(1 << LOG_BITS)]);

/** Two columns for what one pass hands to the next. */
const FIRST: usize = SCRATCH;
const SECOND: usize = SCRATCH + 8 * BLOCK + 1088;

/* @inline */ function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** The entries of a table at the byte offsets in the low halves of the lanes. */
/* @inline */ function entriesAt(offsets: v128, table: usize): v128 {
  const first = v128.load_zero<u64>(table + <usize>i32x4.extract_lane(offsets, 0));
  return v128.load_lane<u64>(table + <usize>i32x4.extract_lane(offsets, 2), first, 1);
}

/** e^(x + tail) = 2^(k/256) e^r, for |x| < 708. The table holds the bits of 2^(j/256), less j << 44. */
/* @inline */ function expOf(to: usize, count: i32, from: usize, tails: usize): void {
  const perStep = splat(STEP, 0);
  const stepHead = splat(STEP, 1);
  const stepTail = splat(STEP, 2);
  const shift = rounder();
  const second = half();
  const third = splat(EXP, 0);
  const fourth = splat(EXP, 1);
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const x = v128.load(from + at);
    const rounded = multiplyAdd(x, perStep, shift);
    const k = f64x2.sub(rounded, shift);
    const rest = tails ? f64x2.sub(f64x2.mul(k, stepTail), v128.load(tails + at)) : f64x2.mul(k, stepTail);
    const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, stepHead)), rest);
    const square = f64x2.mul(r, r);
    const excess = multiplyAdd(square, multiplyAdd(square, fourth, multiplyAdd(r, third, second)), r);
    const power = i64x2.add(entriesAt(i64x2.shr_u(i64x2.shl(rounded, 56), 53), EXP_TABLE), i64x2.shl(rounded, 44));
    v128.store(to + at, v128.or(multiplyAdd(power, excess, power), f64x2.ge(magnitude(x), splat(STEP, 3))));
  }
}

export function exp(to: usize, count: i32, a: usize): void {
  expOf(to, count, a, 0);
}

/** The product of two such heads is exact. */
/* @inline */ function headOf(x: v128): v128 {
  return v128.and(x, splat(BITS, 3));
}

const enum Logarithm {
  Plain,
  OfOnePlus,
  HeadAndTail,
}

/**
 * With x = 2^k c (1 + r), for c on a grid between √½ and √2, log(x) = k log(2) + log(c) + log(1 + r). The table holds a
 * head and a tail of each log(c). This pass leaves r in FIRST, the sum of the heads in SECOND, and that of the tails at
 * `to`. x must be positive and normal.
 */
/* @inline */ function reduceLog(kind: Logarithm, to: usize, count: i32, from: usize): void {
  const offset = splat(BITS, 0);
  const fraction = splat(BITS, 1);
  const two52 = splat(BITS, 2);
  const least = splat(OTHERS, 0);
  const bias = splat(OTHERS, 2);
  const grid = splat(GRID, 0);
  const tiny = leastNormal();
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const given = v128.load(from + at);
    const x = kind === Logarithm.OfOnePlus ? f64x2.add(given, one()) : given;
    const shifted = i64x2.add(x, offset);
    const m = i64x2.add(v128.and(shifted, fraction), least);
    const rounded = f64x2.add(m, grid);
    const c = f64x2.sub(rounded, grid);
    const r = f64x2.div(f64x2.sub(m, c), c);
    // x - x is NaN unless x is finite.
    const isOutside = v128.or(f64x2.lt(x, tiny), f64x2.sub(x, x));
    const k = v128.or(f64x2.sub(v128.or(i64x2.shr_u(shifted, 52), two52), bias), isOutside);
    const p = v128.load(16 * <usize>i32x4.extract_lane(rounded, 0), LOG_TABLE);
    const q = v128.load(16 * <usize>i32x4.extract_lane(rounded, 2), LOG_TABLE);
    let tails = multiplyAdd(k, splat(LN2, 1), v128.shuffle<f64>(p, q, 1, 3));
    // What was lost in rounding 1 + x, or what the head of r lacks.
    if (kind === Logarithm.OfOnePlus) tails = f64x2.add(tails, f64x2.div(f64x2.sub(given, f64x2.sub(x, one())), x));
    if (kind === Logarithm.HeadAndTail)
      tails = f64x2.add(tails, f64x2.div(f64x2.sub(f64x2.sub(m, c), f64x2.mul(headOf(r), c)), c));
    v128.store(at, r, FIRST);
    v128.store(at, multiplyAdd(k, splat(LN2, 0), v128.shuffle<f64>(p, q, 0, 2)), SECOND);
    v128.store(to + at, tails);
  }
}

/** As a head and a tail, the logarithm is left in FIRST and SECOND. */
/* @inline */ function logOf(kind: Logarithm, to: usize, count: i32, from: usize): void {
  reduceLog(kind, to, count, from);
  const second = splat(LOG, 0);
  const third = splat(LOG, 1);
  const fourth = splat(LOG, 2);
  const fifth = splat(LOG, 3);
  const sixth = splat(LOG, 4);
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const r = v128.load(at, FIRST);
    const heads = v128.load(at, SECOND);
    const square = f64x2.mul(r, r);
    const series = multiplyAdd(
      square,
      multiplyAdd(square, sixth, multiplyAdd(r, fifth, fourth)),
      multiplyAdd(r, third, second),
    );
    const rest = multiplyAdd(square, series, v128.load(to + at));
    if (kind === Logarithm.HeadAndTail) {
      const head = headOf(f64x2.add(f64x2.add(heads, headOf(r)), rest));
      v128.store(at, head, FIRST);
      v128.store(at, f64x2.add(f64x2.add(f64x2.sub(heads, head), headOf(r)), rest), SECOND);
    } else v128.store(to + at, f64x2.add(heads, f64x2.add(r, rest)));
  }
}

export function log(to: usize, count: i32, a: usize): void {
  logOf(Logarithm.Plain, to, count, a);
}

export function log1p(to: usize, count: i32, a: usize): void {
  logOf(Logarithm.OfOnePlus, to, count, a);
}

/** e^(p log x) for |p| <= 32. The logarithm is a head and a tail, which together are right to 2^-62. */
export function pow(to: usize, count: i32, a: usize, b: usize): void {
  logOf(Logarithm.HeadAndTail, to, count, a);
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const p = v128.load(b + at);
    const head = v128.load(at, FIRST);
    v128.store(at, v128.or(f64x2.mul(headOf(p), head), f64x2.gt(magnitude(p), splat(OTHERS, 1))), FIRST);
    v128.store(at, multiplyAdd(f64x2.sub(p, headOf(p)), head, f64x2.mul(p, v128.load(at, SECOND))), SECOND);
  }
  expOf(to, count, FIRST, SECOND);
}

/** Leaves r in FIRST, and in SECOND the two low bits of k + shift as the top bits of a double: 0, 2, -0 or -2. */
function reduceAngles(count: i32, from: usize, shift: f64): void {
  const perPeriod = splat(HALF_PI, 0);
  const head = splat(HALF_PI, 1);
  const tail = splat(HALF_PI, 2);
  const most = splat(HALF_PI, 3);
  const nearest = splat(OTHERS, 3);
  const sign = signBit();
  const rounding = rounder();
  const shifts = f64x2.splat(shift);
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const x = v128.load(from + at);
    const rounded = multiplyAdd(x, perPeriod, rounding);
    const k = f64x2.sub(rounded, rounding);
    const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, head)), f64x2.mul(k, tail));
    // Very near a multiple of π/2, the 86 bits that are used of it leave r too few.
    const size = v128.andnot(x, sign);
    const isOutside = v128.or(f64x2.lt(v128.andnot(r, sign), f64x2.mul(size, nearest)), f64x2.ge(size, most));
    v128.store(at, v128.or(r, isOutside), FIRST);
    v128.store(at, i64x2.shl(f64x2.add(rounded, shifts), 62), SECOND);
  }
}

/** Of six terms, by Estrin's scheme, whose steps do not wait for each other. */
/* @inline */ function polynomial(x: v128, square: v128, a: v128, b: v128, c: v128, table: usize): v128 {
  const high = multiplyAdd(
    multiplyAdd(splat(table, 5), x, splat(table, 4)),
    square,
    multiplyAdd(splat(table, 3), x, c),
  );
  return multiplyAdd(high, square, multiplyAdd(b, x, a));
}

/** sin(x + shift × π/2) for |x| < 1e6. With x = kπ/2 + r, k + shift chooses between ±sin(r) and ±cos(r). */
function shiftedSine(to: usize, count: i32, from: usize, shift: f64): void {
  reduceAngles(count, from, shift);
  const s0 = splat(SIN, 0);
  const s1 = splat(SIN, 1);
  const s2 = splat(SIN, 2);
  const c0 = splat(COS, 0);
  const c1 = splat(COS, 1);
  const c2 = splat(COS, 2);
  const unit = one();
  const sign = signBit();
  for (let at: usize = 0; at < 8 * <usize>count; at += 16) {
    const r = v128.load(at, FIRST);
    const z = f64x2.mul(r, r);
    const square = f64x2.mul(z, z);
    const sine = multiplyAdd(f64x2.mul(r, z), polynomial(z, square, s0, s1, s2, SIN), r);
    const cosine = f64x2.sub(
      unit,
      f64x2.sub(f64x2.mul(z, half()), f64x2.mul(square, polynomial(z, square, c0, c1, c2, COS))),
    );
    const quadrant = v128.load(at, SECOND);
    v128.store(to + at, v128.xor(v128.bitselect(sine, cosine, f64x2.eq(quadrant, zero())), v128.and(quadrant, sign)));
  }
}

export function sin(to: usize, count: i32, a: usize): void {
  shiftedSine(to, count, a, 0);
}

export function cos(to: usize, count: i32, a: usize): void {
  shiftedSine(to, count, a, 1);
}
