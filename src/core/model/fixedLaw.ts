// The law of a distribution that depends on no draws.
import { blaming, Refusal } from '../diagnostics';
import { reduce } from '../formula/reduce';
import { namesIn, substitute } from '../formula/tree';
import type { Distribution } from '../language/model';
import { expand, supportOf, type Bindings } from '../language/resolve';
import { DensityLaw } from '../laws/density/densityLaw';
import { Integrand } from '../laws/density/integrand';

export function fixedLaw(distribution: Distribution, name: string, bindings: Bindings): DensityLaw {
  return blaming(distribution.span, () => {
    if (distribution.kind === 'weights') throw new Refusal('only densities can be drawn');
    const { formula, supports, discrete } = expand(distribution, name, bindings);
    const bound = substitute(formula, bindings);
    if (discrete || [...namesIn(bound)].some((other) => other !== name))
      throw new Refusal('only densities can be drawn');
    return new DensityLaw(new Integrand(reduce(bound), name, ...supportOf(supports, bindings)));
  });
}
