// The fast path. A word's top 12 bits pick the row, and its low 52 bits are u. TABLE holds each row's origin and
// width, and INDEX the threshold under which X = origin + u * width is accepted at once.
import { CONSTANTS, GROUPS, INDEX, MAIN_STATE, MISSES, OUTPUT, TABLE, WORDS } from '../layout';
import { generate } from './generator';

/** Sixteen times the row of the word at `at`. */
function rowOffset(at: usize, mask: u32): usize {
  return (<u32>load<u16>(at, WORDS + 6)) & mask;
}

/** Writes two draws, and returns which of them missed. */
function drawPair(at: usize, mask: u32, one: v128, low52: v128): v128 {
  const first = inline.always(rowOffset(at, mask));
  const second = inline.always(rowOffset(at + 8, mask));
  const u = f64x2.sub(v128.or(v128.and(v128.load(at, WORDS), low52), one), one);
  const p = v128.load(first, TABLE);
  const q = v128.load(second, TABLE);
  v128.store(at, f64x2.add(v128.shuffle<f64>(p, q, 0, 2), f64x2.mul(u, v128.shuffle<f64>(p, q, 1, 3))), OUTPUT);
  return f64x2.ge(u, v128.load_lane<u64>(second >> 1, v128.load_zero<u64>(first >> 1, INDEX), 1, INDEX));
}

/** Fills `count` slots, and returns how many missed. */
export function ziggurat(count: i32, rowMask: u32): i32 {
  generate(MAIN_STATE, WORDS, count);
  const one = v128.load(CONSTANTS);
  const low52 = v128.load(CONSTANTS, 16);
  const mask = rowMask << 4;
  const end = (<usize>count) << 3;
  let groups: usize = 0;
  for (let at: usize = 0; at < end; at += 32) {
    const missed = v128.or(
      inline.always(drawPair(at, mask, one, low52)),
      inline.always(drawPair(at + 16, mask, one, low52)),
    );
    if (v128.any_true(missed)) {
      store<u32>(groups, at, GROUPS);
      groups += 4;
    }
  }
  let misses: usize = 0;
  for (let group: usize = 0; group < groups; group += 4) {
    const first = <usize>load<u32>(group, GROUPS);
    for (let at = first; at < first + 32; at += 8) {
      const u = <f64>(load<i64>(at, WORDS) & (((<i64>1) << 52) - 1)) * f64.EPSILON;
      store<u32>(misses << 2, at >> 3, MISSES);
      misses += (<usize>(u >= load<f64>(inline.always(rowOffset(at, mask)) >> 1, INDEX))) & (<usize>(at < end));
    }
  }
  return <i32>misses;
}
