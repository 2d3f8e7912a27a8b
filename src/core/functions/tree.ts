import type { Span } from '../base/diagnostics';

/** An expression whose calls are drawn from the set `Op`. */
export type Tree<Op> =
  | { kind: 'number'; value: number; symbol?: string; span?: Span }
  | { kind: 'name'; name: string; span?: Span }
  | { kind: 'call'; op: Op; args: Tree<Op>[]; span?: Span };

export const constant = (value: number): Tree<never> => ({ kind: 'number', value });
export const variable = (name: string): Tree<never> => ({ kind: 'name', name });
export const call = <const Op>(op: Op, ...args: Tree<Op>[]): Tree<Op> => ({ kind: 'call', op, args });

export const argumentsOf = <Op>(tree: Tree<Op>, op: Op): Tree<Op>[] | undefined =>
  tree.kind === 'call' && tree.op === op ? tree.args : undefined;

export const isConstant = <Op>(tree: Tree<Op>, value: number): boolean =>
  tree.kind === 'number' && tree.value === value;

/** The distinct nodes of a tree, each after its arguments. It keeps its own stack, since a chain of statements is deep. */
export function nodesOf<Op>(root: Tree<Op>): Tree<Op>[] {
  const done = new Set<Tree<Op>>();
  const path = [root];
  while (path.length > 0) {
    const node = path[path.length - 1];
    const next = node.kind === 'call' ? node.args.find((arg) => !done.has(arg)) : undefined;
    if (next) path.push(next);
    else done.add(path.pop() as Tree<Op>);
  }
  return [...done];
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
