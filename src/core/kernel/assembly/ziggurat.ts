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

function uniformAt(at: usize): f64 {
  return <f64>(load<i64>(at, WORDS) & (((<i64>1) << 52) - 1)) * f64.EPSILON;
}

/** Fills `count` slots, lists those that missed the fast path, and returns how many did. */
export function ziggurat(count: i32, rowMask: u32): i32 {
  const mask = rowMask << 4;
  const groups = inline.always(advance(MAIN_STATE, WORDS, count, true, mask));
  const end = (<usize>count) << 3;
  let misses: usize = 0;
  for (let group: usize = 0; group < groups; group += 4) {
    const first = <usize>load<u32>(group, GROUPS);
    for (let at = first; at < first + 32; at += 8) {
      const u = inline.always(uniformAt(at));
      store<u32>(misses << 2, at >> 3, MISSES);
      misses += (<usize>(u >= load<f64>(inline.always(rowOffset(at, mask)) >> 1, INDEX))) & (<usize>(at < end));
    }
  }
  return <i32>misses;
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
    let u = inline.always(uniformAt(at));
    if (<f64>row >= rows) row = <u32>(takeSpare() * rows);
    for (;;) {
      store<f64>(PENDING, <f64>row);
      store<f64>(PENDING, u, 8);
      if (row >= layers) return first;
      const threshold = load<f64>(row << 3, INDEX);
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
    store<f64>(at, load<f64>(row << 4, TABLE) + u * load<f64>(row << 4, TABLE + 8), OUTPUT);
  }
  return misses;
}
