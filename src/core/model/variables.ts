// A drawn variable as a law given earlier ones.
import { Refusal } from '../base/diagnostics';
import { formatNumber, listInWords } from '../base/format';
import { lazy } from '../base/lazy';
import { derivativeOf } from '../formula/derivative';
import { reduce } from '../formula/reduce';
import { completeSquares } from '../formula/squares';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import type { Expression } from '../functions/primitives';
import { call, constant, namesIn, substitute, variable } from '../functions/tree';
import {
  formulasOf,
  type Distribution,
  type Draw,
  type FamilyDistribution,
  type WeightsDistribution,
  type WrittenInterval,
} from '../language/model';
import { drawsIn, expand, isDiscrete, supportOf, type Bindings, type Expanded } from '../language/resolve';
import type { Law } from '../laws/common/law';
import type { Conditional } from '../laws/derived/conditionalEnvelope';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { formulaLaw, type FixedLaw, type RootLaw } from '../laws/fixedLaw';
import { addAdvice } from './advice';
import { imageOfUniform } from './curves';
import { closedLaws, drawnFamily, type DrawnFamily } from './drawnFamily';
import { fixedLaw } from './fixedLaw';
import { expandMixture } from './mixtures';
import { standardMember } from './standard';

export interface Variable {
  name: string;
  parents: string[];
  /** `values` are the parents', in order. */
  lawGiven(values: number[]): Law;
  /** Whether each `lawGiven` analyses a formula anew. */
  isAnalysed?: boolean;
  /** The formulas in its parents through which they act on it. */
  formulas: Expression[];
  /** Formulas in its parents between which it lies. Left out, they are not known. */
  ends?: Expression[];
  family?: DrawnFamily;
  /** What it takes to draw it. A slice is one axis of a joint table, given the earlier ones. */
  form:
    | { kind: 'root'; law(): RootLaw }
    | { kind: 'slice'; shape: number[]; lawGiven(values: number[]): DiscreteLaw }
    | { kind: 'family'; distribution: FamilyDistribution }
    | { kind: 'formula'; g: Conditional }
    | { kind: 'quantile'; quantile: Expression }
    | { kind: 'weights'; distribution: WeightsDistribution };
}

export function rootVariable(name: string, analyse: () => RootLaw): Variable {
  const law = lazy(analyse);
  return { name, parents: [], formulas: [], lawGiven: law, form: { kind: 'root', law } };
}

const bound = (bindings: Bindings, names: string[], values: number[]): Bindings =>
  new Map([...bindings, ...names.map((name, i): [string, Formula] => [name, constant(values[i])])]);

/** Adds to a refusal the values of the parents for which it came. */
export function given<T>(parents: string[], values: number[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal)
      error.message = `when ${listInWords(parents.map((name, i) => `${labelOf(name)} = ${formatNumber(values[i])}`))}, ${error.message}`;
    throw error;
  }
}

/** An end that is drawn becomes a condition inside the formula. */
export function conditionalOf(
  formula: Formula,
  supports: WrittenInterval[],
  discrete: boolean,
  name: string,
  parents: string[],
  bindings: Bindings,
): Conditional {
  const isDrawn = (end: Formula): boolean => drawsIn([end], bindings).length > 0;
  let guarded = formula;
  const fixed = supports.map((interval) => {
    const [from, to] = [interval.from, interval.to].map((end, side) => {
      if (!isDrawn(end)) return end;
      const sign = interval.open[side] ? '<' : '<=';
      guarded = call(
        'where',
        side ? call(sign, variable(name), end) : call(sign, end, variable(name)),
        guarded,
        constant(0),
      );
      return constant(side ? Infinity : -Infinity);
    });
    return { ...interval, from, to };
  });
  const reduced = reduce(substitute(guarded, bindings));
  const expression = parents.length === 1 ? completeSquares(reduced, [name, parents[0]]) : reduced;
  return { expression, name, parents, discrete, support: supportOf(fixed, bindings, discrete) };
}

export function lawAt({ expression, name, parents, support, discrete }: Conditional, values: number[]): FixedLaw {
  const held = new Map(parents.map((parent, i) => [parent, constant(values[i])]));
  return given(parents, values, () => formulaLaw(substitute(expression, held), name, support, discrete));
}

