// From a formula as typed to primitives: constants folded, and the usual cancellations against 1 avoided.
import { WIDE, type Expression, type Primitive } from './primitives';
import {
  argumentsOf,
  constant,
  fold,
  isConstant,
  type Formula,
  type FunctionName,
  type Operator,
} from '../functions/tree';
import { inRange, wide } from '../numerics/wide';

type E = Expression;
const [ZERO, HALF, ONE, TWO] = [0, 0.5, 1, 2].map(constant);

/** A call, or its value where a double holds that. */
function apply(op: Primitive, ...args: E[]): E {
  if (op === 'where' && args[0].kind === 'number' && !Number.isNaN(args[0].value)) return args[args[0].value ? 1 : 2];
  const values = args.flatMap((arg) => (arg.kind === 'number' ? [wide(arg.value)] : []));
  if (values.length === args.length) {
    const { value, log } = WIDE[op](values[0], values[1], values[2]);
    if (inRange(value) || !Number.isFinite(log)) return constant(value);
  }
  return { kind: 'call', op, args };
}

const negate = (a: E): E => argumentsOf(a, 'neg')?.[0] ?? apply('neg', a);
const exp = (a: E): E => apply('exp', a);
const where = (test: E, yes: E, no: E): E => apply('where', test, yes, no);
const not = (a: E): E => where(a, ZERO, ONE);
const truth = (a: E): E => where(a, ONE, ZERO);
const subtract = (a: E, b: E): E => add(a, negate(b));
const sinh = (a: E): E => multiply(HALF, subtract(apply('expm1', a), apply('expm1', negate(a))));
const cosh = (a: E): E => multiply(HALF, add(exp(a), exp(negate(a))));
const sign = (a: E): E => subtract(apply('<', ZERO, a), apply('<', a, ZERO));
const logFactorial = (a: E): E => apply('lgamma', add(a, ONE));

/** The condition under which `a` is not zero, and its value there, if `a` is an indicator times something. */
function guarded(a: E): [E, E] | undefined {
  if (a.kind !== 'call') return undefined;
  if (a.op === '<' || a.op === '==') return [a, ONE];
  if (a.op !== 'where') return undefined;
  const [test, yes, no] = a.args;
  return isConstant(no, 0) ? [test, yes] : isConstant(yes, 0) ? [not(test), no] : undefined;
}

/** An indicator switches its whole product off, so that (x > 0) * log(x) is 0 for negative x. */
function multiply(a: E, b: E): E {
  if (isConstant(a, 1)) return b;
  if (isConstant(b, 1)) return a;
  const [left, right] = [guarded(a), guarded(b)];
  if (left) return where(left[0], multiply(left[1], b), ZERO);
  if (right) return where(right[0], multiply(a, right[1]), ZERO);
  return a.kind === 'name' && b.kind === 'name' && a.name === b.name ? apply('pow', a, TWO) : apply('*', a, b);
}

function divide(a: E, b: E): E {
  if (isConstant(b, 1)) return a;
  const left = guarded(a);
  return left ? where(left[0], divide(left[1], b), ZERO) : apply('/', a, b);
}

function power(base: E, exponent: E): E {
  if (isConstant(exponent, 1)) return base;
  return isConstant(base, Math.E) ? exp(exponent) : apply('pow', base, exponent);
}

/** The `a` of 1 + a. */
function beyondOne(sum: E): E | undefined {
  const terms = argumentsOf(sum, '+');
  return terms && (isConstant(terms[0], 1) ? terms[1] : isConstant(terms[1], 1) ? terms[0] : undefined);
}

function log(a: E): E {
  const excess = beyondOne(a);
  return excess ? apply('log1p', excess) : (argumentsOf(a, 'exp')?.[0] ?? apply('log', a));
}

/** a - 1 in a form that keeps its digits where a is near 1, if one is known. */
function minusOne(a: E): E | undefined {
  if (a.kind !== 'call') return undefined;
  const [first, second] = a.args;
  switch (a.op) {
    case '+':
      return beyondOne(a);
    case 'exp':
      return apply('expm1', first);
    case 'cos':
      return multiply(constant(-2), power(apply('sin', multiply(HALF, first)), TWO));
    case 'erf':
      return negate(apply('erfc', first));
    case 'tanh':
      return divide(constant(-2), add(exp(multiply(TWO, first)), ONE));
    case '*': {
      const halved = asErfc(a);
      return halved && multiply(constant(-0.5), apply('erfc', halved[1]));
    }
    case 'pow': {
      if (isConstant(second, 2)) return multiply(subtract(first, ONE), add(first, ONE));
      const baseIsPositive =
        first.kind === 'number' ? first.value > 0 : second.kind === 'number' && second.value % 1 !== 0;
      return baseIsPositive ? apply('expm1', multiply(second, log(first))) : undefined;
    }
    default:
      return undefined;
  }
}

/** Rewrites term + unit, for a unit of 1 or -1. */
function addUnit(term: E, unit: E): E | undefined {
  if (isConstant(unit, -1)) return minusOne(term);
  if (!isConstant(unit, 1) || term.kind !== 'call') return undefined;
  if (term.op === 'erf') return apply('erfc', negate(term.args[0]));
  const difference = term.op === 'neg' ? minusOne(term.args[0]) : undefined;
  return difference && negate(difference);
}

function add(a: E, b: E): E {
  if (isConstant(a, 0)) return b;
  if (isConstant(b, 0)) return a;
  return addUnit(a, b) ?? addUnit(b, a) ?? apply('+', a, b);
}

