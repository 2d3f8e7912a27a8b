import type { Family } from '../../families/family';
import { CdfLaw } from './cdfLaw';

/** A family's law in closed form. It costs nothing to make, so there can be one for each value of a drawn parameter. */
export class FamilyLaw extends CdfLaw {
  readonly lattice: boolean;

  constructor(
    private readonly family: Family,
    private readonly parameters: number[],
    readonly support: [number, number],
  ) {
    super();
    this.lattice = family.discrete ?? false;
  }

  cdf(x: number): number {
    return this.bothTails(x)[0];
  }

  survival(x: number): number {
    return this.bothTails(x)[1];
  }

  private bothTails(at: number): [number, number] {
    const x = this.lattice ? Math.floor(at) : at;
    const [from, to] = this.support;
    if (x >= to) return [1, 0];
    return x < from || (x === from && !this.lattice) ? [0, 1] : this.family.tails(x, ...this.parameters);
  }
}
