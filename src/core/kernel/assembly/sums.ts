// What an estimator needs of a column. A loop leaves further results at SUMS.
import { SUMS } from '../layout';
import { listFour } from './columns';
import { zero } from './vectors';

/* @inline */ function totalOf(a: v128, b: v128): f64 {
  const both = f64x2.add(a, b);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

/** The sum of (a - centreOfA)(b - centreOfB). The first of the sums is that of a - centreOfA alone. */
export function sumOfProducts(a: usize, b: usize, count: i32, centreOfA: f64, centreOfB: f64): f64 {
  const fromA = f64x2.splat(centreOfA);
  const fromB = f64x2.splat(centreOfB);
  let evenSum = zero();
  let oddSum = zero();
  let evenProducts = zero();
  let oddProducts = zero();
  const end = a + 8 * <usize>count;
  for (; a + 64 <= end; a += 64, b += 64) {
    const p = f64x2.sub(v128.load(a), fromA);
    const q = f64x2.sub(v128.load(a, 16), fromA);
    const r = f64x2.sub(v128.load(a, 32), fromA);
    const s = f64x2.sub(v128.load(a, 48), fromA);
    evenSum = f64x2.add(evenSum, f64x2.add(p, q));
    oddSum = f64x2.add(oddSum, f64x2.add(r, s));
    evenProducts = f64x2.add(
      evenProducts,
      f64x2.add(f64x2.mul(p, f64x2.sub(v128.load(b), fromB)), f64x2.mul(q, f64x2.sub(v128.load(b, 16), fromB))),
    );
    oddProducts = f64x2.add(
      oddProducts,
      f64x2.add(f64x2.mul(r, f64x2.sub(v128.load(b, 32), fromB)), f64x2.mul(s, f64x2.sub(v128.load(b, 48), fromB))),
    );
  }
  let sum = totalOf(evenSum, oddSum);
  let products = totalOf(evenProducts, oddProducts);
  for (; a < end; a += 8, b += 8) {
    sum += load<f64>(a) - centreOfA;
    products += (load<f64>(a) - centreOfA) * (load<f64>(b) - centreOfB);
  }
  store<f64>(SUMS, sum);
  return products;
}

/* @inline */ function powerSums(
  column: usize,
  count: i32,
  centre: f64,
  limit: f64,
  rows: usize,
  isSquared: bool,
): i32 {
  const centres = f64x2.splat(centre);
  const limits = f64x2.splat(limit);
  let firsts = zero();
  let seconds = zero();
  let thirds = zero();
  let fourths = zero();
  let found = 0;
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const a = f64x2.sub(v128.load(column + 8 * <usize>row), centres);
    const b = f64x2.sub(v128.load(column + 8 * <usize>row, 16), centres);
    const aa = f64x2.mul(a, a);
    const bb = f64x2.mul(b, b);
    firsts = f64x2.add(firsts, f64x2.add(a, b));
    seconds = f64x2.add(seconds, f64x2.add(aa, bb));
    if (isSquared) {
      thirds = f64x2.add(thirds, f64x2.add(f64x2.mul(aa, a), f64x2.mul(bb, b)));
      fourths = f64x2.add(fourths, f64x2.add(f64x2.mul(aa, aa), f64x2.mul(bb, bb)));
    }
    if (v128.any_true(f64x2.gt(f64x2.pmax(aa, bb), limits))) store<i32>(rows + 4 * found++, row);
  }
  store<f64>(SUMS, totalOf(firsts, zero()));
  store<f64>(SUMS, totalOf(seconds, zero()), 8);
  store<f64>(SUMS, totalOf(thirds, zero()), 16);
  store<f64>(SUMS, totalOf(fourths, zero()), 24);
  if (row < count) store<i32>(rows + 4 * found++, row);
  for (; row < count; row++) {
    const d = load<f64>(column + 8 * <usize>row) - centre;
    for (let order: usize = 0, power = d; order < 4; order++, power *= d)
      store<f64>(SUMS + 8 * order, load<f64>(SUMS + 8 * order) + power);
  }
  return found;
}

/**
 * In one pass, the sums of the powers of d = x - centre up to twice `order`, which is 1 or 2. It lists the first row of each
 * four in which d² may be over `limit`, and returns how many.
 */
export function sumsOfPowers(column: usize, count: i32, centre: f64, order: i32, limit: f64, rows: usize): i32 {
  return order === 2
    ? powerSums(column, count, centre, limit, rows, true)
    : powerSums(column, count, centre, limit, rows, false);
}

/** Lists the rows from `low` to `high`, and returns how many. The first of the sums counts those under `low`. */
export function rowsBetween(rows: usize, count: i32, column: usize, low: f64, high: f64): i32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let under = zero();
  let found = 0;
  let row = 0;
  for (; row + 4 <= count; row += 4, column += 32) {
    const a = v128.load(column);
    const b = v128.load(column, 16);
    const isAUnder = f64x2.lt(a, lows);
    const isBUnder = f64x2.lt(b, lows);
    // A comparison that holds is -1.
    under = i64x2.sub(under, i64x2.add(isAUnder, isBUnder));
    const isAIn = v128.andnot(f64x2.le(a, highs), isAUnder);
    const isBIn = v128.andnot(f64x2.le(b, highs), isBUnder);
    if (v128.any_true(v128.or(isAIn, isBIn)))
      found = listFour(rows, found, i32x4.splat(row), i32x4.bitmask(i16x8.narrow_i32x4_s(isAIn, isBIn)));
  }
  let below = i64x2.extract_lane(under, 0) + i64x2.extract_lane(under, 1);
  for (; row < count; row++, column += 8) {
    if (load<f64>(column) < low) below++;
    else if (load<f64>(column) <= high) store<i32>(rows + 4 * found++, row);
  }
  store<f64>(SUMS, <f64>below);
  return found;
}
