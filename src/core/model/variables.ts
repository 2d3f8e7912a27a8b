// Each drawn variable as a law given earlier ones. Joint statements become a marginal and then conditionals.
import { Refusal, withSpan } from '../base/diagnostics';
import { formatNumber, listInWords } from '../base/format';
import { lazy } from '../base/lazy';
import { LIMITS } from '../base/limits';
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
  type FormulaDistribution,
  type WeightsDistribution,
  type WrittenInterval,
} from '../language/model';
import { drawsIn, expand, isDiscrete, supportOf, type Bindings, type Expanded } from '../language/resolve';
import type { Law } from '../laws/common/law';
import { OutOfReach } from '../laws/common/outOfReach';
import { NoMass } from '../laws/density/integrand';
import type { Conditional } from '../laws/derived/conditionalEnvelope';
import type { JointEnvelope, JointFormula } from '../laws/derived/jointEnvelope';
import { jointMarginal } from '../laws/derived/jointMarginal';
import { marginalLaw } from '../laws/derived/marginal';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { formulaLaw, type FixedLaw, type RootLaw } from '../laws/fixedLaw';
import { addAdvice } from './advice';
import { imageOfUniform } from './curves';
import { closedLaws, drawnFamily, type DrawnFamily } from './drawnFamily';
import { fixedLaw, weightsLaw } from './fixedLaw';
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
function given<T>(parents: string[], values: number[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal)
      error.message = `when ${listInWords(parents.map((name, i) => `${labelOf(name)} = ${formatNumber(values[i])}`))}, ${error.message}`;
    throw error;
  }
}

/** An end that is drawn becomes a condition inside the formula. */
function conditionalOf(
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

function lawAt({ expression, name, parents, support, discrete }: Conditional, values: number[]): FixedLaw {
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

function single(draw: Draw, bindings: Bindings): Variable {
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

function jointTable(
  names: string[],
  distribution: WeightsDistribution,
  order: number[],
  bindings: Bindings,
): Variable[] {
  const table = lazy(() => withSpan(distribution.span, () => weightsLaw(distribution, bindings)));
  return order.map((axis, position) => {
    const earlier = order.slice(0, position);
    const { shape } = distribution;
    const axes = [...earlier, axis];
    // The table summed over the later axes, with this one running fastest.
    const summed = lazy(() => {
      const { places, masses } = table();
      const strides = axes.map((each) => shape.slice(each + 1).reduce((a, b) => a * b, 1));
      const sums = new Float64Array(axes.reduce((size, each) => size * shape[each], 1));
      masses.forEach((mass, i) => {
        sums[
          axes.reduce((index, each, j) => index * shape[each] + (Math.floor(places[i] / strides[j]) % shape[each]), 0)
        ] += mass;
      });
      return sums;
    });
    const lawGiven = (values: number[]): DiscreteLaw => {
      const start = shape[axis] * values.reduce((index, value, j) => index * shape[earlier[j]] + value, 0);
      const weights = summed().subarray(start, start + shape[axis]);
      return new DiscreteLaw({ places: weights.map((_, i) => i), weights }, { logUnit: table().logMass });
    };
    if (position === 0) return rootVariable(names[axis], () => lawGiven([]));
    const form = { kind: 'slice', shape: axes.map((each) => shape[each]), lawGiven } as const;
    return {
      name: names[axis],
      parents: earlier.map((other) => names[other]),
      formulas: [],
      ends: [0, shape[axis] - 1].map(constant),
      lawGiven,
      form,
    };
  });
}

function jointFormula(
  names: string[],
  distribution: FormulaDistribution,
  [outer, inner]: number[],
  bindings: Bindings,
): Variable[] {
  const { formula, supports, discrete } = expand(distribution, names[0], bindings);
  const interval = (axis: number): WrittenInterval[] => supports.slice(axis, axis + 1);
  const g = conditionalOf(formula, interval(inner), discrete, names[inner], [names[outer]], bindings);
  const logMassAt = (y: number): number => {
    try {
      return lawAt(g, [y]).logMass;
    } catch (error) {
      if (error instanceof NoMass || support.includes(y)) return -Infinity;
      throw error;
    }
  };
  const support = supportOf(interval(outer), bindings, discrete);
  return [
    rootVariable(names[outer], () => withSpan(distribution.span, () => marginalLaw(g, support, logMassAt))),
    {
      name: names[inner],
      parents: [names[outer]],
      formulas: [g.expression],
      ends: g.support.map(constant),
      isAnalysed: true,
      lawGiven: (values) => lawAt(g, values),
      form: { kind: 'formula', g },
    },
  ];
}

function checkJoint({ distribution, targets }: Draw, bindings: Bindings): void {
  const [drawn] = drawsIn(
    formulasOf(distribution),
    bindings,
    targets.map(({ name }) => name),
  );
  if (drawn) throw new Refusal(`a joint law cannot use the earlier draw "${drawn}": draw its variables one at a time`);
  if (distribution.kind === 'formula' && targets.length > LIMITS.jointVariables)
    throw new Refusal(
      `a joint formula is held to the limit of ${LIMITS.jointVariables} variables: draw the others in statements of their own`,
    );
}

export function jointFormulaOf(draw: Draw, bindings: Bindings): JointFormula {
  checkJoint(draw, bindings);
  const names = draw.targets.map(({ name }) => name);
  const { formula, supports, discrete } = expand(draw.distribution as FormulaDistribution, names[0], bindings);
  const expression = completeSquares(reduce(substitute(formula, bindings)), names);
  return {
    expression,
    names,
    discrete,
    supports: names.map((_, i) => supportOf(supports.slice(i, i + 1), bindings, discrete)),
  };
}

/** The variables of one statement. Of a joint one, those named in `first` come first, so that they need no others. */
export function variablesOf(
  draw: Draw,
  bindings: Bindings,
  first: readonly string[],
  envelope: () => JointEnvelope,
): Variable[] {
  const { distribution, targets } = draw;
  return withSpan(distribution.span, () => {
    if (targets.length === 1) return [single(draw, bindings)];
    const names = targets.map(({ name }) => name);
    checkJoint(draw, bindings);
    const order = names
      .map((_, i) => i)
      .sort((a, b) => Number(first.includes(names[b])) - Number(first.includes(names[a])));
    if (distribution.kind === 'weights') return jointTable(names, distribution, order, bindings);
    if (names.length === 2) return jointFormula(names, distribution as FormulaDistribution, order, bindings);
    // Of more variables only a marginal is within reach, and only if it is wanted alone.
    return order.map((axis) =>
      rootVariable(names[axis], () => {
        const wanted = names.filter((name) => first.includes(name));
        if (wanted.length > 1) throw new OutOfReach({ kind: 'joint', names: wanted });
        return withSpan(distribution.span, () => jointMarginal(jointFormulaOf(draw, bindings), axis, envelope));
      }),
    );
  });
}
