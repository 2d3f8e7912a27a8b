// A family of location and scale is location + scale × its standard member, so all its members share one analysis.
import { unlessRefused } from '../base/diagnostics';
import { valueOf } from '../formula/evaluate';
import { namesIn, substitute } from '../functions/tree';
import { locationAndScale, memberOf, standardValues } from '../language/members/laws';
import type { Distribution, FamilyDistribution } from '../language/model';
import { expand, parameterFormulas, supportOf, type Bindings } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';

/** Within these sizes, neither a draw nor a scale can take their product out of the range of doubles. */
const [LARGEST_DRAW, LARGEST_SCALE] = [1e200, 1e50];
/** Further from zero, in scales, the doubles are coarse enough that the member needs an analysis of its own. */
const FARTHEST_LOCATION = 1e4;

/** The standard member, if the family has one, its shapes are fixed, and it is free of warnings. */
export function standardMember(distribution: FamilyDistribution, bindings: Bindings): DensityLaw | undefined {
  const { family } = distribution;
  if (!family.locationScale) return undefined;
  const values = standardValues(family, parameterFormulas(distribution)).map((formula) =>
    substitute(formula, bindings),
  );
  if (values.some((formula) => namesIn(formula).size > 0)) return undefined;
  const isUsable = (law: DensityLaw): boolean =>
    law.warnings.length === 0 &&
    law.massAbove(LARGEST_DRAW) < 1e-20 &&
    law.massBelow(1 / LARGEST_DRAW) - law.massBelow(0) < 1e-20;
  return unlessRefused(() => {
    const law = memberOf(family, values.map(valueOf)) as DensityLaw;
    return isUsable(law) ? law : undefined;
  });
}

interface StandardForm {
  law: DensityLaw;
  location: number;
  scale: number;
}

/** Of a law that depends on no draw. It has none if it needs an analysis of its own. */
export function standardFormOf(distribution: Distribution, name: string, bindings: Bindings): StandardForm | undefined {
  if (distribution.kind !== 'family' || distribution.supports.length > 0 || !distribution.family.locationScale)
    return undefined;
  // This refuses a parameter that is out of its range.
  supportOf(expand(distribution, name, bindings).supports, bindings, false);
  const { family } = distribution;
  const values = new Map(
    parameterFormulas(distribution).map((formula, i) => [family.parameters[i].name, substitute(formula, bindings)]),
  );
  const [location, scale] = locationAndScale(family, values).map(valueOf);
  const isPlain = scale < LARGEST_SCALE && scale > 1 / LARGEST_SCALE && Math.abs(location) <= FARTHEST_LOCATION * scale;
  const law = isPlain ? standardMember(distribution, bindings) : undefined;
  return law && { law, location, scale };
}
