// A probability, a mean or a variance from the summaries of a run. Its error comes from the delta method: over the rows
// if they are independent, and otherwise over the replicates.
import { Refusal } from '../base/diagnostics';
import { formatBound, formatCount, formatNumber, plural } from '../base/format';
import type { Quantity } from '../language/model';
import { clamp, spacing, sum } from '../numerics/doubles';
import { dot, solveLinear } from '../numerics/matrices';
import { withoutErrorBar, type Circumstances, type Reading } from './estimate';
import { binomialInterval, reachesOf, UNSEEN, type Interval } from './intervals';
import { isWeighted, type Layout } from './source';
import { mergeMoments, noMoments, type Moments } from './summaries/moments';
import { termsOf, type TermsPlan, type TermsSummary } from './summaries/terms';
import { doubtAbout, tailOf } from './tails';

export const NEVER_HELD = 'the condition held in none of the draws: ask for more, or use importance sampling';
/** The squares of its weights must be doubles. */
const [RAREST, TOO_RARE] = [
  1e-150,
  'the condition held in no draw from this proposal, or has a probability under 1e-150, which is too small for its weights to be summed',
];

/** The estimate less its centre, in the plan's units, and its slope in the mean of each term. */
function linearised(names: string[], { means }: Moments, { unit }: TermsPlan): { value: number; gradient: number[] } {
  const [leading, first = 0, whole = 1] = ['leading', 'first', 'weight'].map((name) => means[names.indexOf(name)]);
  if (!(whole > 0)) throw new Refusal(NEVER_HELD);
  const offset = first / whole;
  const slopes: Record<string, number> = {
    leading: 1 / whole,
    first: (-2 * unit * offset) / whole,
    weight: (2 * unit * offset ** 2 - leading / whole) / whole,
  };
  return { value: leading / whole - unit * offset ** 2, gradient: names.map((name) => slopes[name] ?? 0) };
}

/** Controls whose correlations leave less than this are one formula on paper. */
const LEAST_PIVOT = 1e-10;

/** The slopes on the controls that leave the least variance. They are the last `count` terms. */
function regression({ products }: Moments, gradient: number[], count: number): number[] {
  const rows = products.slice(products.length - count);
  const sds = rows.map((row, j) => Math.sqrt(row[products.length - count + j]));
  const correlations = rows.map((row, j) => row.slice(-count).map((product, k) => product / sds[j] / sds[k]));
  const slopes = solveLinear(
    correlations,
    rows.map((row, j) => dot(row, gradient) / sds[j]),
    LEAST_PIVOT,
  );
  if (slopes) return slopes.map((slope, j) => slope / sds[j]);
  throw new Refusal(
    count > 1
      ? 'in these draws, one of the controls is constant or follows from the others'
      : 'this control has the same value in all the draws, so it can correct nothing',
  );
}

/** The variance of a mean from independent replicates, its degrees of freedom and its skewness. */
function overReplicates(replicates: TermsSummary[], all: Moments, gradient: number[]) {
  const errors = replicates.map(({ moments }) =>
    dot(
      gradient,
      moments.means.map((mean, j) => mean - all.means[j]),
    ),
  );
  const [squares, cubes] = [2, 3].map((order) => sum(errors.map((error) => error ** order)));
  const df = errors.length - 1;
  return { variance: squares / df / errors.length, df, skewness: cubes / squares ** 1.5 || 0 };
}

/** The variance of one plain draw, in the plan's units squared. */
function plainVariance(names: string[], all: Moments, layout: Layout, { unit }: TermsPlan): number {
  const place = names.indexOf('plain');
  if (!isWeighted(layout)) return all.products[place][place] / (all.count - 1);
  const whole = all.means[names.indexOf('weight')] ?? 1;
  return all.means[place] / whole / unit - (all.means[0] / whole) ** 2;
}

/** Where every draw gave the same answer, a probability still has a bound: the rule of three, for a two-sided interval. */
function unvaried(
  value: number,
  isProbability: boolean,
  rows: number,
  layout: Layout,
  { together }: Circumstances,
): Reading {
  if (layout.weights.likelihood)
    return withoutErrorBar(
      { value },
      `every draw from this proposal adds the same, ${formatNumber(value)}, so they show no error`,
    );
  const [, bound] = binomialInterval(0, rows / together);
  if (!isProbability) {
    const cause =
      layout.controlMeans.length > 0
        ? 'the control accounts for all that varies in these draws'
        : 'every draw gave the same value';
    return withoutErrorBar(
      { value },
      `${cause}, so they show no error. Anything else has a probability under ${formatBound(bound)}`,
    );
  }
  const isNever = value < 0.5;
  const advice = `${isNever ? 'it' : 'its opposite'} has a probability under ${formatBound(bound)}; "using importance" can reach a rarer event`;
  return {
    value: Number(!isNever),
    standardError: null,
    interval: isNever ? [0, bound] : [1 - bound, 1],
    warnings: [`the event ${isNever ? 'was never seen in' : 'held in all of'} ${plural(rows, 'draw')}, so ${advice}`],
  };
}

/** What is left of a variance after a subtraction is rounding, if it is under this share. */
const CANCELLED = 1e-24;
/** With 200 draws, the interval for the mean of exp(z) with the control z holds in only 88% of runs. */
const FEWEST_CONTROLLED = 1000;

