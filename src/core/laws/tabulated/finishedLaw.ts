// A derived law as reports get it. Its values come from tables or closed forms, so it cannot refuse.
import { unlessTooLong } from '../../base/budget';
import { unlessRefused } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { TABULATED_TOLERANCE } from '../common/accuracy';
import {
  convexSupportOf,
  cornersOf,
  inheritedFrom,
  type Law,
  type Moment,
  type Moments,
  type Statistic,
} from '../common/law';
import { ifAccurate } from '../common/moments';
import { CdfLaw } from './cdfLaw';
import { errorAwayFromPoles } from './tabulatedLaw';

/** What the model's formula tells of its means. */
export interface Means {
  moments(): Moments;
  /** Whether the moment of this order is shown not to exist. */
  lacksMoment(order: number): boolean;
  expect(statistic: Statistic): Moment;
}

/** Budgets of about a second: for a mean, and for the two moments. */
const MOST_WORK = 1.2e6;
/** For the proof that one does not exist, which takes some analyses of a formula. */
const MOST_PROOF = 2.5e5;

export class FinishedLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice: boolean;
  override readonly cost: Law['cost'];
  readonly components: Law['components'];

  /** `source` is the law that `quick` is a table of. It is slower, but may know a value better. */
  constructor(
    readonly quick: Law,
    private readonly means: Means,
    readonly source?: Law,
  ) {
    super({ ...inheritedFrom(quick), error: errorAwayFromPoles(quick) });
    this.support = quick.support;
    this.lattice = quick.lattice;
    this.cost = quick.cost;
    this.components = quick.components?.bind(quick);
  }

  cdf = (x: number) => this.quick.cdf(x);
  survival = (x: number) => this.quick.survival(x);
  override errorAt = (x: number) => this.quick.errorAt(x);
  override pdf = (x: number) => this.quick.pdf(x);
  override massAt = (x: number) => this.quick.massAt(x);
  override atoms = () => this.quick.atoms();
  override quantile = (p: number) => this.quick.quantile(p);
  override upperQuantile = (q: number) => this.quick.upperQuantile(q);
  convexSupport = () => convexSupportOf(this.quick);
  corners = () => cornersOf(this.quick);

  readonly moments = lazy((): Moments => {
    const [from, to] = this.convexSupport();
    if (from === to)
      return { mean: { value: from, error: Math.abs(this.quantile(0.5) - from) }, variance: { value: 0, error: 0 } };
    const { mean, variance } = ifPossible(() => this.means.moments()) ?? {};
    const lacks = (moment: Moment, order: number): boolean | undefined =>
      moment === undefined && unlessTooLong(MOST_PROOF, () => this.means.lacksMoment(order));
    if (lacks(mean, 1)) return { mean: null, variance: null };
    return { mean, variance: lacks(variance, 2) ? null : variance };
  });

  expect(statistic: Statistic) {
    const mean = ifPossible(() => this.means.expect(statistic));
    // Where its positive and negative parts cancel, a mean is as good as the table.
    return ifAccurate(mean, mean && mean.error < TABULATED_TOLERANCE ? Infinity : 0);
  }
}

const ifPossible = <T>(work: () => T): T | undefined => unlessRefused(() => unlessTooLong(MOST_WORK, work));
