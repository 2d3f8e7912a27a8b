// The record of a function whose every value is a sum or an integral.
import { Refusal } from '../base/diagnostics';
import { Budget } from '../base/budget';
import type { Primitive } from '../functions/record';
import { enclosureOf, isSingle, singularOn } from '../intervals/arithmetic';
import { constantOn, type Enclosure } from '../intervals/enclosure';
import { ENTIRE, type Interval } from '../intervals/interval';
import { encloseBySampling } from '../intervals/sampling';
import * as W from '../numerics/wide';
import type { Wide } from '../numerics/wide';
import { FunctionTable, NARROW } from './functionTable';
import { ceilingOf, relativeErrorOf, type Value } from './value';

/** Four or five seconds, which leaves time for the law that the function is a part of. */
const MOST_UNITS = 4e6;

/** For all the work on one function and its derivative. `what` is what a message calls it. */
export const budgetFor = (what: string): Budget =>
  new Budget(
    () => new Refusal(`${what} takes too long to work out: it may oscillate without end, or have too many corners`),
    MOST_UNITS,
  );

interface Costly {
  budget: Budget;
  arity: number;
  at(args: number[]): Value;
  /** Of its size, where each argument lies in an interval. */
  logBound(args: Interval[]): number;
  hasNarrowPeaks: boolean;
}

/** With one argument it is tabulated. With more, each value is worked out, and only its size is bounded. */
export function costlyRecord(f: Costly): Primitive {
  const { budget } = f;
  const bounds = new Map<string, number>();
  const logBound = (ranges: Interval[]): number => {
    const key = String(ranges.map(({ lo, hi }) => [lo, hi]));
    return (
      bounds.get(key) ??
      (bounds
        .set(
          key,
          budget.spend(() => f.logBound(ranges)),
        )
        .get(key) as number)
    );
  };
  const at = (args: number[]): Value => budget.spend(() => f.at(args));
  const table =
    f.arity === 1
      ? new FunctionTable({
          at: (x) => at([x]),
          logBound: f.hasNarrowPeaks ? (lo, hi) => logBound([{ lo, hi }]) : undefined,
        })
      : undefined;
  const valueAt = (args: Wide[]): Value =>
    table?.at(args[0].value) ?? at(args.slice(0, f.arity).map(({ value }) => value));

  function enclose(args: Enclosure[]): Enclosure {
    const [x] = args;
    if (args.every(isSingle)) return constantOn(valueAt(args.map(({ lo }) => lo)).wide);
    const [from, to] = [x.lo.value, x.hi.value];
    if (table && to - from < NARROW * Math.abs(from) && !table.resolves(from, to)) {
      const ends = [from, to].map((end) => table.at(end).wide);
      return ends.some(({ value }) => Number.isNaN(value))
        ? singularOn()
        : enclosureOf(W.min(ends[0], ends[1]), W.max(ends[0], ends[1]), ENTIRE, ENTIRE, 1, false);
    }
    const resolving = table?.resolves(from, to) ? table : undefined;
    const sampled = resolving && encloseBySampling((each) => resolving.at(each.value).wide, x);
    if (sampled) return sampled;
    const ranges = args.map(({ lo, hi }) => ({ lo: lo.value, hi: hi.value }));
    const top = W.fromLog(1, resolving ? resolving.logBound(from, to) : logBound(ranges));
    return enclosureOf(
      W.negate(top),
      top,
      ENTIRE,
      ENTIRE,
      1,
      args.some(({ singular }) => singular),
    );
  }

  return {
    value: (...args) => W.safe(valueAt(args.slice(0, f.arity).map(W.wide)).wide.value),
    wide: (...args) => valueAt(args).wide,
    enclose: (...args) => enclose(args.slice(0, f.arity)),
    ceiling: (...args) => ceilingOf(valueAt(args)),
    ownError: (args) => relativeErrorOf(valueAt(args)),
  };
}
