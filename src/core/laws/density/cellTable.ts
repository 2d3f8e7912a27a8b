import { clamp, countBelow, countUpTo, partialSums } from '../../numerics/doubles';
import type { Cell } from './cells';

/** The CDF of a list of cells, and its inverse. They are right to about 1e-16, but not in proportion to a far tail. */
export class CellTable {
  /** The mass before each cell, and, counting from the right, after it. */
  readonly before: Float64Array;
  private readonly after: Float64Array;
  readonly masses: number[];
  private readonly starts: number[];

  constructor(
    readonly cells: readonly Cell[],
    readonly logMass: number,
  ) {
    const weights = cells.map((cell) => Math.exp(cell.logMass - logMass));
    const total = partialSums(weights)[weights.length];
    this.masses = weights.map((weight) => weight / total);
    this.before = partialSums(this.masses);
    this.after = partialSums(this.masses.toReversed());
    this.starts = cells.map((cell) => cell.from);
  }

  massBelow(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 0;
    const cell = this.cells[i];
    return Math.min(1, x >= cell.to ? this.before[i + 1] : this.before[i] + this.masses[i] * cell.share(x));
  }

  massAbove(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 1;
    const beyond = this.after[this.cells.length - 1 - i];
    return Math.min(1, x >= this.cells[i].to ? beyond : beyond + this.masses[i] * (1 - this.cells[i].share(x)));
  }

  fromLeft(p: number): number {
    const i = clamp(countBelow(this.before, p), 1, this.cells.length) - 1;
    return this.cells[i].locate(clamp((p - this.before[i]) / this.masses[i], 0, 1) || 0);
  }

  fromRight(q: number): number {
    const passed = Math.min(countUpTo(this.after, q), this.cells.length) - 1;
    const i = this.cells.length - 1 - passed;
    return this.cells[i].locate(clamp(1 - (q - this.after[passed]) / this.masses[i], 0, 1));
  }
}
