// A formula over a box: each primitive's rule for the values and slopes of its result.
import {
  absoluteSlope,
  fixed,
  identity,
  isFixed,
  keepsSign,
  logSize,
  proportions,
  reconcile,
  roughness,
  tighten,
  type Enclosure,
} from '../intervals/enclosure';
import { stepsOf, type Step } from './evaluate';
import { WIDE, type Expression, type Primitive } from './primitives';
import {
  between,
  ENTIRE,
  hull,
  magnitude,
  NIL,
  opposite,
  plus,
  range,
  scaled,
  times,
  type Range,
} from '../intervals/interval';
import { applySmooth, FAR, forEachSmooth, type Smooth } from './smooth';
import * as W from '../numerics/wide';

type F = Enclosure;
type Rule = (a: F, b: F, c: F) => F;

const MINUS_INFINITE = W.negate(W.INFINITE);

/** The ends are filled in by the caller, from the primitive's value. */
function make(lo: W.Wide, hi: W.Wide, slope: Range, logSlope: Range, rough: number, singular: boolean): F {
  if (Number.isNaN(lo.value)) lo = MINUS_INFINITE;
  if (Number.isNaN(hi.value)) hi = W.INFINITE;
  return { lo, hi, left: lo, right: hi, slope, logSlope, rough, singular };
}

const broken = (lo = MINUS_INFINITE, hi = W.INFINITE): F => make(lo, hi, ENTIRE, ENTIRE, 1, true);
const copy = (a: F): F => make(a.lo, a.hi, a.slope, a.logSlope, a.rough, a.singular);
const isSingle = (a: F): boolean => a.lo.value === a.hi.value && a.lo.log === a.hi.log;

/** How large `part` can be beside a result of the given size. */
const weight = (part: F, size: number): number => (logSize(part) === -Infinity ? 0 : Math.exp(logSize(part) - size));

/** A result whose slope is known as it stands, not relative to its size. */
function withSlope(lo: W.Wide, hi: W.Wide, slope: Range, rough: number, singular: boolean): F {
  return make(lo, hi, scaled(slope, Math.exp(-logSize({ lo, hi }))), ENTIRE, rough, singular);
}

const negate = (a: F): F => make(W.negate(a.hi), W.negate(a.lo), opposite(a.slope), a.logSlope, a.rough, a.singular);

/** The log-slope of a sum is a mean of its terms', with weights a/(a + b) and b/(a + b). */
function logSlopeOfSum(a: F, b: F): Range {
  if (!keepsSign(a) || !keepsSign(b)) return ENTIRE;
  const sign = Math.sign(a.lo.value) * Math.sign(b.lo.value);
  const least = Math.min(b.lo.log, b.hi.log) - logSize(a);
  const most = logSize(b) - Math.min(a.lo.log, a.hi.log);
  // Where the terms all but cancel, their logarithms cannot give the weights.
  const margin = 1e-6 * (1 + Math.abs(logSize(a)));
  if (sign < 0 && !(most < -margin || least > margin)) return ENTIRE;
  const mean = (logRatio: number): Range =>
    plus(
      scaled(a.logSlope, 1 / (1 + sign * Math.exp(logRatio))),
      scaled(b.logSlope, 1 / (1 + sign * Math.exp(-logRatio))),
    );
  return hull(mean(least), mean(most));
}

function add(a: F, b: F): F {
  const f = make(W.add(a.lo, b.lo), W.add(a.hi, b.hi), NIL, logSlopeOfSum(a, b), 0, a.singular || b.singular);
  const [p, q] = [weight(a, logSize(f)), weight(b, logSize(f))];
  f.slope = plus(scaled(a.slope, p), scaled(b.slope, q));
  f.rough = roughness(a) * Math.min(1, p) + roughness(b) * Math.min(1, q) || 0;
  return f;
}

const product = (a: W.Wide, b: W.Wide): W.Wide => (a.value === 0 || b.value === 0 ? W.ZERO : W.multiply(a, b));

/** Combines the ends of two ranges by an operation that is monotone in each. */
function corners(a: F, b: F, combine: (p: W.Wide, q: W.Wide) => W.Wide): [W.Wide, W.Wide] {
  const [p, q] = [combine(a.lo, b.lo), combine(a.hi, b.hi)];
  if (a.lo === a.hi || b.lo === b.hi) return [W.min(p, q), W.max(p, q)];
  const [r, s] = [combine(a.lo, b.hi), combine(a.hi, b.lo)];
  return [W.min(W.min(p, q), W.min(r, s)), W.max(W.max(p, q), W.max(r, s))];
}

