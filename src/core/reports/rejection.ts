import type { Counts } from '../kernel/sampler';
import { logScaleOf } from '../samplers/rejection/envelope';
import { outcomesOf } from '../samplers/rejection/sampler';
import type { Rejection } from '../samplers/rejection/setup';

export interface RejectionReport {
  /** M in target <= M proposal for the formulas as typed: the one in use, and the least. */
  bound: number;
  leastBound: number;
  logBound: number;
  at: number;
  /** M for the normalised laws. */
  expectedTrials: number;
  observedTrials: number;
  /** Pairs of a number of trials and the draws that took that many. */
  trialCounts: [number, number][];
}

export function rejectionReport(rejection: Rejection, trials: Counts): RejectionReport {
  const { envelope, length, logLeast, logTrials, givenBound } = rejection;
  const logScale = length * logScaleOf(envelope);
  const leastBound = Math.exp(length * logLeast + logScale);
  const { accepted, rejected } = outcomesOf(trials);
  return {
    bound: givenBound ?? leastBound,
    leastBound,
    logBound: logTrials + logScale,
    at: envelope.least.at,
    expectedTrials: Math.exp(logTrials),
    observedTrials: (accepted + rejected) / accepted,
    trialCounts: Object.entries(trials).map(([count, draws]) => [Number(count), draws]),
  };
}
