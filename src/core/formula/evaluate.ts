// A formula as a function: a tree of closures over doubles, with wide numbers behind it for when doubles fail.
import { METER } from './budget';
import { WIDE, type Expression, type Primitive } from './primitives';
import { reduce } from './reduce';
import { roundingErrors } from './rounding';
import { forEachSmooth, type Smooth } from './smooth';
import { fold, nodesOf, type Formula } from '../functions/tree';
import { inRange, safe, wide, type Wide } from '../numerics/wide';

/** A value in doubles, or NaN wherever they might have overflowed or underflowed. */
type Quick = () => number;

const QUICK: Record<Primitive, (a: Quick, b: Quick, c: Quick) => Quick> = {
  '+': (a, b) => () => {
    const total = a() + b();
    return Math.abs(total) > 1e-200 ? total : NaN;
  },
  '*': (a, b) => () => {
    const p = a();
    const q = b();
    return p === 0 || q === 0 ? p * q : safe(p * q);
  },
  '/': (a, b) => () => safe(a() / b()),
  neg: (a) => () => -a(),
  pow: (a, b) => () => {
    const base = a();
    const p = b();
    if (p === 2) return safe(base * base);
    return p === 0.5 ? Math.sqrt(base) : p === 0 ? base * 0 + 1 : safe(base ** p);
  },
  exp: (a) => () => safe(Math.exp(a())),
  log: (a) => () => {
    const x = a();
    return x < Infinity ? Math.log(x) : NaN;
  },
  abs: (a) => () => Math.abs(a()),
  min: (a, b) => () => Math.min(a(), b()),
  max: (a, b) => () => Math.max(a(), b()),
  floor: (a) => () => Math.floor(a()),
  '<': (a, b) => () => {
    const gap = b() - a();
    return gap > 0 ? 1 : gap <= 0 ? 0 : NaN;
  },
  '==': (a, b) => () => 1 - Math.abs(Math.sign(a() - b())),
  where: (test, yes, no) => () => {
    const holds = test();
    return holds === 0 ? no() : Number.isNaN(holds) ? NaN : yes();
  },
  ...forEachSmooth((f: Smooth) => (a: Quick) => () => safe(f.value(a()))),
};

/** A term that underflows beside a sum of 1e-200 or more is harmless, even after LEEWAY factors of up to 1e20. */
const LEEWAY = 5;

const AS_TERM: Partial<typeof QUICK> = {
  '+': (a, b) => () => a() + b(),
  '*': (a, b) => () => {
    const p = a();
    const q = b();
    return Math.abs(p) + Math.abs(q) < 1e20 || (inRange(p) && inRange(q)) ? p * q : NaN;
  },
  '/': (a, b) => () => {
    const p = a();
    const q = b();
    return (Math.abs(q) > 1e-20 || inRange(p)) && inRange(q) ? p / q : NaN;
  },
  neg: (a) => () => -a(),
  exp: (a) => () => Math.exp(a()),
};

/** An expression as a list of steps, each of which refers to earlier ones by position. */
export interface Step {
  node: Expression;
  args: number[];
}

export function stepsOf(expression: Expression): Step[] {
  const nodes = nodesOf(expression);
  const position = new Map(nodes.map((node, i) => [node, i]));
  return nodes.map((node) => ({
    node,
    args: node.kind === 'call' ? node.args.map((arg) => position.get(arg) ?? 0) : [],
  }));
}

/** Closures visit a shared node once for each use; past this blow-up the list of steps is quicker. */
const MOST_REPEATS = 20;

/** Evaluates an expression at `inputs`, which holds the variables in the order of `names`. */
export class Evaluator {
  private readonly quick: Quick;
  private readonly steps: Step[];
  private readonly results: Wide[];
  /** The exponent, when the whole expression is an exponential. */
  private readonly quickExponent: Quick | undefined;

  constructor(
    readonly expression: Expression,
    private readonly names: readonly string[],
    readonly inputs: Float64Array = new Float64Array(names.length),
  ) {
    this.steps = stepsOf(expression);
    this.results = this.steps.map(({ node }) => wide(node.kind === 'number' ? node.value : 0));
    const visits = fold(expression, (_, args: number[]) => args.reduce((a, b) => a + b, 1));
    const compile = (tree: Expression): Quick =>
      visits > MOST_REPEATS * this.steps.length ? () => NaN : this.close(tree);
    this.quick = compile(expression);
    this.quickExponent =
      expression.kind === 'call' && expression.op === 'exp' ? compile(expression.args[0]) : undefined;
  }

  value(): number {
    const value = this.quick();
    if (Number.isFinite(value)) return value;
    const exact = this.wide();
    return Math.abs(exact.value) === Number.MIN_VALUE ? Math.sign(exact.value) * Math.exp(exact.log) : exact.value;
  }

  /** The logarithm of the value: NaN where that is negative or undefined. */
  log(): number {
    METER.evaluations++;
    const log = this.quickExponent ? this.quickExponent() : Math.log(this.quick());
    if (log < Infinity) return log;
    const exact = this.wide();
    return exact.value < 0 ? NaN : exact.log;
  }

  wide(): Wide {
    const { steps, results } = this;
    for (let i = 0; i < steps.length; i++) {
      const { node, args } = steps[i];
      if (node.kind === 'name') results[i] = wide(this.inputs[this.names.indexOf(node.name)]);
      else if (node.kind === 'call') {
        results[i] = WIDE[node.op](results[args[0]], results[args[1] ?? 0], results[args[2] ?? 0]);
      }
    }
    return results[steps.length - 1];
  }

  /** Whether some sum loses all of its digits here, so that the sign of the value means nothing. */
  cancels(): boolean {
    this.wide();
    const errors = roundingErrors(this.steps, this.results);
    return this.steps.some(({ node }, i) => node.kind === 'call' && node.op === '+' && errors[i] > 0.1);
  }

  /** An estimate of the value's relative error. */
  roundingError(): number {
    this.wide();
    return roundingErrors(this.steps, this.results)[this.steps.length - 1];
  }

  /** The rounding error, beside the size of the value's logarithm if that is large. */
  unreliability(): number {
    const { log } = this.wide();
    if (Number.isFinite(log)) return this.roundingError() / Math.max(1, Math.abs(log) / 100);
    return this.cancels() ? Infinity : 0;
  }

  at(x: number): this {
    this.inputs[0] = x;
    return this;
  }

  /** `leeway` is how many more factors may stand between this node and the sum that it is a term of. */
  private close(node: Expression, leeway = 0): Quick {
    if (node.kind === 'number') {
      const { value } = node;
      return () => value;
    }
    if (node.kind === 'name') {
      const { inputs } = this;
      const index = this.names.indexOf(node.name);
      return () => inputs[index];
    }
    const lenient = leeway > 0 ? AS_TERM[node.op] : undefined;
    const passed = node.op === '+' ? (lenient ? leeway : LEEWAY) : lenient && node.op !== 'exp' ? leeway - 1 : 0;
    const [a, b, c] = node.args.map((arg, i) => this.close(arg, node.op === '/' && i === 1 ? 0 : passed));
    return (lenient ?? QUICK[node.op])(a, b, c);
  }
}

/** The value of a formula without variables. */
export const valueOf = (formula: Formula): number => new Evaluator(reduce(formula), []).value();
