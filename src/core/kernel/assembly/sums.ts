// What an estimator needs of a column. A second result of a loop is left at SECOND_RESULT.
import { SECOND_RESULT } from '../layout';
import { listFour } from './columns';
import { zero } from './vectors';

/* @inline */ function totalOf(a: v128, b: v128): f64 {
  const both = f64x2.add(a, b);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

/** The sum of (a - centreOfA)(b - centreOfB). The second result is that of the first factor alone. */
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
  store<f64>(SECOND_RESULT, sum);
  return products;
}

/** Lists the rows from `low` to `high`, and returns how many. The second result counts those under `low`. */
export function rowsBetween(rows: usize, count: i32, column: usize, low: f64, high: f64): i32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const four = i32x4.splat(4);
  let first = i32x4.splat(0);
  let found = 0;
  let below = 0;
  let row = 0;
  for (; row + 4 <= count; row += 4, column += 32) {
    const a = v128.load(column);
    const b = v128.load(column, 16);
    const under = i32x4.bitmask(i16x8.narrow_i32x4_s(f64x2.lt(a, lows), f64x2.lt(b, lows)));
    const upTo = i32x4.bitmask(i16x8.narrow_i32x4_s(f64x2.le(a, highs), f64x2.le(b, highs)));
    below += popcnt(under);
    found = listFour(rows, found, first, upTo & ~under);
    first = i32x4.add(first, four);
  }
  for (; row < count; row++, column += 8) {
    if (load<f64>(column) < low) below++;
    else if (load<f64>(column) <= high) store<i32>(rows + 4 * found++, row);
  }
  store<f64>(SECOND_RESULT, below);
  return found;
}
