import {
  GROUPS,
  INDEX,
  MAIN_STATE,
  MARK_STEPS,
  MARKS,
  MARKS_EACH,
  MISSES,
  OUTPUT,
  PENDING,
  STRETCHES,
  TABLE,
  WEDGE_COUNTS,
  WORDS,
} from '../layout';
import { advance, peekSpare, takeSpare } from './generator';
import { rowOffset } from './rows';

/** Fills `count` slots, lists those that missed the fast path, and returns how many did. */
export function ziggurat(count: i32, rowMask: u32, oneOrigin: bool): i32 {
  if (oneOrigin) inline.always(advance(MAIN_STATE, WORDS, count, true, true, rowMask << 4));
  else inline.always(advance(MAIN_STATE, WORDS, count, true, false, rowMask << 4));
  let misses = 0;
  for (let first = 0; first < count; first += 256) {
    let groups: u64 = 0;
    for (let part = 0; part < 64; part += 16) {
      const isMarked = i8x16.gt_s(v128.load((first >> 2) + part, GROUPS), i8x16.splat(0));
      groups |= (<u64>i8x16.bitmask(isMarked)) << part;
    }
    for (; groups !== 0; groups &= groups - 1) {
      const start = first + 4 * <i32>ctz<u64>(groups);
      for (let bits = <i32>load<u8>(start >> 2, GROUPS); bits !== 0; bits &= bits - 1) {
        const slot = start + ctz<i32>(bits);
        store<i32>(misses << 2, slot, MISSES);
        misses += <i32>(slot < count);
      }
    }
  }
  return misses;
}

/**
 * Finishes the listed misses from `first` on, where a layer's marks decide the wedge test. The density falls across a
 * wedge, so a point under the next mark is under the curve, and one over the last mark is over it. It returns at the
 * first pass that they do not decide, with that pass's row and u in PENDING, and its height not yet drawn.
 */
export function settleWedges(first: i32, misses: i32, rowMask: u32, rows: f64, layers: u32): i32 {
  for (; first < misses; first++) {
    const at = (<usize>load<u32>(first << 2, MISSES)) << 3;
    let row = <u32>(inline.always(rowOffset(at, rowMask << 4)) >> 4);
    let u = <f64>(load<i64>(at, WORDS) & (((<i64>1) << 52) - 1)) * f64.EPSILON;
    if (<f64>row >= rows) row = <u32>(takeSpare() * rows);
    for (;;) {
      store<f64>(PENDING, <f64>row);
      store<f64>(PENDING, u, 8);
      if (row >= layers) return first;
      const threshold = load<f64>(row << 4, TABLE + 8);
      if (u < threshold) break;
      const mark = row * MARKS_EACH + <u32>((STRETCHES * (u - threshold)) / (1 - threshold));
      const height = <u32>(peekSpare() * MARK_STEPS);
      const isUnder = height < <u32>load<u8>(mark, MARKS + 1);
      if (!isUnder && height <= <u32>load<u8>(mark, MARKS)) return first;
      takeSpare();
      const count = WEDGE_COUNTS + ((<usize>!isUnder) << 2);
      store<u32>(count, load<u32>(count) + 1);
      if (isUnder) break;
      row = <u32>(takeSpare() * rows);
      u = takeSpare();
    }
    store<f64>(at, load<f64>(row << 3, INDEX) + u * load<f64>(row << 4, TABLE), OUTPUT);
  }
  return misses;
}