function multiply(a: F, b: F): F {
  const [lo, hi] = corners(a, b, product);
  const slope = plus(times(a.slope, proportions(b)), times(b.slope, proportions(a)));
  return make(lo, hi, slope, plus(a.logSlope, b.logSlope), a.rough + b.rough, a.singular || b.singular);
}

function divide(a: F, b: F): F {
  if (!keepsSign(b)) return multiply(a, powerOf(b, -1));
  const [lo, hi] = corners(a, b, W.divide);
  const inverse = proportions({ lo: W.divide(W.ONE, b.hi), hi: W.divide(W.ONE, b.lo) });
  const slope = times(plus(a.slope, opposite(times(proportions(a), b.logSlope))), inverse);
  return make(lo, hi, slope, plus(a.logSlope, opposite(b.logSlope)), a.rough + b.rough, a.singular || b.singular);
}

function powerOf(a: F, p: number): F {
  if (p === 0) return fixed(W.ONE);
  const whole = Number.isInteger(p);
  const exponent = W.wide(p);
  const ends = [a.lo, a.hi].map((end) => W.power(whole ? end : W.max(end, W.ZERO), exponent));
  let lo = W.min(ends[0], ends[1]);
  const hi = W.max(ends[0], ends[1]);
  const rough = Math.abs(p) * a.rough;
  const avoidsZero = a.lo.value > 0 || (whole && a.hi.value < 0);
  if (!avoidsZero) {
    const odd = whole && p % 2 !== 0;
    if (p < 0 && odd && a.lo.value < 0) return a.hi.value > 0 ? broken() : broken(MINUS_INFINITE, ends[0]);
    if (p < 0) return broken(lo);
    if (!odd) lo = W.ZERO;
    if (!whole) return a.lo.value === 0 && isSingle(a) ? fixed(W.ZERO) : broken(lo, hi);
  }
  if (p < 1) return make(lo, hi, ENTIRE, scaled(a.logSlope, p), rough, a.singular);
  const { lo: from, hi: to } = proportions(a);
  const lowerPower = between(from ** (p - 1), to ** (p - 1));
  const slope = scaled(times(avoidsZero ? lowerPower : hull(lowerPower, NIL), a.slope), p);
  return make(lo, hi, slope, scaled(a.logSlope, p), rough, a.singular);
}

function exp(a: F): F {
  const rough = roughness(a) && roughness(a) * Math.exp(logSize(a));
  return make(W.exp(a.lo), W.exp(a.hi), ENTIRE, absoluteSlope(a), rough, a.singular);
}

function log(a: F): F {
  if (!(a.lo.value > 0)) return broken(MINUS_INFINITE, W.log(W.max(a.hi, W.ZERO)));
  return withSlope(W.log(a.lo), W.log(a.hi), a.logSlope, a.rough, a.singular);
}

function power(a: F, b: F): F {
  if (isSingle(b) && !b.singular) return powerOf(a, b.lo.value);
  if (a.lo.value < 0) {
    // Defined only for whole exponents, as in (-1)^k, with either sign.
    const { hi } = power(reconcile(RULES.abs(a, a, a)), b);
    return broken(W.negate(hi), hi);
  }
  return exp(reconcile(multiply(b, reconcile(log(a)))));
}

/** One of two, with the values [lo, hi], where it is not known which: continuous, but with a corner. */
function either(a: F, b: F, lo: W.Wide, hi: W.Wide): F {
  const size = logSize({ lo, hi });
  const slope = hull(scaled(a.slope, weight(a, size)), scaled(b.slope, weight(b, size)));
  return make(lo, hi, slope, hull(a.logSlope, b.logSlope), 1, true);
}

function max(a: F, b: F): F {
  if (!W.less(a.lo, b.hi)) return copy(a);
  if (!W.less(b.lo, a.hi)) return copy(b);
  return either(a, b, W.max(a.lo, b.lo), W.max(a.hi, b.hi));
}

const undecided = (): F => broken(W.ZERO, W.ONE);

