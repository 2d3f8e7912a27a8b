// Writes a run of arithmetic as one WebAssembly loop, which keeps what lies between its operations in registers. The
// loop holds only operations from the table below: its columns and constants are data, so equal shapes share a loop.
import { TINY } from '../numerics/doubles';
import { get, i32, moduleOf, repeat, set, vector, type Code } from './binaryFormat';
import { ARGUMENTS } from './layout';
import { loops } from './loops';

/** Every loop's constants start with these. */
export const SHARED_CONSTANTS = [0, 1, -0, TINY, Number.MAX_VALUE];

/** Operands are numbered: the shared constants, the loop's own, its input columns, and then each operation's result. */
export interface Shape {
  constants: number;
  inputs: number;
  operations: [name: Arithmetic, ...operands: number[]][];
  outputs: number[];
}

/** ARGUMENTS holds the addresses of the inputs and then of the outputs. It returns a sum of the flags below. */
export type FusedLoop = (constants: number, bytes: number) => number;
export const [MAY_BE_OUT_OF_RANGE, IS_NOT_FINITE] = [1, 2];

const { add, and, andNot, any, div, eq, floor, gt, lt, max, min, mul, ne, or, select, sqrt, sub, xor } = vector;

/** Each matches the scalar function. True is 1 and false is 0. Setting all of a lane's bits makes it NaN. */
function operationsWith([zero, one, sign]: Code[]) {
  const isNan = (a: Code): Code => ne(a, a);
  const truth = (holds: Code, a: Code, b: Code): Code => or(and(holds, one), isNan(sub(a, b)));
  return {
    add,
    multiply: mul,
    divide: div,
    floor,
    sqrt,
    subtract: sub,
    copy: (a: Code) => a,
    negate: (a: Code) => xor(a, sign),
    abs: (a: Code) => andNot(a, sign),
    min: (a: Code, b: Code) => or(min(a, b), isNan(b)),
    max: (a: Code, b: Code) => or(max(a, b), isNan(b)),
    less: (a: Code, b: Code) => truth(lt(a, b), a, b),
    equal: (a: Code, b: Code) => truth(eq(a, b), a, b),
    where: (test: Code, yes: Code, no: Code) => or(select(no, yes, eq(test, zero)), isNan(test)),
  } satisfies Record<string, (...operands: Code[]) => Code>;
}

export type Arithmetic = keyof ReturnType<typeof operationsWith>;

export const isArithmetic = (name: unknown): name is Arithmetic =>
  typeof name === 'string' && name in operationsWith([]);

const [CONSTANTS, BYTES, AT, FIRST_COLUMN] = [0, 1, 2, 3];

/**
 * A product or quotient may overflow or underflow. The quick loop only notes the least and the largest of them. The
 * checked loop makes each such row NaN, unless a factor is zero.
 */
function write({ constants, inputs, operations, outputs }: Shape, isChecked: boolean): Uint8Array<ArrayBuffer> {
  const columns = inputs + outputs.length;
  const [least, most, infinite, first] = [0, 1, 2, 3].map((i) => FIRST_COLUMN + columns + i);
  const operand = (index: number): Code => get(first + index);
  const shared = SHARED_CONSTANTS.map((_, i) => operand(i));
  const [[zero, one, sign, tiny, huge], table] = [shared, operationsWith(shared)];
  const isOutside = (x: Code): Code => or(lt(andNot(x, sign), tiny), gt(andNot(x, sign), huge));
  const address = (column: number): Code => i32.add(get(FIRST_COLUMN + column), get(AT));
  const times = <T>(count: number, each: (i: number) => T[]): T[] =>
    Array.from({ length: count }, (_, i) => each(i)).flat();

  const compute = operations.flatMap(([name, ...indices], i) => {
    const [local, [a, b, c]] = [first + constants + inputs + i, indices.map(operand)];
    const code = set(local, (table[name] as (...operands: Code[]) => Code)(...[a, b, c].slice(0, indices.length)));
    if (name !== 'multiply' && name !== 'divide') return code;
    const size = andNot(get(local), sign);
    if (!isChecked) return [...code, ...set(least, min(get(least), size)), ...set(most, max(get(most), size))];
    const isExact = name === 'divide' ? eq(a, zero) : or(eq(a, zero), eq(b, zero));
    return [...code, ...set(local, or(get(local), andNot(isOutside(get(local)), isExact)))];
  });
  const pair = (offset: number): Code => [
    ...times(inputs, (j) => set(first + constants + j, vector.load(offset, address(j)))),
    ...compute,
    ...outputs.flatMap((index, j) => [
      ...vector.store(offset, address(inputs + j), operand(index)),
      // x - x is zero, bit for bit, if and only if x is finite.
      ...set(infinite, or(get(infinite), sub(operand(index), operand(index)))),
    ]),
  ];
  const isNotFinite = any(get(infinite));
  return moduleOf(2, 1 + columns, 3 + constants + inputs + operations.length, [
    ...times(columns, (j) => set(FIRST_COLUMN + j, i32.load(ARGUMENTS + 4 * j, i32.constant(0)))),
    ...times(constants, (j) => set(first + j, vector.loadBoth(8 * j, get(CONSTANTS)))),
    ...set(least, one),
    ...set(most, one),
    ...repeat(
      [...pair(0), ...pair(16), ...set(AT, i32.add(get(AT), i32.constant(32)))],
      i32.lessThan(get(AT), get(BYTES)),
    ),
    ...i32.add(any(or(isOutside(get(least)), isOutside(get(most)))), i32.add(isNotFinite, isNotFinite)),
  ]);
}

/** Each loop is a module with some pages of code. A sampler that still needs a forgotten one holds it itself. */
const MOST_KEPT = 256;
const written = new Map<string, FusedLoop>();

export function fusedLoop(shape: Shape, isChecked: boolean): FusedLoop {
  const key = JSON.stringify([shape, isChecked]);
  let loop = written.get(key);
  if (!loop) {
    const module = new WebAssembly.Module(write(shape, isChecked));
    loop = new WebAssembly.Instance(module, { kernel: { memory: loops().memory } }).exports.run as FusedLoop;
    if (written.size >= MOST_KEPT) written.clear();
    written.set(key, loop);
  }
  return loop;
}
