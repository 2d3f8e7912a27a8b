// The part of a mean E h that lies outside a pmf's table. Values too rare to be drawn can still hold most of it, or make
// it diverge, and h need not be smooth where g is. So |h| g is searched as a pmf of its own.
import type { Expression } from '../../functions/primitives';
import { call, constant } from '../../functions/tree';
import { logAdd } from '../../numerics/doubles';
import type { Expected } from '../common/law';
import { ratioOf, sizeTimes, verdictOn } from '../density/expectation';
import { Integrand, NotIntegrable } from '../density/integrand';
import type { Run, SearchBudget } from './search';
import { signedSumOver } from './total';

/** About half a second. A square needs 80,000 values around its zero before it changes slowly enough for an integral. */
const BUDGET: SearchBudget = { values: 300_000, splits: 4000 };

/** The runs of g's support that hold none of these whole numbers. */
export function gapsBetween(g: Integrand, tabled: Float64Array): Run[] {
  const gaps: Run[] = [];
  let from = g.from;
  for (const k of tabled.toSorted()) {
    if (from < k) gaps.push({ from, to: k - 1 });
    from = k + 1;
  }
  return from <= g.to ? [...gaps, { from, to: g.to }] : gaps;
}

/** The sum of h g over the runs, over e^logMass. The table's own terms have the size e^logScale. */
export function expectationOver(g: Integrand, logMass: number, runs: Run[], h: Expression, logScale: number): Expected {
  const product = call('where', g.expression, sizeTimes(h, g.expression), constant(0));
  const f = new Integrand(product, g.name, g.from, g.to, g.noun);
  try {
    const total = signedSumOver(f, h, runs, logMass + logScale, BUDGET);
    return ratioOf(total, logMass, logAdd(total.logSize, logMass + logScale));
  } catch (error) {
    // Between whole numbers a pole is no term of the sum.
    return error instanceof NotIntegrable && Number.isFinite(error.at) ? undefined : verdictOn(error, f, h);
  }
}
