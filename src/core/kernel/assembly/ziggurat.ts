import {
  BASE,
  BASES,
  GROUPS,
  INDEX,
  MAIN_STATE,
  SQUEEZE_LEVELS,
  SQUEEZES,
  SQUEEZE_BYTES,
  MISSES,
  PENDING,
  SETTLED,
  SQUEEZE_SEGMENTS,
  TABLE,
  WORDS,
} from '../layout';
import { generate, peekSpare, takeSpare } from './generator';
import { drawFromOneOrigin, drawFromOrigins, rowOffset } from './rows';

/** Fills `count` slots from the address `to` on, lists those that missed the fast path, and returns how many did. */
export function ziggurat(to: usize, count: i32, rowMask: u32, oneOrigin: bool): i32 {
  // Two passes: reading a row back from a word that was stored just now stalls some processors.
  inline.always(generate(MAIN_STATE, WORDS, count));
  if (oneOrigin) drawFromOneOrigin(to, count, rowMask);
  else drawFromOrigins(to, count, rowMask);
  let misses = 0;
  for (let first = 0; first < count; first += 512) {
    let groups: u64 = 0;
    for (let part = 0; part < 64; part += 16) {
      const hasMiss = i8x16.ne(v128.load((first >> 3) + part, GROUPS), i8x16.splat(0));
      groups |= (<u64>i8x16.bitmask(hasMiss)) << part;
    }
    for (; groups !== 0; groups &= groups - 1) {
      const start = first + 8 * <i32>ctz<u64>(groups);
      for (let bits = <i32>load<u8>(start >> 3, GROUPS); bits !== 0; bits &= bits - 1) {
        const slot = start + ctz<i32>(bits);
        store<i32>(misses << 2, slot, MISSES);
        misses += <i32>(slot < count);
      }
    }
  }
  return misses;
}

function countOutcome(outcome: usize): void {
  store<u32>(outcome << 2, load<u32>(outcome << 2, SETTLED) + 1, SETTLED);
}

/** The draw at a position in the shared rows, or NaN if no listed base holds it. */
function inBase(position: f64): f64 {
  for (let base: usize = BASES; base < <usize>INDEX && position >= load<f64>(base); base += 8 * BASE) {
    if (position >= load<f64>(base, 8)) continue;
    const width = (position - load<f64>(base)) / load<f64>(base, 16);
    const origin = load<f64>(base, 24);
    const end = load<f64>(base, 32);
    return width >= abs<f64>(end - origin) ? end : origin + copysign<f64>(width, end - origin);
  }
  return NaN;
}

/**
 * Finishes the listed misses from `first` on, where they fall in a base, or a squeeze decides the wedge test. It returns
 * at the first other pass, with that pass's row and u in PENDING, and its height not yet drawn.
 */
export function settle(to: usize, first: i32, misses: i32, rowMask: u32, rows: f64, layers: u32, area: f64): i32 {
  for (; first < misses; first++) {
    const at = (<usize>load<u32>(first << 2, MISSES)) << 3;
    let row = <u32>(inline.always(rowOffset(at, rowMask)) >> 4);
    let u = <f64>(load<i64>(at, WORDS) & (((<i64>1) << 52) - 1)) * f64.EPSILON;
    let x: f64;
    if (<f64>row >= rows) row = <u32>(takeSpare() * rows);
    for (;;) {
      store<f64>(PENDING, <f64>row);
      store<f64>(PENDING, u, 8);
      if (row >= layers) {
        x = inBase((<f64>(row - layers) + u) * area);
        if (isNaN(x)) return first;
        countOutcome(2);
        break;
      }
      x = load<f64>(row << 3, INDEX) + u * load<f64>(row << 4, TABLE);
      const threshold = load<f64>(row << 4, TABLE + 8);
      if (u < threshold) break;
      const segment = row * SQUEEZE_BYTES + <u32>((SQUEEZE_SEGMENTS * (u - threshold)) / (1 - threshold));
      const height = <u32>(peekSpare() * SQUEEZE_LEVELS);
      const isUnder = height < <u32>load<u8>(segment, SQUEEZES + 1);
      if (!isUnder && height <= <u32>load<u8>(segment, SQUEEZES)) return first;
      takeSpare();
      countOutcome(<usize>!isUnder);
      if (isUnder) break;
      row = <u32>(takeSpare() * rows);
      u = takeSpare();
    }
    store<f64>(to + at, x);
  }
  return misses;
}
