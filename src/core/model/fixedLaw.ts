// The law of a distribution that depends on no draws.
import { Refusal, withSpan } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { reduce } from '../formula/reduce';
import { withFactorialsCancelled } from '../formula/stirling';
import type { Formula } from '../functions';
import type { Expression } from '../functions/primitives';
import { namesIn, substitute } from '../functions/tree';
import { formulasOf, type Distribution, type WeightsDistribution } from '../language/model';
import { constantValue, expand, supportOf, type Bindings } from '../language/resolve';
import { NoMass } from '../laws/density/integrand';
import { checkLogMass } from '../laws/density/integrate';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { formulaLaw, type FixedLaw } from '../laws/fixedLaw';
import { doublesOf } from '../numerics/doubles';

/** The variables in some formulas, other than `own`. */
export function drawsIn(formulas: Formula[], bindings: Bindings, own: string[] = []): string[] {
  const names = new Set<string>();
  for (const formula of formulas) if (formula.kind !== 'number') for (const name of namesIn(formula)) names.add(name);
  return [...names].filter((name) => !bindings.has(name) && !own.includes(name));
}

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

/** A law with the formula that it came from. A table of weights has none. */
interface LawAndFormula {
  law: FixedLaw;
  expression?: Expression;
}

export function typedLaw(distribution: Distribution, name: string, bindings: Bindings): LawAndFormula {
  return withSpan(distribution.span, () => {
    const [drawn] = drawsIn(formulasOf(distribution), bindings, [name]);
    if (drawn) throw new Refusal(`this law must be fixed, but "${drawn}" is drawn`);
    if (distribution.kind === 'weights') return { law: weightsLaw(distribution, bindings) };
    const { formula, supports, discrete } = expand(distribution, name, bindings);
    const [typed, support] = [reduce(substitute(formula, bindings)), supportOf(supports, bindings, discrete)];
    const expression = discrete ? withFactorialsCancelled(typed, name, support[1]) : typed;
    const law = formulaLaw(expression, name, support, discrete);
    checkLogMass(law.logMass);
    return { law, expression };
  });
}

export const fixedLaw = (distribution: Distribution, name: string, bindings: Bindings): FixedLaw =>
  typedLaw(distribution, name, bindings).law;
