// From expressions to passes over columns: equal terms are computed once, and runs of arithmetic become one pass.
import { primitiveOf, type Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { fold } from '../functions/tree';
import { isArithmetic, SHARED_CONSTANTS, type Arithmetic, type Shape } from './fusion';
import type { Elementary } from './loops';

/**
 * Whether a part of a formula may take one value with positive probability. The kernel's exp or sin can differ from
 * the scalar one in the last bit, which would move an atom, so it is not used on such a part.
 */
export type MayHaveAtoms = (node: Expression, args: boolean[]) => boolean;

/** A name, a constant, or the result of an operation. A primitive stands for its own `value`, a row at a time. */
export interface Value {
  id: number;
  constant?: number;
  operation?: Arithmetic | Elementary | Primitive;
  inputs: Value[];
  mayHaveAtoms?: boolean;
}

export type Pass = { inputs: Value[]; outputs: Value[] } & (
  { kind: 'fused'; shape: Shape; constants: number[] } | { kind: 'single'; operation: Elementary | Primitive }
);

/** The most operations that are arranged together. It bounds both the size of a loop and the columns that are held. */
const WINDOW = 64;

const isPowerOfTwo = (x: number): boolean => Math.abs(Math.log2(x)) < 1000 && 2 ** Math.round(Math.log2(x)) === x;

function fusedPass(values: Value[], isUsedLater: (value: Value) => boolean): Pass {
  const operands = [...new Set(values.flatMap(({ inputs }) => inputs))].filter((value) => !values.includes(value));
  const [constants, inputs] = [
    operands.filter(({ constant }) => constant !== undefined),
    operands.filter(({ constant }) => constant === undefined),
  ];
  const [all, outputs] = [[...constants, ...inputs, ...values], values.filter(isUsedLater)];
  const indexOf = (value: Value): number => SHARED_CONSTANTS.length + all.indexOf(value);
  const shape: Shape = {
    constants: SHARED_CONSTANTS.length + constants.length,
    inputs: inputs.length,
    operations: values.map((value) => [value.operation as Arithmetic, ...value.inputs.map(indexOf)]),
    outputs: outputs.map(indexOf),
  };
  return {
    kind: 'fused',
    shape,
    constants: [...SHARED_CONSTANTS, ...constants.map(({ constant }) => constant ?? NaN)],
    inputs,
    outputs,
  };
}

/** Groups arithmetic by how many calls of other functions must come before it, so that it needs few loops. */
function groupsOf(window: Value[]): Value[][] {
  const levels = new Map<Value, number>();
  const groups: { arithmetic: Value[]; singles: Value[][] }[] = [];
  for (const value of window) {
    const level = Math.max(0, ...value.inputs.map((input) => levels.get(input) ?? 0));
    const group = (groups[level] ??= { arithmetic: [], singles: [] });
    if (isArithmetic(value.operation)) group.arithmetic.push(value);
    else group.singles.push([value]);
    levels.set(value, level + Number(!isArithmetic(value.operation)));
  }
  return groups.flatMap(({ arithmetic, singles }) => (arithmetic.length ? [arithmetic, ...singles] : singles));
}

export class Lowering {
  private readonly known = new Map<string, Value>();
  private readonly primitives: Primitive[] = [];

  name(name: string): Value {
    return this.once(`=${name}`, {});
  }

  lower(expression: Expression, mayHaveAtoms?: MayHaveAtoms): Value {
    return fold(expression, (node, args: Value[]) => {
      const value =
        node.kind === 'call'
          ? this.call(primitiveOf(node.op), args)
          : node.kind === 'name'
            ? this.name(node.name)
            : this.constant(node.value);
      value.mayHaveAtoms = mayHaveAtoms?.(
        node,
        args.map((arg) => arg.mayHaveAtoms ?? false),
      );
      return value;
    });
  }

  /** Each result is the output of a pass of arithmetic, which also tells whether it is finite. */
  passesFor(results: Value[]): { passes: Pass[]; outputs: Value[] } {
    const outputs = results.map((value, j) => this.once(`result ${j}`, { operation: 'copy', inputs: [value] }));
    const needed = new Set(outputs);
    for (const value of needed) for (const input of value.inputs) needed.add(input);
    const operations = [...needed].filter(({ operation }) => operation).sort((a, b) => a.id - b.id);
    const groups: Value[][] = [];
    for (let i = 0; i < operations.length; i += WINDOW) groups.push(...groupsOf(operations.slice(i, i + WINDOW)));
    const crossing = new Set([
      ...outputs,
      ...groups.flatMap((group) => group.flatMap(({ inputs }) => inputs).filter((input) => !group.includes(input))),
    ]);
    const passes = groups.map((group): Pass => {
      const [{ operation, inputs }] = group;
      if (isArithmetic(operation)) return fusedPass(group, (value) => crossing.has(value));
      return { kind: 'single', operation: operation as Elementary | Primitive, inputs, outputs: group };
    });
    return { passes, outputs };
  }

  private once(key: string, fields: Partial<Value>): Value {
    const value = this.known.get(key) ?? { id: this.known.size, inputs: [], ...fields };
    this.known.set(key, value);
    return value;
  }

  private constant(constant: number): Value {
    return this.once(`#${Object.is(constant, -0) ? '-0' : constant}`, { constant });
  }

  private apply(operation: NonNullable<Value['operation']>, ...args: Value[]): Value {
    if (typeof operation === 'object' && !this.primitives.includes(operation)) this.primitives.push(operation);
    // Only a pass of arithmetic reads constants, so any other gets a column of them.
    const inputs = args.map((arg) =>
      arg.constant === undefined || isArithmetic(operation) ? arg : this.apply('copy', arg),
    );
    const name = typeof operation === 'object' ? this.primitives.indexOf(operation) : operation;
    return this.once(`${name}(${inputs.map(({ id }) => id)})`, { operation, inputs });
  }

  private call(primitive: Primitive, args: Value[]): Value {
    const [{ loop }, [a, b, c]] = [primitive, args];
    const isTruth = a?.operation === 'less' || a?.operation === 'equal';
    if (loop === 'where' && isTruth && b.constant === 1 && c.constant === 0) return a;
    if (loop === 'add' && b.operation === 'negate') return this.apply('subtract', a, b.inputs[0]);
    if (loop === 'pow' && b.constant === 2) return this.apply('multiply', a, a);
    if (loop === 'pow' && b.constant === 0.5) return this.apply('sqrt', a);
    // Dividing by a power of two is an exact product.
    if (loop === 'divide' && b.constant && isPowerOfTwo(Math.abs(b.constant)))
      return this.apply('multiply', a, this.constant(1 / b.constant));
    if (isArithmetic(loop)) return this.apply(loop, ...args);
    if (!loop || args.every((arg) => arg.constant !== undefined || arg.mayHaveAtoms))
      return this.apply(primitive, ...args);
    if (loop === 'expm1') return this.expm1(a);
    return loop === 'pow' ? this.power(primitive, a, b) : this.apply(loop, ...args);
  }

  /** Under log(2) in size, where e^x - 1 would cancel, 17 terms of the series are right to the last bit. */
  private expm1(x: Value): Value {
    const square = this.apply('multiply', x, x);
    const factorial = (n: number): number => (n ? n * factorial(n - 1) : 1);
    const everyOther = (first: number): Value =>
      Array.from({ length: 8 }, (_, i) => this.constant(1 / factorial(first + 2 * i))).reduceRight((rest, c) =>
        this.apply('add', c, this.apply('multiply', square, rest)),
      );
    const series = this.apply(
      'add',
      x,
      this.apply('multiply', square, this.apply('add', everyOther(2), this.apply('multiply', x, everyOther(3)))),
    );
    const isSmall = this.apply('less', this.apply('abs', x), this.constant(Math.LN2));
    return this.apply('where', isSmall, series, this.apply('subtract', this.apply('exp', x), this.constant(1)));
  }

  /** The kernel's pow takes a positive base and an exponent of at most 32 in size. */
  private power(scalar: Primitive, base: Value, exponent: Value): Value {
    const p = exponent.constant;
    if (p === -1) return this.apply('divide', this.constant(1), base);
    if (p === 3) return this.apply('multiply', this.apply('multiply', base, base), base);
    if (p !== undefined && Math.abs(p) > 32) return this.apply(scalar, base, exponent);
    if (p === undefined || !Number.isInteger(p)) return this.apply('pow', base, exponent);
    const size = this.apply('pow', this.apply('abs', base), exponent);
    return p % 2 === 0
      ? size
      : this.apply('where', this.apply('less', base, this.constant(0)), this.apply('negate', size), size);
  }
}
