import { Refusal } from '../../base/diagnostics';
import { formatStretch } from '../../base/format';
import { constant } from '../../functions/tree';
import { EDGE, type Distribution } from '../../language/model';
import { DensityLaw } from '../../laws/density/densityLaw';
import { zigguratPicture } from '../../pictures/ziggurat';
import type { Built, Method, Setting } from '../method';
import { buildRejection } from '../rejection/build';
import { envelopeOf, restricted, weighted } from '../rejection/envelope';
import { Passes } from './pass';
import { ZigguratSampler } from './sampler';
import { cornerX, type Stack } from './stack';
import { buildTable, type ZigguratTable } from './table';

/** The tail that `tail from` is about: the right one, or the left if the density only rises there. */
export function tailEnvelope(
  { stacks }: ZigguratTable,
  proposal: Distribution,
  { draw, bindings }: Omit<Setting, 'layers'>,
) {
  const stack = stacks[stacks.length - 1].direction > 0 ? stacks[stacks.length - 1] : stacks[0];
  const edge = cornerX(stack, stack.widths[stack.widths.length - 1]);
  const stretch: [number, number] = [Math.min(edge, stack.piece.end), Math.max(edge, stack.piece.end)];
  const withEdge = new Map(bindings).set(EDGE, constant(edge));
  const [{ name }] = draw.targets;
  const target = restricted(weighted(draw.distribution, name, bindings), name, stretch);
  if (!target) throw new Refusal('this ziggurat has no tail for "tail from" to draw', draw.method?.span);
  const envelope = restricted(weighted(proposal, name, withEdge), name, stretch);
  if (!envelope) throw new Refusal(`the proposal does not cover the tail, ${formatStretch(...stretch)}`, proposal.span);
  return { stack, bindings: withEdge, envelope: envelopeOf(name, target, envelope) };
}

/** Tails are rare, so their proposals are made a few at a time. */
const TAIL_BATCH = 32;

function withOwnTail(table: ZigguratTable, setting: Setting): Partial<Built> {
  const clause = setting.draw.method;
  if (clause?.name !== 'ziggurat' || !clause.proposal) return {};
  const { stack, bindings, envelope } = tailEnvelope(table, clause.proposal, setting);
  const { sampler: tail, warnings, report, picture } = buildRejection(envelope, clause, bindings, 1, TAIL_BATCH);
  // A rejected tail draw tries again in the tail: a fresh layer would starve it.
  const ziggurat = new ZigguratSampler(
    table,
    new Passes(table, (other: Stack) => (other === stack ? tail.next() : undefined)),
  );
  return {
    warnings,
    rejection: report,
    tailPicture: picture,
    sampler: {
      draw(key, count) {
        tail.restart({ ...key, stream: key.stream + 2 });
        return ziggurat.draw(key, count);
      },
      takeCounts() {
        tail.takeCounts();
        return ziggurat.takeCounts();
      },
    },
  };
}

export const ZIGGURAT: Method = {
  name: 'ziggurat',
  label: 'Ziggurat',
  detail: 'Layers of equal area: the fastest.',
  clause: ' layers ${1:32}',
  builder(law) {
    if (!(law instanceof DensityLaw)) return undefined;
    return (setting) => {
      const table = buildTable(law, setting.layers);
      const { sampler = new ZigguratSampler(table), ...tail } = withOwnTail(table, setting);
      return {
        ...tail,
        sampler,
        layers: setting.layers,
        expected: table.expected,
        picture: (frame, seed) => zigguratPicture(table, frame, seed),
      };
    };
  },
};
