// Phrases about chains that the panel and the command line share.
import { formatCount, formatInterval, formatNumber, formatPercent, listInWords, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { ChainReport, Mixing } from './report';
import type { Misplaced, Missed } from './verdict';

const KINDS: Record<ChainReport['kind'], string> = {
  randomWalk: 'Random-walk Metropolis',
  independence: 'Independence sampler',
  slice: 'Slice sampler',
  gibbs: 'Gibbs sampler',
  hamiltonian: 'Hamiltonian Monte Carlo',
};

/** Vehtari et al. (2021) take chains to agree up to here. */
const CONTENT = 1.01;

export const rHatInWords = (rHat: number): string =>
  rHat < 1.1 ? rHat.toFixed(3) : rHat < 1000 ? formatNumber(rHat, 3) : 'over 1,000';
export const roughCount = (count: number): string => formatCount(Number(count.toPrecision(2)));

export function settingsInWords({
  kind,
  steps,
  leaps,
  isTuned,
}: Pick<ChainReport, 'kind' | 'steps' | 'leaps' | 'isTuned'>): string {
  const distinct = new Set(steps).size > 1 ? steps : steps?.slice(0, 1);
  const shown = distinct?.map((step) => formatNumber(step, 4));
  const step = shown && (shown.length > 1 ? `steps ${shown.join(', ')}` : `step ${shown[0]}`);
  return `${[KINDS[kind], step, leaps && plural(leaps, 'leap')].filter(Boolean).join(', ')}${isTuned ? ' (tuned)' : ''}`;
}

export function mixingInWords({ rHat, effectiveDraws }: Mixing): string {
  if (rHat === undefined || effectiveDraws === undefined) return 'no R-hat or effective number';
  return `R-hat ${rHatInWords(rHat)}, ${roughCount(effectiveDraws)} effective draws`;
}

function missedInWords({ from, to, mass, mode, chain }: Missed): string {
  const who = chain ? `each chain is stuck: chain ${chain}` : 'the chains';
  const share = formatPercent(mass, mass > 0.99 ? 4 : 2);
  if (mode !== undefined) return `${who} never visited the mode at ${formatNumber(mode)}, which holds ${share}`;
  const [low, high] = [from, to].map((end) => Number(end.toPrecision(4)));
  const place =
    from === -Infinity
      ? `went below ${formatNumber(high)}`
      : to === Infinity
        ? `went above ${formatNumber(low)}`
        : `visited ${formatInterval(low, high)}`;
  return `${who} never ${place}, where ${share} of the law lies`;
}

function misplacedInWords({ at, seen, mass }: Misplaced): string {
  const isUpper = mass > 0.5;
  const digits = Math.abs(seen - mass) < 0.01 ? 4 : 2;
  const [share, due] = [seen, mass].map((p) => formatPercent(isUpper ? 1 - p : p, digits));
  return `${share} of the states lie ${isUpper ? 'above' : 'at or below'} ${formatNumber(at, 4)}, where the law has ${due}`;
}

/** Of a run that fails, if more can be said than that. */
export const faultInWords = ({ missed, misplaced }: ChainReport): string | undefined =>
  missed ? missedInWords(missed) : misplaced && misplacedInWords(misplaced);

/** Why a run with a true law has no verdict. */
export function untestedInWords(
  { acceptance, effectiveDraws, rHat, divergences, independent = 0 }: ChainReport,
  draws: number,
): string {
  if (acceptance === 0) return 'no move was accepted';
  if (effectiveDraws === undefined || rHat === undefined) return 'the states are too few, or all alike';
  if (effectiveDraws < LIMITS.fewestEffective) return `a test needs ${LIMITS.fewestEffective} effective draws`;
  if (rHat > LIMITS.largestRHat) return 'the chains disagree with one another';
  if (divergences > LIMITS.mostDiverged * draws)
    return 'so many trajectories diverged that the chains may avoid a part of the law';
  return `the tails or the spread mix so slowly that only ${formatCount(independent)} states are nearly independent, and a test needs ${LIMITS.fewestIndependent}`;
}

/** What to add to a miss that the usual figures cannot see. */
export const blindnessInWords = ({ rHat = NaN }: ChainReport): string =>
  rHat < CONTENT ? '. R-hat is content, since it only compares the chains with one another' : '';

export const divergencesInWords = (diverged: number, moves: number): string[] =>
  diverged > 0
    ? [
        `${formatCount(diverged)} of ${formatCount(moves)} trajectories diverged. The step is too long for a narrow part of the law, which the chain may then avoid: shorten it`,
      ]
    : [];

export const effectiveRateInWords = ({
  effectivePerSecond: rate,
  verdict,
}: {
  effectivePerSecond?: number;
  verdict: string;
}): string => (rate ? roughCount(rate) : verdict === 'fail' ? 'none: wrong law' : 'too few to tell');

/** What the figures themselves give away, with or without a true law. */
export function chainWarnings(
  { divergences, variables = [], crowdedEnds = [] }: ChainReport,
  draws: number,
  subject: string,
): string[] {
  const slow = variables
    .filter(({ name, rHat = Infinity }) => name !== subject && rHat > LIMITS.largestRHat)
    .map(({ name }) => name);
  return [
    ...divergencesInWords(divergences, draws),
    ...crowdedEnds,
    ...(slow.length > 0 && draws >= LIMITS.fewestEffective
      ? [
          `the chains disagree on ${listInWords(slow)}, with R-hat over ${LIMITS.largestRHat}, whatever the verdict on ${subject}`,
        ]
      : []),
  ];
}
