// The variables of a joint statement, as a marginal and then conditionals.
import { unlessTooLong } from '../base/budget';
import { Refusal, unlessRefused, withSpan } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import { LIMITS } from '../base/limits';
import { reduce } from '../formula/reduce';
import { completeSquares } from '../formula/squares';
import { constant, substitute } from '../functions/tree';
import { CHAIN_VARIABLES } from '../kernel/layout';
import { isChain } from '../language/methods';
import {
  formulasOf,
  type Draw,
  type FormulaDistribution,
  type WeightsDistribution,
  type WrittenInterval,
} from '../language/model';
import { drawsIn, expand, supportOf, type Bindings } from '../language/resolve';
import { OutOfReach } from '../laws/common/outOfReach';
import { NoMass } from '../laws/density/integrand';
import type { JointEnvelope, JointFormula } from '../laws/derived/jointEnvelope';
import { jointMarginal } from '../laws/derived/jointMarginal';
import { marginalLaw } from '../laws/derived/marginal';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { RootLaw } from '../laws/fixedLaw';
import { weightsLaw } from './fixedLaw';
import { conditionalOf, lawAt, rootVariable, variableOf, type Variable } from './variables';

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

/** In the units of a budget. Ridges and bananas take 3 to 6 million. */
const WORK_OF_MARGINAL = 1e7;

/** A chain moves without a marginal, so an analysis that fails or takes long only puts the true law out of reach. */
function optional(analyse: () => RootLaw): () => RootLaw {
  const found = lazy(() => unlessRefused(() => unlessTooLong(WORK_OF_MARGINAL, analyse)));
  return () => {
    const law = found();
    if (!law) throw new OutOfReach({ kind: 'unsettled marginal' });
    return law;
  };
}

function jointFormula(
  names: string[],
  distribution: FormulaDistribution,
  [outer, inner]: number[],
  bindings: Bindings,
  isOptional: boolean,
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
  const analyse = (): RootLaw => withSpan(distribution.span, () => marginalLaw(g, support, logMassAt));
  return [
    rootVariable(names[outer], isOptional ? optional(analyse) : analyse),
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

export function checkJoint({ distribution, targets, method }: Draw, bindings: Bindings): void {
  const [drawn] = drawsIn(
    formulasOf(distribution),
    bindings,
    targets.map(({ name }) => name),
  );
  if (drawn) throw new Refusal(`a joint law cannot use the earlier draw "${drawn}": draw its variables one at a time`);
  if (isChain(method?.name) && targets.length > CHAIN_VARIABLES)
    throw new Refusal(`a chain is held to the limit of ${CHAIN_VARIABLES} variables`);
  if (distribution.kind === 'formula' && targets.length > LIMITS.jointVariables && !isChain(method?.name))
    throw new Refusal(
      `a joint formula is held to the limit of ${LIMITS.jointVariables} variables: draw the others in statements of their own, or up to ${CHAIN_VARIABLES} by a Markov chain, as with "using slice"`,
    );
}

export function jointFormulaOf(draw: Draw, bindings: Bindings): JointFormula {
  checkJoint({ ...draw, method: undefined }, bindings);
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
    if (targets.length === 1) return [variableOf(draw, bindings)];
    const names = targets.map(({ name }) => name);
    checkJoint(draw, bindings);
    const order = names
      .map((_, i) => i)
      .sort((a, b) => Number(first.includes(names[b])) - Number(first.includes(names[a])));
    if (distribution.kind === 'weights') return jointTable(names, distribution, order, bindings);
    const isOptional = isChain(draw.method?.name);
    if (names.length === 2)
      return jointFormula(names, distribution as FormulaDistribution, order, bindings, isOptional);
    // Of more variables only a marginal is within reach, and only if it is wanted alone.
    return order.map((axis) => {
      const analyse = (): RootLaw =>
        withSpan(distribution.span, () => jointMarginal(jointFormulaOf(draw, bindings), axis, envelope));
      return rootVariable(names[axis], () => {
        const wanted = names.filter((name) => first.includes(name));
        if (wanted.length > 1) throw new OutOfReach({ kind: 'joint', names: wanted });
        if (names.length > LIMITS.jointVariables) throw new OutOfReach({ kind: 'nested integral', names });
        return isOptional ? optional(analyse)() : analyse();
      });
    });
  });
}
