// The sum of a function over whole numbers, where it may take either sign. Its size is searched as a pmf.
import { charge } from '../../base/budget';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSum } from '../../numerics/doubles';
import type { Integrand } from '../density/integrand';
import { signedIntegral, signedSum, totalOf, type Total } from '../density/total';
import { RUN_ERROR, search, type Run, type SearchBudget } from './search';

/** The sum over the runs of `size` times the sign of `signed`. What is negligible beside e^logScale is left out. */
export function signedSumOver(
  size: Integrand,
  signed: Expression,
  runs: Run[],
  logScale?: number,
  budget?: SearchBudget,
): Total {
  const { values, smooth, unsettled } = search(size, runs, logScale, budget);
  charge(values.length);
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
    const total = signedIntegral(size.on(from - 0.5, to + 0.5), signed);
    return { ...total, logError: logSum([total.logError, total.logSize + Math.log(RUN_ERROR)]) };
  });
  return totalOf([listed, ...integrals]);
}