/** One formula, for a law that uses a draw. */
function asFormula(
  distribution: Exclude<Distribution, { kind: 'own' | 'numbers' | 'weights' }>,
  name: string,
  bindings: Bindings,
): Expanded {
  if (distribution.kind === 'formula' || distribution.kind === 'family') return expand(distribution, name, bindings);

  if (distribution.kind === 'mixture') {
    const [only, other] = [true, false].flatMap(
      (discrete) => expandMixture(distribution, name, bindings, discrete) ?? [],
    );
    if (other)
      throw new Refusal(
        'a truncated mixture that uses a draw cannot have both atoms and a density: draw the choice in a statement of its own, and pick with "?"',
      );
    return only;
  }
  if (isDiscrete(distribution))
    throw new Refusal('a CDF that uses a draw must be one smooth formula: give its support with "on"');
  return {
    formula: derivativeOf(reduce(substitute(distribution.formula, bindings)), name),
    supports: distribution.supports,
    discrete: false,
  };
}

export function variableOf(draw: Draw, bindings: Bindings): Variable {
  const { distribution } = draw;
  const [{ name }] = draw.targets;
  const parents = drawsIn(formulasOf(distribution), bindings, [name]);
  const analysed = (values: number[]): Law =>
    given(parents, values, () => fixedLaw(distribution, name, bound(bindings, parents, values)));
  if (parents.length === 0)
    return rootVariable(name, () => {
      try {
        return fixedLaw(distribution, labelOf(name), bindings);
      } catch (error) {
        if (error instanceof Refusal) addAdvice(error, distribution, name, bindings);
        throw error;
      }
    });
  const reduced = (formula: Formula): Expression => reduce(substitute(formula, bindings));
  const extreme = (op: 'min' | 'max', formulas: Formula[]): Expression =>
    reduced(formulas.reduce((a, b) => call(op, a, b)));
  if (distribution.kind === 'weights') {
    const { values = [constant(0), constant(distribution.weights.length - 1)] } = distribution;
    const [formulas, ends] = [formulasOf(distribution).map(reduced), [extreme('min', values), extreme('max', values)]];
    return { name, parents, formulas, ends, lawGiven: analysed, form: { kind: 'weights', distribution } };
  }
  if (distribution.kind === 'own' || distribution.kind === 'numbers')
    throw new Refusal(`these numbers must be constants, but "${parents[0]}" is drawn`);
  if (distribution.kind === 'quantile') {
    if (distribution.supports.length > 0)
      throw new Refusal('a quantile function that uses a draw cannot have "on": use "given" instead');
    const quantile = reduced(distribution.formula);
    const lawGiven = (values: number[]): Law =>
      given(parents, values, () =>
        imageOfUniform(substitute(quantile, bound(new Map(), parents, values)) as Expression, name),
      );
    return { name, parents, formulas: [quantile], isAnalysed: true, lawGiven, form: { kind: 'quantile', quantile } };
  }
  const { formula, supports, discrete } = asFormula(distribution, name, bindings);
  if (supports.length === 0 && !namesIn(formula).has(name))
    throw new Refusal(
      `the formula has no ${name} in it, so it is no law for ${name}: write it in ${name}, or use "=" for a transform`,
    );
  const ends =
    supports.length > 0
      ? [
          extreme(
            'max',
            supports.map(({ from }) => from),
          ),
          extreme(
            'min',
            supports.map(({ to }) => to),
          ),
        ]
      : undefined;
  const hasSampler =
    distribution.kind === 'family' &&
    distribution.supports.length === 0 &&
    (distribution.family.draw ?? standardMember(distribution, bindings));
  const family = distribution.kind === 'family' ? drawnFamily(distribution, bindings) : undefined;
  if (distribution.kind === 'family' && family && hasSampler) {
    const closed = closedLaws(distribution, bindings, parents);
    const laws = { lawGiven: closed ?? analysed, isAnalysed: !closed };
    return {
      name,
      parents,
      formulas: family.parameters,
      ends,
      family,
      ...laws,
      form: { kind: 'family', distribution },
    };
  }
  const g = conditionalOf(formula, supports, discrete, name, parents, bindings);
  return {
    name,
    parents,
    formulas: [g.expression],
    ends,
    family,
    isAnalysed: true,
    lawGiven: analysed,
    form: { kind: 'formula', g },
  };
}
