// One pass of the ziggurat for each slot of a column. Here a row is one of the ziggurat's. A pass that is rejected leaves NaN.
import {
  BASE,
  GROUPS,
  HEIGHTS,
  MISSES,
  ROWS,
  SETTLED,
  SQUEEZE_LEVELS,
  SQUEEZE_SEGMENTS,
  UNSETTLED,
  WORDS,
} from '../layout';
import { spareUniforms, words } from './generator';
import { drawFromOrigin, drawFromOrigins, drawFromZero } from './rows';
import { listFour } from './columns';

/** With few rows most groups have a miss, and a list without branches is quicker. */
const FEW_ROWS: u32 = 256;

function listMisses(count: i32, areMany: bool): i32 {
  let misses = 0;
  if (areMany)
    for (let first = 0; first < count; first += 8) {
      const bits = <i32>load<u8>(first >> 3, GROUPS);
      misses = listFour(
        MISSES,
        listFour(MISSES, misses, i32x4.splat(first), bits & 15),
        i32x4.splat(first + 4),
        bits >> 4,
      );
    }
  else
    for (let first = 0; first < count; first += 512) {
      let groups: u64 = 0;
      for (let part = 0; part < 64; part += 16) {
        const hasMiss = i8x16.ne(v128.load((first >> 3) + part, GROUPS), i8x16.splat(0));
        groups |= (<u64>i8x16.bitmask(hasMiss)) << part;
      }
      for (; groups !== 0; groups &= groups - 1) {
        const start = first + 8 * <i32>ctz<u64>(groups);
        for (let bits = <i32>load<u8>(start >> 3, GROUPS); bits !== 0; bits &= bits - 1)
          store<i32>(misses++ << 2, start + ctz<i32>(bits), MISSES);
      }
    }
  while (misses > 0 && load<i32>((misses - 1) << 2, MISSES) >= count) misses--;
  return misses;
}

/** The fast path. It lists the slots that missed it, and returns how many did. `origin` is NaN if the rows' differ. */
export function ziggurat(to: usize, count: i32, table: usize, size: u32, origin: f64): i32 {
  // Two passes: reading a row back from a word that was stored just now stalls some processors.
  words(count);
  if (origin === 0) drawFromZero(to, count, table + ROWS, size);
  else if (isNaN(origin)) drawFromOrigins(to, count, table + ROWS, size);
  else drawFromOrigin(to, count, table + ROWS, size, origin);
  return listMisses(count, size <= FEW_ROWS);
}

/** The address of the row that a word picks. */
/* @inline */ function rowOf(slot: usize, table: usize, size: u32): usize {
  return table + ROWS + ((<u32>load<u16>(8 * slot, WORDS + 6)) & (16 * (size - 1)));
}

/* @inline */ function uOf(slot: usize): f64 {
  return reinterpret<f64>((load<u64>(8 * slot, WORDS) & (((<u64>1) << 52) - 1)) | reinterpret<u64>(1.0)) - 1;
}

/** Adding 2^52 leaves a whole number in the low bits. */
/* @inline */ function wholePart(x: f64): usize {
  return <usize>reinterpret<u64>(Math.floor(x) + 4503599627370496);
}

/* @inline */ function addCount(outcome: usize, more: u32): void {
  store<u32>(4 * outcome, load<u32>(4 * outcome, SETTLED) + more, SETTLED);
}

/** The draw at a position in the shared rows, or NaN if no listed base holds it. */
/* @inline */ function inBase(table: usize, position: f64): f64 {
  for (let base = table; base < table + ROWS && position >= load<f64>(base); base += 8 * BASE) {
    if (position >= load<f64>(base, 8)) continue;
    const width = (position - load<f64>(base)) / load<f64>(base, 16);
    const origin = load<f64>(base, 24);
    const end = load<f64>(base, 32);
    return width >= abs<f64>(end - origin) ? end : origin + copysign<f64>(width, end - origin);
  }
  return NaN;
}

/**
 * Gives each miss a height, and settles it where a squeeze decides the wedge test or it falls in a base. It lists the
 * places in MISSES of the others, and returns how many those are. A word may name a row past the last, and is dropped.
 */
export function settle(to: usize, misses: i32, table: usize, size: u32, rows: u32, layers: u32, area: f64): i32 {
  spareUniforms(HEIGHTS, misses);
  const firstShared = table + ROWS + 16 * layers;
  let accepted: u32 = 0;
  let rejected: u32 = 0;
  let open: usize = 0;
  // The outcomes are too even to predict, so this loop has no branch.
  for (let i: usize = 0; i < <usize>misses; i++) {
    const slot = load<usize>(4 * i, MISSES);
    const row = rowOf(slot, table, size);
    const threshold = load<f64>(row, 8);
    const across = wholePart((SQUEEZE_SEGMENTS * (uOf(slot) - threshold)) / (1 - threshold));
    const segment = row + 16 * size + (across & -(<usize>(row < firstShared)));
    const height = wholePart(load<f64>(8 * i, HEIGHTS) * SQUEEZE_LEVELS);
    const isUnder = <u32>(height < <usize>load<u8>(segment, 1));
    const isOver = <u32>(height > <usize>load<u8>(segment));
    const isDropped = isOver | (<u32>(row >= table + ROWS + 16 * rows));
    store<i64>(to + 8 * slot, load<i64>(to + 8 * slot) | -(<i64>isDropped));
    store<usize>(4 * open, i, UNSETTLED);
    open += 1 - (isUnder | isDropped);
    accepted += isUnder;
    rejected += isOver;
  }
  let left: usize = 0;
  for (let j: usize = 0; j < open; j++) {
    const i = load<usize>(4 * j, UNSETTLED);
    const slot = load<usize>(4 * i, MISSES);
    const row = rowOf(slot, table, size);
    const x = row < firstShared ? NaN : inBase(table, (<f64>(<i32>((row - firstShared) >> 4)) + uOf(slot)) * area);
    if (isNaN(x)) store<usize>(4 * left++, i, UNSETTLED);
    else store<f64>(to + 8 * slot, x);
  }
  addCount(0, accepted);
  addCount(1, rejected);
  addCount(2, <u32>(open - left));
  return <i32>left;
}

/** Lists the misses that are NaN, and returns how many are. */
export function rejectedRows(rows: usize, misses: i32, column: usize): i32 {
  let found: usize = 0;
  for (let i: usize = 0; i < <usize>misses; i++) {
    const slot = load<usize>(4 * i, MISSES);
    store<usize>(rows + 4 * found, slot);
    // Told by its bits, since a comparison of doubles would be a branch.
    found += <usize>(load<u32>(column + 8 * slot, 4) << 1 >= 0xfff00000);
  }
  return <i32>found;
}
