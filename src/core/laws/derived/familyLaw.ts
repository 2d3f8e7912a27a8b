import { charge } from '../../base/budget';
import type { Family } from '../../families/family';
import { CdfLaw } from '../tabulated/cdfLaw';

/** A family's law in closed form. It costs nothing to make, so there can be one for each value of a drawn parameter. */
export class FamilyLaw extends CdfLaw {
  readonly lattice: boolean;

  constructor(
    private readonly family: Pick<Family, 'discrete'> & Required<Pick<Family, 'tails'>>,
    private readonly parameters: number[],
    readonly support: [number, number],
  ) {
    super();
    this.lattice = family.discrete ?? false;
  }

  convexSupport(): [number, number] {
    return this.support;
  }

  regimeAt(x: number): number {
    return Number(x > this.support[0]) + Number(x > this.support[1]);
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
    charge(0.7);
    if (x >= to) return [1, 0];
    return x < from || (x === from && !this.lattice) ? [0, 1] : this.family.tails(x, ...this.parameters);
  }
}
