import { countBelow } from '../numerics/doubles';
import { gridOf, positionOf, type Axis } from '../pictures/axis';

const GUIDE = 1 << 14;

/**
 * Counts values between any edges, in constant memory. Several histograms share one tally of all their edges.
 * A guide, even along the axis, takes a value to its bin or to one just before it.
 */
export class Tally {
  total = 0;
  private readonly edges: Float64Array;
  /** Bin i is (edges[i - 1], edges[i]]. */
  private readonly counts: Float64Array;
  private readonly guide: Uint32Array;

  constructor(
    edges: number[],
    private readonly axis: Axis,
  ) {
    this.edges = Float64Array.from(new Set([...edges, Infinity])).sort();
    this.counts = new Float64Array(this.edges.length);
    // Each entry starts a cell early, so that rounding cannot carry a value past its bin.
    const grid = gridOf(axis, GUIDE);
    this.guide = Uint32Array.from(grid, (_, i) => (i < 2 ? 0 : countBelow(this.edges, grid[i - 1])));
  }

  add(values: Float64Array): void {
    const { edges, counts, guide } = this;
    const { scale, from, to } = this.axis;
    const start = positionOf(scale, from);
    const perUnit = GUIDE / (positionOf(scale, to) - start);
    const isLinear = scale.kind === 'linear';
    for (let i = 0; i < values.length; i++) {
      const x = values[i];
      const cell = ((isLinear ? x : positionOf(scale, x)) - start) * perUnit;
      let bin = guide[cell > 0 ? (cell < GUIDE ? cell | 0 : GUIDE) : 0];
      while (x > edges[bin]) bin++;
      counts[bin]++;
    }
    this.total += values.length;
  }

  /** The counts up to the first of `edges`, between each two of them, and past the last. */
  countsBetween(edges: number[]): number[] {
    const result = new Array<number>(edges.length + 1).fill(0);
    this.edges.forEach((edge, bin) => (result[countBelow(edges, edge)] += this.counts[bin]));
    return result;
  }
}
