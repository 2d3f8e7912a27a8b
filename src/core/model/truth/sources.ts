// A variable as one expression, whose random parts are calls of sources. Two parts of it are independent unless they
// share a name.
import { labelOf, newIdentity } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import type { Primitive } from '../../functions/record';
import { call, fold, nodesOf, substitute, variable } from '../../functions/tree';
import { singularOn } from '../../intervals/arithmetic';
import type { Law } from '../../laws/common/law';
import { UNDEFINED, wide } from '../../numerics/wide';
import type { Variable } from '../variables';
import type { Derivation } from './derivation';

/** Its first argument is a name of its own, which stands for its randomness. The others are its parents. */
export interface DrawSource {
  kind: 'draw';
  lawGiven(parents: number[]): Law;
  /** Whether each law takes the analysis of a formula. */
  isAnalysed?: boolean;
  isVector?: boolean;
  /** The mean and standard deviation, if it is a fixed normal law. */
  normal?: [number, number];
  /** The shape and scale, if it is a fixed gamma law. */
  gamma?: [number, number];
  /** Of a part that has become a draw: how its law was found. */
  derivation?: Derivation;
  /** Of a draw with parents: how they act on it. */
  dependence?: Pick<Variable, 'parents' | 'formulas' | 'ends' | 'family'>;
}

/**
 * Its arguments are one component of a vector and its length. Those of `order` go on with the rank, and perhaps the
 * ends of an interval that all the components are known to lie in.
 */
interface ReductionSource {
  kind: 'sum' | 'product' | 'order';
  /** Refuses a length or a rank that it cannot have. */
  checkCount(count: number, rank?: number): void;
}

export type Source = Primitive & { label: string } & (DrawSource | ReductionSource);

export function sourceNode(label: string, source: DrawSource | ReductionSource, ...args: Expression[]): Expression {
  const isFixed = source.kind === 'draw' && args.length === 1 && !source.isVector;
  const record: Source = {
    ...source,
    label: labelOf(label),
    value: () => NaN,
    wide: () => UNDEFINED,
    enclose: () => singularOn(...(isFixed ? source.lawGiven([]).support.map(wide) : [])),
  };
  return call(record, ...args);
}

/** A new draw, which is independent of all others given its parents. */
export const drawNode = (label: string, source: Omit<DrawSource, 'kind'>, parents: Expression[] = []): Expression =>
  sourceNode(label, { ...source, kind: 'draw' }, ownName(), ...parents);

/** It has no label, since no message speaks of it. */
export const ownName = (): Expression => variable(newIdentity(''));
const isOwnName = (name: string): boolean => labelOf(name) === '';

export const sourceOf = (node: Expression): Source | undefined =>
  node.kind === 'call' && typeof node.op === 'object' && 'label' in node.op ? (node.op as Source) : undefined;

export const PART = 'a part of the formula';

/** What a message calls a part of an expression. */
export const partLabel = (node: Expression): string => sourceOf(node)?.label ?? PART;

/** Some formulas of a draw, with the expressions of its parents written in. */
export function inParents(node: Expression, formulas: Expression[] = []): Expression[] {
  const source = sourceOf(node);
  if (node.kind !== 'call' || source?.kind !== 'draw' || !source.dependence) return [];
  const parents = new Map(source.dependence.parents.map((name, i) => [name, node.args[i + 1]]));
  return formulas.map((formula) => substitute(formula, parents));
}

/** A property of a node that follows from those of its arguments, and is worked out once. */
function synthesised<T>(combine: (node: Expression, args: T[]) => T): (node: Expression) => T {
  const known = new WeakMap<Expression, T>();
  const keep = (node: Expression, args: T[]): T =>
    (known.has(node) ? known : known.set(node, combine(node, args))).get(node) as T;
  return (node) => (known.has(node) ? (known.get(node) as T) : fold(node, keep));
}

const union = (sets: ReadonlySet<string>[]): ReadonlySet<string> => {
  const some = [...new Set(sets)].filter(({ size }) => size > 0);
  return some.length === 1 ? some[0] : new Set(some.flatMap((set) => [...set]));
};

/** The draws that a node is made of. */
export const drawsOf = synthesised<ReadonlySet<string>>((node, args) =>
  node.kind === 'name' && isOwnName(node.name) ? new Set([node.name]) : union(args),
);

/** Its other names, each of which stands for a draw that is held at some value. */
export const heldIn = synthesised<ReadonlySet<string>>((node, args) =>
  node.kind === 'name' && !isOwnName(node.name) ? new Set([node.name]) : union(args),
);

export const isRandom = (node: Expression): boolean => drawsOf(node).size > 0;

export const shareADraw = (a: Expression, b: Expression): boolean =>
  [...drawsOf(a)].some((name) => drawsOf(b).has(name));

/** Whether it differs between the components of a vector. */
export const isVector = synthesised<boolean>((node, args) => {
  const source = sourceOf(node);
  return source?.kind === 'draw' ? Boolean(source.isVector) || args.includes(true) : !source && args.includes(true);
});

/** Whether the components of a vector share no draw. */
export const hasIndependentComponents = (component: Expression): boolean =>
  !nodesOf(component).some((part) => sourceOf(part) && !isVector(part));

export const replaced = (expression: Expression, part: Expression, by: Expression): Expression =>
  fold(expression, (node, args: Expression[]) =>
    node === part ? by : node.kind === 'call' && args.some((arg, i) => arg !== node.args[i]) ? { ...node, args } : node,
  );
