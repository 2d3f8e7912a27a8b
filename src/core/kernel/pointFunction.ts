// Writes formulas as one WebAssembly function of a single point, for a Markov chain, whose next point waits for the last.
import { Interner } from '../functions/identity';
import { primitiveOf, type Expression } from '../functions/primitives';
import type { LoopName, Primitive } from '../functions/record';
import { call, nodesOf } from '../functions/tree';
import { calling, f64, F64, get, i32, I32, moduleOf, returning, set, when, type Code } from './binaryFormat';
import { RESULTS } from './layout';
import { loops } from './loops';
import { allocate } from './steps';

/** Works out list `which` at the doubles from `point` on. It leaves the values in RESULTS, and returns the first. */
export type PointFunction = (point: number, which: number) => number;

type Call = Expression & { kind: 'call' };

const [POINT, WHICH, TOTAL, FIRST_LOCAL] = [0, 1, 2, 3];
const [ZERO, ONE] = [0, 1].map(f64.constant);

/** Zero, unless x is NaN or infinite. */
const fault = (x: Code): Code => f64.sub(x, x);
/** A comparison with NaN is NaN, as it is over columns. */
const comparison = (compare: typeof f64.lt) => (a: Code, b: Code) =>
  f64.select(f64.select(ONE, ZERO, compare(a, b)), f64.constant(NaN), f64.eq(f64.max(a, b), f64.max(a, b)));

const INSTRUCTIONS: Partial<Record<LoopName, (...operands: Code[]) => Code>> = {
  add: f64.add,
  multiply: f64.mul,
  divide: f64.div,
  negate: f64.neg,
  abs: f64.abs,
  min: f64.min,
  max: f64.max,
  floor: f64.floor,
  less: comparison(f64.lt),
  equal: comparison(f64.eq),
  where: (test, yes, no) => f64.select(f64.select(no, yes, f64.eq(test, ZERO)), test, f64.eq(test, test)),
};

/** These are called without a turn through JavaScript. */
function directly(loop: LoopName | undefined): Primitive['value'] | undefined {
  const { expOfOne: exp, logOfOne: log, log1pOfOne: log1p } = loops();
  const functions: Partial<Record<LoopName, Primitive['value']>> = { exp, log, log1p, sin: Math.sin, cos: Math.cos };
  return loop && functions[loop];
}

/** A whole power up to this is a product, and loses no more than a few bits by that. */
const MOST_FACTORS = 8;

function powerOf(base: Code, p: number): Code | undefined {
  if (p === 0.5) return f64.sqrt(base);
  if (!Number.isInteger(p) || p === 0 || Math.abs(p) > MOST_FACTORS) return undefined;
  const product = (n: number): Code => (n === 1 ? base : f64.mul(product(n >> 1), product(n - (n >> 1))));
  return p > 0 ? product(p) : f64.div(ONE, product(-p));
}

class Writer {
  readonly imports = new Map<(...args: number[]) => number, number>();
  locals = 0;

  constructor(private readonly names: string[]) {}

  /** Returns if all the values are finite. */
  list(expressions: Expression[]): Code {
    const { args: results } = new Interner<Call['op']>().intern(call('+', ...expressions)) as Call;
    const calls = [...new Set(results.flatMap(nodesOf))].filter((node) => node.kind === 'call');
    const { slots, extra } = allocate<Expression>(
      calls.map((node) => ({ inputs: node.args.filter(({ kind }) => kind === 'call'), outputs: [node] })),
      results,
    );
    this.locals = Math.max(this.locals, results.length + extra);
    const local = (node: Expression): number => FIRST_LOCAL + (slots.get(node) as number);
    const read = (node: Expression): Code => {
      if (node.kind === 'call') return get(local(node));
      return node.kind === 'number'
        ? f64.constant(node.value)
        : f64.load(8 * this.names.indexOf(node.name), get(POINT));
    };
    return [
      ...calls.flatMap((node) => set(local(node), this.operation(node, node.args.map(read)))),
      ...results.flatMap((node, j) => f64.store(RESULTS + 8 * j, i32.constant(0), read(node))),
      ...set(
        TOTAL,
        results.map((node) => fault(read(node))).reduce((a, b) => f64.add(a, b)),
      ),
      ...when(f64.eq(get(TOTAL), ZERO), returning(read(results[0]))),
    ];
  }

  private operation({ op, args: [, second] }: Call, operands: Code[]): Code {
    const { loop, value } = primitiveOf(op);
    const constant = second?.kind === 'number' ? second.value : NaN;
    // A division takes four times as long as a product.
    if (loop === 'divide' && Math.abs(Math.log(Math.abs(constant))) < 700)
      return f64.mul(operands[0], f64.constant(1 / constant));
    const plain = loop === 'pow' ? powerOf(operands[0], constant) : loop && INSTRUCTIONS[loop]?.(...operands);
    if (plain) return plain;
    const imported = directly(loop) ?? value;
    if (!this.imports.has(imported)) this.imports.set(imported, operands.length);
    // The first import is the slow route.
    return calling(1 + [...this.imports.keys()].indexOf(imported), ...operands);
  }
}

/** Where a value is not finite in doubles, `slowly` takes over. */
export function pointFunction(lists: Expression[][], names: string[], slowly: PointFunction): PointFunction {
  const writer = new Writer(names);
  const cases = lists.flatMap((list, which) =>
    list.length > 0 ? when(i32.eq(get(WHICH), i32.constant(which)), writer.list(list)) : [],
  );
  const own = { parameters: [I32, I32], result: F64 };
  const others = [...writer.imports.values()].map((count) => ({ parameters: Array(count).fill(F64), result: F64 }));
  const body = [...cases, ...calling(0, get(POINT), get(WHICH))];
  const module = new WebAssembly.Module(moduleOf(own, [[1 + writer.locals, F64]], body, [own, ...others]));
  const kernel = { ...[slowly, ...writer.imports.keys()], memory: loops().memory };
  return new WebAssembly.Instance(module, { kernel } as unknown as WebAssembly.Imports).exports.run as PointFunction;
}
