// The alias method. A column in TABLE is its threshold, its own value and its alias.
import { MISSES, OUTPUT, TABLE } from '../layout';

/** Maps the uniforms in OUTPUT to values, and lists the slots whose value is NaN. Those keep their u. */
export function alias(count: i32, columns: f64): i32 {
  let misses: usize = 0;
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8) {
    const position = load<f64>(at, OUTPUT) * columns;
    const column = Math.floor(position);
    // Adding 2^52 leaves a whole number in the low bits.
    const row = 24 * <usize>reinterpret<u64>(column + 4503599627370496);
    const value = load<f64>(row + ((<usize>(position - column >= load<f64>(row, TABLE))) << 3), TABLE + 8);
    if (isNaN(value)) store<u32>(misses++ << 2, at >> 3, MISSES);
    else store<f64>(at, value, OUTPUT);
  }
  return <i32>misses;
}
