// A running estimate of rounding error, to tell a fault of the formula from a fault of the arithmetic.
import type { Step } from './evaluate';
import type { Primitive } from './primitives';
import { SMOOTH, type SmoothName } from './smooth';
import { inRange, type Wide } from '../numerics/wide';

/** By how much a primitive magnifies the relative error of its argument number `i`. */
function magnification(op: Primitive, i: number, args: Wide[], result: Wide): number {
  switch (op) {
    case '+':
      return args[i].value === 0 && result.value === 0 ? 1 : Math.exp(args[i].log - result.log);
    case 'exp':
      return result.value === 0 ? 0 : Math.abs(args[0].value);
    case 'log':
      return 1 / Math.abs(result.value);
    case 'pow':
      return result.value === 0 && i === 1 ? 0 : Math.abs(i === 0 ? args[1].value : result.log);
    case 'floor':
    case '<':
    case '==':
      return 0;
    case 'where':
    case 'min':
    case 'max':
      return args[i] === result ? 1 : 0;
    default: {
      const logarithm = SMOOTH[op as SmoothName]?.logarithm;
      return logarithm && result.value !== 0 && args[0].log > 0
        ? Math.abs(args[0].value * logarithm.derivative(args[0].value))
        : 1;
    }
  }
}

/** The relative error of each step's result. Where a result is held by its logarithm, that is the logarithm's error. */
export function roundingErrors(steps: Step[], results: Wide[]): number[] {
  const errors: number[] = [];
  steps.forEach(({ node, args }, at) => {
    const result = results[at];
    if (node.kind !== 'call') return errors.push(0);
    const values = args.map((arg) => results[arg]);
    const own = Number.EPSILON * (inRange(result.value) || !Number.isFinite(result.log) ? 1 : Math.abs(result.log));
    return errors.push(
      args.reduce((total, arg, i) => total + (errors[arg] * magnification(node.op, i, values, result) || 0), own),
    );
  });
  return errors;
}
