// Bounds of a whole expression over a box, from each primitive's own rule.
import { charge } from '../base/budget';
import { lazy } from '../base/lazy';
import type { Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { call, substitute, variable } from '../functions/tree';
import {
  constantOn,
  intersectSlopes,
  isConstantOn,
  meanValueForm,
  roughness,
  variableOn,
  type Enclosure,
} from '../intervals/enclosure';
import type { Interval } from '../intervals/interval';
import { nodesOn } from '../numerics/chebyshev';
import { spacing } from '../numerics/doubles';
import * as W from '../numerics/wide';
import { instructionsOf, workOf, type Instruction } from './instructions';

/** What each function that compares its arguments gives where they are the same. */
const AT_TIES = new Map<unknown, (a: Enclosure) => Enclosure>([
  ['min', (a) => a],
  ['max', (a) => a],
  ['<', () => constantOn(W.ZERO)],
  ['==', () => constantOn(W.ONE)],
]);

const areEqual = (a: W.Wide, b: W.Wide): boolean => a.value === b.value && Number.isFinite(a.value);
const isResolved = (f: Enclosure): boolean => !f.singular && roughness(f) < 1e-13;

/** Bounds an expression in one variable over boxes. Any other variable is held within an interval. */
export class Encloser {
  private readonly instructions: Instruction[];
  private readonly results: Enclosure[];
  private readonly work: number;

  constructor(
    expression: Expression,
    private readonly name: string,
  ) {
    this.instructions = instructionsOf(expression);
    this.work = workOf(this.instructions, 'bounds');
    this.results = this.instructions.map(({ node }) =>
      constantOn(node.kind === 'number' ? W.wide(node.value) : W.ZERO),
    );
  }

  /** The work of one call, in primitives. */
  get cost(): number {
    return this.instructions.length;
  }

  over(from: number, to: number, others?: ReadonlyMap<string, Interval>): Enclosure {
    const { instructions, results } = this;
    const x = variableOn(from, to);
    charge(this.work);
    for (let i = 0; i < instructions.length; i++) {
      const { node, primitive, args } = instructions[i];
      if (primitive) {
        results[i] = encloseCall(primitive, args, results);
        const atTie = results[i].singular && node.kind === 'call' && AT_TIES.get(node.op);
        if (atTie && this.areTied(args, from, to)) results[i] = atTie(results[args[0]]);
      } else if (node.kind === 'name') {
        const held = node.name === this.name ? undefined : others?.get(node.name);
        results[i] = !held ? x : constantOn(W.wide(held.lo), held.hi === held.lo ? undefined : W.wide(held.hi));
      }
    }
    return results[instructions.length - 1];
  }

  /**
   * Intervals can never tell that two parts are the same function, as x and |x| are for positive x. But where neither
   * can hide anything between the Chebyshev nodes, their values there can.
   */
  private areTied([first, second]: number[], from: number, to: number): boolean {
    const a = this.results[first];
    const b = this.results[second];
    if (first === second) return !a.singular;
    if (!(areEqual(a.left, b.left) && areEqual(a.right, b.right) && isResolved(a) && isResolved(b))) return false;
    return nodesOn(from, to).every((x) => {
      const values = this.valuesAt(x, Math.max(first, second));
      return areEqual(values[first], values[second]);
    });
  }

  /** Of the instructions up to `last`, which have just been bounded. */
  private valuesAt(x: number, last: number): W.Wide[] {
    charge(this.work / 6);
    const values: W.Wide[] = [];
    for (let i = 0; i <= last; i++) {
      const { node, primitive, args } = this.instructions[i];
      if (primitive) values.push(primitive.wide(...args.map((arg) => values[arg])));
      else values.push(node.kind === 'name' && node.name === this.name ? W.wide(x) : this.results[i].left);
    }
    return values;
  }
}

function encloseCall(primitive: Primitive, args: number[], results: Enclosure[]): Enclosure {
  const a = results[args[0]];
  const b = results[args[1] ?? args[0]];
  let f: Enclosure;
  // Nearly every call has one or two arguments, and listing them would be a good part of its cost.
  if (args.length <= 2) {
    f = primitive.enclose(a, b);
    f.left = primitive.wide(a.left, b.left);
    f.right = primitive.wide(a.right, b.right);
  } else {
    const all = args.map((arg) => results[arg]);
    f = primitive.enclose(...all);
    f.left = primitive.wide(...all.map(({ left }) => left));
    f.right = primitive.wide(...all.map(({ right }) => right));
  }
  intersectSlopes(f);
  return args.length === 2 && !isConstantOn(a) && !isConstantOn(b) ? meanValueForm(f) : f;
}

/**
 * Bounds an expression in t = log |x|, over a box on one side of zero. There a power of x is a straight line, so slopes
 * stay sharp across many magnitudes: x/(x + 1) is seen to rise, and x/|x| to be constant. Slopes run with |x|.
 */
export class EncloserInLogs {
  private readonly sides: (() => Encloser)[];

  constructor(expression: Expression, name: string) {
    const size: Expression = call('exp', variable(name));
    this.sides = [size, call('neg', size)].map((x) =>
      lazy(() => new Encloser(substitute(expression, new Map([[name, x]])), name)),
    );
  }

  over(from: number, to: number, others?: ReadonlyMap<string, Interval>): Enclosure {
    const [a, b] = [Math.log(Math.abs(from)), Math.log(Math.abs(to))];
    // e^t must reach both ends in spite of rounding.
    const margin = 2 * spacing(Math.max(Math.abs(a), Math.abs(b), 1));
    return this.sides[from > 0 ? 0 : 1]().over(Math.min(a, b) - margin, Math.max(a, b) + margin, others);
  }
}
