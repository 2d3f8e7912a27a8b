// Which mistakes explain draws that have failed. To name a false one is worse than to name none.
import { unlessTooLong } from '../../base/budget';
import type { Progress } from '../../base/callbacks';
import type { Law } from '../../laws/common/law';
import type { Plan } from '../../sampling/plan';
import { judge, TESTS, type Judged } from '../battery/battery';
import { SERIAL } from '../battery/serialTest';
import { Bins } from './bins';
import { GENERAL_MISTAKES } from './general';
import type { Candidate, Mistake } from './mistake';
import { REJECTION_MISTAKES } from './rejection';
import { ZIGGURAT_MISTAKES } from './ziggurat';

const MISTAKES: Mistake[] = [...ZIGGURAT_MISTAKES, ...REJECTION_MISTAKES, ...GENERAL_MISTAKES];

const ORDER_FREE = TESTS.filter((test) => test !== SERIAL);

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
 * mistake must reach this, and as much again for each factor of e in the p-value of what it leaves unexplained. Fitted
 * numbers hide more: there is an entry for none, one and two. They were set by `npm run calibrate`.
 */
const LEAST_SUPPORT = [15, 25, 300];

/** Those with fewer fitted numbers come first, and then the likelier. */
export function causesOf(plan: Plan, { input, tests }: Judged, alpha: number, progress?: Progress): Cause[] {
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

  // A rival that the draws do not rule out must be named too, or else none.
  const rivals = weighed
    .filter(({ support }) => support >= weighed[0].support - RIVALRY)
    .map(({ cause, support, probabilities }) => {
      const sharp = [...bins.smoothTests(probabilities, cause.fitted ?? 0), ...bins.distanceTest(probabilities, truth)];
      return { cause, support, p: Math.min(1, ...sharp.map((p) => p * sharp.length)) };
    })
    .filter(({ p }) => p >= alpha);
  const distinct = rivals.filter(
    ({ cause }, i) =>
      !rivals.some((other) => cause.includes?.includes(other.cause.kind)) &&
      !rivals.slice(0, i).some((other) => other.cause.message === cause.message),
  );
  const isConvincing = ({ cause: { fitted = 0 }, support, p }: (typeof rivals)[number]): boolean =>
    support >= LEAST_SUPPORT[fitted] * (1 - Math.log(p));
  if (distinct.length > MOST_NAMED || !distinct.some(isConvincing)) return [];

  // The test of order sees only ranks, which no law changes. Without it the draws can be sorted, which is quicker.
  const order = input.uniforms.length === n ? tests.find(({ name }) => name === SERIAL.name) : undefined;
  const batteryUnder = (law: Law): number =>
    order
      ? Math.min(order.p * TESTS.length, judge({ ...input, values: input.sorted }, law, 0, ORDER_FREE, progress).p)
      : judge(input, law, 0, TESTS, progress).p;
  const fitting = distinct
    .map((rival) => ({ ...rival, p: Math.min(rival.p, batteryUnder(rival.cause.law)) }))
    .filter(({ p }) => p >= alpha);
  return fitting.some(isConvincing)
    ? fitting.map(({ cause }) => cause).sort((a, b) => (a.fitted ?? 0) - (b.fitted ?? 0))
    : [];
}
