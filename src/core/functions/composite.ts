// The functions and operators that are defined by other ones.
import {
  add,
  apply,
  difference,
  divide,
  exp,
  HALF,
  log,
  multiply,
  negate,
  not,
  ONE,
  power,
  subtract,
  TWO,
  where,
  ZERO,
} from './algebra';
import type { Expression, PrimitiveName } from './primitives';
import type { Notation } from './record';
import { constant, type Tree } from './tree';

type E = Expression;

export interface Composite extends Notation {
  define(...args: E[]): E;
  /** Of a call that carries a record of its own: what to typeset, given its arguments. */
  shown?(...args: Tree<never>[]): Shown<unknown>;
}

export type Shown<T> =
  | { kind: 'sum' | 'product' | 'integral'; variable: string; from: T; to: T; body: T }
  /** Over some values, as they were typed. */
  | { kind: 'sum' | 'product'; variable: string; over: string; body: T }
  /** A law's density, CDF or quantile function at x. */
  | { kind: 'law'; symbol: string; family: string; parameters: T[]; x?: T };

const truth = (a: E): E => where(a, ONE, ZERO);
const sinh = (a: E): E => multiply(HALF, subtract(apply('expm1', a), apply('expm1', negate(a))));
const cosh = (a: E): E => multiply(HALF, add(exp(a), exp(negate(a))));
const sign = (a: E): E => subtract(apply('<', ZERO, a), apply('<', a, ZERO));
const logFactorial = (a: E): E => apply('lgamma', add(a, ONE));

/** For positive arguments the large terms of Stirling's formula are cancelled on paper. */
function logBeta(a: E, b: E): E {
  const whole = add(a, b);
  const split = (op: PrimitiveName): E => subtract(add(apply(op, a), apply(op, b)), apply(op, whole));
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

/** The factor's last bit is rounded up, so that floor(log10(1000)) is 3. */
function logToBase(base: number, a: E): E {
  if (a.kind === 'number') return constant(base === 2 ? Math.log2(a.value) : Math.log10(a.value));
  return multiply(log(a), constant((1 + Number.EPSILON) / Math.log(base)));
}

function choose(n: E, k: E): E {
  const value = exp(subtract(subtract(logFactorial(n), logFactorial(k)), logFactorial(subtract(n, k))));
  const isUsual = n.kind !== 'number' || (Number.isInteger(n.value) && n.value >= 0);
  const beyond = isUsual ? ZERO : where(apply('<', constant(-1), k), chooseBeyond(n, k), ZERO);
  return where(apply('<', constant(-1), apply('min', k, subtract(n, k))), value, beyond);
}

/** Each form is taken where its quotient is at most 1 in size. */
function atan2(y: E, x: E): E {
  const turn = (angle: number): E => where(apply('<', y, ZERO), constant(-angle), constant(angle));
  const flat = add(apply('atan', divide(y, x)), where(apply('<', x, ZERO), turn(Math.PI), ZERO));
  const steep = where(apply('==', y, ZERO), ZERO, subtract(turn(Math.PI / 2), apply('atan', divide(x, y))));
  return where(apply('<', apply('abs', y), apply('abs', x)), flat, steep);
}

const unary = (define: (a: E) => E, notation?: Notation): Composite => ({ parameters: ['x'], ...notation, define });

export const COMPOSITES = {
  '-': { define: difference },
  '>': { define: (a, b) => apply('<', b, a) },
  '<=': { define: (a, b) => not(apply('<', b, a)) },
  '>=': { define: (a, b) => not(apply('<', a, b)) },
  '!=': { define: (a, b) => not(apply('==', a, b)) },
  and: { define: (a, b) => where(a, truth(b), ZERO) },
  or: { define: (a, b) => where(a, ONE, truth(b)) },
  not: { define: not },
  sqrt: unary((a) => power(a, HALF), { synonyms: ['sqrtf'] }),
  square: unary((a) => power(a, TWO), { synonyms: ['abs2'] }),
  cbrt: unary((a) => multiply(sign(a), power(apply('abs', a), constant(1 / 3)))),
  sign: unary(sign, { synonyms: ['sgn', 'signum'] }),
  ceil: unary((a) => negate(apply('floor', negate(a))), { synonyms: ['ceiling'], typeset: { brackets: ['⌈', '⌉'] } }),
  round: unary((a) => apply('floor', add(a, HALF))),
  mod: {
    parameters: ['a', 'b'],
    help: 'a - b floor(a/b).',
    define: (a, b) => subtract(a, multiply(b, apply('floor', divide(a, b)))),
  },
  tan: unary((a) => divide(apply('sin', a), apply('cos', a))),
  cot: unary((a) => divide(apply('cos', a), apply('sin', a))),
  sec: unary((a) => divide(ONE, apply('cos', a))),
  csc: unary((a) => divide(ONE, apply('sin', a)), { synonyms: ['cosec'] }),
  atan2: {
    parameters: ['y', 'x'],
    synonyms: ['arctan2'],
    help: 'The angle of the point (x, y), from -π to π.',
    define: atan2,
  },
  hypot: {
    parameters: ['a', 'b'],
    isVariadic: true,
    help: 'sqrt(a² + b²).',
    define: (a, b) => power(add(power(a, TWO), power(b, TWO)), HALF),
  },
  sinh: unary(sinh),
  cosh: unary(cosh),
  coth: unary((a) => divide(ONE, apply('tanh', a))),
  sech: unary((a) => divide(ONE, cosh(a))),
  csch: unary((a) => divide(ONE, sinh(a))),
  log2: unary((a) => logToBase(2, a)),
  log10: unary((a) => logToBase(10, a)),
  // Infinite from -1 down, as at every whole number there, so that 1/k! is plainly zero.
  factorial: unary((a) => where(apply('<', constant(-1), a), apply('gamma', add(a, ONE)), constant(Infinity))),
  beta: {
    parameters: ['a', 'b'],
    help: 'The beta function.',
    typeset: { symbol: 'B' },
    define: (a, b) => exp(logBeta(a, b)),
  },
  choose: {
    parameters: ['n', 'k'],
    synonyms: ['comb', 'binom', 'nchoosek'],
    help: 'The binomial coefficient.',
    define: choose,
  },
  expint: unary((a) => apply('expn', ONE, a), {
    synonyms: ['exp1'],
    help: 'The exponential integral E₁. With two arguments it is expn.',
    typeset: { symbol: 'E₁' },
  }),
  Phi: unary((a) => multiply(HALF, apply('erfc', multiply(constant(-Math.SQRT1_2), a))), {
    synonyms: ['Φ', 'ndtr', 'pnorm', 'normcdf'],
    help: 'The CDF of the standard normal law.',
    typeset: { symbol: 'Φ' },
  }),
} satisfies Record<string, Composite>;
