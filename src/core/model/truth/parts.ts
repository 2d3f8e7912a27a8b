// Ways to take an expression apart into parts that share no draw. Equal parts must be the same node.
import { add, multiply, ONE, power, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, call, constant, isConstant, nodesOf } from '../../functions/tree';
import { isEvent } from '../../laws/derived/events';
import { drawsOf, heldIn, inParents, isRandom, isVector, sourceOf } from './sources';

type Operator = '+' | '*' | 'min' | 'max';

/** A search for modules takes the square of this. In a larger expression, only its sources are tried. */
const MOST_NODES = 500;

export function operatorOf(node: Expression): Operator | undefined {
  const op = node.kind === 'call' && (node.op === '/' ? '*' : node.op === 'neg' ? '+' : node.op);
  return op === '+' || op === '*' || op === 'min' || op === 'max' ? op : undefined;
}

export const joined = (operator: Operator, operands: Expression[]): Expression =>
  operands.reduce((a, b) => (operator === '+' ? add(a, b) : operator === '*' ? multiply(a, b) : call(operator, a, b)));

/** The operands of a run of one operator, which goes on through the nodes that `enters`. A quotient is a product. */
export function operandsOf(
  root: Expression,
  operator: Operator,
  enters = (node: Expression): boolean => isRandom(node),
): Expression[] {
  const operands: Expression[] = [];
  for (const open: [Expression, boolean][] = [[root, false]]; open.length > 0 && operands.length < 1e5;) {
    const [node, isInverse] = open.pop() as [Expression, boolean];
    if (node.kind === 'call' && operatorOf(node) === operator && (node === root || enters(node)))
      open.push(
        ...node.args
          .map((arg, i): [Expression, boolean] => [
            arg,
            isInverse !== (node.op === 'neg' || (node.op === '/' && i === 1)),
          ])
          .reverse(),
      );
    else if (operator !== '*' || !isConstant(node, 1))
      operands.push(!isInverse ? node : operator === '+' ? call('neg', node) : call('/', constant(1), node));
  }
  return operands;
}

/** A sum, as the coefficient of each of its terms. Constant factors are multiplied out, and equal terms collected. */
export function termsOf(root: Expression): Map<Expression, number> {
  const [open, terms] = [new Map([[root, 1]]), new Map<Expression, number>()];
  for (const node of nodesOf(root).reverse()) {
    const weight = open.get(node);
    if (!weight) continue;
    const pass = (to: Expression, factor: number): unknown => open.set(to, (open.get(to) ?? 0) + weight * factor);
    const [op, [a, b]] = node.kind === 'call' && isRandom(node) ? [node.op, node.args] : [undefined, []];
    if (op === '+') [a, b].forEach((arg) => pass(arg, 1));
    else if (op === 'neg') pass(a, -1);
    else if (op === '*' && a.kind === 'number') pass(b, a.value);
    else if ((op === '*' || op === '/') && b.kind === 'number') pass(a, op === '*' ? b.value : 1 / b.value);
    else terms.set(node, weight);
  }
  return new Map([...terms].reverse());
}

export const sumOf = (terms: Iterable<[Expression, number]>): Expression =>
  joined('+', [
    ZERO,
    ...[...terms].map(([term, weight]) => (weight === -1 ? call('neg', term) : multiply(constant(weight), term))),
  ]);

/** A product with its equal factors collected, if it has any. Intervals see that c² is not negative, but not that c c is. */
export function withPowers(product: Expression): Expression | undefined {
  const counts = new Map<Expression, number>();
  for (const factor of operandsOf(product, '*')) counts.set(factor, (counts.get(factor) ?? 0) + 1);
  if (![...counts].some(([factor, count]) => count > 1 && isRandom(factor))) return undefined;
  return joined(
    '*',
    [...counts].map(([factor, count]) => power(factor, constant(count))),
  );
}

/** Sorts items into the smallest groups that share no draw. Those with no draw are left out. */
export function independentGroups<T>(items: T[], nodeOf: (item: T) => Expression): T[][] {
  const groupOf = new Map<string, { items: T[]; draws: Set<string> }>();
  for (const item of items) {
    const own = [...drawsOf(nodeOf(item))];
    const linked = [...new Set(own.flatMap((name) => groupOf.get(name) ?? []))];
    const group = {
      items: [...linked.flatMap((each) => each.items), item],
      draws: new Set([...own, ...linked.flatMap(({ draws }) => [...draws])]),
    };
    for (const name of group.draws) groupOf.set(name, group);
  }
  return [...new Set(groupOf.values())].map((group) => group.items);
}

const DISTRIBUTES: Partial<Record<Operator, Operator>> = { '+': '*', min: '+', max: '+' };

/** a c + b c as (a + b) c, and max(a + c, b + c) as max(a, b) + c, where c is random. */
export function factored(node: Expression, intern: (node: Expression) => Expression): Expression | undefined {
  const outer = operatorOf(node);
  const inner = outer && DISTRIBUTES[outer];
  if (!outer || !inner || nodesOf(node).length > MOST_NODES) return undefined;
  const factorsOf = (operand: Expression): Expression[] => {
    const negated = inner === '*' ? argumentsOf(operand, 'neg') : undefined;
    if (negated) return [constant(-1), ...factorsOf(negated[0])];
    return operandsOf(operand, inner).flatMap((factor) => {
      const deeper =
        factor !== node &&
        DISTRIBUTES[operatorOf(factor) ?? '*'] === inner &&
        factor.kind === 'call' &&
        factor.op !== 'neg' &&
        factored(factor, intern);
      return deeper ? factorsOf(deeper) : [intern(factor)];
    });
  };
  const lists = operandsOf(node, outer).map(factorsOf);
  const common = lists[0].find((factor) => isRandom(factor) && lists.every((list) => list.includes(factor)));
  if (!common || lists.length < 2) return undefined;
  const rests = lists.map((list) =>
    joined(inner, [constant(Number(inner === '*')), ...list.toSpliced(list.indexOf(common), 1)]),
  );
  return call(inner, joined(outer, rests), common);
}

