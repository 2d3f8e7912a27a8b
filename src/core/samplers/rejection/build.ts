// From an envelope to a sampler, or to a refusal that can be drawn.
import { Refusal, type Span } from '../../base/diagnostics';
import { placeInWords } from '../../reports/words';
import { formatCount, formatExp } from '../../base/format';
import type { MethodClause } from '../../language/model';
import { constantValue, type Bindings } from '../../language/resolve';
import { DensityLaw } from '../../laws/density/densityLaw';
import { LIMITS } from '../../base/limits';
import type { FixedLaw } from '../../model/fixedLaw';
import { rejectionPicture, type RejectionPicture } from '../../pictures/rejection';
import { AliasSampler } from '../alias';
import type { Sampler } from '../../kernel/sampler';
import { ZigguratSampler } from '../ziggurat/sampler';
import { buildTable } from '../ziggurat/table';
import { boundInWords, logScaleOf, type Envelope } from './envelope';
import { outcomesOf, RejectionSampler, type Trials } from './sampler';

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

export class EnvelopeRefusal extends Refusal {
  constructor(
    message: string,
    span: Span | undefined,
    readonly picture: () => RejectionPicture,
  ) {
    super(message, span);
  }
}

export interface Rejection {
  sampler: RejectionSampler;
  logTrials: number;
  warnings: string[];
  report(trials?: Trials): RejectionReport;
  picture(seed: number): RejectionPicture;
}

const PROPOSAL_LAYERS = 1024;
/** The least bound is promised to this. */
const ACCURACY = 1e-5;

const samplerOf = (law: FixedLaw): Sampler =>
  law instanceof DensityLaw ? new ZigguratSampler(buildTable(law, PROPOSAL_LAYERS)) : new AliasSampler(law);

export function buildRejection(
  envelope: Envelope,
  clause: MethodClause,
  bindings: Bindings,
  length: number,
  batch?: number,
): Rejection {
  const { name, least, fault } = envelope;
  const logScale = length * logScaleOf(envelope);
  const typed = clause.bound && constantValue(clause.bound, bindings, 'the bound');
  if (typed !== undefined && !(typed > 0 && typed < Infinity))
    throw new Refusal('the bound must be positive and finite', clause.bound?.span);
  const isProved = least.proved < least.reached + 1;
  const logLeast = isProved ? least.proved : least.reached + ACCURACY / 2;
  const logTrials = typed === undefined ? length * logLeast : Math.log(typed) - logScale;
  const refuse = (message: string, span = clause.proposal?.span): EnvelopeRefusal => {
    const shown = fault && typed === undefined ? undefined : logTrials / length;
    return new EnvelopeRefusal(message, span, () => rejectionPicture(envelope, shown, length));
  };
  if (fault) throw refuse(fault);
  if (logTrials < length * least.reached - 1e-9) {
    const bound = boundInWords(length * least.reached + logScale);
    const message = `the bound is too small: the least is ${bound}, ${placeInWords(name, least.at)}`;
    throw refuse(message, clause.bound?.span).offering(bound);
  }
  if (logTrials > Math.log(LIMITS.expectedTrials)) {
    throw refuse(
      `a draw would take ${formatExp(logTrials, 3)} trials on average, which is past the limit of ${formatCount(LIMITS.expectedTrials)}`,
      clause.span,
    );
  }
  const gap = `the ratio reaches ${formatExp(least.reached + logScale / length)}, but could ${isProved ? `only be proved to stay under ${formatExp(least.proved + logScale / length)}` : 'not be proved to stay under that'}`;
  const warnings = [
    ...envelope.proposal.law.warnings,
    ...(least.proved > least.reached + ACCURACY ? [`the least bound is in doubt: ${gap}`] : []),
  ];
  const proposal = samplerOf(envelope.proposal.law);
  const sampler = new RejectionSampler(
    proposal,
    envelope.logRatio,
    Math.min(logLeast, logTrials / length),
    logTrials,
    length,
    batch,
  );
  return {
    sampler,
    logTrials,
    warnings,
    report(trials = sampler.trialCounts) {
      const { accepted, rejected } = outcomesOf(trials);
      const leastBound = Math.exp(length * logLeast + logScale);
      return {
        bound: typed ?? leastBound,
        leastBound,
        logBound: logTrials + logScale,
        at: least.at,
        expectedTrials: Math.exp(logTrials),
        observedTrials: (accepted + rejected) / accepted,
        trialCounts: [...trials].sort((a, b) => a[0] - b[0]),
      };
    },
    picture: (seed) => rejectionPicture(envelope, logTrials / length, length, { proposal, seed }),
  };
}
