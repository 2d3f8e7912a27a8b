import { Kernel } from '../kernel/kernel';
import { BLOCK, GUIDE_BITS } from '../kernel/layout';
import { countBelow, sum } from '../numerics/doubles';
import type { Axis } from './axis';

const CELLS = 2 ** GUIDE_BITS;

/** Counts values between any edges, in constant memory. Several histograms share one tally of all their edges. */
export class Tally {
  private readonly edges: Float64Array;
  /** Bin i is (edges[i - 1], edges[i]]. Its count is entry 2i + 1. */
  private readonly bins: BigUint64Array;
  private readonly kernel: Kernel;
  private readonly cells: [centre: number, width: number, start: number, perUnit: number];

  /** It is quickest for values along `axis`. */
  constructor(edges: number[], { scale, from, to }: Axis) {
    this.edges = Float64Array.from(new Set([...edges, Infinity])).sort();
    this.kernel = new Kernel(2 * this.edges.length);
    const { loops, table } = this.kernel;
    this.edges.forEach((edge, i) => (table[2 * i] = edge));
    this.bins = new BigUint64Array(table.buffer, table.byteOffset, table.length);

    const [centre, width] = scale.kind === 'asinh' ? [scale.centre, scale.width] : [0, scale.kind === 'log' ? from : 0];
    const [start, end] = [from, to].map((x) => loops.position(x, centre, width));
    this.cells = [centre, width, start, CELLS / (end - start)];
    // An edge in an earlier cell than a value lies below it.
    const cells = this.edges.slice(0, -1).map((edge) => loops.cellOf(edge, ...this.cells));
    this.kernel.setIndex(Uint32Array.from({ length: CELLS }, (_, cell) => 16 * countBelow(cells, cell)));
  }

  get total(): number {
    return sum(this.counts());
  }

  add(values: Float64Array): void {
    const { output, loops } = this.kernel;
    for (let first = 0; first < values.length; first += BLOCK) {
      const part = values.length > BLOCK ? values.subarray(first, first + BLOCK) : values;
      output.set(part);
      loops.tally(part.length, ...this.cells);
    }
  }

  /** Empties the tally, and returns what `merge` takes. */
  take(): number[] {
    const counts = this.counts();
    counts.forEach((_, i) => (this.bins[2 * i + 1] = 0n));
    return counts;
  }

  merge(counts: number[]): void {
    counts.forEach((count, i) => (this.bins[2 * i + 1] += BigInt(count)));
  }

  /** The counts up to the first of `edges`, between each two of them, and past the last. */
  countsBetween(edges: number[]): number[] {
    const result = new Array<number>(edges.length + 1).fill(0);
    this.counts().forEach((count, bin) => (result[countBelow(edges, this.edges[bin])] += count));
    return result;
  }

  private counts(): number[] {
    return Array.from(this.edges, (_, i) => Number(this.bins[2 * i + 1]));
  }
}
