// Turns a column of uniforms into one coordinate of an even set of points, four at a time. Each point is a 32-bit word, and
// its uniform places it within the cell that the word names. `words` are six random ones, and then any direction numbers.

const UNDER_ONE: f64 = 0.9999999999999999;

/* @inline */ function wordAt(words: usize, index: usize): v128 {
  return v128.load_splat<u32>(words + 4 * index);
}

/** Rounding may take a point of the last cell to 1, so it is held under that. */
/* @inline */ function place(at: usize, cells: v128, width: v128, most: v128): void {
  const low = f64x2.convert_low_i32x4_u(cells);
  const high = f64x2.convert_low_i32x4_u(v128.shuffle<u32>(cells, cells, 2, 3, 0, 1));
  v128.store(at, f64x2.pmin(f64x2.mul(f64x2.add(low, v128.load(at)), width), most));
  v128.store(at, f64x2.pmin(f64x2.mul(f64x2.add(high, v128.load(at, 16)), width), most), 16);
}

/**
 * Sobol's points from number `first` on, under a nested scrambling (Owen 1995). A word holds its first binary digit in its
 * lowest bit. Sums and products then carry from each digit only to later ones, so a hash that is made of them is such a
 * scrambling (Laine and Karras 2011; Burley 2020). With all six words zero, there is none.
 */
export function sobol(column: usize, count: i32, first: u32, words: usize): void {
  const directions = words + 24;
  const shift = wordAt(words, 0);
  const secondShift = wordAt(words, 1);
  const a = i32x4.shl(wordAt(words, 2), 1);
  const b = i32x4.shl(wordAt(words, 3), 1);
  const c = i32x4.shl(wordAt(words, 4), 1);
  const odd = v128.or(wordAt(words, 5), i32x4.splat(1));
  const nibbles = i8x16.splat(15);
  const reversedNibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const width = f64x2.splat(1.0 / 4294967296.0);
  const most = f64x2.splat(UNDER_ONE);
  // The first two direction numbers tell four points apart. The fours follow one another in Gray's order.
  let points = v128.xor(
    v128.and(wordAt(directions, 0), i32x4(0, -1, 0, -1)),
    v128.and(wordAt(directions, 1), i32x4(0, 0, -1, -1)),
  );
  let group = first >> 2;
  for (let gray = group ^ (group >> 1); gray; gray &= gray - 1)
    points = v128.xor(points, wordAt(directions, 2 + ctz(gray)));
  for (const end = column + 8 * <usize>count; column < end; column += 32) {
    // Adding a random word makes each point uniform, and all that follows is one to one.
    let x = i32x4.add(points, shift);
    x = v128.xor(x, i32x4.mul(x, a));
    x = i32x4.add(i32x4.mul(x, odd), secondShift);
    x = v128.xor(x, i32x4.mul(x, b));
    x = v128.xor(x, i32x4.mul(x, c));
    x = v128.shuffle<u8>(x, x, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    const lowHalves = v128.swizzle(reversedNibbles, v128.and(x, nibbles));
    const highHalves = v128.swizzle(reversedNibbles, v128.and(i32x4.shr_u(x, 4), nibbles));
    place(column, v128.or(i32x4.shl(lowHalves, 4), highHalves), width, most);
    group++;
    points = v128.xor(points, wordAt(directions, 2 + ctz(group)));
  }
}

/** Point i takes stratum π(i) of `size`, which is a power of two. The permutation π is a hash, so it needs no memory. */
export function strata(column: usize, count: i32, first: u32, words: usize, size: u32): void {
  const mask = i32x4.splat(size - 1);
  const shift = max(1, (<i32>ctz(size) + 1) >> 1);
  const one = i32x4.splat(1);
  const a = v128.or(wordAt(words, 0), one);
  const b = v128.or(wordAt(words, 1), one);
  const c = v128.or(wordAt(words, 2), one);
  const width = f64x2.splat(1.0 / <f64>size);
  const most = f64x2.splat(UNDER_ONE);
  const four = i32x4.splat(4);
  let numbers = i32x4.add(i32x4.add(i32x4.splat(first), wordAt(words, 3)), i32x4(0, 1, 2, 3));
  for (const end = column + 8 * <usize>count; column < end; column += 32) {
    let x = v128.and(i32x4.mul(numbers, a), mask);
    x = v128.and(i32x4.add(i32x4.mul(v128.xor(x, i32x4.shr_u(x, shift)), b), wordAt(words, 4)), mask);
    x = v128.and(i32x4.mul(v128.xor(x, i32x4.shr_u(x, shift)), c), mask);
    // The random offset makes each point's stratum uniform, however well the rest mixes.
    place(column, v128.and(i32x4.add(v128.xor(x, i32x4.shr_u(x, shift)), wordAt(words, 5)), mask), width, most);
    numbers = i32x4.add(numbers, four);
  }
}
