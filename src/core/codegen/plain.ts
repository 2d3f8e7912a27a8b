// What exported code will compute: plain doubles, with no wider numbers behind them.
import type { Code } from './code';
import { ROUTINES } from './routines';

type Operation = (a: number, b: number, c: number) => number;

const OPERATORS: Record<string, Operation> = {
  '+': (a, b) => a + b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  neg: (a) => -a,
  '<': (a, b) => Number(a < b),
  '==': (a, b) => Number(a === b),
  where: (test, yes, no) => (test !== 0 ? yes : no),
};

/** Evaluates code at many points at once, and each node only once. */
export class PlainValues {
  private readonly known = new Map<Code, Float64Array>();

  constructor(
    private readonly count: number,
    private readonly names: Map<string, Float64Array>,
  ) {}

  of(code: Code): Float64Array {
    const values = this.known.get(code) ?? this.compute(code);
    this.known.set(code, values);
    return values;
  }

  private compute(code: Code): Float64Array {
    if (code.kind === 'number') return new Float64Array(this.count).fill(code.value);
    if (code.kind === 'name') return this.names.get(code.name) as Float64Array;
    const args = code.args.map((arg) => this.of(arg));
    const routine = ROUTINES.get(code.op);
    if (routine) {
      const inner = new PlainValues(this.count, new Map(routine.parameters.map((name, i) => [name, args[i]])));
      for (const [name, value] of routine.steps) inner.names.set(name, inner.of(value));
      return inner.of(routine.result);
    }
    const operation = OPERATORS[code.op] ?? (Math[code.op as keyof Math] as Operation);
    const [a, b = a, c = b] = args;
    return a.map((first, i) => operation(first, b[i], c[i]));
  }
}
