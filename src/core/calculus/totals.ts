// One sum or integral of a formula in one variable. It is found as the mass of a law is, so no peak is missed.
import { Refusal } from '../base/diagnostics';
import { Evaluator } from '../formula/evaluate';
import type { Expression } from '../functions/primitives';
import { call, substitute, variable } from '../functions/tree';
import { BadValue, Integrand, NoMass, NotIntegrable } from '../laws/density/integrand';
import { HugeLogarithm, integrate } from '../laws/density/integrate';
import { signedIntegral, type Total } from '../laws/density/total';
import { signedSumOver } from '../laws/discrete/total';
import { logAdd, spacing, sum } from '../numerics/doubles';
import * as W from '../numerics/wide';
import { added, seriesFrom } from './series';
import { exactly, withError, type Value } from './value';

type Kind = 'sum' | 'integral';

const ROUNDING = 4 * Number.EPSILON;
/** A total that has under four digits of its terms' size is refused. One with more tells its error to the formula. */
const MOST_ERROR = 1e-4;

export class Unsettled extends Refusal {
  constructor(kind: Kind) {
    super(
      `this ${kind} cannot be settled: it oscillates without end, converges too slowly, or has positive and negative parts that are both infinite`,
    );
  }
}

function valueOfTotal({ value, logSize, logError }: Total, kind: Kind): Value {
  if (logError > logSize + Math.log(MOST_ERROR)) throw new Unsettled(kind);
  // The terms were held by their logarithms.
  const logRounding = logSize > -Infinity ? logSize + Math.log(ROUNDING * (1 + Math.abs(logSize))) : -Infinity;
  return withError(value, logAdd(logError, logRounding));
}

function positiveIntegral(g: Integrand): Value {
  const { logMass, error, cells } = integrate(g);
  // The nodes of a cell are rounded to doubles. Much of that cancels in the integral.
  const noises = cells.map(({ from, to, noise }) => noise + (spacing(Math.max(-from, to)) / (to - from) / 100 || 0));
  const noise = sum(cells.map((cell, i) => noises[i] * Math.exp(cell.logMass - logMass) || 0));
  return { wide: W.fromLog(1, logMass), logError: logMass + Math.log(Math.max(error, noise, ROUNDING)) };
}

/** Of a function that is taken not to be negative. Undefined if it turns out to be. */
function positiveTotal(g: Integrand, kind: Kind): Value | undefined {
  try {
    return kind === 'sum' ? valueOfTotal(signedSumOver(g, g.expression, [g]), kind) : positiveIntegral(g);
  } catch (error) {
    if (error instanceof NoMass) return exactly(W.ZERO);
    if (error instanceof NotIntegrable) return exactly(W.INFINITE);
    // Only its order of magnitude is known.
    if (error instanceof HugeLogarithm) return { wide: W.fromLog(1, error.logMass), logError: error.logMass };
    if (!(error instanceof BadValue)) throw error;
    if (error.fault === 'negative') return undefined;
    return exactly(error.fault === 'infinite' ? W.INFINITE : W.UNDEFINED);
  }
}

function byAnalysis(body: Expression, name: string, from: number, to: number, kind: Kind): Value {
  const of = (expression: Expression): Integrand => new Integrand(expression, name, from, to);
  const positive = positiveTotal(of(body), kind);
  if (positive) return positive;
  const negative = positiveTotal(of(call('neg', body)), kind);
  if (negative) return { ...negative, wide: W.negate(negative.wide) };
  const size = of(call('abs', body));
  try {
    return valueOfTotal(kind === 'sum' ? signedSumOver(size, body, [size]) : signedIntegral(size, body), kind);
  } catch (error) {
    if (error instanceof BadValue) return exactly(W.UNDEFINED);
    throw error instanceof NotIntegrable ? new Unsettled(kind) : error;
  }
}

export const integralOf = (body: Expression, name: string, from: number, to: number): Value =>
  byAnalysis(body, name, from, to, 'integral');

/** So many terms are added in less time than an analysis takes. */
const MOST_ADDED = 400;

/** From the first terms. A series with no first term is turned round, or cut in two at zero. */
function bySeries(body: Expression, name: string, from: number, to: number, mayFallLater: boolean): Value | undefined {
  const series = (terms: Expression, first: number, last = Infinity): Value | undefined =>
    seriesFrom(terms, name, first, last, mayFallLater);
  if (from > -Infinity) return series(body, from, to);
  const mirrored = substitute(body, new Map<string, Expression>([[name, call('neg', variable(name))]]));
  if (to < Infinity) return series(mirrored, -to);
  const below = series(mirrored, 1);
  const above = below && series(body, 0);
  return above && withError(W.add(below.wide, above.wide), logAdd(below.logError, above.logError));
}

export function sumOver(body: Expression, name: string, from: number, to: number, mayFallLater = false): Value {
  if (to - from >= MOST_ADDED)
    return bySeries(body, name, from, to, mayFallLater) ?? byAnalysis(body, name, from, to, 'sum');
  const evaluator = new Evaluator(body, [name]);
  return added(Array.from({ length: to - from + 1 }, (_, k) => evaluator.at(from + k).wide()));
}