/** `a` as constant - scale erfc(x), if it is erf or Phi. */
function asErfc(a: E): [scale: number, x: E] | undefined {
  const [factor, other] = argumentsOf(a, '*') ?? [];
  const halved = factor && isConstant(factor, 0.5) ? argumentsOf(other, 'erfc') : undefined;
  const whole = argumentsOf(a, 'erf');
  return halved ? [0.5, negate(halved[0])] : whole && [1, whole[0]];
}

/** A difference of two erfs is taken in the tail where both are small. e^p - e^q is the larger times an expm1. */
function subtractTyped(a: E, b: E): E {
  const [first, second] = [asErfc(a), asErfc(b)];
  if (first && first[0] === second?.[0]) {
    const gap = (x: E, y: E): E => multiply(constant(first[0]), subtract(apply('erfc', x), apply('erfc', y)));
    return where(apply('<', first[1], ZERO), gap(negate(first[1]), negate(second[1])), gap(second[1], first[1]));
  }
  const [p, q] = [argumentsOf(a, 'exp')?.[0], argumentsOf(b, 'exp')?.[0]];
  if (!p || !q) return subtract(a, b);
  const gap = subtract(p, q);
  return where(
    apply('<', gap, ZERO),
    multiply(b, apply('expm1', gap)),
    multiply(negate(a), apply('expm1', negate(gap))),
  );
}

/** For positive arguments the large terms of Stirling's formula are cancelled on paper. */
function logBeta(a: E, b: E): E {
  const whole = add(a, b);
  const split = (op: Primitive): E => subtract(add(apply(op, a), apply(op, b)), apply(op, whole));
  const term = (own: E, other: E): E => multiply(subtract(own, HALF), apply('log1p', divide(other, own)));
  const rest = multiply(HALF, log(divide(constant(2 * Math.PI), whole)));
  const stable = subtract(add(rest, split('stirlerr')), add(term(a, b), term(b, a)));
  return where(apply('<', constant(1e-300), apply('min', a, b)), stable, split('lgamma'));
}

/** n(n - 1)…(n - k + 1)/k! for a whole k past an n that is negative or a fraction: (-1)^k Γ(k - n)/(Γ(-n) k!). */
function chooseBeyond(n: E, k: E): E {
  const size = divide(apply('gamma', subtract(k, n)), multiply(apply('gamma', negate(n)), apply('gamma', add(k, ONE))));
  return multiply(power(constant(-1), k), size);
}

const COMPOSED: Record<Exclude<FunctionName | Operator, Primitive>, (...args: E[]) => E> &
  Partial<Record<Primitive, (...args: E[]) => E>> = {
  '+': add,
  '-': subtractTyped,
  '*': multiply,
  '/': divide,
  neg: negate,
  pow: power,
  log,
  '>': (a, b) => apply('<', b, a),
  '<=': (a, b) => not(apply('<', b, a)),
  '>=': (a, b) => not(apply('<', a, b)),
  '!=': (a, b) => not(apply('==', a, b)),
  and: (a, b) => where(a, truth(b), ZERO),
  or: (a, b) => where(a, ONE, truth(b)),
  not,
  sign,
  square: (a) => power(a, TWO),
  sqrt: (a) => power(a, HALF),
  cbrt: (a) => multiply(sign(a), power(apply('abs', a), constant(1 / 3))),
  ceil: (a) => negate(apply('floor', negate(a))),
  round: (a) => apply('floor', add(a, HALF)),
  mod: (a, b) => subtract(a, multiply(b, apply('floor', divide(a, b)))),
  tan: (a) => divide(apply('sin', a), apply('cos', a)),
  cot: (a) => divide(apply('cos', a), apply('sin', a)),
  sec: (a) => divide(ONE, apply('cos', a)),
  csc: (a) => divide(ONE, apply('sin', a)),
  sinh,
  cosh,
  coth: (a) => divide(ONE, apply('tanh', a)),
  sech: (a) => divide(ONE, cosh(a)),
  csch: (a) => divide(ONE, sinh(a)),
  log2: (a) => logToBase(2, a),
  log10: (a) => logToBase(10, a),
  // Infinite from -1 down, as at every whole number there, so that 1/k! is plainly zero.
  factorial: (a) => where(apply('<', constant(-1), a), apply('gamma', add(a, ONE)), constant(Infinity)),
  beta: (a, b) => exp(logBeta(a, b)),
  choose: (n, k) => {
    const value = exp(subtract(subtract(logFactorial(n), logFactorial(k)), logFactorial(subtract(n, k))));
    const isUsual = n.kind !== 'number' || (Number.isInteger(n.value) && n.value >= 0);
    const beyond = isUsual ? ZERO : where(apply('<', constant(-1), k), chooseBeyond(n, k), ZERO);
    return where(apply('<', constant(-1), apply('min', k, subtract(n, k))), value, beyond);
  },
  Phi: (a) => multiply(HALF, apply('erfc', multiply(constant(-Math.SQRT1_2), a))),
};

/** The factor's last bit is rounded up, so that floor(log10(1000)) is 3. */
function logToBase(base: number, a: E): E {
  if (a.kind === 'number') return constant(base === 2 ? Math.log2(a.value) : Math.log10(a.value));
  return multiply(log(a), constant((1 + Number.EPSILON) / Math.log(base)));
}

export function reduce(formula: Formula): Expression {
  return fold(formula, (node, args: E[]) => {
    if (node.kind !== 'call') return node;
    return COMPOSED[node.op]?.(...args) ?? apply(node.op as Primitive, ...args);
  });
}
