// A law on more whole numbers than can be listed, as a table of a smooth law that is all but the same.
import { sum } from '../../numerics/doubles';
import { convexSupportOf, inheritedFrom, type Law } from '../common/law';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { CdfLaw } from './cdfLaw';
import { curveOf } from './curve';
import { FLOOR, type Tails } from './fitter';
import { TabulatedLaw } from './tabulatedLaw';

/** So many atoms are kept at the lower end. Past them, a cubic through four values of a power tail is right to 1e-10. */
const LISTED = 300;
/** Past this, a step of 1 moves a power tail by less than the tolerance. */
const FAR = 1e9;

/** Past the listed atoms, the one at k is spread over (k - 1/2, k + 1/2). */
export function smoothed(law: Law): TabulatedLaw {
  const first = law.quantile(FLOOR);
  const listed = Array.from({ length: LISTED }, (_, i) => ({ at: first + i, mass: law.massAt(first + i) }));
  const weight = law.cdf(first + LISTED - 1);
  const beyond = law.survival(first + LISTED - 1);
  const tailAt = (k: number, isUpper: boolean): number => (isUpper ? law.survival(k) : law.cdf(k) - weight) / beyond;
  const tails: Tails = (x, isUpper) => {
    const k = Math.floor(x - 0.5);
    const t = x - 0.5 - k;
    const lagrange = [
      (-t * (t - 1) * (t - 2)) / 6,
      ((t + 1) * (t - 1) * (t - 2)) / 2,
      (-(t + 1) * t * (t - 2)) / 2,
      ((t + 1) * t * (t - 1)) / 6,
    ];
    return k > FAR ? tailAt(k, isUpper) : sum(lagrange.map((share, j) => share * tailAt(k + j - 1, isUpper)));
  };
  const [from, to] = convexSupportOf(law);
  const curve = curveOf(tails, [first + LISTED - 0.5, to + 0.5], [], (tail) => 1e-8 * tail);
  const atoms = weight > 0 ? DiscreteLaw.of(listed) : undefined;
  const accuracy = inheritedFrom(law, { leftOut: law.cdf(first - 1) });
  return new TabulatedLaw({ ...accuracy, atoms, curve, weight, support: [from, to + 0.5] });
}

/** Such a table's draws, rounded to whole numbers. */
export class LongLatticeLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice = true;

  constructor(readonly smooth: TabulatedLaw) {
    super(inheritedFrom(smooth));
    this.support = [Math.ceil(smooth.support[0] - 0.5), Math.floor(smooth.support[1] + 0.5)];
  }

  cdf = (x: number): number => this.smooth.cdf(Math.floor(x) + 0.5);
  survival = (x: number): number => this.smooth.survival(Math.floor(x) + 0.5);
  convexSupport = (): [number, number] => [this.smooth.parts.support[0], this.smooth.parts.support[1] - 0.5];

  override errorAt(x: number): number {
    return this.smooth.errorAt(Math.floor(x) + 0.5);
  }
}
