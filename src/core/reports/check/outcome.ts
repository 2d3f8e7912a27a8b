// What finite rows come to: a pass, a cycle, a chain, a known mistake, or only a place where they are off.
import type { Progress } from '../../base/callbacks';
import { formatCount, formatNumber } from '../../base/format';
import type { Plan } from '../../sampling/plan';
import { TESTS, type Judgement } from '../../statistics/battery/battery';
import { gridStepOf } from '../../statistics/battery/repeatsTest';
import { SERIAL } from '../../statistics/battery/serialTest';
import type { Finding } from '../../statistics/battery/test';
import { periodOf } from '../../statistics/chains';
import type { Column } from '../../statistics/joint/columns';
import { causesOf, type Cause } from '../../statistics/mistakes/causes';
import { chainOf, chainsIn, farMedians, FEWEST_JUDGED, judgeChain, type Chain, type ChainFigures } from './chain';
import { judgeRows, type JudgedRows } from './rows';

export interface Outcome extends Judgement {
  /** What a picture should show. */
  judged?: JudgedRows;
  chain?: ChainFigures;
  causes?: Cause[];
  slip?: string;
  slipKind?: string;
  untested?: string[];
}

const outcomeOf = (judged: JudgedRows): Outcome => {
  const { p, findings, lead, tests } = judged;
  return { p, findings, lead, tests, judged };
};

/** Rows that come round again and again say nothing of their shape, however many there are. */
function asCycle(whole: JudgedRows, isChain: boolean): Outcome | undefined {
  const { columns } = whole;
  const { length } = columns[0].values;
  const period = periodOf(columns.map(({ values }) => values));
  // A few rare counts can come round twice or thrice by chance.
  if (!period || (period > length / 4 && columns.every(({ law }) => law?.lattice))) return undefined;
  const first = columns.map(({ values }) => formatNumber(values[0])).join(', ');
  const same = `every draw is the same, ${columns.length > 1 ? `(${first})` : first}`;
  const unjudged = { p: 0, tests: [], untested: ['the law that they follow'] };
  // A seeded generator would not give so round a value.
  const coarse = whole.findings.filter(({ test }) => test === 'precision');
  if (coarse.length > 0) return { ...unjudged, findings: coarse, lead: period === 1 ? { message: same } : coarse[0] };
  const seeding = 'as when a function seeds its generator at each call';
  const message =
    period > 1
      ? `the same ${formatCount(period)} draws come again and again, ${seeding}, or the generator has a short period`
      : `${same}${isChain ? ': the chain never moves' : `, ${seeding}, or has nothing random in it`}`;
  return { ...unjudged, findings: [{ test: 'cycle', p: 0, message }], lead: { message } };
}

function asChain(plan: Plan, whole: JudgedRows, states: Chain, alpha: number, progress?: Progress): Outcome {
  const { figures: chain } = states;
  const certain = whole.findings.filter(({ test }) => test === 'support' || test === 'precision');
  const judged = judgeChain(plan.program, states, alpha, progress);
  const isNew = ({ test }: Finding): boolean => !certain.some((finding) => finding.test === test);
  const tested = judged?.findings.filter(isNew) ?? farMedians(whole.columns, alpha);
  const needed = formatCount(Number((FEWEST_JUDGED * chain.stride).toPrecision(1)));
  const tooFew = `the law that they follow; that takes some ${needed} states of this chain, or more`;
  const passedOver =
    chain.stride > 1
      ? [
          `${chain.stride - 1} of every ${chain.stride} states${whole.columns.every(({ law }) => law) ? ', except that each value lies in its support' : ''}`,
        ]
      : [];
  return {
    p: certain.length > 0 ? 0 : (judged?.p ?? tested.at(0)?.p ?? 1),
    findings: [...certain, ...tested],
    lead: certain[0] ?? (judged ? judged.lead : tested[0]),
    tests: judged?.tests ?? [],
    judged,
    chain,
    untested: judged ? passedOver : [tooFew],
  };
}

/** Draws that should be independent, but are plainly a chain. Their other findings would be those of too many draws. */
function asUnwantedChain(plan: Plan, whole: JudgedRows, alpha: number, progress?: Progress): Outcome | undefined {
  const isSorted = ({ values, sorted }: Column): boolean =>
    values.every((x, i) => x === sorted[i]) || values.every((x, i) => x === sorted[sorted.length - 1 - i]);
  const chains = chainsIn(whole.columns);
  const inTurn = { test: SERIAL.name, p: 0, message: `draws ${chains} apart are not independent` };
  const serial = chains > 1 ? [inTurn] : whole.findings.filter(({ test }) => test === SERIAL.name);
  if (serial.length === 0 || whole.columns.some(isSorted)) return undefined;
  const states = chainOf(whole.columns, chains);
  if (!states.isChain) return undefined;
  const outcome = asChain(plan, whole, states, alpha, progress);
  const worth = `worth about ${formatCount(Number(states.figures.effectiveDraws.toPrecision(2)))} independent draws`;
  const failed = { ...outcome, p: whole.p, findings: [...outcome.findings, ...serial] };
  if (outcome.judged && !outcome.lead) {
    const slip = `the draws fit, but as the states of a Markov chain, ${worth}; if that is meant, check them as a chain`;
    return { ...failed, lead: serial[0], slip, slipKind: 'chain' };
  }
  const rest = outcome.lead ? `and do not fit as such either: ${outcome.lead.message}` : 'which is too few to judge';
  const message = `the draws depend on one another like the states of a chain, ${worth}, ${rest}`;
  return { ...failed, lead: { ...outcome.lead, message } };
}

function withCauses(plan: Plan, whole: JudgedRows, alpha: number, progress?: Progress): Outcome {
  const [only] = whole.marginals;
  const causes = whole.columns.length === 1 ? causesOf(plan, only, alpha, progress) : [];
  const messages = causes.map(({ message, assumed }) => (assumed ? `${message} (the draws fit ${assumed})` : message));
  const slip = causes.length > 1 ? `the draws cannot tell these apart: ${messages.join('. Or ')}` : messages[0];
  const step = whole.columns.length === 1 && gridStepOf(only.input);
  const grid = step && {
    message: `the values lie on a grid of step ${formatNumber(step, 3)}, which is coarser than their last digit`,
  };
  return { ...outcomeOf(whole), lead: grid || whole.lead, causes, slip, slipKind: causes.at(0)?.kind };
}

export function outcomeFor(
  plan: Plan,
  columns: Column[],
  isChain: boolean,
  alpha: number,
  progress?: Progress,
): Outcome {
  const whole = judgeRows(plan.program, columns, alpha, isChain ? [] : TESTS, progress);
  if (isChain) {
    const outcome = asChain(plan, whole, chainOf(columns, chainsIn(columns)), alpha, progress);
    return ((outcome.findings.length > 0 || !outcome.judged) && asCycle(whole, true)) || outcome;
  }
  if (whole.findings.length === 0) return outcomeOf(whole);
  return (
    asCycle(whole, false) ?? asUnwantedChain(plan, whole, alpha, progress) ?? withCauses(plan, whole, alpha, progress)
  );
}
