// The stable density, as a function that a family's formula can call.
import { charge } from '../base/budget';
import type { Composite } from '../functions/composite';
import type { Primitive } from '../functions/record';
import { call } from '../functions/tree';
import { clamp } from '../numerics/doubles';
import { logGamma } from '../numerics/special';
import { logStableDensity } from '../numerics/stable';
import { fromLog } from '../numerics/wide';
import { budgetFor, costlyRecord } from './costly';

function recordOf(arity: number, fixed: number[]): Primitive {
  const logAt = ([x, alpha, beta]: number[]): number => (charge(200), logStableDensity(x, alpha, beta));
  return costlyRecord({
    budget: budgetFor('the stable density'),
    arity,
    at(args) {
      const log = logAt([...args, ...fixed]);
      return { wide: fromLog(1, log), logError: log + Math.log(1e-13) };
    },
    hasNarrowPeaks: false,
    logBound([{ lo, hi }, ...shape]) {
      // A stable law has one mode, which is nearer to zero than this. No density is above that of the symmetric law at zero.
      const [alpha, beta] = [...shape.map((range) => range.lo), ...fixed];
      const reach = 2 + (alpha === 1 ? 0 : Math.abs(beta * Math.tan((Math.PI * alpha) / 2)));
      const [nearest, isFixed] = [clamp(0, lo, hi), shape.every((range) => range.lo === range.hi)];
      const isOutside = alpha < 1 && Math.abs(beta) === 1 && beta * lo <= 0 && beta * hi <= 0;
      if (isFixed && (isOutside || Math.abs(nearest) > reach)) return logAt([nearest, alpha, beta]);
      if (isFixed && alpha < 1 && Math.abs(beta) === 1) {
        // Such a law starts at zero and rises to its mode, so where it still rises it has not been higher.
        const far = beta > 0 ? hi : lo;
        const [here, further] = [far, 2 * far].map((x) => logAt([x, alpha, beta]));
        if (Math.abs(far) < reach && (here === -Infinity || further > here + 1)) return here;
      }
      return logGamma(1 + 1 / Math.min(alpha, 1)) - Math.log(Math.PI);
    },
  });
}

const known = new Map<string, Primitive>();

export const STABLE_DENSITY: Composite = {
  define(x, alpha, beta) {
    if (alpha.kind !== 'number' || beta.kind !== 'number')
      return call({ ...recordOf(3, []), define: this.define } as Primitive, x, alpha, beta);
    const key = `${alpha.value} ${beta.value}`;
    if (known.size > 16) known.clear();
    return call(known.get(key) ?? (known.set(key, recordOf(1, [alpha.value, beta.value])).get(key) as Primitive), x);
  },
};
