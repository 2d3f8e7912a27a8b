// The ways in which a formula can fail to be zero: "a > 5 or b > 5" has two, and so has abs(a) > 5. A search that follows
// each by itself cannot lose one to another that looks likelier from afar.
import { Refusal } from '../../base/diagnostics';
import { reduce } from '../../formula/reduce';
import { apply, negate, not, ONE, subtract, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, fold, isConstant, nodesOf } from '../../functions/tree';

/**
 * A way holds where all of its margins are 1. A margin that does not hold is 0 or less, and tells how far it is from
 * holding. With no margins, a way always holds.
 */
export type Way = Expression[];

const ALWAYS: Way[] = [[]];
const MOST_WAYS = 256;

const margin = (holds: Expression, distance: Expression): Way[] => [[where(holds, ONE, apply('min', distance, ZERO))]];

function both(first: Way[], second: Way[]): Way[] {
  if (first.length * second.length > MOST_WAYS)
    throw new Refusal(
      `this event can happen in more than ${MOST_WAYS} ways, which are too many to search: name a proposal`,
    );
  return first.flatMap((a) => second.map((b) => [...a, ...b]));
}

/** Each test doubles the ways. A sum of many indicators has steps that are small enough to be climbed. */
const MOST_TESTS = 3;

/** A comparison within a formula makes it jump, as in "load > (k == 4 ? 1 : 16)". Undefined unless there are a few. */
function testWithin(...sides: Expression[]): Expression | undefined {
  const tests = new Set(sides.flatMap(nodesOf).filter((node) => argumentsOf(node, '<') ?? argumentsOf(node, '==')));
  return tests.size <= MOST_TESTS ? [...tests][0] : undefined;
}

const assuming = (test: Expression, holds: boolean, formula: Expression): Expression =>
  reduce(
    fold(formula, (node, args: Expression[]): Expression => {
      if (node === test) return holds ? ONE : ZERO;
      return node.kind === 'call' ? { ...node, args } : node;
    }),
  );

/** Of a < b, or of a ≤ b. */
function waysOfLess(a: Expression, b: Expression, isStrict: boolean): Way[] {
  const test = testWithin(a, b);
  if (test)
    return [true, false].flatMap((side) =>
      both(waysOf(test, side), waysOfLess(assuming(test, side, a), assuming(test, side, b), isStrict)),
    );
  const [size] = argumentsOf(b, 'abs') ?? [];
  const greater = argumentsOf(b, 'max') ?? (size && [size, negate(size)]);
  if (greater) return greater.flatMap((each) => waysOfLess(a, each, isStrict));
  const lesser = argumentsOf(a, 'min');
  if (lesser) return lesser.flatMap((each) => waysOfLess(each, b, isStrict));
  const holds = isStrict ? apply('<', a, b) : not(apply('<', b, a));
  return holds.kind === 'number' ? (holds.value ? ALWAYS : []) : margin(holds, subtract(b, a));
}

const waysOfEqual = (a: Expression, b: Expression): Way[] =>
  margin(apply('==', a, b), negate(apply('abs', subtract(a, b))));

/** The ways in which `formula` is not zero; or with `holds` false, those in which it is. */
export function waysOf(formula: Expression, holds = true): Way[] {
  if (formula.kind === 'number') return (formula.value !== 0) === holds ? ALWAYS : [];
  const { op, args = [] } = formula.kind === 'call' ? formula : {};
  const [a, b] = args;
  if (op === '<') return holds ? waysOfLess(a, b, true) : waysOfLess(b, a, false);
  if (op === '==') return holds ? waysOfEqual(a, b) : [...waysOfLess(a, b, true), ...waysOfLess(b, a, true)];
  if (op === 'where') {
    const [yes, no] = args.slice(1).map((side) => waysOf(side, holds));
    // Where one side always holds, the other need not wait for the test.
    const guarded = (own: Way[], other: Way[], side: boolean): Way[] =>
      own.length === 0 || (other === ALWAYS && own !== ALWAYS) ? own : both(waysOf(a, side), own);
    return [...guarded(yes, no, true), ...guarded(no, yes, false)];
  }
  if (!holds) return waysOfEqual(formula, ZERO);
  if (op === '*') return both(waysOf(a), waysOf(b));
  if (op === 'neg' || op === '/' || op === 'abs' || (op === 'pow' && b.kind === 'number' && b.value > 0))
    return waysOf(a);
  const rest = args.find((_, i) => args.length === 2 && isConstant(args[1 - i], 0));
  if (rest && op === 'max') return waysOfLess(ZERO, rest, true);
  if (rest && op === 'min') return waysOfLess(rest, ZERO, true);
  return ALWAYS;
}
