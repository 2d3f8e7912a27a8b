// The laws that a method can be set up for: those that depend on no earlier draw.
import type { Expression } from '../functions/primitives';
import { DensityLaw } from './density/densityLaw';
import { Integrand } from './density/integrand';
import type { MarginalDensity } from './derived/marginal';
import type { DiscreteLaw } from './discrete/discreteLaw';
import { pmfLaw } from './discrete/pmf';
import type { MixedLaw } from './mixedLaw';

/** The law of a formula, of a table of weights, or of one of each. */
export type FixedLaw = DensityLaw | DiscreteLaw | MixedLaw;

/** Such a law, or the first marginal of a joint density. */
export type RootLaw = FixedLaw | MarginalDensity;

export function formulaLaw(
  expression: Expression,
  name: string,
  support: [number, number],
  discrete: boolean,
): DensityLaw | DiscreteLaw {
  const g = new Integrand(expression, name, ...support, discrete ? 'pmf' : 'density');
  return discrete ? pmfLaw(g) : new DensityLaw(g);
}
