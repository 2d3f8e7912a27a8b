// A model as it was written, with every name checked.
import type { Diagnostic, Span } from '../base/diagnostics';
import type { Family } from '../families/family';
import type { Formula } from '../functions';
import type { FileColumn } from './dataFiles';
import type { EstimatorName, MethodName } from './methods';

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
  /** What picks the parameters that were not typed. Their arguments work them out. */
  choice?: MemberChoice;
}

/** Something that is known of a law. `level` is that of a percentile, from 0 to 1. */
export interface Fact {
  kind: 'mean' | 'sd' | 'variance' | 'mode' | 'percentile';
  level?: number;
  /** As typed, such as "median" or "5%". */
  word: string;
  formula: Formula;
}

export type MemberChoice = ({ facts: Fact[] } | { column: Column }) & {
  /** The arguments that were typed, in the places of their parameters. */
  typed: (Argument | undefined)[];
  /** The parameters of each member that qualifies, of which the first is taken. */
  members(bindings: ReadonlyMap<string, Formula>): number[][];
};

export interface MixtureDistribution extends Written {
  kind: 'mixture';
  /** `text` is that of the law, as typed. */
  parts: { weight: Formula; law: FamilyDistribution; text: string }[];
}

/** A quantile function's formula holds the variable's own name in the place of p. */
export interface CurveDistribution extends Written {
  kind: 'cdf' | 'quantile';
  formula: Formula;
}

/** Numbers that were typed, or are read from a file when they are first needed. */
export type Column = { span: Span; entries: Formula[] } | FileColumn;

export interface NumbersDistribution extends Written {
  kind: 'numbers';
  form: 'histogram' | 'points' | 'data' | 'weights';
  /** The counts and the edges; the heights and the places; the data alone; or the weights and any values, if a file holds either. */
  columns: Column[];
  /** Of data that are smoothed: the kernel's width, unless it is to be picked. */
  smooth?: { width?: Formula };
}

/** The true law of another variable. It stands for a transform that has a "using". */
interface OwnDistribution extends Written {
  kind: 'own';
  of: string;
}

export type Distribution =
  | FormulaDistribution
  | WeightsDistribution
  | FamilyDistribution
  | MixtureDistribution
  | CurveDistribution
  | NumbersDistribution
  | OwnDistribution;

export interface MethodClause {
  name: MethodName;
  /** Where the name ends in the text. */
  nameEnd: number;
  layers?: Formula;
  /** What follows `from`: of a rejection sampler, of the ziggurat's tail, or of an independence sampler. */
  proposal?: Distribution;
  bound?: Formula;
  /** Of a Markov chain. The first two have one formula for each variable, or one for them all. */
  step?: Formula[];
  start?: Formula[];
  leaps?: Formula;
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
  /** Of a hidden draw: it is a vector if one of these variables is. */
  alongside?: string[];
  distribution: Distribution;
  method?: MethodClause;
  /** Of one of several variables that are drawn together: its own law, and the names of them all. */
  marginal?: Distribution;
  together?: string[];
  /** Of a joint formula that stands for a multivariate family: the law of each variable. */
  marginals?: Distribution[];
  span: Span;
}

export interface Transform {
  kind: 'transform';
  targets: [Named];
  formula: Formula;
  /** With one, it is drawn from its own true law. */
  method?: MethodClause;
  marginal?: Distribution;
  together?: string[];
  span: Span;
}

export interface Multivariate {
  kind: 'multivariate';
  family: 'MultivariateNormal' | 'Dirichlet' | 'Multinomial';
  targets: Named[];
  /** The number of variables. With one target, they are the components of that vector. */
  size: number;
  /** The entries of each parameter, row by row. */
  args: Formula[][];
  /** A Markov chain, which draws it as a joint formula. */
  method?: MethodClause;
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

/** Each two of the variables have this rank correlation. */
export interface Correlation {
  kind: 'correlate';
  variables: Named[];
  value: Formula;
  span: Span;
}

export type Quantity = 'probability' | 'mean' | 'variance' | 'sd' | 'quantile';

export interface EstimatorClause {
  name: EstimatorName;
  /** Each with its text. */
  controls: { formula: Formula; text: string }[];
  /** With none, importance sampling finds its own. */
  proposals: { target: Named; distribution: Distribution }[];
  span: Span;
}

/** What an `estimate` line asks for. */
export interface Question {
  kind: 'estimate';
  quantity: Quantity;
  /** Of a probability, it is 1 where the event holds and 0 elsewhere. */
  formula: Formula;
  /** Of a quantile. */
  level?: Formula;
  /** The B of P(A | B). */
  condition?: Formula;
  /** As typed, without the method. */
  text: string;
  estimator?: EstimatorClause;
  span: Span;
}

/** A helper. Each call of it has been written out, so this serves only the editor. */
export interface FunctionDefinition {
  kind: 'function';
  target: Named;
  parameters: string[];
  formula: Formula;
  span: Span;
}

export type Statement =
  Param | FunctionDefinition | Draw | Transform | Multivariate | Condition | Claim | Correlation | Question;

export interface Model {
  text: string;
  statements: Statement[];
  /** About what has a meaning, but may not have the one that was meant. */
  warnings: Diagnostic[];
  /** Every column of a file that it names, wherever that stands. */
  fileColumns?: FileColumn[];
}

/** Inside `tail from`, where the ziggurat's tail starts. */
export const EDGE = 'edge';

export function formulasOf(distribution: Distribution): Formula[] {
  const ends = distribution.supports.flatMap(({ from, to }) => [from, to]);
  switch (distribution.kind) {
    case 'own':
      return [];
    case 'weights':
      return distribution.values ? distribution.weights.concat(distribution.values) : distribution.weights;
    case 'family':
      return [...distribution.args.map(({ formula }) => formula), ...ends];
    case 'mixture':
      return [...distribution.parts.flatMap(({ weight, law }) => [weight, ...formulasOf(law)]), ...ends];
    case 'numbers':
      return ends.concat(
        distribution.smooth?.width ?? [],
        ...distribution.columns.map((column) => ('entries' in column ? column.entries : [])),
      );
    default:
      return [distribution.formula, ...ends];
  }
}

/** The same distribution, with `change` applied to each of its formulas. */
export function withFormulas(distribution: Distribution, change: (formula: Formula) => Formula): Distribution {
  if (distribution.kind === 'own' || formulasOf(distribution).every((formula) => formula.kind !== 'call'))
    return distribution;
  const supports = distribution.supports.map((interval) => ({
    ...interval,
    from: change(interval.from),
    to: change(interval.to),
  }));
  if (distribution.kind === 'numbers') return distribution;
  if (distribution.kind === 'mixture')
    return {
      ...distribution,
      supports,
      parts: distribution.parts.map((part) => ({
        ...part,
        weight: change(part.weight),
        law: withFormulas(part.law, change) as FamilyDistribution,
      })),
    };
  if ('formula' in distribution) return { ...distribution, supports, formula: change(distribution.formula) };
  if (distribution.kind === 'family')
    return {
      ...distribution,
      supports,
      args: distribution.args.map(({ name, formula }) => ({ name, formula: change(formula) })),
    };
  return { ...distribution, weights: distribution.weights.map(change), values: distribution.values?.map(change) };
}

/** A law without its support and its place. */
export type Body<D = Distribution> = D extends Distribution ? Omit<D, 'supports' | 'span'> : never;
