// The cells of a marginal density, each value of which is an integral.
import { memoised } from '../../base/lazy';
import { nodesOn, WIDEST_GAP } from '../../numerics/chebyshev';
import { clamp, middle } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import type { Cell } from '../density/cells';
import { cellsOf } from '../density/quadrature';

/** A box's own end may be a single point with no mass, so it is tried this share of the width inside. */
const INSIDE = 1e-9;

/**
 * The stretches of a box on which the density is not zero, as far as its nodes show. A polynomial across the edge of the
 * support would leave some mass outside, where the other variable has no law.
 */
function stretchesOf(logAt: (y: number) => number, from: number, to: number): [number, number][] {
  const hasMass = (y: number): boolean => logAt(y) > -Infinity;
  const inner = (y: number): number => clamp(y, from + INSIDE * (to - from), to - INSIDE * (to - from));
  const nodes = nodesOn(from, to).map((y) => (hasMass(y) ? y : inner(y)));
  const edges = nodes.slice(1).flatMap((y, i) => {
    if (hasMass(y) === hasMass(nodes[i])) return [];
    return [boundary((x) => hasMass(x) === hasMass(y), nodes[i], y)[Number(hasMass(y))]];
  });
  const ends = [...(hasMass(nodes[0]) ? [from] : []), ...edges, ...(hasMass(nodes[nodes.length - 1]) ? [to] : [])];
  return ends.flatMap((end, i) => (i % 2 ? [[ends[i - 1], end] as [number, number]] : []));
}

/** Shares of the whole mass: that which one cell may misplace, and that which shows a feature to have been missed. */
const [LOG_TOLERANCE, LEAST_MISSED] = [Math.log(1e-11), 1e-9];
/** Each takes an integral. This is a budget of some tenths of a second. */
const MOST_TRIALS = 150;

export class MarginalCells {
  readonly cells: Cell[] = [];
  /** Where the density starts or stops being zero. */
  readonly edges: number[] = [];
  private readonly log: (y: number) => number;

  /** `logTotal` is a rough value of the whole mass. */
  constructor(
    logAt: (y: number) => number,
    private readonly logTotal: number,
  ) {
    this.log = memoised(logAt);
  }

  cover(from: number, to: number): void {
    for (const stretch of stretchesOf(this.log, from, to)) {
      this.edges.push(...stretch.filter((end) => end !== from && end !== to));
      cellsOf({ log: this.log }, ...stretch, this.logTotal + LOG_TOLERANCE, this.cells);
    }
  }

  /** Tries the middle of each interval that the nodes may have passed over, and makes it a node if the cells are wrong there. */
  tryAt(intervals: [number, number][], boxes: { from: number; to: number }[]): void {
    const { cells, logTotal } = this;
    let trials = 0;
    for (const [start, end] of intervals) {
      const y = middle(start, end);
      const holds = ({ from, to }: { from: number; to: number }): boolean => from <= y && y <= to;
      const [cell, box] = [cells.find(holds), boxes.find(holds)];
      // An interval of two gaps has a node in each half already.
      if (!box || (cell && end - start > 2 * WIDEST_GAP * (cell.to - cell.from))) continue;
      if (++trials > MOST_TRIALS) return;
      const fitted = cell ? Math.exp(cell.logMass - logTotal) * cell.density(y) : 0;
      if (!(Math.abs(Math.exp(this.log(y) - logTotal) - fitted) * (end - start) > LEAST_MISSED)) continue;
      if (cell) cells.splice(cells.indexOf(cell), 1);
      const from = cell?.from ?? cells.reduce((last, { to }) => (to < y ? Math.max(last, to) : last), box.from);
      const to = cell?.to ?? cells.reduce((next, each) => (each.from > y ? Math.min(next, each.from) : next), box.to);
      this.cover(from, y);
      this.cover(y, to);
    }
  }
}
