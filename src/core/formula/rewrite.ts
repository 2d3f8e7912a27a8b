// Rewritings that keep an expression's value, or its shape in one variable, and narrow its interval bounds.
import type { Expression } from '../functions/primitives';
import { call, constant, fold, namesIn, variable } from '../functions/tree';
import { inRange } from '../numerics/wide';

/** The coefficients of 1, x, y, x², xy and y². */
type Quadratic = number[];

const POWERS = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]; // prettier-ignore
const term = (index: number, coefficient = 1): Quadratic => POWERS.map((_, i) => (i === index ? coefficient : 0));

function product(a: Quadratic, b: Quadratic): Quadratic | undefined {
  const result = term(0, 0);
  for (const [i, p] of POWERS.entries()) {
    for (const [j, q] of POWERS.entries()) {
      if (a[i] === 0 || b[j] === 0) continue;
      const index = POWERS.findIndex(([m, n]) => m === p[0] + q[0] && n === p[1] + q[1]);
      if (index < 0) return undefined;
      result[index] += a[i] * b[j];
    }
  }
  return result;
}

function quadraticOf(node: Expression, [a, b]: (Quadratic | undefined)[], names: string[]): Quadratic | undefined {
  if (node.kind === 'number') return term(0, node.value);
  if (node.kind === 'name') return names.includes(node.name) ? term(1 + names.indexOf(node.name)) : undefined;
  if (node.op === 'neg') return a?.map((c) => -c);
  if (!a || !b) return undefined;
  const number = b.slice(1).every((c) => c === 0) ? b[0] : undefined;
  if (node.op === '+') return a.map((c, i) => c + b[i]);
  if (node.op === '*') return product(a, b);
  if (node.op === '/' && number) return a.map((c) => c / number);
  return node.op === 'pow' && number === 2 ? product(a, a) : undefined;
}

/** Writes each definite quadratic with a cross term as a(x + ...)² + b(y + ...)² + c, in which x stands only once. */
export function completeSquares(expression: Expression, x: string, y: string): Expression {
  const plus = (a: Expression, b: Expression): Expression => call('+', a, b);
  const times = (c: number, a: Expression): Expression => call('*', constant(c), a);
  const square = (a: Expression): Expression => call('pow', a, constant(2));
  type Pair = [Expression, Quadratic | undefined];
  return fold(expression, (node, args: Pair[]): Pair => {
    const q = quadraticOf(
      node,
      args.map(([, each]) => each),
      [x, y],
    );
    if (node.kind !== 'call') return [node, q];
    const [c0, cx, cy, cxx, cxy, cyy] = q ?? term(0, 0);
    const rest = cyy - cxy ** 2 / (4 * cxx);
    // A form that is singular to nine digits would lose them in the division by `rest`.
    if (node.op !== '+' || cxy === 0 || !(rest / cyy > 1e-9 && cxx * cyy > 0))
      return [{ ...node, args: args.map(([arg]) => arg) }, q];
    const shift = (cy - (cx * cxy) / (2 * cxx)) / (2 * rest);
    const first = plus(variable(x), plus(times(cxy / (2 * cxx), variable(y)), constant(cx / (2 * cxx))));
    const squares = plus(times(cxx, square(first)), times(rest, square(plus(variable(y), constant(shift)))));
    return [plus(squares, constant(c0 - cx ** 2 / (4 * cxx) - rest * shift ** 2)), q];
  })[0];
}

/** Leaves out the exponential factors that do not hold x. They are positive, so the law of x stays the same. */
export function withoutOtherFactors(node: Expression, x: string): Expression {
  const isScale = (a: Expression): boolean => a.kind === 'number';
  const exponent = (a: Expression): Expression => {
    if (!namesIn(a).has(x)) return constant(0);
    if (a.kind !== 'call') return a;
    if (a.op === '+' || a.op === 'neg') return { ...a, args: a.args.map(exponent) };
    const isScaled = (a.op === '*' && a.args.some(isScale)) || (a.op === '/' && isScale(a.args[1]));
    return isScaled ? { ...a, args: a.args.map((arg) => (isScale(arg) ? arg : exponent(arg))) } : a;
  };
  if (node.kind !== 'call') return node;
  if (node.op === 'exp') return call('exp', exponent(node.args[0]));
  return node.op === '*' || node.op === '/'
    ? { ...node, args: node.args.map((arg) => withoutOtherFactors(arg, x)) }
    : node;
}

/** A shorter chain is left as typed, so that it rounds just as the draws do. */
const LONGEST_CHAIN = 100;

/** scale × base + offset, in so many operations. */
interface Affine {
  base: Expression;
  scale: number;
  offset: number;
  length: number;
}

function affineStep(node: Expression, args: Affine[]): Affine | undefined {
  const [f, ...others] = args.filter(({ base }) => base.kind !== 'number');
  if (node.kind !== 'call' || !f || others.length > 0) return undefined;
  const [c = NaN] = args.flatMap(({ base }) => (base.kind === 'number' ? [base.value] : []));
  const factor =
    node.op === 'neg' ? -1 : node.op === '*' ? c : node.op === '/' && f === args[0] ? 1 / c : node.op === '+' ? 1 : NaN;
  const [scale, offset] = [f.scale * factor, f.offset * factor + (node.op === '+' ? c : 0)];
  return inRange(scale) && Number.isFinite(offset) ? { base: f.base, scale, offset, length: f.length + 1 } : undefined;
}

/** Writes each long chain of shifts and scalings, as a recurrence gives, as a single one. */
export function withChainsFolded(expression: Expression): Expression {
  return fold(expression, (node, args: [Expression, Affine][]): [Expression, Affine] => {
    const typed = node.kind === 'call' ? { ...node, args: args.map(([arg]) => arg) } : node;
    const f = affineStep(
      node,
      args.map(([, affine]) => affine),
    );
    if (!f) return [typed, { base: typed, scale: 1, offset: 0, length: 0 }];
    return [f.length > LONGEST_CHAIN ? call('+', call('*', constant(f.scale), f.base), constant(f.offset)) : typed, f];
  })[0];
}
