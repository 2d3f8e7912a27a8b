// The alias method. An entry of the table is a threshold, its own value and its alias.
import { rounder } from './vectors';

/** Maps the uniforms at `from` to values. */
export function alias(to: usize, count: i32, from: usize, table: usize, entries: f64): void {
  const scale = f64x2.splat(entries);
  const shift = rounder();
  for (const end = to + 8 * <usize>count; to < end; to += 16, from += 16) {
    const positions = f64x2.mul(v128.load(from), scale);
    const wholes = f64x2.floor(positions);
    const indices = f64x2.add(wholes, shift);
    const first = table + 24 * <usize>i32x4.extract_lane(indices, 0);
    const second = table + 24 * <usize>i32x4.extract_lane(indices, 2);
    const p = v128.load(first);
    const q = v128.load(second);
    const aliases = v128.load_lane<u64>(second, v128.load_zero<u64>(first, 16), 1, 16);
    const isOwn = f64x2.lt(f64x2.sub(positions, wholes), v128.shuffle<f64>(p, q, 0, 2));
    v128.store(to, v128.bitselect(v128.shuffle<f64>(p, q, 1, 3), aliases, isOwn));
  }
}
