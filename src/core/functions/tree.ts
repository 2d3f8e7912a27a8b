import type { Span } from '../base/diagnostics';

/** The functions that can be typed by name, with the number of their arguments. */
export const ARITY = {
  exp: 1, log: 1, sqrt: 1, square: 1, cbrt: 1, abs: 1, min: 2, max: 2, floor: 1, ceil: 1, round: 1, sign: 1, pow: 2, mod: 2,
  sin: 1, cos: 1, tan: 1, cot: 1, sec: 1, csc: 1, asin: 1, acos: 1, atan: 1,
  sinh: 1, cosh: 1, tanh: 1, coth: 1, sech: 1, csch: 1, asinh: 1, acosh: 1, atanh: 1,
  log1p: 1, expm1: 1, log2: 1, log10: 1,
  gamma: 1, lgamma: 1, factorial: 1, beta: 2, choose: 2, erf: 1, erfc: 1, Phi: 1, where: 3,
  log1pmx: 1, stirlerr: 1,
} as const; // prettier-ignore

export type FunctionName = keyof typeof ARITY;
export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';
export type Operator = '+' | '-' | '*' | '/' | 'neg' | 'and' | 'or' | 'not' | Comparison;

/** An expression whose calls are drawn from the set `Op`. */
export type Tree<Op> =
  | { kind: 'number'; value: number; symbol?: string; span?: Span }
  | { kind: 'name'; name: string; span?: Span }
  | { kind: 'call'; op: Op; args: Tree<Op>[]; span?: Span };

/** A formula as it was typed. `a^b` is `pow`, `n!` is `factorial`, and `c ? a : b` is `where`. */
export type Formula = Tree<FunctionName | Operator>;

export const constant = (value: number): Tree<never> => ({ kind: 'number', value });
export const variable = (name: string): Tree<never> => ({ kind: 'name', name });
export const call = <const Op>(op: Op, ...args: Tree<Op>[]): Tree<Op> => ({ kind: 'call', op, args });

export const argumentsOf = <Op>(tree: Tree<Op>, op: Op): Tree<Op>[] | undefined =>
  tree.kind === 'call' && tree.op === op ? tree.args : undefined;

export const isConstant = <Op>(tree: Tree<Op>, value: number): boolean =>
  tree.kind === 'number' && tree.value === value;

/** The distinct nodes of a tree, each after its arguments. */
export function nodesOf<Op>(root: Tree<Op>): Tree<Op>[] {
  const seen = new Set<Tree<Op>>();
  const visit = (node: Tree<Op>): void => {
    if (seen.has(node)) return;
    if (node.kind === 'call') node.args.forEach(visit);
    seen.add(node);
  };
  visit(root);
  return [...seen];
}

export const namesIn = <Op>(tree: Tree<Op>): Set<string> =>
  new Set(nodesOf(tree).flatMap((node) => (node.kind === 'name' ? [node.name] : [])));

/** Rebuilds a tree from its leaves up, visiting a shared node once. */
export function fold<Op, T>(root: Tree<Op>, combine: (node: Tree<Op>, args: T[]) => T): T {
  const results = new Map<Tree<Op>, T>();
  for (const node of nodesOf(root)) {
    results.set(node, combine(node, node.kind === 'call' ? node.args.map((arg) => results.get(arg) as T) : []));
  }
  return results.get(root) as T;
}

export function substitute<Op>(tree: Tree<Op>, values: ReadonlyMap<string, Tree<Op>>): Tree<Op> {
  return fold(tree, (node, args: Tree<Op>[]) => {
    if (node.kind === 'name') return values.get(node.name) ?? node;
    return node.kind === 'call' ? { ...node, args } : node;
  });
}
