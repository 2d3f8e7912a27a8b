// A formula as a function: a tree of closures over doubles, and extended range wherever they overflow or underflow.
import { charge } from '../base/budget';
import { formatNumber, listInWords } from '../base/format';
import type { Formula } from '../functions';
import { MOST_FACTORS } from '../functions/arithmetic';
import { labelOf } from '../functions/identity';
import { primitiveOf, PRIMITIVES, type Expression } from '../functions/primitives';
import type { Closure, Primitive } from '../functions/record';
import { argumentsOf, fold } from '../functions/tree';
import { wide, type Wide } from '../numerics/wide';
import { instructionsOf, workOf, type Instruction } from './instructions';
import { reduce } from './reduce';
import { roundingErrors } from './rounding';

/** Closures visit a shared node once for each use. The list of instructions visits it once, at a few times the cost. */
const MOST_REPEATS = 20;
/** Each level of closures is a frame of the stack, which holds about ten thousand. */
const MOST_DEPTH = 1000;
/** Extended range takes about so many times as long as doubles. */
const WIDE_WORK = 3;

/** Evaluates an expression at `inputs`, which holds the variables in the order of `names`. */
export class Evaluator {
  private readonly inDoubles: Closure;
  private readonly instructions: Instruction[];
  private readonly results: Wide[];
  private readonly work: number;
  /** The exponent, when the whole expression is an exponential. */
  private readonly exponentInDoubles: Closure | undefined;

  constructor(
    readonly expression: Expression,
    private readonly names: readonly string[],
    readonly inputs: Float64Array = new Float64Array(names.length),
  ) {
    this.instructions = instructionsOf(expression);
    this.work = workOf(this.instructions, 'value');
    charge(this.instructions.length);
    this.results = this.instructions.map(({ node }) => wide(node.kind === 'number' ? node.value : 0));
    const [visits, depth] = fold(expression, (_, args: number[][]) => [
      args.reduce((total, [each]) => total + each, 1),
      args.reduce((most, [, each]) => Math.max(most, each + 1), 0),
    ]);
    const isTree = visits <= MOST_REPEATS * this.instructions.length && depth <= MOST_DEPTH;
    const exponent = argumentsOf(expression, 'exp')?.[0];
    this.inDoubles = isTree ? this.close(expression) : this.interpreter(1);
    // The exponent is the last instruction but one.
    this.exponentInDoubles = exponent && (isTree ? this.close(exponent) : this.interpreter(2));
  }

  value(): number {
    charge(this.work);
    const value = this.inDoubles();
    if (Number.isFinite(value)) return value;
    const exact = this.wide();
    return Math.abs(exact.value) === Number.MIN_VALUE ? Math.sign(exact.value) * Math.exp(exact.log) : exact.value;
  }

  /** The logarithm of the value: NaN where that is negative or undefined. */
  log(): number {
    charge(this.work);
    const log = this.exponentInDoubles ? this.exponentInDoubles() : Math.log(this.inDoubles());
    if (log < Infinity) return log;
    const exact = this.wide();
    return exact.value < 0 ? NaN : exact.log;
  }

  wide(): Wide {
    const { instructions, results } = this;
    charge(WIDE_WORK * this.work);
    for (let i = 0; i < instructions.length; i++) {
      const { node, primitive, args } = instructions[i];
      if (node.kind === 'name') results[i] = wide(this.inputs[this.names.indexOf(node.name)]);
      else if (primitive && args.length <= 2) results[i] = primitive.wide(results[args[0]], results[args[1] ?? 0]);
      else if (primitive) results[i] = primitive.wide(...args.map((arg) => results[arg]));
    }
    return results[instructions.length - 1];
  }

  /** Why the value is infinite or undefined here, if a function was given an argument outside its domain. */
  domainError(): string | undefined {
    const { instructions, results } = this;
    this.wide();
    const isBad = (i: number): boolean => !(results[i].log < Infinity);
    // Follows the bad values back to the call that made the first. A choice passes on the branch that it took.
    for (let i: number | undefined = instructions.length - 1; i !== undefined && isBad(i);) {
      const { primitive, args }: Instruction = instructions[i];
      const result: Wide = results[i];
      i = args.find((arg) => isBad(arg) && results[arg] === result) ?? args.find(isBad);
      if (i === undefined) return primitive?.domainError?.(...args.map((arg) => results[arg].value));
    }
    return undefined;
  }

