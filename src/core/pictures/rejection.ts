import { keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { sourceOf } from '../kernel/random';
import { drawBlocks, type Sampler } from '../kernel/sampler';
import type { Law } from '../laws/common/law';
import type { FixedLaw } from '../laws/fixedLaw';
import { evenPoints, sum } from '../numerics/doubles';
import type { Envelope } from '../samplers/rejection/envelope';
import { proposalSampler, type EnvelopeRefusal, type Rejection } from '../samplers/rejection/setup';
import type { Axis } from './axis';
import { curvePoints, type Curve } from './frame';
import { frameAround } from './outline';

export interface Trial {
  x: number;
  y: number;
  /** The target at x. */
  curve: number;
  accepted: boolean;
}

/** Of one component, in the units of the target's PDF or pmf. */
export interface RejectionPicture {
  kind: 'rejection';
  name: string;
  x: Axis;
  discrete: boolean;
  target: Curve;
  envelope: Curve;
  /** Where the target is above the envelope, and the law that the sampler would then really give. */
  faults: [number, number][];
  actual: Curve;
  trials: Trial[];
  /** Of a vector: the share of trials accepted, by the number of components. */
  dimensions: { length: number; theory: number; observed?: number }[];
}

interface Run {
  proposal: Sampler;
  seed: number;
}

const TRIALS = 400;
const MOST_STEMS = 200;
const heightOf = (law: FixedLaw, x: number): number =>
  law.kind === 'discrete' ? law.massAt(x) : Math.min(law.pdf(x), 1e300);

function axisOf(target: Law, proposal: Law, discrete: boolean): Axis {
  const [own, other] = [target, proposal].map((law) => frameAround(law, discrete, 'linear').x);
  const room = (own.to - own.from) / 3;
  return {
    ...own,
    from: Math.min(own.from, Math.max(other.from, own.from - room)),
    to: Math.max(own.to, Math.min(other.to, own.to + room)),
  };
}

/** The mean chance of acceptance over the same proposals, taken `length` at a time. */
function acceptanceByDimension(
  { logRatio }: Envelope,
  logTrials: number,
  most: number,
  run?: Run,
): RejectionPicture['dimensions'] {
  const chances = Array.from({ length: run ? 40 : 0 }, (_, block) => [
    ...(run ? drawBlocks(run.proposal, keyOf(run.seed, block), BLOCK) : []),
  ])
    .flat()
    .map((x) => logRatio(x) - logTrials);
  const source = sourceOf(keyOf(run?.seed ?? 0, 0, 1));
  return [...new Set(evenPoints(1, most, 19).map(Math.round))].map((length) => {
    const trials = Math.floor(chances.length / length);
    let accepted = 0;
    for (let i = 0; i < trials; i++)
      accepted += Number(Math.log(source.uniform()) < sum(chances.slice(i * length, (i + 1) * length)));
    return { length, theory: Math.exp(-length * logTrials), observed: accepted ? accepted / trials : undefined };
  });
}

/** `logTrials` is for one component. Without it, the envelope is drawn as high as the middle of the target needs. */
function pictureOf(envelope: Envelope, logTrials: number | undefined, length: number, run?: Run): RejectionPicture {
  const [target, proposal] = [envelope.target.law, envelope.proposal.law];
  const discrete = target.kind === 'discrete';
  const x = axisOf(target, proposal, discrete);
  const middles = evenPoints(0.2, 0.8, 24).map((p) => envelope.logRatio(target.quantile(p)));
  const scale = Math.exp(logTrials ?? Math.max(0, ...middles.filter(Number.isFinite)));
  const atoms = [...new Set([target, proposal].flatMap((law) => law.atoms().map(({ at }) => at)))]
    .filter((at) => at >= x.from && at <= x.to)
    .sort((a, b) => a - b);
  const points = discrete
    ? atoms.filter((_, i) => i % Math.ceil(atoms.length / MOST_STEMS) === 0)
    : curvePoints(target, x, 500, curvePoints(proposal, x, 100));
  const heights = points.map((at) => ({ at, f: heightOf(target, at), g: scale * heightOf(proposal, at) }));

  const faults: [number, number][] = [];
  const isFault = (i: number): boolean => heights[i]?.f > heights[i]?.g * (1 + 1e-7);
  const margin = discrete ? 0.45 : 0;
  heights.forEach(({ at }, i) => {
    if (isFault(i) && isFault(i - 1)) faults[faults.length - 1][1] = at + margin;
    else if (isFault(i)) faults.push([at - margin, at + margin]);
  });
  // The share of the target's mass that the sampler keeps, from evenly spaced quantiles.
  const kept =
    sum(
      evenPoints(0.0005, 0.9995, 999)
        .map((p) => target.quantile(p))
        .map((at) => Math.min(1, (scale * heightOf(proposal, at)) / heightOf(target, at)) || 0),
    ) / 1000;

  const source = sourceOf(keyOf(run?.seed ?? 0, 0, 1));
  const trials = [...(run ? drawBlocks(run.proposal, keyOf(run.seed), TRIALS) : [])].map((at) => {
    const [y, curve] = [source.uniform() * scale * heightOf(proposal, at), heightOf(target, at)];
    return { x: at, y, curve, accepted: y < curve };
  });
  return {
    kind: 'rejection',
    name: envelope.name,
    x,
    discrete,
    target: heights.map(({ at, f }) => [at, f]),
    envelope: heights.map(({ at, g }) => [at, g]),
    faults,
    actual: faults.length && kept > 0 ? heights.map(({ at, f, g }) => [at, Math.min(f, g) / kept]) : [],
    trials,
    dimensions: length > 1 && logTrials !== undefined ? acceptanceByDimension(envelope, logTrials, length, run) : [],
  };
}

export function rejectionPicture(rejection: Rejection, seed: number): RejectionPicture {
  const { envelope, logTrials, length } = rejection;
  return pictureOf(envelope, logTrials / length, length, { proposal: proposalSampler(rejection), seed });
}

/** An envelope that was refused, with the intervals at fault. */
export function refusedPicture({ attempt: { envelope, logTrials, length } }: EnvelopeRefusal): RejectionPicture {
  return pictureOf(envelope, logTrials === undefined ? undefined : logTrials / length, length);
}
