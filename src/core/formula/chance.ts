// f/M for an acceptance test, in a form that is quick in doubles and seldom leaves their range: a product of plain
// factors, and one exponential that gathers the rest.
import { add, apply, divide, exp, multiply, negate, ONE, where, ZERO } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { argumentsOf, constant, isConstant } from '../functions/tree';

type E = Expression;

/** Up to this power, multiplying out is quicker than a logarithm. */
const MOST_POWER = 8;
/** e^-600 times a product under 1e200 is below 1e-60, which no uniform of 52 bits can tell from zero. */
const [LEAST_EXPONENT, LARGEST_PRODUCT] = [constant(-600), constant(1e200)];
/** Deeper than this, a formula is left as it is, to spare the stack. */
const MOST_DEPTH = 200;

const times = (a: E, b: E): E => (isConstant(a, 1) ? b : isConstant(b, 1) ? a : apply('*', a, b));

function multipliedOut(base: E, power: number): E {
  if (power === 1) return base;
  const root = multipliedOut(base, power >> 1);
  return times(times(root, root), power % 2 ? base : ONE);
}

class Product {
  private above: E = ONE;
  private below: E = ONE;

  constructor(private exponent: E) {}

  addFactor(f: E, power: number, depth = 0): void {
    const [op, [a, b]] = f.kind === 'call' && depth++ < MOST_DEPTH ? [f.op, f.args] : [undefined, []];
    const isSmall = Number.isInteger(power) && Math.abs(power) <= MOST_POWER;
    if (op === 'abs' && power % 2 === 0) this.addFactor(a, power, depth);
    else if (op === 'exp') this.addTerm(a, power, depth);
    else if (op === 'gamma') this.addPlainTerm(where(apply('<', ZERO, a), apply('lgamma', a), constant(NaN)), power);
    else if (!isSmall || (f.kind === 'number' && f.value > 0))
      this.addPlainTerm(apply('log', power % 2 === 0 ? apply('abs', f) : f), power);
    else if (op === '*' || op === '/')
      [a, b].forEach((part, i) => this.addFactor(part, i && op === '/' ? -power : power, depth));
    else if (op === 'pow' && b.kind === 'number' && Number.isInteger(b.value))
      this.addFactor(a, power * b.value, depth);
    else if (op === 'pow' && !isConstant(b, 0.5)) this.addPlainTerm(times(b, apply('log', a)), power);
    else if (power > 0) this.above = times(this.above, multipliedOut(f, power));
    else if (power < 0) this.below = times(this.below, multipliedOut(f, -power));
  }

  private addTerm(term: E, factor: number, depth: number): void {
    const [op, [a, b]] = term.kind === 'call' && depth++ < MOST_DEPTH ? [term.op, term.args] : [undefined, []];
    if (op === '+') for (const part of [a, b]) this.addTerm(part, factor, depth);
    else if (op === 'neg') this.addTerm(a, -factor, depth);
    else if (op === '*' && a.kind === 'number') this.addTerm(b, factor * a.value, depth);
    else if (op === 'log' && (argumentsOf(a, 'abs') || argumentsOf(a, 'gamma'))) this.addFactor(a, factor, depth);
    else this.addPlainTerm(term, factor);
  }

  private addPlainTerm(term: E, factor: number): void {
    this.exponent = add(this.exponent, factor === -1 ? negate(term) : times(constant(factor), term));
  }

  value(): E {
    const { exponent } = this;
    const product = divide(this.above, this.below);
    const whole = times(product, exp(exponent));
    if (exponent.kind === 'number') return whole;
    const negligible = where(apply('<', apply('abs', product), LARGEST_PRODUCT), ZERO, constant(NaN));
    return where(apply('<', exponent, LEAST_EXPONENT), negligible, whole);
  }
}

function quickForm(f: E, logBound: E): E {
  const [test, ...sides] = argumentsOf(f, 'where') ?? [];
  if (test) return where(test, ...(sides.map((side) => quickForm(side, logBound)) as [E, E]));
  if (isConstant(f, 0)) return f;
  const product = new Product(negate(logBound));
  product.addFactor(f, 1);
  return product.value();
}

/** `quick` agrees with `expression` but for rounding, or is NaN. */
export const chanceOf = (f: E, logBound: E): { expression: E; quick: E } => ({
  expression: multiply(f, exp(negate(logBound))),
  quick: quickForm(f, logBound),
});
