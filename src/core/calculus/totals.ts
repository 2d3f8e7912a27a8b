// One sum or integral of a formula in one variable. It is found as the mass of a law is, so no peak is missed.
import { Refusal } from '../base/diagnostics';
import { charge } from '../base/budget';
import { Evaluator } from '../formula/evaluate';
import { ONE } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { OutOfReach } from '../laws/common/outOfReach';
import { signedPart } from '../laws/density/expectation';
import { Integrand, NoMass, NotIntegrable } from '../laws/density/integrand';
import { integrate } from '../laws/density/integrate';
import { pmfLaw } from '../laws/discrete/pmf';
import { spacing, sum } from '../numerics/doubles';
import * as W from '../numerics/wide';
import type { Value } from './functionTable';

const UNDEFINED: Value = { wide: W.UNDEFINED, error: 0 };
const ROUNDING = 4 * Number.EPSILON;

/** Terms of both signs, whose sizes add up to `size`. What is left of them may be rounding alone, and is then zero. */
function afterCancelling(total: W.Wide, size: W.Wide, error: number): Value {
  const relative = error * Math.exp(size.log - total.log);
  return relative > 1 && size.log < Infinity ? { wide: W.ZERO, error: 0 } : { wide: total, error: relative || 0 };
}

function massOf(g: Integrand, discrete: boolean): Value {
  try {
    if (discrete) {
      const { logMass, warnings } = pmfLaw(g);
      return {
        wide: W.fromLog(1, logMass),
        error: warnings.some((each) => each.includes('could not settle')) ? 1e-3 : ROUNDING,
      };
    }
    const { logMass, error, cells } = integrate(g);
    const noise = sum(
      cells.map(
        (cell) =>
          (cell.noise + spacing(Math.max(-cell.from, cell.to)) / (cell.to - cell.from) / 100 || 0) *
            Math.exp(cell.logMass - logMass) || 0,
      ),
    );
    return { wide: W.fromLog(1, logMass), error: Math.max(error, noise, ROUNDING) };
  } catch (error) {
    if (error instanceof NoMass) return { wide: W.ZERO, error: 0 };
    if (error instanceof NotIntegrable) return { wide: W.INFINITE, error: 0 };
    throw error;
  }
}

/** A total with a larger relative error is refused. */
const MOST_ERROR = 1e-4;

function byAnalysis(body: Expression, name: string, from: number, to: number, discrete: boolean): Value {
  try {
    return massOf(new Integrand(body, name, from, to), discrete);
  } catch (error) {
    if (!(error instanceof Refusal) || error instanceof OutOfReach || error instanceof Unsettled) throw error;
    if (error.message.includes('logarithm is about')) return { wide: W.ZERO, error: 1 };
    if (!error.message.includes('is negative at')) return UNDEFINED;
  }
  const [above, below] = [1, -1].map((sign) =>
    massOf(new Integrand(signedPart(body, sign, ONE), name, from, to), discrete),
  );
  const error = Math.max(above.error, below.error);
  if ((above.wide.log === Infinity && below.wide.log === Infinity) || error > MOST_ERROR)
    throw new Unsettled(
      `this ${discrete ? 'sum' : 'integral'} oscillates without end, or its positive and negative parts are both infinite, so it cannot be settled`,
    );
  return afterCancelling(W.add(above.wide, W.negate(below.wide)), W.add(above.wide, below.wide), error);
}

class Unsettled extends Refusal {}

export const integralOf = (body: Expression, name: string, from: number, to: number): Value =>
  byAnalysis(body, name, from, to, false);

/** So many terms are simply added. Of an alternating series, the partial sums after as many are averaged. */
const [MOST_TERMS, AVERAGINGS] = [400, 24];

/** Undefined unless the signs alternate from some term on, and the terms tend to zero. */
function alternating(evaluator: Evaluator, from: number): Value | undefined {
  const terms = Array.from({ length: MOST_TERMS }, (_, k) => evaluator.at(from + k).wide());
  const last = terms.slice(-AVERAGINGS);
  const isAlternating = last.every(({ value }, k) => k === 0 || Math.sign(value) * Math.sign(last[k - 1].value) === -1);
  if (!isAlternating || last[AVERAGINGS - 1].log > last[0].log + 1) return undefined;
  if (!(evaluator.at(1e300).wide().log < last[0].log - 1)) return UNDEFINED;
  const top = Math.max(...terms.map(({ log }) => log));
  const scale = Math.abs(top) < 600 ? 0 : top;
  const plain = terms.map(({ value, log }) => (scale ? Math.sign(value) * Math.exp(log - scale) : value));
  let total = sum(plain.slice(0, -AVERAGINGS));
  // Euler's transformation.
  let sums = plain.slice(-AVERAGINGS).map((term) => (total += term));
  while (sums.length > 1) sums = sums.slice(1).map((each, k) => (each + sums[k]) / 2);
  const scaled = (x: number): W.Wide => W.multiply(W.wide(x), W.fromLog(1, scale));
  return afterCancelling(scaled(sums[0]), scaled(sum(plain.map(Math.abs))), ROUNDING);
}

export function sumOver(body: Expression, name: string, from: number, to: number): Value {
  const evaluator = new Evaluator(body, [name]);
  charge(MOST_TERMS);
  if (to - from >= MOST_TERMS)
    return (
      (to === Infinity && from > -Infinity ? alternating(evaluator, from) : undefined) ??
      byAnalysis(body, name, from, to, true)
    );
  const terms = Array.from({ length: to - from + 1 }, (_, k) => evaluator.at(from + k).wide());
  return afterCancelling(terms.reduce(W.add, W.ZERO), terms.map(W.abs).reduce(W.add, W.ZERO), ROUNDING);
}
