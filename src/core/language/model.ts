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
  span: Span;
}

export interface Transform {
  kind: 'transform';
  targets: [Named];
  formula: Formula;
  span: Span;
}

export interface Claim {
  kind: 'expect' | 'compare';
  target: Named;
  distribution: Distribution;
  span: Span;
}

export type Statement = Param | Draw | Transform | Claim;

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
