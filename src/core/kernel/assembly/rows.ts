// The ziggurat's fast path. A word's top 12 bits pick the row, and its low 52 bits are u. INDEX holds each row's origin.
// TABLE holds its width, and the threshold under which X = origin + u * width is accepted at once.
import { INDEX, OUTPUT, TABLE, WORDS } from '../layout';

/** Sixteen times the row of the word at `at`. */
export function rowOffset(at: usize, mask: u32): usize {
  return (<u32>load<u16>(at, WORDS + 6)) & mask;
}

/** Writes the draws of two words, and returns which of them missed. With one mode, all rows have the same origin. */
export function drawPair(words: v128, at: usize, mask: u32, one: v128, low52: v128, oneOrigin: bool): v128 {
  const first = inline.always(rowOffset(at, mask));
  const second = inline.always(rowOffset(at + 8, mask));
  const u = f64x2.sub(v128.or(v128.and(words, low52), one), one);
  const p = v128.load(first, TABLE);
  const q = v128.load(second, TABLE);
  const origins = oneOrigin
    ? v128.load(INDEX)
    : v128.load_lane<u64>(second >> 1, v128.load_zero<u64>(first >> 1, INDEX), 1, INDEX);
  v128.store(at, f64x2.add(origins, f64x2.mul(u, v128.shuffle<f64>(p, q, 0, 2))), OUTPUT);
  return f64x2.ge(u, v128.shuffle<f64>(p, q, 1, 3));
}
