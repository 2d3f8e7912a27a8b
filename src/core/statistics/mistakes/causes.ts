// Which mistakes explain draws that have failed. To name a false one is worse than to name none.
import { unlessTooLong } from '../../base/budget';
import type { Progress } from '../../base/callbacks';
import type { Plan } from '../../sampling/plan';
import { judge, TESTS, type Judged } from '../battery/battery';
import { Bins } from './bins';
import { GENERAL_MISTAKES } from './general';
import type { Candidate, Mistake } from './mistake';
import { REJECTION_MISTAKES } from './rejection';
import { ZIGGURAT_MISTAKES } from './ziggurat';

const MISTAKES: Mistake[] = [...ZIGGURAT_MISTAKES, ...REJECTION_MISTAKES, ...GENERAL_MISTAKES];

export type Cause = Candidate & Pick<Mistake, 'kind' | 'includes'>;

/** For a fit, and for a comparison, which must see the wedges of 256 layers. A bin has some ten draws or more. */
const FEW_BINS = 100;
const MANY_BINS = 2500;
/** About a second, for each mistake. A law whose CDF is an integral may need more, and then gets no cause. */
const MOST_WORK = 1e6;
/** The draws rule out a mistake that is a thousand times less likely than another. */
const RIVALRY = Math.log(1000);
/** If more fit, the draws do not tell which it is. */
const MOST_NAMED = 3;

/**
 * A flaw that is barely seen looks like many others, and any of those hides it. So the log-likelihood ratio for a
 * mistake must reach LEAST_SUPPORT, and so much more for each factor of e in the p-value of what it leaves unexplained.
 * Both were set by `npm run calibrate`, on flaws that are in no record.
 */
const LEAST_SUPPORT = 15;
const SUPPORT_PER_DOUBT = 15;

/** The likeliest first. */
export function causesOf(plan: Plan, { input }: Judged, alpha: number, progress?: Progress): Cause[] {
  const n = input.sorted.length;
  const binsOf = (most: number): Bins => new Bins(input, Math.min(most, Math.ceil(n / 10)));
  const evidence = { plan, input, bins: binsOf(FEW_BINS) };
  const bins = binsOf(MANY_BINS);
  const truth = bins.probabilities(input.law);
  const baseline = bins.logLikelihood(truth);
  const weighed = MISTAKES.flatMap(({ kind, includes, candidates }) => {
    progress?.(1);
    const weigh = (candidate: Candidate) => {
      const probabilities = bins.probabilities(candidate.law);
      const support = bins.logLikelihood(probabilities) - baseline;
      return { cause: { ...candidate, kind, includes }, probabilities, support };
    };
    return unlessTooLong(MOST_WORK, () => candidates(evidence).map(weigh)) ?? [];
  }).sort((a, b) => b.support - a.support);

  /** Each fitted number costs what it does in Schwarz's criterion. */
  const isEnough = ({ cause: { fitted = 0 }, support }: (typeof weighed)[number], p: number): boolean =>
    p >= alpha && support - (fitted * Math.log(n)) / 2 >= LEAST_SUPPORT - SUPPORT_PER_DOUBT * Math.log(p);
  const rivals = weighed
    .filter(({ support }) => support >= weighed[0].support - RIVALRY)
    .filter((rival) => {
      const { probabilities, cause } = rival;
      const tests = [...bins.smoothTests(probabilities, cause.fitted ?? 0), ...bins.distanceTest(probabilities, truth)];
      return isEnough(rival, Math.min(1, ...tests.map((p) => p * tests.length)));
    });
  const distinct = rivals.filter(
    ({ cause }, i) =>
      !rivals.some((other) => cause.includes?.includes(other.cause.kind)) &&
      !rivals.slice(0, i).some((other) => other.cause.message === cause.message),
  );
  if (distinct.length > MOST_NAMED) return [];
  return distinct
    .filter((rival) => isEnough(rival, judge(input, rival.cause.law, 0, TESTS, progress).p))
    .map(({ cause }) => cause);
}