  /** Whether some sum keeps less than one correct digit here, so that the sign of the value means nothing. */
  cancels(): boolean {
    this.wide();
    const errors = roundingErrors(this.instructions, this.results);
    return this.instructions.some(
      ({ primitive }, i) => (primitive === PRIMITIVES['+'] || primitive?.ownError) && errors[i] > 0.1,
    );
  }

  /** An estimate of the value's relative error. */
  roundingError(): number {
    this.wide();
    return roundingErrors(this.instructions, this.results)[this.instructions.length - 1];
  }

  /**
   * The relative rounding error; but past e^±100, where a value matters only by its order of magnitude, 100 times the
   * relative error of its logarithm.
   */
  errorInLogs(): number {
    const { log } = this.wide();
    if (Number.isFinite(log)) return this.roundingError() / Math.max(1, Math.abs(log) / 100);
    return this.cancels() ? Infinity : 0;
  }

  at(x: number): this {
    this.inputs[0] = x;
    return this;
  }

  /** The value of the instruction that is `fromEnd` places from the end. */
  private interpreter(fromEnd: number): Closure {
    const { instructions, inputs, names } = this;
    const values = Float64Array.from(instructions, ({ node }) => (node.kind === 'number' ? node.value : NaN));
    const last = instructions.length - fromEnd;
    return () => {
      for (let i = 0; i <= last; i++) {
        const { node, primitive, args } = instructions[i];
        if (node.kind === 'name') values[i] = inputs[names.indexOf(node.name)];
        else if (primitive && args.length <= 2) values[i] = primitive.value(values[args[0]], values[args[1] ?? 0]);
        else if (primitive) values[i] = primitive.value(...args.map((arg) => values[arg]));
      }
      return values[last];
    };
  }

  /** `factorsLeft` is how many more factors may stand between this node and the sum that it is a term of. */
  private close(node: Expression, factorsLeft = 0): Closure {
    if (node.kind === 'number') {
      const { value } = node;
      return () => value;
    }
    if (node.kind === 'name') {
      const { inputs } = this;
      const index = this.names.indexOf(node.name);
      return () => inputs[index];
    }
    const { op } = node;
    const primitive = primitiveOf(op);
    const asTerm = factorsLeft > 0 ? primitive.termClosure : undefined;
    // An exponent or a divisor that underflowed would change the term by more than its own size.
    const left = op === '+' ? (asTerm ? factorsLeft : MOST_FACTORS) : asTerm && op !== 'exp' ? factorsLeft - 1 : 0;
    const args = node.args.map((arg, i) => this.close(arg, op === '/' && i === 1 ? 0 : left));
    return (asTerm ?? primitive.closure)?.(...args) ?? closureOf(primitive, args);
  }
}

function closureOf({ value }: Primitive, args: Closure[]): Closure {
  const [first] = args;
  return args.length === 1 ? () => value(first()) : () => value(...args.map((arg) => arg()));
}

/** The value of a formula without variables. */
export const valueOf = (formula: Formula): number => new Evaluator(reduce(formula), []).value();

/** "is infinite when k = 0: it takes a division by zero", for a value that is not finite at the evaluator's inputs. */
export function faultInWords(evaluator: Evaluator, names: readonly string[]): string {
  const { value, log } = evaluator.wide();
  const cause = evaluator.domainError();
  const what = Number.isNaN(value)
    ? 'undefined (not a number)'
    : log === Infinity
      ? 'infinite'
      : 'too large for a double';
  return `is ${what}${whenInWords(names, evaluator.inputs)}${cause ? `: it takes ${cause}` : ''}`;
}

/** Such as " when a = 1 and b = 2", or nothing if there are no names. */
export function whenInWords(names: readonly string[], values: ArrayLike<number>): string {
  const when = listInWords(names.slice(0, 8).map((name, i) => `${labelOf(name)} = ${formatNumber(values[i])}`));
  return when && ` when ${when}`;
}
