// The distribution of a column near a quantile, in constant memory. A bin's width is a fixed share of its distance from a
// centre, as in the DDSketch of Masson, Rim and Lee (2019). So the bins are finest where a pilot has put the quantile.
import { SUMS } from '../../kernel/layout';
import { loops } from '../../kernel/loops';
import { valuesOf, views, withColumns } from '../../kernel/memory';
import { isWeighted, type Collector, type Layout } from '../source';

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

/** Adds `part` to the bin with this index. */
export function addBin(bins: Bins, index: number, part: Bin): void {
  const bin = bins.get(index);
  if (!bin) return void bins.set(index, { ...part });
  const unit = Math.max(bin.unit, part.unit);
  bin.least = Math.min(bin.least, part.least);
  bin.greatest = Math.max(bin.greatest, part.greatest);
  bin.weight += part.weight;
  bin.squares = bin.squares * (bin.unit / unit) ** 2 + part.squares * (part.unit / unit) ** 2;
  bin.unit = unit;
}

/** Between threads, a bin is its index and then its fields. */
const FIELDS = 5;

export function mergeBins(total: Bins, numbers: Float64Array): void {
  for (let i = 0; i < numbers.length; i += 1 + FIELDS)
    addBin(total, numbers[i], {
      least: numbers[i + 1],
      greatest: numbers[i + 2],
      weight: numbers[i + 3],
      squares: numbers[i + 4],
      unit: numbers[i + 5],
    });
}

/** The powers of two, of either sign. */
const PAGES = 4096;

export function binsCollector(layout: Layout, { centre, low, high }: BinsPlan): Collector {
  /** The fields of the bins of each power of two that has been met. A map of bins would be several times slower. */
  const pages = new Array<Float64Array | undefined>(PAGES).fill(undefined);
  let [below, above] = [0, 0];
  const addValue = (x: number, weight: number): void => {
    const index = indexOf(x - centre);
    const page = (pages[PAGES / 2 + (index >> BITS)] ??= new Float64Array(FIELDS << BITS));
    const at = FIELDS * (index & ((1 << BITS) - 1));
    const unit = page[at + 4];
    page[at] = unit === 0 ? x : Math.min(x, page[at]);
    page[at + 1] = unit === 0 ? x : Math.max(x, page[at + 1]);
    page[at + 2] += weight;
    const ratio = weight === unit ? 1 : Math.min(weight, unit) / Math.max(weight, unit);
    page[at + 3] = weight > unit ? 1 + page[at + 3] * ratio * ratio : page[at + 3] + ratio * ratio;
    if (weight > unit) page[at + 4] = weight;
  };
  const addWeighted: Collector['add'] = ([column, second], count) => {
    const [values, weights] = [valuesOf(column, count), valuesOf(second, count)];
    for (let i = 0; i < count; i++) if (weights[i] > 0) addValue(values[i], weights[i]);
  };
  const addPlain: Collector['add'] = ([column], count) =>
    withColumns(1, ([rows]) => {
      const found = loops().rowsBetween(rows, count, column, low, high);
      const { doubles, integers } = views();
      below += doubles[SUMS / 8];
      above += count - found - doubles[SUMS / 8];
      for (let i = 0; i < found; i++) addValue(doubles[column / 8 + integers[rows / 4 + i]], 1);
    });
  return {
    add: isWeighted(layout) ? addWeighted : addPlain,
    take() {
      const numbers = [
        ...(below > 0 ? [BELOW, low, low, below, below, 1] : []),
        ...(above > 0 ? [ABOVE, high, high, above, above, 1] : []),
      ];
      pages.forEach((page, power) => {
        for (let bin = 0, at = 0; page && at < page.length; bin++, at += FIELDS)
          if (page[at + 2] > 0)
            numbers.push(
              ((power - PAGES / 2) << BITS) + bin,
              page[at],
              page[at + 1],
              page[at + 2],
              page[at + 3],
              page[at + 4],
            );
        page?.fill(0);
      });
      below = above = 0;
      return numbers;
    },
  };
}
