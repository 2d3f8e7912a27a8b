import { BLOCK, GUIDE_BITS, GUIDE_BYTES, OUTPUT } from '../kernel/layout';
import { loops } from '../kernel/loops';
import { Table, valuesOf, views } from '../kernel/memory';
import { countBelow, sum } from '../numerics/doubles';
import type { Axis } from './axis';

const CELLS = 2 ** GUIDE_BITS;

/** Counts values between any edges, in constant memory. Several histograms share one tally of all their edges. */
export class Tally {
  private readonly edges: Float64Array;
  private readonly table: Table;
  private readonly cells: [centre: number, width: number, start: number, perUnit: number];

  /** It is quickest for values along `axis`. */
  constructor(edges: number[], { scale, from, to }: Axis) {
    this.edges = Float64Array.from(new Set([...edges, Infinity])).sort();
    const contents = new ArrayBuffer(GUIDE_BYTES + 16 * this.edges.length);
    const bins = new Float64Array(contents, GUIDE_BYTES);
    this.edges.forEach((edge, i) => (bins[2 * i] = edge));

    const [centre, width] = scale.kind === 'asinh' ? [scale.centre, scale.width] : [0, scale.kind === 'log' ? from : 0];
    const [start, end] = [from, to].map((x) => loops().position(x, centre, width));
    this.cells = [centre, width, start, CELLS / (end - start)];
    // An edge in an earlier cell than a value lies below it.
    const cells = this.edges.slice(0, -1).map((edge) => loops().cellOf(edge, ...this.cells));
    new Uint32Array(contents).set(
      Uint32Array.from({ length: CELLS }, (_, cell) => GUIDE_BYTES + 16 * countBelow(cells, cell)),
    );
    this.table = new Table(contents, true);
  }

  get total(): number {
    return sum(this.counts());
  }

  add(values: Float64Array): void {
    // Placing the table may grow the memory, and so empty a view of it.
    const [{ length, byteOffset }, isInKernel] = [values, values.buffer === views().bytes.buffer];
    const table = this.table.address();
    for (let first = 0; first < length; first += BLOCK) {
      const count = Math.min(BLOCK, length - first);
      if (!isInKernel) valuesOf(OUTPUT, count).set(values.subarray(first, first + count));
      loops().tally(isInKernel ? byteOffset + 8 * first : OUTPUT, count, table, ...this.cells);
    }
  }

  /** Empties the tally, and returns what `merge` takes. */
  take(): number[] {
    const counts = this.counts();
    const bins = this.bins();
    counts.forEach((_, i) => (bins[2 * i + 1] = 0n));
    return counts;
  }

  merge(counts: number[]): void {
    const bins = this.bins();
    counts.forEach((count, i) => (bins[2 * i + 1] += BigInt(count)));
  }

  /** The counts up to the first of `edges`, between each two of them, and past the last. */
  countsBetween(edges: number[]): number[] {
    const result = new Array<number>(edges.length + 1).fill(0);
    this.counts().forEach((count, bin) => (result[countBelow(edges, this.edges[bin])] += count));
    return result;
  }

  /** Bin i is (edges[i - 1], edges[i]]. Its count is entry 2i + 1. */
  private bins(): BigUint64Array {
    const start = this.table.address() + GUIDE_BYTES;
    return new BigUint64Array(views().bytes.buffer, start, 2 * this.edges.length);
  }

  private counts(): number[] {
    const bins = this.bins();
    return Array.from(this.edges, (_, i) => Number(bins[2 * i + 1]));
  }
}
