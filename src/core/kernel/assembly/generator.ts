// SFC64 (Doty-Humphrey), four independent generators at a time. Their words are interleaved.
// A state is the vectors a, b, c of lanes 0 and 1, those of lanes 2 and 3, and the counter that all share.
import { CONSTANTS, MAIN_STATE, OUTPUT, SPARE, SPARE_STATE, SPARE_USED, SPARE_WORDS, WORDS } from '../layout';

const WARM_UP = 16;

function rotate24(v: v128): v128 {
  return v128.or(i64x2.shl(v, 24), i64x2.shr_u(v, 40));
}

/** Writes `count` words, rounded up to a multiple of four. */
export function generate(state: usize, to: usize, count: i32): void {
  let a = v128.load(state, 0);
  let b = v128.load(state, 16);
  let c = v128.load(state, 32);
  let d = v128.load(state, 48);
  let e = v128.load(state, 64);
  let f = v128.load(state, 80);
  let counter = v128.load(state, 96);
  const step = v128.load(CONSTANTS, 32);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 32) {
    const first = i64x2.add(i64x2.add(a, b), counter);
    const second = i64x2.add(i64x2.add(d, e), counter);
    counter = i64x2.add(counter, step);
    a = v128.xor(b, i64x2.shr_u(b, 11));
    d = v128.xor(e, i64x2.shr_u(e, 11));
    b = i64x2.add(c, i64x2.shl(c, 3));
    e = i64x2.add(f, i64x2.shl(f, 3));
    c = i64x2.add(inline.always(rotate24(c)), first);
    f = i64x2.add(inline.always(rotate24(f)), second);
    v128.store(to + at, first);
    v128.store(to + at, second, 16);
  }
  v128.store(state, a, 0);
  v128.store(state, b, 16);
  v128.store(state, c, 32);
  v128.store(state, d, 48);
  v128.store(state, e, 64);
  v128.store(state, f, 80);
  v128.store(state, counter, 96);
}

/** SplitMix64's step, which is one to one. */
function mix(z: u64): u64 {
  z += ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
  z = (z ^ (z >> 30)) * (((<u64>0xbf58476d) << 32) | 0x1ce4e5b9);
  z = (z ^ (z >> 27)) * (((<u64>0x94d049bb) << 32) | 0x133111eb);
  return z ^ (z >> 31);
}

function start(state: usize, a: u64, b: u64, label: u64): void {
  for (let lane: usize = 0; lane < 4; lane++) {
    const at = state + (lane >> 1) * 48 + (lane & 1) * 8;
    store<u64>(at, a);
    store<u64>(at, b, 16);
    store<u64>(at, mix(label + <u64>lane), 32);
  }
  v128.store(state, i64x2.splat(1), 96);
  generate(state, SPARE, 4 * WARM_UP);
}

/** The seed and the block map one to one to a and b. The stream, round and lane are hashed into c. */
export function reseed(seed: f64, block: f64, stream: f64, round: f64): void {
  v128.store(CONSTANTS, f64x2.splat(1));
  v128.store(CONSTANTS, i64x2.splat(((<i64>1) << 52) - 1), 16);
  v128.store(CONSTANTS, i64x2.splat(1), 32);
  const a = mix(<u64>seed);
  const b = mix(a + <u64>block);
  const label = mix(b + <u64>stream) + ((<u64>round) << 3);
  start(MAIN_STATE, a, b, label);
  start(SPARE_STATE, a, b, label + 4);
  store<i32>(SPARE_USED, SPARE_WORDS);
}

/** A word's low 52 bits as the middle of one of 2^52 cells of (0, 1), so that neither 0 nor 1 comes up. */
function toUniforms(from: usize, to: usize, count: i32): void {
  const one = v128.load(CONSTANTS);
  const low52 = v128.load(CONSTANTS, 16);
  const almostOne = f64x2.splat(1 - f64.EPSILON / 2);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 16) {
    v128.store(to + at, f64x2.sub(v128.or(v128.and(v128.load(from + at), low52), one), almostOne));
  }
}

export function uniforms(count: i32): void {
  generate(MAIN_STATE, WORDS, count);
  toUniforms(WORDS, OUTPUT, count);
}

export function refillSpare(): void {
  generate(SPARE_STATE, SPARE, SPARE_WORDS);
  toUniforms(SPARE, SPARE, SPARE_WORDS);
  store<i32>(SPARE_USED, 0);
}

export function peekSpare(): f64 {
  if (load<i32>(SPARE_USED) === SPARE_WORDS) refillSpare();
  return load<f64>(load<i32>(SPARE_USED) << 3, SPARE);
}

export function takeSpare(): f64 {
  const u = inline.always(peekSpare());
  store<i32>(SPARE_USED, load<i32>(SPARE_USED) + 1);
  return u;
}
