import { charge } from '../../base/budget';
import type { Family } from '../../families/family';
import { clamp, HUGE } from '../../numerics/doubles';
import { boundary, crossing } from '../../numerics/roots';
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

  /** The quantile with this mass below it, or above it. Steps that grow from 1 bracket it, which suits a law that is asked only once. */
  inverse(tail: number, isUpper: boolean): number {
    const [from, to] = this.support;
    if (tail <= 0) return isUpper ? to : from;
    const excess = (x: number): number => (isUpper ? tail - this.survival(x) : this.cdf(x) - tail);
    let near = clamp(1, from, to);
    const side = excess(near) < 0 ? 1 : -1;
    const [low, high] = [Math.max(from - Number(this.lattice), -HUGE), Math.min(to, HUGE)];
    let far = near;
    for (let step = 1; far === near || (excess(far) < 0 === side > 0 && far > low && far < high); step *= 4) {
      near = far;
      far = clamp(near + side * step, low, high);
    }
    const [a, b] = side > 0 ? [near, far] : [far, near];
    if (!this.lattice) return crossing(excess, a, excess(a), b, excess(b), 1e-14 * tail, 1e-12 * tail);
    const isNarrow = (left: number, right: number): boolean => Math.floor(right) - Math.floor(left) <= 1;
    return Math.floor(boundary((x) => excess(x) >= 0, a, b, isNarrow)[1]);
  }

  private bothTails(at: number): [number, number] {
    const x = this.lattice ? Math.floor(at) : at;
    const [from, to] = this.support;
    charge(0.7);
    if (x >= to) return [1, 0];
    return x < from || (x === from && !this.lattice) ? [0, 1] : this.family.tails(x, ...this.parameters);
  }
}
