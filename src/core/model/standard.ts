// A family of location and scale is location + scale × its standard member, so all its members share one analysis.
import { unlessRefused } from '../base/diagnostics';
import type { Family } from '../families/family';
import { valueOf } from '../formula/evaluate';
import type { Formula } from '../functions';
import { constant, namesIn, substitute, variable } from '../functions/tree';
import type { Distribution, FamilyDistribution } from '../language/model';
import { expand, fromTemplate, parameterFormulas, supportOf, type Bindings } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';
import { fixedLaw } from './fixedLaw';

/** A slider on a shape makes a new member at each step, so the oldest are forgotten. */
const MOST_KEPT = 32;
const members = new Map<string, DensityLaw>();

/** `values` are the parameters in order. Left out, they are the defaults. */
export function memberOf(
  family: Family,
  values = family.parameters.map((parameter) => parameter.default ?? NaN),
): DensityLaw {
  const key = `${family.name} ${values}`;
  const args = family.parameters.map(({ name }, i) => ({ name, formula: constant(values[i]) }));
  const law =
    members.get(key) ??
    (fixedLaw(
      { kind: 'family', family, args, supports: [], span: { start: 0, end: 0 } },
      'x',
      new Map(),
    ) as DensityLaw);
  members.delete(key);
  members.set(key, law);
  if (members.size > MOST_KEPT) members.delete([...members.keys()][0]);
  return law;
}

export function locationAndScale({ locationScale = ['0', '1'] }: Family, parameters: Bindings): [Formula, Formula] {
  return [fromTemplate(locationScale[0], parameters), fromTemplate(locationScale[1], parameters)];
}

/** Within these sizes, neither a draw nor a scale can take their product out of the range of doubles. */
const [LARGEST_DRAW, LARGEST_SCALE] = [1e200, 1e50];
/** Further from zero, in scales, the doubles are coarse enough that the member needs an analysis of its own. */
const FARTHEST_LOCATION = 1e4;

/** The standard member, if the family has one, its shapes are fixed, and it is free of warnings. */
export function standardMember(distribution: FamilyDistribution, bindings: Bindings): DensityLaw | undefined {
  const { family } = distribution;
  if (!family.locationScale) return undefined;
  const symbols = new Map(family.parameters.map(({ name }) => [name, variable(name)]));
  const moving = new Set(locationAndScale(family, symbols).flatMap((formula) => [...namesIn(formula)]));
  const values = parameterFormulas(distribution).map((formula, i) =>
    moving.has(family.parameters[i].name)
      ? constant(family.parameters[i].default ?? NaN)
      : substitute(formula, bindings),
  );
  if (values.some((formula) => namesIn(formula).size > 0)) return undefined;
  const isUsable = (law: DensityLaw): boolean =>
    law.warnings.length === 0 &&
    law.massAbove(LARGEST_DRAW) < 1e-20 &&
    law.massBelow(1 / LARGEST_DRAW) - law.massBelow(0) < 1e-20;
  return unlessRefused(() => {
    const law = memberOf(family, values.map(valueOf));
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
