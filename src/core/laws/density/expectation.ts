import { Refusal } from '../../diagnostics';
import type { Expression } from '../../formula/primitives';
import { call, constant } from '../../formula/tree';
import { Integrand, NoMass, NotIntegrable } from './integrand';
import { integrate } from './integrate';

/** An integral in doubt by more than this share is not reported. */
const MOST_ERROR = 1e-4;

/**
 * The integral of h g over e^logMass: null if it does not converge absolutely, and undefined if it cannot be found.
 * The positive and negative parts of h g are each analysed as a density, so a moment is as safe as the law is.
 */
export function expectation(g: Integrand, logMass: number, h: Expression): number | null | undefined {
  let total: number | undefined = 0;
  for (const sign of [1, -1]) {
    const part = call('max', sign > 0 ? h : call('neg', h), constant(0));
    try {
      const integral = integrate(
        new Integrand(call('where', part, call('*', part, g.expression), constant(0)), g.name, g.from, g.to),
      );
      if (total !== undefined)
        total = integral.error > MOST_ERROR ? undefined : total + sign * Math.exp(integral.logMass - logMass);
    } catch (error) {
      if (error instanceof NotIntegrable) return null;
      if (!(error instanceof Refusal)) throw error;
      if (!(error instanceof NoMass)) total = undefined;
    }
  }
  return total;
}
