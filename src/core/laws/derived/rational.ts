// Where a ratio of two polynomials may turn. Intervals are slow to find that, since the variable stands in it many times.
import { derivativeOf } from '../../formula/derivative';
import { add, multiply, negate, ONE, power, subtract } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, constant, fold } from '../../functions/tree';

/** Of the two polynomials together. Each degree takes one more round of roots. */
const MOST_DEGREE = 6;

/** With a bound on its degree. */
interface Polynomial {
  formula: Expression;
  degree: number;
}

type Ratio = [top: Polynomial, bottom: Polynomial];

const UNIT: Polynomial = { formula: ONE, degree: 0 };

const times = (a: Polynomial, b: Polynomial): Polynomial => ({
  formula: multiply(a.formula, b.formula),
  degree: a.degree + b.degree,
});

const plus = (a: Polynomial, b: Polynomial): Polynomial => ({
  formula: add(a.formula, b.formula),
  degree: Math.max(a.degree, b.degree),
});

const raised = ({ formula, degree }: Polynomial, n: number): Polynomial => ({
  formula: power(formula, constant(n)),
  degree: n * degree,
});

const degreeOf = ([top, bottom]: Ratio): number => top.degree + bottom.degree;

function ofCall(op: unknown, a: Ratio, b: Ratio | undefined): Ratio | undefined {
  if (op === 'neg') return [{ ...a[0], formula: negate(a[0].formula) }, a[1]];
  if (!b) return undefined;
  if (op === '+') return [plus(times(a[0], b[1]), times(b[0], a[1])), times(a[1], b[1])];
  if (op === '*') return [times(a[0], b[0]), times(a[1], b[1])];
  if (op === '/') return [times(a[0], b[1]), times(a[1], b[0])];
  const n = op === 'pow' && b[0].formula.kind === 'number' ? b[0].formula.value : NaN;
  if (!Number.isInteger(n) || degreeOf(b) > 0) return undefined;
  return n < 0 ? [raised(a[1], -n), raised(a[0], -n)] : [raised(a[0], n), raised(a[1], n)];
}

const ratioIn = (expression: Expression, name: string): Ratio | undefined =>
  fold(expression, (node, args: (Ratio | undefined)[]): Ratio | undefined => {
    if (args.every((arg) => arg && degreeOf(arg) === 0))
      return [{ formula: node, degree: Number(node.kind === 'name' && node.name === name) }, UNIT];
    const ratio = node.kind === 'call' && args[0] ? ofCall(node.op, args[0], args[1]) : undefined;
    return ratio && degreeOf(ratio) <= MOST_DEGREE ? ratio : undefined;
  });

/** p/qᵏ is monotone while q and p′q - kpq′ keep their signs. */
const turnsOfQuotient = (p: Expression, q: Expression, k: Expression, name: string): Expression[] => [
  q,
  subtract(multiply(derivativeOf(p, name), q), multiply(k, multiply(p, derivativeOf(q, name)))),
];

/** Parts whose zeros cut it into monotone pieces. The divisor may also be a power of a polynomial, as in x/√(1 + x²). */
export function turnsOfRational(expression: Expression, name: string): Expression[] | undefined {
  const ratio = ratioIn(expression, name);
  if (ratio) {
    const [p, q] = ratio.map(({ formula }) => formula);
    if (ratio[1].degree === 0) return [derivativeOf(p, name)];
    return ratio.every(({ degree }) => degree <= 1) ? [q] : turnsOfQuotient(p, q, ONE, name);
  }
  const [top, bottom] = argumentsOf(expression, '/') ?? [];
  const [base, exponent] = (bottom && argumentsOf(bottom, 'pow')) ?? [];
  const arePolynomials =
    exponent?.kind === 'number' && [top, base].every((each) => ratioIn(each, name)?.[1].degree === 0);
  return arePolynomials ? turnsOfQuotient(top, base, exponent, name) : undefined;
}
