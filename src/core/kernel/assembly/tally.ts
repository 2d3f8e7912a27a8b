// Counts values between edges. A bin in TABLE is its upper edge and its count. INDEX is a guide from a value's cell to
// its bin or an earlier one. Cells are even in x - centre; or, if there is a width, in about log(|x - centre| + width).
import { GUIDE_BITS, INDEX, OUTPUT, TABLE } from '../layout';

/** Rises with x. The bits of a positive double, read as an integer, are its logarithm to within a tenth. */
export function position(x: f64, centre: f64, width: f64): f64 {
  const offset = x - centre;
  if (width === 0) return offset;
  return copysign<f64>(<f64>(reinterpret<i64>(abs<f64>(offset) + width) - reinterpret<i64>(width)), offset);
}

export function cellOf(x: f64, centre: f64, width: f64, start: f64, perUnit: f64): u32 {
  const cell = f64x2.splat((inline.always(position(x, centre, width)) - start) * perUnit);
  const inside = f64x2.pmin(f64x2.pmax(f64x2.splat(0), cell), f64x2.splat(<f64>((1 << GUIDE_BITS) - 1)));
  // Adding 2^52 leaves a whole number in the low bits.
  return <u32>reinterpret<u64>(f64x2.extract_lane(inside, 0) + 4503599627370496);
}

/** Of the values in OUTPUT. */
export function tally(count: i32, centre: f64, width: f64, start: f64, perUnit: f64): void {
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8) {
    const x = load<f64>(at, OUTPUT);
    let bin = <usize>load<u32>(inline.always(cellOf(x, centre, width, start, perUnit)) << 2, INDEX);
    while (x > load<f64>(bin, TABLE)) bin += 16;
    store<u64>(bin, load<u64>(bin, TABLE + 8) + 1, TABLE + 8);
  }
}
