// The part of a mean E h that lies outside a pmf's table. Values too rare to be drawn can still hold most of it, or make
// it diverge, and h need not be smooth where g is. So the positive and negative parts of h g are each searched as a pmf.
import { Refusal } from '../../base/diagnostics';
import type { Expression } from '../../functions/primitives';
import { call, constant } from '../../functions/tree';
import { logSum } from '../../numerics/doubles';
import type { Expected } from '../common/law';
import { signedPart } from '../density/expectation';
import { Integrand, NotIntegrable } from '../density/integrand';
import { integrate } from '../density/integrate';
import { search, type Run } from './search';

/** A sum with a larger relative error is not reported. It is a bound, a tenth of what six digits allow. */
const MOST_ERROR = 1e-7;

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

function logSumOver(g: Integrand, runs: Run[], logScale: number): Expected {
  try {
    const { values, smooth, unsettled, logMass } = search(g, runs, logScale);
    if (logSum(unsettled.map(({ logBound }) => logBound)) > logMass + Math.log(MOST_ERROR)) return undefined;
    const integrals = smooth.map(({ from, to }) => integrate(g.on(from - 0.5, to + 0.5)).logMass);
    return logSum([...values.map(([, log]) => log), ...integrals]);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error instanceof NotIntegrable && !Number.isFinite(error.at) ? null : undefined;
  }
}

/** The sum of h g over the runs, over e^logMass. Beside e^logScale, 1e-19 is negligible. */
export function expectationOver(g: Integrand, logMass: number, runs: Run[], h: Expression, logScale: number): Expected {
  const [positive, negative] = [1, -1].map((sign) => {
    const product = call('where', g.expression, signedPart(h, sign, g.expression), constant(0));
    return logSumOver(new Integrand(product, g.name, g.from, g.to), runs, logMass + logScale);
  });
  if (positive === null || negative === null) return null;
  if (positive === undefined || negative === undefined) return undefined;
  return Math.exp(positive - logMass) - Math.exp(negative - logMass);
}