function smooth(f: Smooth, a: F): F {
  if (f.slopeAtZero && logSize(a) < -FAR) return multiply(a, fixed(W.wide(f.slopeAtZero)));
  if (f.offsetFromLog !== undefined && a.lo.value > 0 && a.lo.log > FAR) {
    return add(reconcile(log(a)), fixed(W.wide(f.offsetFromLog)));
  }
  const [start, end] = f.domain ?? [-Infinity, Infinity];
  const atEdge = (start > -Infinity && a.lo.value <= start) || (end < Infinity && a.hi.value >= end);
  const ends = [a.lo, a.hi].map((w) => (w.value < start ? W.wide(start) : w.value > end ? W.wide(end) : w));
  const [from, to] = [ends[0].value, ends[1].value];
  if (f.hasPole?.(from, to)) return broken();
  const turns = f.turns?.(from, to) ?? [];
  // A periodic function has no value at infinity, and its turns give its range.
  const values = [...ends, ...turns.map(W.wide)].map((x) => applySmooth(f, x)).filter((y) => !Number.isNaN(y.value));
  if (values.length === 0) return broken();
  const [lo, hi] = [values.reduce(W.min), values.reduce(W.max)];
  if (atEdge) return broken(lo, hi);
  const rough = roughness(a);
  if (f.logarithm && keepsSign({ lo, hi })) {
    const factor = between(f.logarithm.derivative(from), f.logarithm.derivative(to));
    const logSlope = times(factor, absoluteSlope(a));
    return make(lo, hi, ENTIRE, logSlope, magnitude(logSlope) === 0 ? 0 : rough, a.singular);
  }
  const slopes = [from, to, ...(f.bends?.(from, to) ?? [])].map(f.derivative).filter((y) => !Number.isNaN(y));
  const slope = times(range(Math.min(...slopes), Math.max(...slopes)), absoluteSlope(a));
  return withSlope(lo, hi, slopes.length ? slope : ENTIRE, magnitude(slope) === 0 ? 0 : rough, a.singular);
}

const RULES: Record<Primitive, Rule> = {
  '+': add,
  '*': multiply,
  '/': divide,
  neg: negate,
  pow: power,
  exp,
  log,
  abs: (a) =>
    a.lo.value >= 0 ? copy(a) : a.hi.value <= 0 ? negate(a) : either(a, negate(a), W.ZERO, W.max(a.hi, W.negate(a.lo))),
  min: (a, b) => negate(max(negate(a), negate(b))),
  max,
  floor: (a) => {
    const [lo, hi] = [a.lo, a.hi].map((end) => WIDE.floor(end, end, end));
    return W.less(lo, hi) ? broken(lo, hi) : fixed(lo);
  },
  '<': (a, b) => (W.less(a.hi, b.lo) ? fixed(W.ONE) : W.less(a.lo, b.hi) ? undecided() : fixed(W.ZERO)),
  '==': (a, b) =>
    W.less(a.hi, b.lo) || W.less(b.hi, a.lo) ? fixed(W.ZERO) : isSingle(a) && isSingle(b) ? fixed(W.ONE) : undecided(),
  where: (test, yes, no) => {
    if (keepsSign(test)) return copy(yes);
    return logSize(test) === -Infinity ? copy(no) : broken(W.min(yes.lo, no.lo), W.max(yes.hi, no.hi));
  },
  ...forEachSmooth((f) => (a: F) => smooth(f, a)),
};

/** Bounds an expression in one variable over boxes. Any other variable is held within a range. */
export class Encloser {
  private readonly steps: Step[];
  private readonly results: F[];

  constructor(
    expression: Expression,
    private readonly name: string,
  ) {
    this.steps = stepsOf(expression);
    this.results = this.steps.map(({ node }) => fixed(node.kind === 'number' ? W.wide(node.value) : W.ZERO));
  }

  /** The work of one call, in primitives. */
  get cost(): number {
    return this.steps.length;
  }

  over(from: number, to: number, others?: ReadonlyMap<string, Range>): F {
    const { steps, results } = this;
    const x = identity(from, to);
    for (let i = 0; i < steps.length; i++) {
      const { node, args } = steps[i];
      if (node.kind === 'name') {
        const held = node.name === this.name ? undefined : others?.get(node.name);
        results[i] = !held ? x : fixed(W.wide(held.lo), held.hi === held.lo ? undefined : W.wide(held.hi));
      } else if (node.kind === 'call') {
        const a = results[args[0]];
        const b = results[args[1] ?? args[0]];
        const c = results[args[2] ?? args[0]];
        const f = RULES[node.op](a, b, c);
        f.left = WIDE[node.op](a.left, b.left, c.left);
        f.right = WIDE[node.op](a.right, b.right, c.right);
        reconcile(f);
        results[i] = args.length === 2 && !isFixed(a) && !isFixed(b) ? tighten(f) : f;
      }
    }
    return results[steps.length - 1];
  }
}
