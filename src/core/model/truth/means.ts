// The mean of a statistic of an expression, from its law. A table is integrated, and what lies beyond it is bounded.
import { Encloser } from '../../formula/enclose';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, nodesOf, variable } from '../../functions/tree';
import { interval, meet, type Interval } from '../../intervals/interval';
import { centralPower, type Law, type Moment, type Moments, type Statistic } from '../../laws/common/law';
import { meanByFormula, momentsAbout } from '../../laws/common/moments';
import { meanOverTable } from '../../laws/tabulated/expectation';
import { FLOOR } from '../../laws/tabulated/fitter';
import { LongLatticeLaw } from '../../laws/tabulated/longLattice';
import { tabulated, type TabulatedLaw } from '../../laws/tabulated/tabulatedLaw';
import type { Routes } from './routes';

/** The ratios of the probabilities at which an expression is bounded. They span 28 decades. */
const STEPS = [10, 10, 100, 100, 1e3, 1e4, 1e5, 1e10];

/** The largest size of a statistic over an interval. */
function sizeOver(statistic: Statistic, { lo, hi }: Interval): number {
  const values = new Encloser(statistic(variable('y')), 'x').over(0, 1, new Map([['y', { lo, hi }]]));
  const size = Math.max(-values.lo.value, values.hi.value);
  return Number.isNaN(size) ? Infinity : size;
}

/** Whether it divides by something that may pass through zero. Such a pole can lie beyond any tail that is looked at. */
function mayHavePole({ bounds }: Routes, expression: Expression): boolean {
  return nodesOf(expression).some((node) => {
    const [base, exponent] = argumentsOf(node, 'pow') ?? [];
    const divisor = argumentsOf(node, '/')?.[1] ?? (exponent && bounds.of(exponent, 0).lo < 0 ? base : undefined);
    const range = divisor && bounds.of(divisor, 0);
    return range !== undefined && range.lo < 0 && range.hi > 0;
  });
}

/**
 * A bound on E(|h|; A) for the event A that a table leaves out. If |h| is within M(p) but for probability p, that is at
 * most p₀ M(p₁) + p₁ M(p₂) + …, for falling p. Past the last step, the terms are taken to fall as they did up to it.
 */
function remainderOf(
  routes: Routes,
  expression: Expression,
  table: TabulatedLaw,
  statistic: Statistic,
  chance: number,
): number {
  const support = interval(...table.convexSupport());
  const size = (p: number): number => sizeOver(statistic, meet(support, routes.bounds.of(expression, p * chance)));
  const most = size(0);
  if (most === Infinity && mayHavePole(routes, expression)) return Infinity;
  let [p, total] = [table.leftOut + 2 * FLOOR, 0];
  const terms: number[] = [];
  for (const step of most < Infinity ? STEPS.slice(0, 2) : STEPS) {
    const bound = Math.min(most, size(p / step));
    if (bound === Infinity) return Infinity;
    total += p * bound;
    p /= step;
    terms.push(p * bound);
  }
  const [before, last] = terms.slice(-2);
  return most < Infinity ? total + p * most : last <= before / 2 ? total + last : Infinity;
}

/** `chance` is that of the conditions that the law is given, and `table` is a table of it if there is one. */
export function meanByLaw(
  routes: Routes,
  expression: Expression,
  law: Law,
  statistic: Statistic,
  chance = 1,
  table = law,
): Moment {
  const own = meanByFormula(law, statistic);
  if (own !== undefined || table instanceof LongLatticeLaw) return own;
  const whole = tabulated(table);
  const remainder = remainderOf(routes, expression, whole, statistic, chance);
  if (remainder === Infinity) return undefined;
  const { value, error } = meanOverTable(whole, statistic);
  return Number.isFinite(value + error) ? { value, error: error + remainder } : undefined;
}

export const momentsByLaw = (routes: Routes, expression: Expression, law: Law, chance = 1, table = law): Moments =>
  momentsAbout(table.quantile(0.5), (centre, order) =>
    meanByLaw(routes, expression, law, centralPower(centre, order), chance, table),
  );
