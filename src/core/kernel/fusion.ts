// Writes a run of arithmetic as one WebAssembly loop, which keeps what lies between its operations in registers. The
// loop holds only operations from the table below: its columns and constants are data, so equal shapes share a loop.
import { TINY } from '../numerics/doubles';
import { get, i32, I32, moduleOf, repeat, set, V128, vector, type Code } from './binaryFormat';
import { ARGUMENTS } from './layout';
import { loops } from './loops';

/** Every loop's constants start with these. */
export const SHARED_CONSTANTS = [0, 1, -0, TINY];
const [ZERO, ONE, SIGN, LEAST] = [0, 1, 2, 3];

/** Operands are numbered: the shared constants, the loop's own, its input columns, and then each operation's result. */
export interface Shape {
  constants: number;
  inputs: number;
  operations: [name: Arithmetic, ...operands: number[]][];
  outputs: number[];
  /** The products and quotients whose underflow would matter. */
  watched: number[];
}

/** ARGUMENTS holds the addresses of the inputs and then of the outputs. It returns a sum of the flags below. */
export type FusedLoop = (constants: number, bytes: number) => number;
export const [MAY_HAVE_UNDERFLOWED, MAY_NOT_BE_FINITE] = [1, 2];

/** A loop takes at most so many rows in one turn. */
export const ROWS_AT_ONCE = 8;
/** A loop of more operations takes half as many, since its counting is a small part of it. */
const FEW_OPERATIONS = 12;

const { add, and, andNot, any, div, eq, floor, lt, max, min, mul, or, select, sqrt, sub, xor } = vector;

/**
 * Each matches the scalar function. An overflow leaves an infinity, and an operation that would hide one gives NaN
 * instead. So a result is finite only if nothing that it uses overflowed.
 */
function operationsWith(read: (operand: number) => Code, isFinite: (operand: number) => boolean) {
  const plain =
    (instruction: (...operands: Code[]) => Code) =>
    (...operands: number[]): Code =>
      instruction(...operands.map(read));
  const ifFinite = (value: Code, ...operands: number[]): Code => {
    const doubtful = operands.filter((operand) => !isFinite(operand)).map(read);
    if (doubtful.length === 0) return value;
    const x = doubtful.reduce((a, b) => sub(a, b));
    // x - x is zero, bit for bit, if x is finite, and otherwise NaN.
    return or(value, sub(x, x));
  };
  const choice = (compare: typeof lt) => (a: number, b: number, yes: number, no: number) => {
    const holds = compare(read(a), read(b));
    if (no === ZERO) return ifFinite(and(read(yes), holds), a, b);
    return ifFinite(yes === ZERO ? andNot(read(no), holds) : select(read(yes), read(no), holds), a, b);
  };
  return {
    add: plain(add),
    subtract: plain(sub),
    multiply: plain(mul),
    floor: plain(floor),
    sqrt: plain(sqrt),
    negate: (a) => xor(read(a), read(SIGN)),
    abs: (a) => andNot(read(a), read(SIGN)),
    divide: (a, b) => ifFinite(div(read(a), read(b)), b),
    min: (a, b) => ifFinite(min(read(a), read(b)), a, b),
    max: (a, b) => ifFinite(max(read(a), read(b)), a, b),
    ifLess: choice(lt),
    ifEqual: choice(eq),
    finite: (a) => ifFinite(read(a), a),
    copy: read,
    /** The loop reports on these. */
    result: read,
  } satisfies Record<string, (...operands: number[]) => Code>;
}

export type Arithmetic = keyof ReturnType<typeof operationsWith>;

const NAMES = new Set(Object.keys(operationsWith(get, Number.isFinite)));
export const isArithmetic = (name: unknown): name is Arithmetic => typeof name === 'string' && NAMES.has(name);

const [CONSTANTS, BYTES, AT, FIRST_COLUMN] = [0, 1, 2, 3];

/**
 * The quick loop only notes the least size among the watched products. The checked loop makes each one that underflows
 * NaN, unless a factor is zero.
 */
function write(shape: Shape, isChecked: boolean): Uint8Array<ArrayBuffer> {
  const { constants, inputs, operations, outputs, watched } = shape;
  const [columns, firstResult] = [inputs + outputs.length, constants + inputs];
  const pairs = ROWS_AT_ONCE / (operations.length > FEW_OPERATIONS ? 4 : 2);
  // Each pair of rows has its own least product and its own sum of results, so that no pair waits for another.
  const [leasts, sums, first] = [0, pairs, 2 * pairs].map((i) => FIRST_COLUMN + columns + i);
  const read = (operand: number): Code => get(first + operand);
  const table = operationsWith(read, (i) => i < constants || operations[i - firstResult]?.[0] === 'result');
  const address = (column: number): Code => i32.add(get(FIRST_COLUMN + column), get(AT));
  const times = <T>(count: number, each: (i: number) => T[]): T[] =>
    Array.from({ length: count }, (_, i) => each(i)).flat();
  const gathered = (from: number, join: typeof add): Code =>
    times(pairs, (i) => [get(from + i)]).reduce((a, b) => join(a, b));

  function compute([name, ...operands]: Shape['operations'][number], result: number, pair: number): Code {
    const code = set(first + result, (table[name] as (...operands: number[]) => Code)(...operands));
    if (name === 'result') return [...code, ...set(sums + pair, add(get(sums + pair), read(result)))];
    if (!watched.includes(result)) return code;
    const [a, b] = operands;
    const size = a === b ? read(result) : table.abs(result);
    if (!isChecked) return [...code, ...set(leasts + pair, min(get(leasts + pair), size))];
    const isZero = (operand: number): Code => eq(read(operand), read(ZERO));
    const isExact = name === 'divide' ? isZero(a) : or(isZero(a), isZero(b));
    // Setting all of a lane's bits makes it NaN.
    return [...code, ...set(first + result, or(read(result), andNot(lt(size, read(LEAST)), isExact)))];
  }
  const turn = times(pairs, (pair) => [
    ...times(inputs, (j) => set(first + constants + j, vector.load(16 * pair, address(j)))),
    ...operations.flatMap((operation, i) => compute(operation, firstResult + i, pair)),
    ...outputs.flatMap((operand, j) => vector.store(16 * pair, address(inputs + j), read(operand))),
  ]);
  const isNotFinite = any(sub(gathered(sums, add), gathered(sums, add)));
  const locals: [number, number][] = [
    [1 + columns, I32],
    [2 * pairs + firstResult + operations.length, V128],
  ];
  return moduleOf({ parameters: [I32, I32], result: I32 }, locals, [
    ...times(columns, (j) => set(FIRST_COLUMN + j, i32.load(ARGUMENTS + 4 * j, i32.constant(0)))),
    ...times(constants, (j) => set(first + j, vector.loadBoth(8 * j, get(CONSTANTS)))),
    ...times(pairs, (pair) => set(leasts + pair, read(ONE))),
    ...repeat([...turn, ...set(AT, i32.add(get(AT), i32.constant(16 * pairs)))], i32.lessThan(get(AT), get(BYTES))),
    ...i32.add(any(lt(gathered(leasts, min), read(LEAST))), i32.add(isNotFinite, isNotFinite)),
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
