// The sum of a function over whole numbers, where it may take either sign. Its size is searched as a pmf.
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSum } from '../../numerics/doubles';
import { MOMENT_EFFORT } from '../density/expectation';
import type { Integrand } from '../density/integrand';
import { signedIntegral, signedSum, totalOf, type Total } from '../density/total';
import { RUN_ERROR, search, type Run, type SearchBudget } from './search';

/** About half a second. A square needs 80,000 values around its zero before it changes slowly enough for an integral. */
const BUDGET: SearchBudget = { values: 300_000, splits: 4000 };

/** The sum over the runs of `size` times the sign of `signed`. What is negligible beside e^logScale is left out. */
export function signedSumOver(size: Integrand, signed: Expression, runs: Run[], logScale: number): Total {
  const { values, smooth, unsettled } = search(size, runs, logScale, BUDGET);
  const evaluator = new Evaluator(signed, [size.name]);
  const logs = values.map(([, log]) => log);
  const signs = values.map(([k, log]) =>
    log > -Infinity ? Math.sign(evaluator.at(k).value() || evaluator.wide().value) : 0,
  );
  const listed = {
    value: signedSum(logs, signs),
    logSize: logSum(logs),
    logError: logSum(unsettled.map(({ logBound }) => logBound)),
  };
  const integrals = smooth.map(({ from, to }) => {
    const total = signedIntegral(size.on(from - 0.5, to + 0.5), signed, MOMENT_EFFORT);
    return { ...total, logError: logSum([total.logError, total.logSize + Math.log(RUN_ERROR)]) };
  });
  return totalOf([listed, ...integrals]);
}
