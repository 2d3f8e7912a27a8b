// A function with choices, corners and extremes in it, as a tree of tests whose leaves have none.
import { lazy } from '../../base/lazy';
import { Evaluator } from '../../formula/evaluate';
import { apply, negate, ONE, subtract, ZERO } from '../../functions/algebra';
import { Interner } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, call, fold, namesIn, nodesOf } from '../../functions/tree';
import { lineIn } from './affine';
import { mappingsOf, type Mapping, type Values } from './mapping';
import { turnsOfRational } from './rational';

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

/** The last base or divisor along such a chain, which may start from a rational function. Undefined if the expression is none. */
const turnsIn = (expression: Expression, name: string): Expression[] | undefined =>
  fold(expression, (node, args: { varies: boolean; turns?: () => Expression[] | undefined }[]) => {
    if (node.kind !== 'call') return { varies: node.kind === 'name' && node.name === name, turns: () => [] };
    const [i, ...others] = args.flatMap(({ varies }, j) => (varies ? [j] : []));
    if (i === undefined) return { varies: false };
    if (others.length > 0) return { varies: true, turns: () => turnsOfRational(node, name) };
    const inner = MONOTONE.has(node.op) && !(node.op === 'pow' && i === 1) ? args[i].turns : undefined;
    const isTurn = node.op === 'pow' || (node.op === '/' && i === 1);
    return { varies: true, turns: isTurn ? () => inner?.() && [node.args[i]] : inner };
  }).turns?.();

/** Compiles each part when it is first reached. `result` is the name of the variable that the expression gives. */
export function piecewiseOf(whole: Expression, name: string, result: string): Piecewise {
  const interner = new Interner<Extract<Expression, { kind: 'call' }>['op']>();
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
