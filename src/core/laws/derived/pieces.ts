// A function with choices, corners and extremes in it, as a tree of tests whose leaves have none.
import { lazy } from '../../base/lazy';
import { derivativeOf } from '../../formula/derivative';
import { Evaluator } from '../../formula/evaluate';
import { apply, multiply, negate, ONE, subtract, ZERO } from '../../functions/algebra';
import { Interner } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, call, fold, namesIn, nodesOf } from '../../functions/tree';
import { lineIn } from './affine';
import { mappingsOf, type Mapping, type Values } from './mapping';

type Call = Extract<Expression, { kind: 'call' }>;

export interface Piecewise {
  id: number;
  /** It is `yes` where `excess` is positive, and `no` elsewhere. A leaf has none. */
  fork(): { excess: Piecewise; yes: Piecewise; no: Piecewise } | undefined;
  /** Of a chain of steps that are each monotone while some parts keep their signs: the last such parts. */
  turns(): Piecewise[] | undefined;
  /** Whether it may jump, so that it can be monotone and yet have flat parts. */
  hasSteps: boolean;
  /** Its slope and offset, if it is a line. */
  lineAt(held: Values): number[] | undefined;
  mappingAt(held: Values): Mapping;
}

/** Each takes some tenths of a millisecond to compile. Past this many, what is left of the function stays in one piece. */
const MOST_PARTS = 400;

/** For a node that switches: what is positive on one side, and the node's value on that side and on the other. */
function sidesOf(node: Expression): Expression[] | undefined {
  if (node.kind !== 'call') return undefined;
  const [a, b, c] = node.args;
  if (node.op === 'abs') return [a, a, negate(a)];
  if (node.op === 'where') return [call('abs', a), b, c];
  if (node.op !== '<' && node.op !== 'min' && node.op !== 'max') return undefined;
  const excess = a === b ? ZERO : subtract(b, a);
  return node.op === '<' ? [excess, ONE, ZERO] : node.op === 'min' ? [excess, a, b] : [excess, b, a];
}

/** The first switch that is met in working the expression out. The branches of a choice wait for its test. */
const firstSwitchIn = (expression: Expression, name: string): Expression | undefined =>
  fold(expression, (node, args: { varies: boolean; found?: Expression }[]) => {
    const varies = node.kind === 'name' ? node.name === name : args.some((arg) => arg.varies);
    const before = node.kind === 'call' && node.op === 'where' ? args.slice(0, 1) : args;
    return { varies, found: before.find((arg) => arg.found)?.found ?? (varies && sidesOf(node) ? node : undefined) };
  }).found;

const MONOTONE = new Set<unknown>([
  '+',
  'neg',
  '*',
  '/',
  'pow',
  'exp',
  'expm1',
  'log',
  'log1p',
  'sqrt',
  'atan',
  'tanh',
  'erf',
  'erfc',
  'floor',
]);

/** Each degree takes one more round of roots. */
const MOST_DEGREE = 6;

/** Of a call, given those of its arguments. It is infinite unless the call is a polynomial. */
function degreeOf({ op, args }: Call, [a, b]: number[]): number {
  if (op === '+' || op === 'neg') return Math.max(a, b ?? 0);
  if (op === '*' || (op === '/' && b === 0)) return a + b;
  const exponent = op === 'pow' && args[1].kind === 'number' ? args[1].value : NaN;
  return Number.isInteger(exponent) && exponent > 0 ? a * exponent : Infinity;
}

/** A polynomial is monotone while its derivative keeps its sign, and a ratio p/q of two while q and p′q - pq′ do. */
function turnsOfRational(node: Call, name: string): Expression[] {
  if (node.op !== '/') return [derivativeOf(node, name)];
  const [p, q] = node.args;
  if (lineIn(p, name) && lineIn(q, name)) return [q];
  return [q, subtract(multiply(derivativeOf(p, name), q), multiply(p, derivativeOf(q, name)))];
}

/** The last base or divisor along such a chain, which may start from a rational function. Undefined if the expression is none. */
const turnsIn = (expression: Expression, name: string): Expression[] | undefined =>
  fold(expression, (node, args: { degree: number; turns?: () => Expression[] }[]) => {
    if (node.kind !== 'call') return { degree: Number(node.kind === 'name' && node.name === name), turns: () => [] };
    const [i, ...others] = args.flatMap(({ degree }, j) => (degree > 0 ? [j] : []));
    if (i === undefined) return { degree: 0 };
    const degree = degreeOf(
      node,
      args.map((arg) => arg.degree),
    );
    if (others.length > 0) {
      const isRational = degree <= MOST_DEGREE || (node.op === '/' && args[0].degree + args[1].degree <= MOST_DEGREE);
      return { degree, turns: isRational ? () => turnsOfRational(node, name) : undefined };
    }
    const inner = MONOTONE.has(node.op) && !(node.op === 'pow' && i === 1) ? args[i].turns : undefined;
    const isTurn = node.op === 'pow' || (node.op === '/' && i === 1);
    return { degree, turns: inner && isTurn ? () => [node.args[i]] : inner };
  }).turns?.();

/** Compiles each part when it is first reached. `result` is the name of the variable that the expression gives. */
export function piecewiseOf(whole: Expression, name: string, result: string): Piecewise {
  const interner = new Interner<Call['op']>();
  const known = new Map<Expression, Piecewise>();
  const partOf = (typed: Expression): Piecewise => {
    const expression = interner.intern(typed);
    const part = known.get(expression) ?? compile(expression);
    known.set(expression, part);
    return part;
  };
  const compile = (expression: Expression): Piecewise => {
    const others = [...namesIn(expression)].filter((other) => other !== name);
    const inputs = new Float64Array(others.length);
    const line = lazy(() => lineIn(expression, name)?.map((part) => new Evaluator(part, others, inputs)));
    const mappings = lazy(() => mappingsOf(expression, name, result));
    const fork = (): ReturnType<Piecewise['fork']> => {
      const node = known.size < MOST_PARTS ? firstSwitchIn(expression, name) : undefined;
      const [excess, yes, no] = (node && sidesOf(node)) ?? [];
      if (!node) return undefined;
      const withSide = (side: Expression): Piecewise =>
        partOf(
          fold(expression, (each, args: Expression[]) =>
            each === node ? side : each.kind === 'call' ? apply(each.op, ...args) : each,
          ),
        );
      return { excess: partOf(excess), yes: withSide(yes), no: withSide(no) };
    };
    return {
      id: known.size,
      fork: lazy(fork),
      turns: lazy(() => turnsIn(expression, name)?.map(partOf)),
      hasSteps: nodesOf(expression).some((node) => argumentsOf(node, 'floor')?.some((arg) => namesIn(arg).has(name))),
      lineAt(held) {
        for (let i = 0; i < others.length; i++) inputs[i] = held.get(others[i]) ?? NaN;
        const values = line()?.map((part) => part.value());
        return values && Number.isFinite(values[0] + values[1]) ? values : undefined;
      },
      mappingAt: (held) => mappings()(held),
    };
  };
  return partOf(whole);
}
