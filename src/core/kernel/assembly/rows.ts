// The ziggurat's fast path. A word's top 12 bits pick the row, and its low 52 bits are u. INDEX holds each row's origin.
// TABLE holds its width, and the threshold under which X = origin + u * width is accepted at once.
import { CONSTANTS, GROUPS, INDEX, TABLE, WORDS } from '../layout';

/** Sixteen times the row of the word at `at`. */
export function rowOffset(at: usize, mask: u32): usize {
  return (<u32>load<u16>(at, WORDS + 6)) & mask;
}

/** Writes the draws of two words, and returns which of them missed. */
function drawPair(at: usize, to: usize, mask: u32, one: v128, low52: v128, shared: v128, isShared: bool): v128 {
  const first = inline.always(rowOffset(at, mask));
  const second = inline.always(rowOffset(at + 8, mask));
  const u = f64x2.sub(v128.or(v128.and(v128.load(at, WORDS), low52), one), one);
  const p = v128.load(first, TABLE);
  const q = v128.load(second, TABLE);
  const origins = isShared
    ? shared
    : v128.load_lane<u64>(second >> 1, v128.load_zero<u64>(first >> 1, INDEX), 1, INDEX);
  v128.store(to, f64x2.add(origins, f64x2.mul(u, v128.shuffle<f64>(p, q, 0, 2))));
  return f64x2.ge(u, v128.shuffle<f64>(p, q, 1, 3));
}

/** Turns `count` words into draws at `to`. Each eight get a byte in GROUPS, with a bit for each that missed. */
function drawAll(to: usize, count: i32, mask: u32, oneOrigin: bool): void {
  const one = v128.load(CONSTANTS);
  const low52 = v128.load(CONSTANTS, 16);
  const origin = v128.load(INDEX);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 64, to += 64) {
    const a = inline.always(drawPair(at, to, mask, one, low52, origin, oneOrigin));
    const b = inline.always(drawPair(at + 16, to + 16, mask, one, low52, origin, oneOrigin));
    const early = i32x4.bitmask(i16x8.narrow_i32x4_s(a, b));
    const c = inline.always(drawPair(at + 32, to + 32, mask, one, low52, origin, oneOrigin));
    const d = inline.always(drawPair(at + 48, to + 48, mask, one, low52, origin, oneOrigin));
    const late = i32x4.bitmask(i16x8.narrow_i32x4_s(c, d));
    store<u8>(at >> 6, early + (late << 4), GROUPS);
  }
}

/** With one mode, all rows have the same origin. This is a function apart, or the compiler would merge the two loops. */
export function drawFromOneOrigin(to: usize, count: i32, mask: u32): void {
  inline.always(drawAll(to, count, mask, true));
}

export function drawFromOrigins(to: usize, count: i32, mask: u32): void {
  inline.always(drawAll(to, count, mask, false));
}
