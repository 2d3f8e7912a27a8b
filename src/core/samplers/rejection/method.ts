import type { Draw, Distribution } from '../../language/model';
import { vectorLength, type Bindings } from '../../language/resolve';
import type { Method } from '../method';
import { buildRejection } from './build';
import { envelopeOf, weighted, type Envelope } from './envelope';

export function envelopeFor(
  { distribution, targets: [{ name }] }: Draw,
  proposal: Distribution,
  bindings: Bindings,
): Envelope {
  return envelopeOf(name, weighted(distribution, name, bindings), weighted(proposal, name, bindings));
}

export const REJECTION: Method = {
  name: 'rejection',
  label: 'Rejection',
  detail: 'Draws from your proposal, and keeps some.',
  clause: ' from ',
  builder(_, clause) {
    const proposal = clause?.name === 'rejection' && clause.proposal;
    if (!proposal) return undefined;
    return ({ draw, bindings }) => {
      const { sampler, logTrials, warnings, report, picture } = buildRejection(
        envelopeFor(draw, proposal, bindings),
        clause,
        bindings,
        vectorLength(draw, bindings),
      );
      return {
        sampler,
        warnings,
        expected: { accepted: Math.exp(-logTrials), rejected: -Math.expm1(-logTrials) },
        rejection: report,
        components: () => sampler.components(),
        picture: (_frame, seed) => picture(seed),
      };
    };
  },
};
