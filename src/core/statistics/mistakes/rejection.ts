// The classic mistakes in rejection from a proposal q, which should keep x with probability f(x)/(M q(x)).
import { unlessRefused } from '../../base/diagnostics';
import { formatExp, formatInterval } from '../../base/format';
import { CDF_TOLERANCE } from '../../laws/common/accuracy';
import { convexSupportOf, cornersOf, inverseCdf, type Law } from '../../laws/common/law';
import { evenPoints } from '../../numerics/doubles';
import { logScaleOf } from '../../samplers/rejection/envelope';
import { envelopeFor } from '../../sampling/proposals';
import { reweighted, type Strips } from './laws';
import { oncePerCheck, type Candidate, type Evidence, type Mistake } from './mistake';

/** A weight is taken as level across a strip. The strips hold equal masses, and in the tails shrink by this ratio. */
const EVEN_STRIPS = 2048;
const TAIL_RATIO = 1.03;
const LEAST_TAIL = 1e-12;
/** A bound is looked for down to e^-7, a thousandth, of the least. */
const LOG_REACH = 7;

interface Proposal extends Strips {
  /** log f and log f/q in the middle of each strip, for the normalised laws. */
  logTargets: number[];
  logRatios: number[];
  /** Added to the logarithm of a bound, this makes it one for the formulas as typed. */
  logScale: number;
  logLeast: number;
  /** What was assumed, if the model names no proposal. */
  assumed?: string;
}

function stripsOf(law: Law): Strips & { middles: number[] } {
  const wanted = evenPoints(0, 1, EVEN_STRIPS).slice(1, -1);
  for (let p = 1 / (EVEN_STRIPS * (TAIL_RATIO - 1)); p > LEAST_TAIL; p /= TAIL_RATIO) wanted.push(p, 1 - p);
  const inner = new Set([...wanted.map((p) => inverseCdf(law, p)), ...cornersOf(law)]);
  const edges = [-Infinity, ...[...inner].sort((a, b) => a - b), Infinity];
  const levels = edges.map((x, i) => (Number.isFinite(x) ? law.cdf(x) : Number(i > 0)));
  return { edges, levels, middles: levels.slice(1).map((p, i) => inverseCdf(law, (p + levels[i]) / 2)) };
}

/** The model's own; or, on a bounded support where the model names no method, a uniform one. */
const proposalOf = oncePerCheck(({ plan: { focus, isDirect, program }, input: { law } }): Proposal | undefined => {
  if (!focus || !isDirect || focus.length) return undefined;
  const named = focus.method?.name === 'rejection' ? focus.method.proposal : undefined;
  const envelope = named && unlessRefused(() => envelopeFor(focus, named, program.bindings));
  const [from, to] = convexSupportOf(law);
  const isBoxed = !focus.method && (law.lattice || law.shape?.().poles.length === 0) && Number.isFinite(to - from);
  if (envelope ? envelope.fault : !isBoxed) return undefined;
  const { middles, ...strips } = stripsOf(law);
  const logTargets = middles.map((x) => Math.log(law.massAt(x) || law.pdf(x)));
  if (envelope) {
    const logRatios = middles.map(envelope.logRatio);
    return { ...strips, logTargets, logRatios, logScale: logScaleOf(envelope), logLeast: envelope.least.reached };
  }
  // M is then the height of a box around the formula as typed.
  const logLeast = Math.max(...logTargets, ...(law.shape?.().pieces ?? []).map(({ peak }) => Math.log(peak)));
  const logScale = focus.distribution.kind === 'formula' ? (law.logMass ?? 0) : 0;
  const assumed = `rejection from a box of that height over ${formatInterval(from, to)}`;
  return { ...strips, logTargets, logRatios: logTargets, logScale, logLeast, assumed };
});

/** The law of the draws if x is kept with probability min(1, s(x)/M). Beside f, its density is min(s, M) q/f. */
function keptWith(law: Law, proposal: Proposal, logTested: number[], logBound: number): Law {
  const logs = logTested.map((log, i) => Math.min(log, logBound) - proposal.logRatios[i]);
  const largest = Math.max(...logs.filter(Number.isFinite));
  return reweighted(
    law,
    proposal,
    logs.map((log) => (Number.isFinite(log) ? Math.exp(log - largest) : 0)),
  );
}

function boundTooSmall(evidence: Evidence): Candidate[] {
  const { input, bins } = evidence;
  const proposal = proposalOf(evidence);
  if (!proposal) return [];
  const { logRatios, logLeast, logScale, assumed } = proposal;
  const lawAt = (logBound: number): Law => keptWith(input.law, proposal, logRatios, logBound);
  // Under the least ratio every proposal is kept, so the draws cannot tell such bounds apart.
  const floor = Math.max(logLeast - LOG_REACH, Math.min(...logRatios.filter(Number.isFinite)));
  if (!(floor < logLeast)) return [];
  const logBound = bins.fit(lawAt, floor, logLeast);
  const shown = (log: number): string =>
    Math.abs(log + logScale) < 4 ? Math.exp(log + logScale).toPrecision(3) : formatExp(log + logScale, 3);
  const yours = bins.isPlausible(lawAt, floor, logBound)
    ? `so small that nearly every proposal is kept`
    : `about ${shown(logBound)}`;
  return [
    { message: `your M is ${yours}, and the least is ${shown(logLeast)}`, assumed, law: lawAt(logBound), fitted: 1 },
  ];
}

function proposalIgnored(evidence: Evidence): Candidate[] {
  const { input, bins } = evidence;
  const proposal = proposalOf(evidence);
  if (!proposal) return [];
  // To leave out a level proposal is only to change M.
  const logProposals = proposal.logTargets.map((log, i) => log - proposal.logRatios[i]).filter(Number.isFinite);
  if (Math.max(...logProposals) - Math.min(...logProposals) < CDF_TOLERANCE) return [];
  const { name } = input;
  const message = `your test leaves out the proposal; keep ${name} with probability f(${name})/(M q(${name})), and not f(${name})/M`;
  const lawAt = (logBound: number): Law => keptWith(input.law, proposal, proposal.logTargets, logBound);
  // An M that is a bound on f/q need not be one on f.
  const logPeak = Math.max(...proposal.logTargets.filter(Number.isFinite));
  const logBound = bins.fit(lawAt, logPeak - LOG_REACH, logPeak);
  return [
    bins.isPlausible(lawAt, logPeak, logBound)
      ? { message, law: lawAt(logPeak) }
      : { message, law: lawAt(logBound), fitted: 1 },
  ];
}

export const REJECTION_MISTAKES: Mistake[] = [
  { kind: 'bound-too-small', candidates: boundTooSmall },
  { kind: 'proposal-ignored', candidates: proposalIgnored },
];
