import { clamp, countBelow, partialSums } from '../../numerics/doubles';
import { CumulativeMasses } from '../common/cumulative';
import type { Cell } from './cells';

/** Cells are fitted to 1e-13. So a probability within ten times that share of a level of the CDF is taken to be that level. */
export const LEVEL_ROUNDING = 1e-12;

/** The CDF of a list of cells, and its inverse. They are right to about 1e-16, but not in proportion to a far tail. */
export class CellTable {
  readonly cumulative: CumulativeMasses;
  readonly masses: number[];
  private readonly starts: number[];

  constructor(
    readonly cells: readonly Cell[],
    readonly logMass: number,
  ) {
    const weights = cells.map((cell) => Math.exp(cell.logMass - logMass));
    const total = partialSums(weights)[weights.length];
    this.masses = weights.map((weight) => weight / total);
    this.cumulative = new CumulativeMasses(Float64Array.from(this.masses));
    this.starts = cells.map((cell) => cell.from);
  }

  massBelow(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 0;
    const cell = this.cells[i];
    return Math.min(
      1,
      x >= cell.to ? this.cumulative.before(i + 1) : this.cumulative.before(i) + this.masses[i] * cell.share(x),
    );
  }

  massAbove(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    if (i < 0) return 1;
    const beyond = this.cumulative.after(i);
    return Math.min(1, x >= this.cells[i].to ? beyond : beyond + this.masses[i] * (1 - this.cells[i].share(x)));
  }

  densityAt(x: number): number {
    const i = countBelow(this.starts, x) - 1;
    return i >= 0 && x <= this.cells[i].to ? this.masses[i] * this.cells[i].density(x) : 0;
  }

  fromLeft(p: number): number {
    const i = this.cumulative.holdingLower(p);
    return this.cells[i].locate(clamp((p - this.cumulative.before(i)) / this.masses[i], 0, 1) || 0);
  }

  fromRight(q: number): number {
    const i = this.cumulative.holdingUpper(q);
    return this.cells[i].locate(clamp(1 - (q - this.cumulative.after(i)) / this.masses[i], 0, 1));
  }
}
