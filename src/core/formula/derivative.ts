// The derivative of an expression, wherever it has one. A function with no rule here is differentiated numerically.
import {
  add,
  apply,
  divide,
  exp,
  HALF,
  log,
  multiply,
  negate,
  ONE,
  power,
  subtract,
  TWO,
  where,
  ZERO,
} from '../functions/algebra';
import { isBoundPrimitive, primitiveOf, type Expression, type PrimitiveName } from '../functions/primitives';
import { sampled } from '../functions/sampled';
import { argumentsOf, call, constant, fold, isConstant, namesIn } from '../functions/tree';
import * as W from '../numerics/wide';

type E = Expression;

const times = (a: E, b: E): E => (isConstant(a, 0) || isConstant(b, 0) ? ZERO : multiply(a, b));
const square = (a: E): E => power(a, TWO);
const inverseRoot = (a: E): E => power(a, constant(-0.5));
const gaussian = (a: E): E => multiply(constant(2 / Math.sqrt(Math.PI)), exp(negate(square(a))));
const gammaDensity = (a: E, x: E): E => multiply(power(x, subtract(a, ONE)), exp(negate(add(x, apply('lgamma', a)))));

/** With respect to the last argument. */
const SLOPES: Partial<Record<PrimitiveName, (...args: E[]) => E>> = {
  neg: () => constant(-1),
  exp,
  expm1: exp,
  log: (a) => divide(ONE, a),
  log1p: (a) => divide(ONE, add(ONE, a)),
  abs: (a) => where(apply('<', a, ZERO), constant(-1), ONE),
  sin: (a) => apply('cos', a),
  cos: (a) => negate(apply('sin', a)),
  asin: (a) => inverseRoot(subtract(ONE, square(a))),
  acos: (a) => negate(inverseRoot(subtract(ONE, square(a)))),
  atan: (a) => divide(ONE, add(ONE, square(a))),
  tanh: (a) => power(multiply(HALF, add(exp(a), exp(negate(a)))), constant(-2)),
  asinh: (a) => inverseRoot(add(ONE, square(a))),
  erf: gaussian,
  erfc: (a) => negate(gaussian(a)),
  gamma: (a) => multiply(apply('gamma', a), apply('digamma', a)),
  lgamma: (a) => apply('digamma', a),
  gammainc: gammaDensity,
  gammaincc: (a, x) => negate(gammaDensity(a, x)),
  betainc(a, b, x) {
    const logConstant = subtract(apply('lgamma', add(a, b)), add(apply('lgamma', a), apply('lgamma', b)));
    return multiply(exp(logConstant), multiply(power(x, subtract(a, ONE)), power(subtract(ONE, x), subtract(b, ONE))));
  },
};

/** A central difference of the sixth order. With this share of x as its step, it has about twelve digits. */
const [STEP, STENCIL] = [2e-3, [45 / 60, -9 / 60, 1 / 60]];

function numerical({ op, args }: E & { kind: 'call' }, i: number): E {
  const at = (...values: W.Wide[]): W.Wide => {
    const x = values[i].value;
    const step = STEP * (Math.min(Math.abs(x), Math.max(1, Math.abs(x) / 100)) || 1);
    const valueAt = (k: number): W.Wide => primitiveOf(op).wide(...values.with(i, W.wide(x + k * step)));
    const terms = STENCIL.map((weight, k) =>
      W.multiply(W.add(valueAt(k + 1), W.negate(valueAt(-k - 1))), W.wide(weight / step)),
    );
    return terms.reduce(W.add);
  };
  return call(sampled({ at }, args.length), ...args);
}

const isSame = (a: E, b: E): boolean =>
  a.kind === 'call'
    ? b.kind === 'call' && a.op === b.op && a.args.every((arg, i) => isSame(arg, b.args[i]))
    : a.kind === 'name'
      ? b.kind === 'name' && a.name === b.name
      : isConstant(b, a.value);

function ofQuotient(a: E, b: E, da: E, db: E): E {
  if (isConstant(db, 0)) return divide(da, b);
  // The terms of the quotient rule would cancel in a/(c + a), the form of many a CDF.
  const terms = argumentsOf(b, '+') ?? [];
  const rest = terms.find((term, i) => term.kind === 'number' && isSame(terms[1 - i], a));
  return divide(rest ? times(rest, da) : subtract(times(da, b), times(a, db)), square(b));
}

function ofCall(node: E & { kind: 'call' }, slopes: E[], name: string): E {
  const { op, args } = node;
  const [[a, b], [da, db, dc]] = [args, slopes];
  if (isBoundPrimitive(op)) return namesIn(op.body).has(name) ? op.withBody(derivativeOf(op.body, name)) : ZERO;
  if (slopes.every((slope) => isConstant(slope, 0)) || op === '<' || op === '==' || op === 'floor') return ZERO;
  if (op === '+') return add(da, db);
  if (op === '*') return add(times(da, b), times(a, db));
  if (op === '/') return ofQuotient(a, b, da, db);
  if (op === 'pow') return add(times(multiply(b, power(a, subtract(b, ONE))), da), times(multiply(node, log(a)), db));
  if (op === 'where') return where(a, db, dc);
  if (op === 'min' || op === 'max') return where(apply('<', a, b), op === 'min' ? da : db, op === 'min' ? db : da);
  const rule = typeof op === 'string' ? SLOPES[op] : undefined;
  return slopes.reduce(
    (total, slope, i) => add(total, times(rule && i === args.length - 1 ? rule(...args) : numerical(node, i), slope)),
    ZERO,
  );
}

export const derivativeOf = (expression: E, name: string): E =>
  fold(expression, (node, slopes: E[]) =>
    node.kind === 'call' ? ofCall(node, slopes, name) : node.kind === 'name' && node.name === name ? ONE : ZERO,
  );
