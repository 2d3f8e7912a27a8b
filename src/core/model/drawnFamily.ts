// The laws of a family whose parameters, or the ends that it is cut to, are formulas in earlier draws.
import { lazy } from '../base/lazy';
import { RULES } from '../families/family';
import { reduce } from '../formula/reduce';
import type { Expression } from '../functions/primitives';
import { constant, substitute, variable } from '../functions/tree';
import { tailsOf } from '../language/members/laws';
import type { FamilyDistribution } from '../language/model';
import { fromTemplate, parameterFormulas, type Bindings } from '../language/resolve';
import type { Law } from '../laws/common/law';
import { FamilyLaw } from '../laws/derived/familyLaw';
import { fixedLaw } from './fixedLaw';
import { DrawnParameters } from './parameters';

export interface DrawnFamily {
  /** The family's own in order, and then the ends of each interval that it is cut to. */
  parameters: Expression[];
  /** Each lies strictly between these. */
  ranges: [number, number][];
  /** Its mean and variance, as formulas in the earlier draws. */
  moments?: Expression[];
  lawOf(parameters: number[]): Law;
}

/** For the values of `parents`. Undefined unless the family's CDF has a closed form. */
export function closedLaws(
  distribution: FamilyDistribution,
  bindings: Bindings,
  parents: string[],
): ((values: number[]) => Law) | undefined {
  const { family, supports } = distribution;
  const tails = supports.length === 0 && tailsOf(family);
  if (!tails) return undefined;
  const parameters = new DrawnParameters(distribution, bindings, parents);
  return (values) => {
    parameters.inputs.set(values);
    parameters.update();
    return new FamilyLaw({ discrete: family.discrete, tails }, [...parameters.values], [...parameters.support]);
  };
}

export function drawnFamily(distribution: FamilyDistribution, bindings: Bindings): DrawnFamily {
  const { family, supports } = distribution;
  const names = family.parameters.map(({ name }) => name);
  const ends = supports.flatMap(({ from, to }) => [from, to]);
  const closed = lazy(() =>
    closedLaws({ ...distribution, args: names.map((name) => ({ name, formula: variable(name) })) }, new Map(), names),
  );
  const analysed = (values: number[]): Law => {
    const args = names.map((name, i) => ({ name, formula: constant(values[i]) }));
    const end = (i: number) => constant(values[names.length + i]);
    const cuts = supports.map((interval, i) => ({ ...interval, from: end(2 * i), to: end(2 * i + 1) }));
    return fixedLaw({ ...distribution, args, supports: cuts }, 'x', new Map());
  };
  const named = new Map(parameterFormulas(distribution).map((formula, i) => [names[i], substitute(formula, bindings)]));
  return {
    moments:
      supports.length === 0 ? family.moments?.map((template) => reduce(fromTemplate(template, named))) : undefined,
    parameters: [...parameterFormulas(distribution), ...ends].map((formula) => reduce(substitute(formula, bindings))),
    ranges: [...family.parameters.map(({ rule }) => RULES[rule].range), ...ends.map(() => RULES.real.range)],
    lawOf: (values) => (closed() ?? analysed)(values),
  };
}
