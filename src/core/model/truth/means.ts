// The mean of a statistic of an expression, from its law. A table is integrated, and what lies beyond it is bounded.
import { unlessTooLong, workLeft } from '../../base/budget';
import { Encloser } from '../../formula/enclose';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, nodesOf, variable } from '../../functions/tree';
import { hull, interval, meet, type Interval } from '../../intervals/interval';
import { TABULATED_TOLERANCE } from '../../laws/common/accuracy';
import {
  centralPower,
  convexSupportOf,
  type Law,
  type Moment,
  type Moments,
  type Statistic,
} from '../../laws/common/law';
import { meanByFormula, momentsAbout } from '../../laws/common/moments';
import { OutOfReach, withinReach } from '../../laws/common/outOfReach';
import { FiniteMixture } from '../../laws/derived/finiteMixture';
import { meanOverTable } from '../../laws/tabulated/expectation';
import { FLOOR } from '../../laws/tabulated/fitter';
import { LongLatticeLaw } from '../../laws/tabulated/longLattice';
import { tabulated, type TabulatedLaw } from '../../laws/tabulated/tabulatedLaw';
import { sum } from '../../numerics/doubles';
import type { Bounds } from './bounds';
import { isRandom, sourceOf } from './sources';

/** The ratios of the probabilities at which an expression is bounded. They span 28 decades. */
const STEPS = [10, 10, 100, 100, 1e3, 1e4, 1e5, 1e10];

/** The largest size of a statistic over an interval. */
function sizeOver(statistic: Statistic, { lo, hi }: Interval): number {
  const values = new Encloser(statistic(variable('y')), 'x').over(0, 1, new Map([['y', { lo, hi }]]));
  const size = Math.max(-values.lo.value, values.hi.value);
  return Number.isNaN(size) ? Infinity : size;
}

/** An expression's law, perhaps given conditions of probability `chance`, and what else its means are found from. */
interface Subject {
  expression: Expression;
  law: Law;
  /** A form of the law that is quicker to tabulate. */
  quick: Law;
  bounds: Bounds;
  chance: number;
}

/** Whether it divides by something that may pass through zero. Such a pole can lie beyond any tail that is looked at. */
function mayHavePole({ bounds, expression }: Subject): boolean {
  return nodesOf(expression).some((node) => {
    const [base, exponent] = argumentsOf(node, 'pow') ?? [];
    const divisor = argumentsOf(node, '/')?.[1] ?? (exponent && bounds.of(exponent, 0).lo < 0 ? base : undefined);
    const range = divisor && bounds.of(divisor, 0);
    return range !== undefined && range.lo < 0 && range.hi > 0;
  });
}

/** Far below the steps, and still within the range of doubles. */
const FAR = [1e-80, 1e-160, 1e-240];

/**
 * Whether a mean may diverge beyond the last step. It can if an exponent grows faster than the logarithm of 1/p, as in
 * the exponential of a log-normal; or if a drawn parameter can make a tail heavy, as the degrees of a Student's t do.
 */
function mayDivergeFarOut({ bounds, expression }: Subject, size: (p: number) => number): boolean {
  const nodes = nodesOf(expression);
  const exponents = nodes.flatMap(
    (node) => argumentsOf(node, 'exp') ?? argumentsOf(node, 'expm1') ?? argumentsOf(node, 'pow')?.slice(1) ?? [],
  );
  const isSteep = (exponent: Expression): boolean => {
    if (bounds.of(exponent, 0).hi < Infinity) return false;
    const [a, b, c] = FAR.map((p) => bounds.of(exponent, p).hi);
    // The slope of an exponential tail's quantiles is level to a few parts in a thousand out there.
    return !(c - b <= 1.02 * (b - a));
  };
  const divides = nodes.some((node) => argumentsOf(node, '/')?.slice(1).some(isRandom));
  const isShaped = nodes
    .map(sourceOf)
    .some(
      (source) =>
        source?.kind === 'draw' &&
        source.dependence &&
        !source.isAnalysed &&
        (divides || !source.dependence.family?.moments),
    );
  return exponents.some(isSteep) || (isShaped && !(FAR[2] * size(FAR[2]) < FLOOR));
}

/**
 * A bound on E(|h|; A) for any event A of probability `mass`. If |h| is within M(p) but for probability p, that is at
 * most p₀ M(p₁) + p₁ M(p₂) + …, for falling p. Past the last step, the terms are taken to fall as they did up to it.
 * The steps can be slow, and are not taken if the largest |h| gives a bound that is small `enough`.
 */
function remainderOf(subject: Subject, statistic: Statistic, mass: number, enough: number): number {
  const { bounds, expression, quick, chance } = subject;
  const support = interval(...convexSupportOf(quick));
  const seen = interval(quick.quantile(1e-12), quick.upperQuantile(1e-12));
  const size = (p: number): number =>
    sizeOver(statistic, meet(support, p ? hull(seen, bounds.of(expression, p * chance)) : bounds.of(expression, 0)));
  const most = size(0);
  if (most === Infinity && (mayHavePole(subject) || mayDivergeFarOut(subject, size))) return Infinity;
  let [p, total] = [mass, 0];
  const terms: number[] = [];
  for (const step of STEPS) {
    // Further steps could then not even halve the bound.
    if (p * most <= Math.max(total, enough)) break;
    const bound = Math.min(most, size(p / step));
    if (bound === Infinity) return Infinity;
    total += p * bound;
    p /= step;
    terms.push(p * bound);
  }
  const [before, last] = terms.slice(-2);
  return most < Infinity ? total + p * most : last <= before / 2 ? total + last : Infinity;
}

/** A mixture with more atoms than one table holds is taken part by part. */
function tablesOf(law: Law): { table: TabulatedLaw; weight: number }[] {
  const table = withinReach(() => tabulated(law));
  if (!(table instanceof OutOfReach)) return [{ table, weight: 1 }];
  if (!(law instanceof FiniteMixture)) throw table;
  return law.parts.map((part) => ({ table: tabulated(part.law), weight: part.weight }));
}

export function meanByLaw(subject: Subject, statistic: Statistic): Moment {
  const { law, quick } = subject;
  // A formula with very many turns must leave work for the table, and for the other moment.
  const own = unlessTooLong(workLeft() / 3, () => meanByFormula(law, statistic));
  if (own !== undefined || quick instanceof LongLatticeLaw) return own;
  const tables = tablesOf(quick);
  const leftOut = Math.max(quick.leftOut ?? 0, sum(tables.map(({ table, weight }) => weight * table.leftOut)));
  const means = tables.map(({ table }) => meanOverTable(table, statistic));
  const [value, error] = (['value', 'error'] as const).map((key) =>
    sum(means.map((mean, i) => tables[i].weight * mean[key])),
  );
  const enough = Math.max(error, TABULATED_TOLERANCE * Math.abs(value));
  const remainder = remainderOf(subject, statistic, leftOut + 2 * FLOOR, enough);
  return Number.isFinite(value + error + remainder) ? { value, error: error + remainder } : undefined;
}

export const momentsByLaw = (subject: Subject): Moments =>
  momentsAbout(subject.quick.quantile(0.5), (centre, order) => meanByLaw(subject, centralPower(centre, order)));
