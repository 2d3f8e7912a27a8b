// The distribution of a column near a quantile, in constant memory. A bin's width is a fixed share of its distance from a
// centre, as in the DDSketch of Masson, Rim and Lee (2019). So the bins are finest where a pilot has put the quantile.
import { SECOND_RESULT } from '../../kernel/layout';
import { loops, type Column } from '../../kernel/loops';
import { valuesOf, views, withColumns } from '../../kernel/memory';
import { isWeighted, type Layout } from '../source';

export interface BinsPlan {
  kind: 'bins';
  centre: number;
  /** Values outside these are only counted. With weights, every value is binned. */
  low: number;
  high: number;
}

export interface Bin {
  least: number;
  greatest: number;
  weight: number;
  /** The sum of the squared weights, in units of the largest of them, which is `unit`. */
  squares: number;
  unit: number;
}

/** By an index that rises with the values. The first and the last index are for those outside the plan's ends. */
export type Bins = Map<number, Bin>;
export const [BELOW, ABOVE] = [-(2 ** 20), 2 ** 20];

/** Each power of two has 2^BITS bins, so a bin is under 1% of its distance from the centre. */
const BITS = 7;
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** The sign, the exponent and the first bits of the distance. */
function indexOf(distance: number): number {
  double[0] = distance;
  const size = (words[1] & 0x7fffffff) >>> (20 - BITS);
  return distance < 0 ? -size - 1 : size;
}

function addTo(
  bins: Bins,
  index: number,
  least: number,
  greatest: number,
  weight: number,
  squares: number,
  unit: number,
): void {
  const bin = bins.get(index);
  if (!bin) return void bins.set(index, { least, greatest, weight, squares, unit });
  if (least < bin.least) bin.least = least;
  if (greatest > bin.greatest) bin.greatest = greatest;
  bin.weight += weight;
  if (unit === bin.unit) bin.squares += squares;
  else if (unit < bin.unit) bin.squares += squares * (unit / bin.unit) ** 2;
  else [bin.squares, bin.unit] = [squares + bin.squares * (bin.unit / unit) ** 2, unit];
}

/** Six numbers for each bin, as they pass between threads. */
export type PackedBins = number[];

export function mergeBins(total: Bins, part: PackedBins): void {
  for (let i = 0; i < part.length; i += 6)
    addTo(total, part[i], part[i + 1], part[i + 2], part[i + 3], part[i + 4], part[i + 5]);
}

export class BinsCollector {
  private readonly bins: Bins = new Map();

  constructor(
    private readonly layout: Layout,
    private readonly plan: BinsPlan,
  ) {}

  add([column, second]: Column[], count: number): void {
    const { bins } = this;
    const { centre, low, high } = this.plan;
    if (isWeighted(this.layout)) {
      const [values, weights] = [valuesOf(column, count), valuesOf(second, count)];
      for (let i = 0; i < count; i++)
        if (weights[i] > 0) addTo(bins, indexOf(values[i] - centre), values[i], values[i], weights[i], 1, weights[i]);
      return;
    }
    withColumns(1, ([rows]) => {
      const found = loops().rowsBetween(rows, count, column, low, high);
      const { doubles, integers } = views();
      const below = doubles[SECOND_RESULT / 8];
      const above = count - found - below;
      if (below > 0) addTo(bins, BELOW, low, low, below, below, 1);
      if (above > 0) addTo(bins, ABOVE, high, high, above, above, 1);
      for (let i = 0; i < found; i++) {
        const x = doubles[column / 8 + integers[rows / 4 + i]];
        addTo(bins, indexOf(x - centre), x, x, 1, 1, 1);
      }
    });
  }

  take(): PackedBins {
    const packed: number[] = [];
    for (const [index, { least, greatest, weight, squares, unit }] of this.bins)
      packed.push(index, least, greatest, weight, squares, unit);
    this.bins.clear();
    return packed;
  }
}
