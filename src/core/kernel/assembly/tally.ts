// Counts values between edges. A bin is its upper edge and its count. The guide leads from a value's cell to
// its bin or an earlier one. Cells are even in x - centre; or, if there is a width, in about log(|x - centre| + width).
import { GUIDE_BITS, WORDS } from '../layout';

/** Added to a small number, it leaves a whole one in the low bits. */
const TWO_52: f64 = 4503599627370496;

/** Rises with x. The bits of a positive double, read as an integer, are its logarithm to within a tenth. */
function logarithmic(offsets: v128, widths: v128, two52: v128): v128 {
  const sizes = f64x2.abs(offsets);
  const bits = i64x2.shr_u(i64x2.sub(f64x2.add(sizes, widths), widths), 12);
  return v128.or(f64x2.sub(v128.or(bits, two52), two52), v128.xor(offsets, sizes));
}

export function position(x: f64, centre: f64, width: f64): f64 {
  if (width === 0) return x - centre;
  return f64x2.extract_lane(logarithmic(f64x2.splat(x - centre), f64x2.splat(width), f64x2.splat(TWO_52)), 0);
}

/** Writes the cells of the values to the low bits of WORDS. */
function findCells(values: usize, count: i32, centre: f64, width: f64, start: f64, perUnit: f64): void {
  const centres = f64x2.splat(centre);
  const widths = f64x2.splat(width);
  const starts = f64x2.splat(start);
  const scales = f64x2.splat(perUnit);
  const two52 = f64x2.splat(TWO_52);
  const last = f64x2.splat(<f64>((1 << GUIDE_BITS) - 1));
  for (let at: usize = 0; at < (<usize>count) << 3; at += 16) {
    let positions = f64x2.sub(v128.load(values + at), centres);
    if (width !== 0) positions = inline.always(logarithmic(positions, widths, two52));
    const cells = f64x2.pmax(f64x2.splat(0), f64x2.mul(f64x2.sub(positions, starts), scales));
    v128.store(at, f64x2.add(f64x2.pmin(cells, last), two52), WORDS);
  }
}

export function cellOf(x: f64, centre: f64, width: f64, start: f64, perUnit: f64): u32 {
  store<f64>(WORDS, x);
  findCells(WORDS, 1, centre, width, start, perUnit);
  return load<u32>(WORDS);
}

export function tally(
  values: usize,
  count: i32,
  table: usize,
  centre: f64,
  width: f64,
  start: f64,
  perUnit: f64,
): void {
  findCells(values, count, centre, width, start, perUnit);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8) {
    const x = load<f64>(values + at);
    let bin = table + load<usize>(table + (load<usize>(at, WORDS) << 2));
    // Most values need no search, and so they skip the stack check that heads every loop.
    if (x > load<f64>(bin)) while (x > load<f64>(bin)) bin += 16;
    store<u64>(bin, load<u64>(bin, 8) + 1, 8);
  }
}
