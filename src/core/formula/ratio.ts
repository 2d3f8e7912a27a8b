// log(f/g) with what f and g share cancelled. Interval bounds cannot see that exp(-x^2/2)/exp(-x^2/3) falls, far out,
// but they can see it of -x^2/6.
import { factorsIn, type Expression } from '../functions/primitives';
import type { Factor } from '../functions/record';
import { argumentsOf, call, constant, fold, isConstant, namesIn, nodesOf, variable } from '../functions/tree';
import { Evaluator } from './evaluate';

/** Coefficients in powers of x - centre. */
type Polynomial = number[];
/** Expanded powers of higher degree lose too many digits. */
const MOST_DEGREE = 8;
/** Each choice doubles the cases, so this allows six of them. */
const MOST_CASES = 64;

const add = (a: Polynomial, b: Polynomial): Polynomial =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, i) => (a[i] ?? 0) + (b[i] ?? 0));

function multiply(a: Polynomial, b: Polynomial): Polynomial | undefined {
  if (a.length + b.length - 2 > MOST_DEGREE) return undefined;
  return a.reduce<Polynomial>(
    (total, c, i) => add(total, [...new Array<number>(i).fill(0), ...b.map((d) => c * d)]),
    [],
  );
}

function polynomialOf(expression: Expression, centre: number): Polynomial | undefined {
  return fold(expression, (node, [a, b]: (Polynomial | undefined)[]): Polynomial | undefined => {
    if (node.kind !== 'call') return node.kind === 'number' ? [node.value] : [centre, 1];
    if (node.op === 'neg') return a?.map((c) => -c);
    if (!a || !b) return undefined;
    if (node.op === '+' || node.op === '*') return node.op === '+' ? add(a, b) : multiply(a, b);
    if (b.length > 1) return undefined;
    if (node.op === '/') return a.map((c) => c / b[0]);
    if (node.op !== 'pow' || !Number.isInteger(b[0]) || b[0] < 0 || b[0] > MOST_DEGREE) return undefined;
    return Array.from({ length: b[0] }).reduce<Polynomial | undefined>((total) => total && multiply(total, a), [1]);
  });
}

/** A sum that is under some fifty units in the last place of its terms is taken to be zero. */
const cancelling = (a: number, b: number): number => (Math.abs(a + b) <= 1e-14 * Math.abs(a) ? 0 : a + b);

/** A sum of a polynomial and of multiples of other terms, with like terms collected. */
class LogSum {
  polynomial: Polynomial = [];
  readonly terms = new Map<string, { term: Expression; factor: number }>();
  /** Conditions outside which the numerator is zero. */
  readonly guards: Expression[] = [];
  private readonly operations: unknown[] = [];

  constructor(private readonly centre: number) {}

  addTerm(term: Expression, factor: number): void {
    const polynomial = polynomialOf(term, this.centre);
    const [a, b] = term.kind === 'call' ? term.args : [];
    const op = term.kind === 'call' && term.op;
    if (polynomial)
      polynomial.forEach((c, i) => (this.polynomial[i] = cancelling(this.polynomial[i] ?? 0, factor * c)));
    else if (op === '+') for (const part of [a, b]) this.addTerm(part, factor);
    else if (op === 'neg') this.addTerm(a, -factor);
    else if (op === '*' && a.kind === 'number') this.addTerm(b, factor * a.value);
    else if ((op === '*' || op === '/') && b.kind === 'number')
      this.addTerm(a, op === '*' ? factor * b.value : factor / b.value);
    else if (op === 'log') this.addLog(a, factor);
    else this.collect(term, factor);
  }

  /** Adds factor × log |f|. */
  addLog(f: Expression, factor: number, isNumerator = false): void {
    const [a, b, c] = f.kind === 'call' ? f.args : [];
    const factors = factorsIn(f);
    if (namesIn(f).size === 0) this.addTerm(constant(new Evaluator(f, []).wide().log), factor);
    else if (factors) for (const each of factors) this.addFactor(each, factor, isNumerator);
    else if (argumentsOf(f, 'where') && isConstant(c, 0)) {
      if (isNumerator) this.guards.push(a);
      else this.collect(call('log', call('where', a, constant(1), c)), factor);
      this.addLog(b, factor, isNumerator);
    } else this.collect(call('log', argumentsOf(f, 'gamma') ? f : call('abs', f)), factor);
  }

  private addFactor(part: Factor<Expression>, factor: number, isNumerator: boolean): void {
    if ('exponent' in part) return this.addTerm(part.exponent, factor);
    const { base } = part;
    const power = typeof part.power === 'number' ? constant(part.power) : part.power;
    if (power.kind === 'number') this.addLog(base, factor * power.value, isNumerator && power.value > 0);
    else if (base.kind === 'number' && base.value > 0) this.addTerm(power, factor * Math.log(base.value));
    else this.collect(call('log', call('abs', call('pow', base, power))), factor);
  }

  private collect(term: Expression, factor: number): void {
    const key = this.keyOf(term);
    this.terms.set(key, { term, factor: cancelling(this.terms.get(key)?.factor ?? 0, factor) });
  }

  /** Equal terms get equal keys. */
  private keyOf(term: Expression): string {
    return fold(term, (node, args: string[]) => {
      if (node.kind !== 'call') return node.kind === 'name' ? 'x' : String(node.value);
      if (!this.operations.includes(node.op)) this.operations.push(node.op);
      return `${this.operations.indexOf(node.op)}(${args})`;
    });
  }
}

/** f/g, for two expressions in `name` that are not negative. `centre` is a point in the bulk of f. */
export function ratioOf(f: Expression, g: Expression, name: string, centre: number, cases = MOST_CASES): Expression {
  // Nothing cancels across a choice, so each case gets a ratio of its own.
  const choice = [...nodesOf(g), ...nodesOf(f)].findLast((node) => {
    const args = argumentsOf(node, 'where');
    return args && args.slice(1).some((arg) => arg.kind !== 'number') && !isConstant(args[2], 0);
  });
  const [test, ...branches] = (choice && cases > 1 && argumentsOf(choice, 'where')) || [];
  if (test) {
    const taking = (branch: Expression, tree: Expression): Expression =>
      fold(tree, (node, args: Expression[]) =>
        node === choice ? branch : node.kind === 'call' ? { ...node, args } : node,
      );
    return call(
      'where',
      test,
      ...branches.map((branch) => ratioOf(taking(branch, f), taking(branch, g), name, centre, cases / 2)),
    );
  }
  const sum = new LogSum(centre);
  sum.addLog(f, 1, true);
  sum.addLog(g, -1);
  const offset = call('+', variable(name), constant(-centre));
  const powers = sum.polynomial.map((factor, i) => ({
    factor,
    term: i === 0 ? constant(1) : i === 1 ? offset : call('pow', offset, constant(i)),
  }));
  const parts = [...powers, ...sum.terms.values()].flatMap(({ term, factor }) =>
    factor === 0 ? [] : [call('*', constant(factor), term)],
  );
  const ratio = call(
    'exp',
    parts.reduce<Expression>((total, part) => call('+', total, part), constant(0)),
  );
  return sum.guards.reduce((inner, guard) => call('where', guard, inner, constant(0)), ratio);
}
