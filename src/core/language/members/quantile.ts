// A family's quantile function inside a formula.
import { Refusal } from '../../base/diagnostics';
import { memoised } from '../../base/lazy';
import { familyNamed } from '../../families';
import type { Family } from '../../families/family';
import { reduce } from '../../formula/reduce';
import { add, apply, multiply, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import type { Primitive } from '../../functions/record';
import { sampled } from '../../functions/sampled';
import { constant } from '../../functions/tree';
import { outsideUnitInterval, quantileOf, scoreIn } from '../../laws/quantileFunction';
import { normalCdf } from '../../numerics/special';
import * as W from '../../numerics/wide';
import type { FamilyDistribution } from '../model';
import { expand, fromTemplate, parameterFormulas, supportOf } from '../resolve';
import { closedMembersOf, locationAndScale, memberOf, standardValues } from './laws';

/** Of p and of its normal score. Each is a root of the CDF, and takes the parameters last. */
const byRoots = memoised((family: Family): Primitive[] | undefined => {
  const memberWith = closedMembersOf(family);
  if (!memberWith) return undefined;
  return [false, true].map((takesScore) => {
    const value = (x: number, ...parameters: number[]): number => {
      const isUpper = x > (takesScore ? 0 : 0.5);
      const tail = takesScore ? normalCdf(-Math.abs(x)) : Math.min(x, 1 - x);
      const law = tail >= 0 ? memberWith(parameters.slice(0, family.parameters.length)) : undefined;
      return law?.inverse(tail, isUpper) ?? NaN;
    };
    const at = (x: W.Wide, ...rest: W.Wide[]): W.Wide => W.wide(value(x.value, ...rest.map((each) => each.value)));
    const domainError = (x: number, ...parameters: number[]): string =>
      memberWith(parameters) ? outsideUnitInterval(x) : `parameters that no ${family.name} has`;
    return { ...sampled({ at, domainError }, 1 + family.parameters.length), value, hasFlats: family.discrete };
  });
});

/** Its arguments have been reduced. */
export function familyQuantile(distribution: FamilyDistribution, p: Expression): Expression {
  const { family, span } = distribution;
  const { supports } = expand(distribution, 'x', new Map());
  const values = parameterFormulas(distribution).map(reduce);
  if (values.every(({ kind }) => kind === 'number')) supportOf(supports, new Map(), family.discrete ?? false);
  const named = new Map(family.parameters.map(({ name }, i) => [name, values[i]]));
  const ifPositive = (scale: Expression, x: Expression): Expression => where(apply('<', ZERO, scale), x, constant(NaN));
  if (family.ofScore) {
    const z = scoreIn(p) ?? quantileOf(memberOf(familyNamed('Normal') as Family), p);
    return ifPositive(values[1], reduce(fromTemplate(family.ofScore, named.set('z', z))));
  }
  const shapes = standardValues(family, values).flatMap((each) => (each.kind === 'number' ? [each.value] : []));
  if (shapes.length === values.length) {
    const [location, scale] = locationAndScale(family, named).map(reduce);
    return ifPositive(scale, add(location, multiply(scale, quantileOf(memberOf(family, shapes), p))));
  }
  const [ofProbability, ofScore] = byRoots(family) ?? [];
  if (!ofProbability)
    throw new Refusal(
      `the CDF of ${family.name} has no closed form, so its quantiles need a shape that is not drawn`,
      span,
    );
  const z = scoreIn(p);
  return z ? apply(ofScore, z, ...values) : apply(ofProbability, p, ...values);
}