/** A module is a part whose draws are used nowhere else, so that it can stand for one draw of its own law. */
function isModule(part: Expression, roots: Expression[]): boolean {
  const [own, seen] = [drawsOf(part), new Set(roots)];
  for (const node of seen) {
    if (node === part) continue;
    if (node.kind === 'name' && own.has(node.name)) return false;
    if (node.kind === 'call') for (const arg of node.args) seen.add(arg);
  }
  return true;
}

/** The largest modules of some expressions, other than `except`. Inside a reduction, only a scalar can be one. */
export function modulesOf(roots: Expression[], except?: Expression): Expression[] {
  const isSmall = roots.every((root) => nodesOf(root).length <= MOST_NODES);
  const [modules, seen, reduced] = [[] as Expression[], new Set(roots), new Set<Expression>()];
  for (const node of seen) {
    if (node.kind !== 'call' || !isRandom(node)) continue;
    const source = sourceOf(node);
    const isBound = reduced.has(node) && isVector(node);
    if (node !== except && !isBound && (isSmall || source) && isModule(node, roots)) modules.push(node);
    else
      for (const arg of node.args) {
        seen.add(arg);
        if (isBound || (source && source.kind !== 'draw')) reduced.add(arg);
      }
  }
  return modules;
}

/** The sources that are no part of another. */
export function outerSourcesOf(root: Expression): Expression[] {
  const seen = new Set([root]);
  for (const node of seen) if (node.kind === 'call' && !sourceOf(node)) for (const arg of node.args) seen.add(arg);
  return [...seen].filter(sourceOf);
}

/** The largest parts, also inside the laws of draws, that use the held draw `name`, and otherwise only those in `known`. */
export function formulasOfHeld(roots: Expression[], name: string, known: ReadonlyMap<string, unknown>): Expression[] {
  const [formulas, seen] = [[] as Expression[], new Set(roots)];
  for (const node of seen) {
    const names = heldIn(node);
    if (!names.has(name)) continue;
    if (!isRandom(node) && [...names].every((each) => each === name || known.has(each))) formulas.push(node);
    else if (node.kind === 'call') {
      const source = sourceOf(node);
      const inner = inParents(node, source?.kind === 'draw' ? source.dependence?.formulas : []);
      for (const arg of [...node.args, ...inner]) seen.add(arg);
    }
  }
  return formulas;
}

/** The smallest part of which all the rest is a function, unless that is the whole. */
export function coreOf(root: Expression): Expression | undefined {
  if (sourceOf(root)) return undefined;
  const sources = outerSourcesOf(root);
  if (sources.length === 1) return sources[0];
  const nodes = nodesOf(root);
  const { size } = drawsOf(root);
  const hidesAll = (part: Expression): boolean => {
    const seen = new Set([root]);
    for (const node of seen) if (node !== part && node.kind === 'call') for (const arg of node.args) seen.add(arg);
    return ![...seen].some((node) => node !== part && sourceOf(node));
  };
  return nodes
    .filter((node) => node !== root && drawsOf(node).size === size)
    .slice(0, MOST_NODES)
    .find(hidesAll);
}

/** Brings together the operands of a sum, product or extreme that are used nowhere else, as y + z in x/(x + y + z). */
export function regrouped(roots: Expression[]): Expression[] {
  const nodes = new Set(roots.flatMap(nodesOf));
  if (nodes.size > MOST_NODES) return roots;
  const uses = new Map(roots.map((root) => [root, 1]));
  for (const node of nodes)
    if (node.kind === 'call') for (const arg of node.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  const isPrivate = (operand: Expression): boolean => {
    const own = nodes.has(operand) || operand.kind !== 'call' ? operand : operand.args[operand.args.length - 1];
    return isRandom(own) && !isVector(own) && uses.get(own) === 1 && isModule(own, roots);
  };
  const done = new Map<Expression, Expression>();
  const rewrite = (node: Expression): Expression => {
    if (node.kind !== 'call' || !isRandom(node)) return node;
    const known = done.get(node);
    if (known) return known;
    const operator = operatorOf(node);
    const operands = operator ? operandsOf(node, operator, (inner) => uses.get(inner) === 1) : [];
    const own = operands.filter(isPrivate);
    const others = operands.filter((operand) => !own.includes(operand));
    const result =
      operator && own.length > 1 && others.some(isRandom)
        ? joined(operator, [joined(operator, own), ...others.map(rewrite)])
        : { ...node, args: node.args.map(rewrite) };
    done.set(node, result);
    return result;
  };
  return roots.map(rewrite);
}

/** The events that must all hold for this one to. */
export function conjunctsOf(event: Expression): Expression[] {
  const [test, yes, no] = argumentsOf(event, 'where') ?? [];
  if (!no || !isConstant(no, 0)) return [isEvent(event) ? event : call('where', event, ONE, ZERO)];
  if (isConstant(yes, 1) && !isEvent(test)) return [event];
  return [...conjunctsOf(test), ...(isConstant(yes, 1) ? [] : conjunctsOf(yes))];
}

export const conjunctionOf = (events: Expression[]): Expression =>
  events.reduceRight((rest, event) => (isConstant(rest, 1) ? event : where(event, rest, ZERO)), ONE);
