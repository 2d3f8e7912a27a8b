// Takes an expression apart into sums, products and extremes of parts that share no draw, and functions of one part.
import type { Expression } from '../functions/primitives';
import { argumentsOf, call, constant, fold, namesIn, nodesOf, variable } from '../functions/tree';

export type Operator = '+' | '*' | 'min' | 'max';

export type Part =
  | { kind: 'name'; name: string }
  /** `formula` is in the variable INNER. */
  | { kind: 'function'; formula: Expression; inner: Part }
  | { kind: 'operation'; operator: Operator; parts: Part[] };

export const INNER = 'a part of the formula';

/** The search for a part that all others pass through takes the square of this. */
const MOST_NODES = 400;

/** The operands of a run of one operator. A difference is a sum, and a quotient a product. */
function operandsOf(node: Expression, operator: Operator): Expression[] {
  const [args, quotient, negated] = [argumentsOf(node, operator), argumentsOf(node, '/'), argumentsOf(node, 'neg')];
  if (args) return args.flatMap((arg) => operandsOf(arg, operator));
  if (quotient && operator === '*')
    return [
      ...operandsOf(quotient[0], '*'),
      ...operandsOf(quotient[1], '*').map((factor) => call('/', constant(1), factor)),
    ];
  if (negated && operator === '+') return operandsOf(negated[0], '+').map((term) => call('neg', term));
  return [node];
}

const joined = (operator: Operator, operands: Expression[]): Expression =>
  operands.reduce((a, b) => call(operator, a, b));

const keyOf = (tree: Expression): string =>
  fold(tree, (node, args: string[]) =>
    node.kind === 'call' ? `${String(node.op)}(${args})` : node.kind === 'name' ? node.name : String(node.value),
  );

/** a c + b c as (a + b) c, if all terms share a factor that is drawn. */
function factored(terms: Expression[]): Expression | undefined {
  const factors = terms.map((term) => operandsOf(term, '*'));
  const common = factors[0].find(
    (factor) =>
      namesIn(factor).size > 0 && factors.every((list) => list.some((other) => keyOf(other) === keyOf(factor))),
  );
  const rest =
    common &&
    factors.map((list) =>
      joined('*', [
        constant(1),
        ...list.toSpliced(
          list.findIndex((other) => keyOf(other) === keyOf(common)),
          1,
        ),
      ]),
    );
  return common && rest && call('*', joined('+', rest), common);
}

/** It gives nothing where two parts share a draw in a way that cannot be undone. */
export function independentParts(
  expression: Expression,
  shareADraw: (a: string, b: string) => boolean,
): Part | undefined {
  const partOf = (node: Expression): Part | undefined => independentParts(node, shareADraw);
  const functionOf = (inner: Expression | Part | undefined, formula: Expression): Part | undefined => {
    const part = inner && (inner.kind === 'call' || inner.kind === 'number' ? partOf(inner) : inner);
    return part && { kind: 'function', formula, inner: part };
  };
  if (expression.kind !== 'call') return expression.kind === 'name' ? expression : undefined;

  // The deepest node that holds every name.
  const nodes = nodesOf(expression);
  for (const inner of nodes.length > MOST_NODES ? [] : nodes.slice(0, -1)) {
    if (inner.kind === 'number') continue;
    const isInner = (node: Expression): boolean =>
      node === inner || (node.kind === 'name' && inner.kind === 'name' && node.name === inner.name);
    const formula = fold(expression, (node, args: Expression[]) =>
      isInner(node) ? variable(INNER) : node.kind === 'call' ? { ...node, args } : node,
    );
    if (String([...namesIn(formula)]) === INNER) return functionOf(inner, formula);
  }

  const { op, args } = expression;
  if (op === '<' || op === '==')
    return functionOf(call('+', args[0], call('neg', args[1])), call(op, variable(INNER), constant(0)));
  const operator = op === '/' ? '*' : op;
  if (operator !== '+' && operator !== '*' && operator !== 'min' && operator !== 'max') return undefined;
  const operands = operandsOf(expression, operator);
  let groups: { names: string[]; operands: Expression[] }[] = [];
  for (const operand of operands) {
    const names = [...namesIn(operand)];
    const linked = names.length
      ? groups.filter((group) => group.names.some((a) => names.some((b) => shareADraw(a, b))))
      : [];
    const merged = {
      names: [...linked.flatMap((group) => group.names), ...names],
      operands: [...linked.flatMap((group) => group.operands), operand],
    };
    if (names.length) groups = [...groups.filter((group) => !linked.includes(group)), merged];
  }
  if (groups.length < 2) {
    const product = operator === '+' ? factored(operands) : undefined;
    return product && partOf(product);
  }
  const parts = groups.map((group) => partOf(joined(operator, group.operands)));
  if (parts.includes(undefined)) return undefined;
  const whole: Part = { kind: 'operation', operator, parts: parts as Part[] };
  const constants = operands.filter((operand) => namesIn(operand).size === 0);
  return constants.length ? functionOf(whole, joined(operator, [variable(INNER), ...constants])) : whole;
}
