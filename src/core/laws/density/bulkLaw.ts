// A density whose tails have been cut off where each holds a tiny mass. They may still hold much of a moment.
import { Evaluator } from '../../formula/evaluate';
import { call, variable } from '../../functions/tree';
import type { Expected, Statistic } from '../common/law';
import { DensityLaw } from './densityLaw';
import type { Integrand } from './integrand';
import type { Integral } from './integrate';

/**
 * A tenth of the error that a moment may have. A tail's part of E|h| is |h| at the cut times its mass, and times a
 * factor that is under 4 for any power tail that passes this test.
 */
const MOST_SHARE = 1e-8;

export class BulkLaw extends DensityLaw {
  constructor(
    g: Integrand,
    integral: Integral,
    private readonly cutMass: number,
  ) {
    super(g, 1, integral);
  }

  override expect(statistic: Statistic): Expected {
    const value = super.expect(statistic);
    if (typeof value !== 'number') return value;
    const h = new Evaluator(statistic(variable(this.g.name)), [this.g.name]);
    const inTails = this.cutMass * Math.max(...this.support.map((x) => Math.abs(h.at(x).value())));
    const size = super.expect((x) => call('abs', statistic(x)));
    return inTails <= MOST_SHARE * (size ?? 0) ? value : undefined;
  }
}