export function readMean(
  quantity: Exclude<Quantity, 'quantile'>,
  replicates: TermsSummary[],
  plan: TermsPlan,
  layout: Layout,
  known: Circumstances,
): Reading {
  const names = [...termsOf(layout, plan).keys()];
  const all = noMoments(names.length);
  for (const { moments } of replicates) mergeMoments(all, moments);
  const { count, means, products } = all;
  const { order, unit, centre, isCompared } = plan;
  if (!means.every(Number.isFinite)) throw new Refusal('the draws are too large for their sums to be held in doubles');
  if (layout.weights.likelihood && means[names.indexOf('weight')] < RAREST) throw new Refusal(TOO_RARE);
  const linear = linearised(names, all, plan);
  const controls = layout.controlMeans.length;
  const slopes = controls > 0 ? regression(all, linear.gradient, controls) : [];
  const gradient = [...linear.gradient.slice(0, names.length - controls), ...slopes.map((slope) => -slope)];
  const isPlain = replicates.length === 1 && !isWeighted(layout);
  // Bessel's correction.
  const factor = order === 2 && isPlain ? count / (count - 1) : 1;
  const value =
    (order === 1 ? centre : 0) + unit * factor * (linear.value - dot(slopes, means.slice(names.length - controls)));

  const isProbability = quantity === 'probability';
  const kept =
    layout.weights.conditions && !layout.weights.likelihood
      ? Math.round(count * means[names.indexOf('weight')])
      : count;
  const squares = dot(
    gradient,
    products.map((row) => dot(row, gradient)),
  );
  const plain = isCompared ? plainVariance(names, all, layout, plan) : NaN;
  if (!Number.isFinite(squares))
    return withoutErrorBar({ value }, 'the draws are too large for their variance to be held in doubles');
  const isExplained =
    controls > 0 && (squares <= 1e-13 * products[0][0] || squares / count <= CANCELLED * plain || plain === 0);
  const isSame =
    isExplained ||
    (order === 2 ? !(value > 1e-13 * unit * means[0]) : squares <= 1e-13 * gradient[0] ** 2 * products[0][0]);
  if (isSame || count < controls + 2)
    return unvaried(value, isProbability && (controls === 0 || !(plain > 0)), kept, layout, known);
  if (isProbability && isPlain && controls === 0) {
    const hits = Math.round(value * count);
    const standardError = Math.sqrt((hits * (count - hits)) / (count - 1)) / count;
    return {
      value: hits / count,
      standardError,
      interval: binomialInterval(hits, count),
      varianceRatio: 1,
      warnings: [],
    };
  }

  if (controls > 0 && count < FEWEST_CONTROLLED)
    return withoutErrorBar(
      { value },
      `a control's slope is fitted to the same draws, so under ${formatCount(FEWEST_CONTROLLED)} draws they show too small an error`,
    );

  const counted = names.indexOf('counted');
  const effectiveDraws =
    counted < 0 ? undefined : count / (1 + products[counted][counted] / count / means[counted] ** 2) || 0;
  const tail = tailOf(
    replicates.flatMap(({ extremes }) => extremes),
    all,
    plan,
  );
  const doubt = plan.usual && doubtAbout(tail, (unit ** 2 * products[0][0]) / count, known, effectiveDraws);
  if (doubt) return withoutErrorBar({ value, effectiveDraws }, doubt);
  const { variance, df, skewness } =
    replicates.length > 1
      ? overReplicates(replicates, all, gradient)
      : {
          variance: squares / (count - 1 - controls) / count,
          df: Math.min(count - 1 - controls, tail.df),
          skewness: tail.skewness,
        };
  // The square of the mean's own error is of the second order, but it is all the error of the variance of a fair coin.
  const second = order === 2 && replicates.length === 1 ? (Math.SQRT2 * value) / kept : 0;
  const standardError = Math.hypot(unit * factor * Math.sqrt(Math.max(0, variance)), second);
  // In every replicate, a jump may fall on the same side of the one point that is near it.
  const jump =
    replicates.length > 1 && known.mayJump
      ? ((isProbability ? 1 : unit * tail.range) * UNSEEN * known.together) / kept
      : 0;
  // Terms that cancel, as antithetic ones may, leave their own rounding behind.
  const rounding = 4 * spacing(Math.abs(value) + unit * Math.sqrt(products[0][0] / count));
  const floor = jump + rounding + dot(known.controlErrors, plan.slopes.map(Math.abs));
  const [below, above] = reachesOf(df, skewness).map((reach) => Math.hypot(reach * standardError, floor));
  const [least, most] = isProbability ? [0, 1] : [order === 2 ? 0 : -Infinity, Infinity];
  const interval = [value - below, value + above].map((end) => clamp(end, least, most)) as Interval;
  const ratio = isCompared ? plain / count / variance : 1;
  const warnings = known.hasHeavyWeights
    ? [
        `the weights have an infinite variance, though not where this estimate needs them; their effective number is ${formatCount(effectiveDraws ?? 0)}`,
      ]
    : [];
  return {
    value,
    standardError,
    interval,
    varianceRatio: ratio > 0 && ratio < Infinity ? ratio : undefined,
    effectiveDraws,
    warnings,
  };
}

/** The same of the root of a variance. */
export function asSd({ value, standardError, interval, ...rest }: Reading): Reading {
  const sd = Math.sqrt(Math.max(0, value));
  return {
    value: sd,
    standardError: standardError && standardError / (2 * sd),
    interval: interval && (interval.map(Math.sqrt) as Interval),
    ...rest,
  };
}
