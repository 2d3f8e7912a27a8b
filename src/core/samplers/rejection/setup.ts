// From an envelope to the constants of a rejection sampler, or to a refusal that says what is wrong with it.
import { Refusal } from '../../base/diagnostics';
import { formatCount, formatExp, placeInWords } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { Sampler } from '../../kernel/sampler';
import { CDF_TOLERANCE } from '../../laws/common/accuracy';
import { plainSampler } from '../plain';
import { boundInWords, logScaleOf, type Envelope } from './envelope';
import { BOUND_TOLERANCE } from './supremum';

export interface Rejection {
  envelope: Envelope;
  /** The number of components that are accepted together. */
  length: number;
  /** log M for the normalised laws: the least for one component, and the one in use for the whole vector. */
  logLeast: number;
  logTrials: number;
  /** M for the formulas as typed, if the user gave it. */
  givenBound?: number;

  warnings: string[];
}

/** It holds what is needed to show the fault. `logTrials` is left out if there is no M to show. */
export class EnvelopeRefusal extends Refusal {
  constructor(
    message: string,
    readonly culprit: 'proposal' | 'bound' | 'both',
    readonly attempt: Pick<Rejection, 'envelope' | 'length'> & { logTrials?: number },
    /** The least bound, as it can be typed. */
    readonly remedy?: string,
  ) {
    super(message);
  }
}

function boundWarnings(envelope: Envelope, isProved: boolean): string[] {
  const { reached, proved } = envelope.least;
  if (!(proved > reached + BOUND_TOLERANCE)) return [];
  const [lower, upper] = [reached, proved].map((log) => formatExp(log + logScaleOf(envelope)));
  const proof = isProved ? `only be proved to stay under ${upper}` : 'not be proved to stay under that';
  return [`the least bound is in doubt: the ratio reaches ${lower}, but could ${proof}`];
}

export function setUpRejection(envelope: Envelope, length: number, givenBound?: number): Rejection {
  const { name, least, fault, proposal } = envelope;
  const logScale = length * logScaleOf(envelope);
  // A proved bound of more than e times the largest value seen is an overestimate of intervals, and is not used.
  const isProved = least.proved < least.reached + 1;
  const logLeast = isProved ? least.proved : least.reached + BOUND_TOLERANCE / 2;
  const logTrials = givenBound === undefined ? length * logLeast : Math.log(givenBound) - logScale;
  const attempt = { envelope, length, logTrials: fault && givenBound === undefined ? undefined : logTrials };

  if (fault) throw new EnvelopeRefusal(fault, 'proposal', attempt);
  if (logTrials < length * least.reached - CDF_TOLERANCE) {
    const bound = boundInWords(length * least.reached + logScale);
    const message = `the bound is too small: the least is ${bound}, ${placeInWords(name, least.at)}`;
    throw new EnvelopeRefusal(message, 'bound', attempt, bound);
  }
  if (logTrials > Math.log(LIMITS.expectedTrials)) {
    const message = `a draw would take ${formatExp(logTrials, 3)} trials on average, which is past the limit of ${formatCount(LIMITS.expectedTrials)}`;
    throw new EnvelopeRefusal(message, 'both', attempt);
  }
  return {
    envelope,
    length,
    logLeast,
    logTrials,
    givenBound,

    warnings: [...proposal.law.warnings, ...boundWarnings(envelope, isProved)],
  };
}

export const proposalSampler = ({ envelope }: Rejection): Sampler => plainSampler(envelope.proposal.law);
