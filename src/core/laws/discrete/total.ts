// The sum of a function over whole numbers, where it may take either sign. Its size is searched as a pmf.
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSum } from '../../numerics/doubles';
import * as W from '../../numerics/wide';
import type { Integrand } from '../density/integrand';
import { signedIntegral, signedSum, totalOf, type Total } from '../density/total';
import { RUN_ERROR, search, type Run, type SearchBudget } from './search';

/** By the Euler-Maclaurin formula, an end of a run costs a 24th of the slope there. Twice that covers the later terms. */
function logEndError(g: Integrand, end: number, inward: number): number {
  if (!Number.isSafeInteger(end)) return -Infinity;
  const step = W.add(W.fromLog(1, g.rawLog(end)), W.fromLog(-1, g.rawLog(end + inward)));
  return step.log < Infinity ? step.log - Math.log(12) : -Infinity;
}

/** The sum over the runs of `size` times the sign of `signed`. What is negligible beside e^logScale is left out. */
export function signedSumOver(
  size: Integrand,
  signed: Expression,
  runs: Run[],
  logScale?: number,
  budget?: SearchBudget,
): Total {
  const { values, smooth, unsettled } = search(size, runs, logScale, budget);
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
    const atEnds = [logEndError(size, from, 1), logEndError(size, to, -1)];
    return { ...total, logError: logSum([total.logError, total.logSize + Math.log(RUN_ERROR), ...atEnds]) };
  });
  return totalOf([listed, ...integrals]);
}
