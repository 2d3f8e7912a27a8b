import { Refusal } from '../../base/diagnostics';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { call, constant } from '../../functions/tree';
import { Integrand, NoMass, NotIntegrable } from './integrand';
import { integrate } from './integrate';

/** An integral with a larger relative error is not reported, since it would have under four right digits. */
const MOST_ERROR = 1e-4;

/** max(±h, 0) g, which is zero wherever its first factor is, whatever g may be there. */
export function signedPart(h: Expression, sign: number, g: Expression): Expression {
  const part = call('max', sign > 0 ? h : call('neg', h), constant(0));
  return call('where', part, call('*', part, g), constant(0));
}

const isBoundedAt = (h: Expression, name: string, x: number): boolean =>
  Number.isFinite(x) && Math.abs(new Evaluator(h, [name]).at(x).value()) < 1e12;

/**
 * The integral of h g over e^logMass: null if it does not converge absolutely, and undefined if it cannot be found.
 * The positive and negative parts of h g are each analysed as a density, so a moment is as safe as the law is.
 */
export function expectation(g: Integrand, logMass: number, h: Expression): number | null | undefined {
  let total: number | undefined = 0;
  for (const sign of [1, -1]) {
    try {
      const integral = integrate(new Integrand(signedPart(h, sign, g.expression), g.name, g.from, g.to));
      if (total !== undefined)
        total = integral.error > MOST_ERROR ? undefined : total + sign * Math.exp(integral.logMass - logMass);
    } catch (error) {
      // Beside a pole that doubles can barely hold, a bounded h may seem to make it diverge.
      if (error instanceof NotIntegrable && !isBoundedAt(h, g.name, error.at)) return null;
      if (!(error instanceof Refusal)) throw error;
      if (!(error instanceof NoMass)) total = undefined;
    }
  }
  return total;
}
