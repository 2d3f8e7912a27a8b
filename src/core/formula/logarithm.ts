// The logarithm of a density as a formula, with the logarithm pushed through the factors that are sure to be positive.
// In doubles it then neither underflows nor needs exp. Where it is not finite, it says nothing.
import { add, apply, divide, exp, log, multiply, negate, ONE, subtract, where, ZERO } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { argumentsOf, constant, fold, isConstant } from '../functions/tree';

type E = Expression;

/** Stands for the logarithm of a zero that is exact, as it is outside a support. */
export const NO_MASS = -Number.MAX_VALUE;

/** A value as e^exponent × rest. */
interface Parts {
  exponent: E;
  rest: E;
}

/** A whole power up to this stays among the other factors, where it shares their one logarithm. */
const MOST_KEPT_POWER = 4;

const whole = ({ exponent, rest }: Parts): E => add(exponent, log(rest));
const positive = (exponent: E): Parts => ({ exponent, rest: ONE });
const isPositive = ({ rest }: Parts): boolean => isConstant(rest, 1);

function ofPower(base: Parts, p: E): Parts {
  const exponent = isConstant(base.exponent, 0) ? ZERO : multiply(p, base.exponent);
  const n = p.kind === 'number' ? p.value : NaN;
  if (isPositive(base) || n === 0) return positive(exponent);
  if (Number.isInteger(n) && Math.abs(n) <= MOST_KEPT_POWER) return { exponent, rest: apply('pow', base.rest, p) };
  return positive(add(exponent, multiply(p, log(n % 2 === 0 ? apply('abs', base.rest) : base.rest))));
}

const logOfSum = (a: E, b: E): E => add(apply('max', a, b), apply('log1p', exp(negate(apply('abs', subtract(a, b))))));

function partsOf(node: E, [a, b, c]: Parts[]): Parts {
  const plain = { exponent: ZERO, rest: node };
  if (node.kind === 'number') return node.value > 0 ? positive(log(node)) : plain;
  if (node.kind === 'name') return plain;
  const [first, second] = node.args;
  switch (node.op) {
    case 'exp':
      return positive(first);
    case '*':
      return { exponent: add(a.exponent, b.exponent), rest: multiply(a.rest, b.rest) };
    case '/':
      return { exponent: subtract(a.exponent, b.exponent), rest: divide(a.rest, b.rest) };
    case 'pow':
      return ofPower(a, second);
    case 'gamma':
      return positive(where(apply('<', ZERO, first), apply('lgamma', first), constant(NaN)));
    case 'where':
      return positive(where(first, whole(b), whole(c)));
    case '+':
      return isPositive(a) && isPositive(b) ? positive(logOfSum(a.exponent, b.exponent)) : plain;
    default:
      return plain;
  }
}

/** `zero` is what stands where the outermost choices of the formula make it vanish. */
function withZeros(formula: E, zero: number, otherwise: (formula: E) => E): E {
  const [test, yes, no] = argumentsOf(formula, 'where') ?? [];
  if (test) return where(test, withZeros(yes, zero, otherwise), withZeros(no, zero, otherwise));
  return isConstant(formula, zero) ? constant(NO_MASS) : otherwise(formula);
}

export const logarithmOf = (density: E): E =>
  withZeros(density, 0, (inside) => withZeros(whole(fold(inside, partsOf)), -Infinity, (finite) => finite));
