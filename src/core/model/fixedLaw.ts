// The law of a distribution that depends on no draws.
import { Refusal, unlessRefused, withSpan } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { constant, substitute, variable } from '../functions/tree';
import { within } from '../language/familyFunctions';
import { analysed, type LawAndFormula } from '../language/members/laws';
import { formulasOf, type Distribution, type MixtureDistribution, type WeightsDistribution } from '../language/model';
import { constantValue, drawsIn, expand, supportOf, type Bindings } from '../language/resolve';
import type { DensityLaw } from '../laws/density/densityLaw';
import { NoMass } from '../laws/density/integrand';
import { RestrictedLaw, restrictionsOf } from '../laws/derived/events';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import { drawable } from '../laws/tabulated/drawable';
import { doublesOf } from '../numerics/doubles';
import { imageOfUniform, lawOfCdf } from './curves';
import { expandMixture, mixedOf } from './mixtures';
import { lawOfNumbers } from './numbers';

export function checkWeights(weights: ArrayLike<number>, distribution: WeightsDistribution): void {
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    total += weights[i];
    if (weights[i] >= 0 && weights[i] < Infinity) continue;
    throw new Refusal(
      `a weight must be finite and not negative, but this is ${formatNumber(weights[i])}`,
      distribution.weights[i].span,
    );
  }
  if (total === 0) throw new NoMass('the weights have no mass: all of them are zero', distribution.span);
}

/** A table of any rank is taken row by row, as one list. */
export function weightsLaw(distribution: WeightsDistribution, bindings: Bindings): DiscreteLaw {
  const value = (formula: Formula, what: string): number =>
    formula.kind === 'number' ? formula.value : constantValue(formula, bindings, what);
  const weights = doublesOf(distribution.weights, (formula) => value(formula, 'a weight'));
  checkWeights(weights, distribution);
  const { values } = distribution;
  const places = values ? doublesOf(values, (formula) => value(formula, 'a value')) : weights.map((_, i) => i);
  const endless = places.findIndex((at) => !Number.isFinite(at));
  if (endless >= 0) throw new Refusal('a value must be finite', values?.[endless].span);
  return new DiscreteLaw({ places, weights });
}

function lawOfMixture(mixture: MixtureDistribution, name: string, bindings: Bindings): LawAndFormula {
  const kinds = [true, false].flatMap((discrete) => expandMixture(mixture, name, bindings, discrete) ?? []);
  if (kinds.length === 1) return analysed(kinds[0], name, bindings);
  // Truncation may leave nothing of one kind.
  const [discrete, density] = kinds.map(
    (kind) =>
      (mixture.supports.length ? unlessRefused(() => analysed(kind, name, bindings)) : analysed(kind, name, bindings))
        ?.law,
  );
  return { law: mixedOf(discrete as DiscreteLaw | undefined, density as DensityLaw | undefined) };
}

export function typedLaw(distribution: Distribution, name: string, bindings: Bindings): LawAndFormula {
  return withSpan(distribution.span, () => {
    const [drawn] = drawsIn(formulasOf(distribution), bindings, [name]);
    if (drawn) throw new Refusal(`this law must be fixed, but "${drawn}" is drawn`);
    if (distribution.kind === 'weights') return { law: weightsLaw(distribution, bindings) };
    if (distribution.kind === 'own') throw new Error('such a law needs its whole model');
    if (distribution.kind === 'formula' || distribution.kind === 'family')
      return analysed(expand(distribution, name, bindings), name, bindings);
    if (distribution.kind === 'mixture') return lawOfMixture(distribution, name, bindings);
    if (distribution.kind === 'numbers') {
      const law = lawOfNumbers(distribution, name, bindings);
      return { law, expression: law.kind === 'density' ? law.g.expression : undefined };
    }
    const [formula, support] = [
      reduce(substitute(distribution.formula, bindings)),
      supportOf(distribution.supports, bindings, false),
    ];
    if (distribution.kind === 'cdf') return lawOfCdf(formula, name, support);
    const whole = imageOfUniform(formula, name);
    const inside =
      distribution.supports.length > 0
        ? restrictionsOf(reduce(within(variable(name), support.map(constant), constant(1))), name)(whole, new Map())
        : undefined;
    if (inside?.chance === 0) throw new NoMass('this law has no mass in that support');
    const law = drawable(inside ? new RestrictedLaw(inside) : whole, name);
    return { law, expression: law.kind === 'density' ? law.g.expression : undefined };
  });
}

export const fixedLaw = (distribution: Distribution, name: string, bindings: Bindings): FixedLaw =>
  typedLaw(distribution, name, bindings).law;
