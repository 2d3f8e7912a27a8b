// Sums, products, powers, exp and log.
import {
  encloseExp,
  encloseLog,
  encloseNegation,
  enclosePower,
  encloseProduct,
  encloseQuotient,
  encloseSum,
} from '../intervals/arithmetic';
import * as W from '../numerics/wide';
import { inRange, safe } from '../numerics/wide';
import type { Primitive } from './record';

/** A sum under this may be all that is left of terms that underflowed: 1e-308 times five factors of LARGEST_FACTOR. */
const LEAST_SUM = 1e-200;
/** Inside a term, a value that may have underflowed is multiplied by at most this, at most MOST_FACTORS times. */
const LARGEST_FACTOR = 1e20;
export const MOST_FACTORS = 5;

const product = (a: number, b: number): number => (a === 0 || b === 0 ? a * b : safe(a * b));
const logarithm = (a: number): number => (a < Infinity ? Math.log(a) : NaN);

function power(base: number, p: number): number {
  if (p === 2) return safe(base * base);
  return p === 0.5 ? Math.sqrt(base) : p === 0 ? base * 0 + 1 : safe(base ** p);
}

export const ARITHMETIC = {
  '+': {
    value: (a, b) => a + b,
    wide: W.add,
    enclose: encloseSum,
    conditionNumber: (i, args, result) =>
      args[i].value === 0 && result.value === 0 ? 1 : Math.exp(args[i].log - result.log),
    sign: 'preserved',
    closure: (a, b) => () => {
      const total = a() + b();
      return Math.abs(total) > LEAST_SUM ? total : NaN;
    },
    termClosure: (a, b) => () => a() + b(),
    loop: 'add',
    exported: '+',
  },
  '*': {
    value: product,
    wide: W.multiply,
    enclose: encloseProduct,
    factors: (...args) => args.map((base) => ({ base, power: 1 })),
    sign: 'preserved',
    closure: (a, b) => () => product(a(), b()),
    termClosure: (a, b) => () => {
      const p = a();
      const q = b();
      return Math.abs(p) + Math.abs(q) < LARGEST_FACTOR || (inRange(p) && inRange(q)) ? p * q : NaN;
    },
    loop: 'multiply',
    exported: '*',
  },
  '/': {
    value: (a, b) => safe(a / b),
    wide: W.divide,
    enclose: encloseQuotient,
    domainError: (_, b) => (b === 0 ? 'a division by zero' : undefined),
    factors: (...args) => args.map((base, i) => ({ base, power: i ? -1 : 1 })),
    sign: 'preserved',
    closure: (a, b) => () => safe(a() / b()),
    termClosure: (a, b) => () => {
      const p = a();
      const q = b();
      return (Math.abs(q) > 1 / LARGEST_FACTOR || inRange(p)) && inRange(q) ? p / q : NaN;
    },
    loop: 'divide',
    exported: '/',
  },
  neg: {
    value: (a) => -a,
    wide: W.negate,
    enclose: encloseNegation,
    factors: (...[base]) => [{ base, power: 1 }],
    sign: 'reversed',
    closure: (a) => () => -a(),
    termClosure: (a) => () => -a(),
    loop: 'negate',
    exported: 'neg',
  },
  pow: {
    parameters: ['x', 'p'],
    synonyms: ['power', 'powf'],
    help: 'x to the power p.',
    value: power,
    wide: W.power,
    enclose: enclosePower,
    domainError: (base) => (base === 0 ? 'a division by zero' : base < 0 ? 'a root of a negative number' : undefined),
    conditionNumber: (i, [, p], result) =>
      i === 0 ? Math.abs(p.value) : result.value === 0 ? 0 : Math.abs(result.log),
    factors: (...[base, power]) => [{ base, power }],
    sign: 'preserved',
    closure: (a, b) => () => power(a(), b()),
    loop: 'pow',
    exported: 'pow',
  },
  exp: {
    parameters: ['x'],
    synonyms: ['expf'],
    value: (a) => safe(Math.exp(a)),
    wide: W.exp,
    enclose: encloseExp,
    conditionNumber: (_, [a], result) => (result.value === 0 ? 0 : Math.abs(a.value)),
    factors: (...[exponent]) => [{ exponent }],
    sign: 'nonnegative',
    closure: (a) => () => safe(Math.exp(a())),
    termClosure: (a) => () => Math.exp(a()),
    loop: 'exp',
    exported: 'exp',
  },
  log: {
    parameters: ['x'],
    synonyms: ['ln', 'logf'],
    help: 'The natural logarithm.',
    value: logarithm,
    wide: W.log,
    enclose: encloseLog,
    domainError: (a) => `the logarithm of ${a === 0 ? 'zero' : 'a negative number'}`,
    conditionNumber: (_i, _args, result) => 1 / Math.abs(result.value),
    closure: (a) => () => logarithm(a()),
    loop: 'log',
    exported: 'log',
  },
} satisfies Record<string, Primitive>;
