// Rewritings that keep an expression's value, or its shape in one variable, and narrow its interval bounds.
import type { Expression } from '../functions/primitives';
import { call, constant, fold, namesIn } from '../functions/tree';
import { inRange } from '../numerics/wide';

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
