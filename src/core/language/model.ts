// A model as it was written, with every name checked.
import type { Span } from '../base/diagnostics';
import type { Family } from '../families/family';
import type { Formula } from '../functions';
import type { MethodName } from './methods';

export interface WrittenInterval {
  from: Formula;
  to: Formula;
  /** Whether an end is left out. That matters only for whole numbers. */
  open: [boolean, boolean];
  span: Span;
}

interface Written {
  /** One for each variable, or none. */
  supports: WrittenInterval[];
  span: Span;
}

export interface FormulaDistribution extends Written {
  kind: 'formula';
  formula: Formula;
  discrete: boolean;
  logarithmic: boolean;
}

export interface WeightsDistribution extends Written {
  kind: 'weights';
  /** Row by row. */
  weights: Formula[];
  shape: number[];
  values?: Formula[];
}

export interface Argument {
  /** As the family's table spells it: a parameter, or another form of one. */
  name: string;
  formula: Formula;
}

export interface FamilyDistribution extends Written {
  kind: 'family';
  family: Family;
  /** One for each of the family's parameters, in order. */
  args: Argument[];
}

export type Distribution = FormulaDistribution | WeightsDistribution | FamilyDistribution;

export interface MethodClause {
  name: MethodName;
  /** Where the name ends in the text. */
  nameEnd: number;
  layers?: Formula;
  /** What follows `from`: of a rejection sampler, or of the ziggurat's tail. */
  proposal?: Distribution;
  bound?: Formula;
  span: Span;
}

export interface Named {
  name: string;
  span: Span;
}

export interface Param {
  kind: 'param';
  target: Named;
  value: Formula;
  range?: WrittenInterval;
  span: Span;
}

export interface Draw {
  kind: 'draw';
  targets: Named[];
  /** The number of components of a vector. */
  length?: Formula;
  distribution: Distribution;
  method?: MethodClause;
  /** Of one variable of a multivariate family: its own law. */
  marginal?: Distribution;
  span: Span;
}

export interface Transform {
  kind: 'transform';
  targets: [Named];
  formula: Formula;
  marginal?: Distribution;
  span: Span;
}

export interface Multivariate {
  kind: 'multivariate';
  family: 'MultivariateNormal' | 'Dirichlet' | 'Multinomial';
  targets: Named[];
  /** The entries of each parameter, row by row. */
  args: Formula[][];
  span: Span;
}

/** The whole model is conditioned on it. */
export interface Condition {
  kind: 'given';
  formula: Formula;
  span: Span;
}

export interface Claim {
  kind: 'expect' | 'compare';
  target: Named;
  distribution: Distribution;
  span: Span;
}

export type Statement = Param | Draw | Transform | Multivariate | Condition | Claim;

export interface Model {
  text: string;
  statements: Statement[];
}

/** Inside `tail from`, where the ziggurat's tail starts. */
export const EDGE = 'edge';

export function formulasOf(distribution: Distribution): Formula[] {
  const ends = distribution.supports.flatMap(({ from, to }) => [from, to]);
  if (distribution.kind === 'weights')
    return distribution.values ? distribution.weights.concat(distribution.values) : distribution.weights;
  return distribution.kind === 'formula'
    ? [distribution.formula, ...ends]
    : [...distribution.args.map(({ formula }) => formula), ...ends];
}

/** The same distribution, with `change` applied to each of its formulas. */
export function withFormulas(distribution: Distribution, change: (formula: Formula) => Formula): Distribution {
  if (formulasOf(distribution).every((formula) => formula.kind !== 'call')) return distribution;
  const supports = distribution.supports.map((interval) => ({
    ...interval,
    from: change(interval.from),
    to: change(interval.to),
  }));
  if (distribution.kind === 'formula') return { ...distribution, supports, formula: change(distribution.formula) };
  if (distribution.kind === 'family')
    return {
      ...distribution,
      supports,
      args: distribution.args.map(({ name, formula }) => ({ name, formula: change(formula) })),
    };
  return { ...distribution, weights: distribution.weights.map(change), values: distribution.values?.map(change) };
}
