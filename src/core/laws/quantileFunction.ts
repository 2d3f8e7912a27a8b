// A fixed law's quantile function Q, as a function in a formula. Q(Φ(z)) is one function of the normal score z, so that
// the upper tail keeps its digits.
import { charge } from '../base/budget';
import { lazy } from '../base/lazy';
import { Encloser } from '../formula/enclose';
import { add, apply, multiply } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { argumentsOf, constant, isConstant, namesIn } from '../functions/tree';
import { enclosureOf, singularOn } from '../intervals/arithmetic';
import { absoluteSlope, constantOn, keepsSign, logSize, roughness } from '../intervals/enclosure';
import { ENTIRE, interval, scaled, times, type Interval } from '../intervals/interval';
import { evaluate, interpolate, nodesOn, truncationError } from '../numerics/chebyshev';
import { clamp, HUGE, spacing } from '../numerics/doubles';
import { normalCdf, normalQuantile } from '../numerics/special';
import * as W from '../numerics/wide';
import { inverseCdf, type Law } from './common/law';
import type { FixedLaw } from './fixedLaw';

/** The table of Q(Φ(z)) has panels of this width in z, as far as Φ(-z) = 1e-19. */
const [WIDTH, REACH] = [0.25, 9];
/** In z. A law's own quantiles are about a hundred times closer. */
const TOLERANCE = 1e-11;

/** Undefined where a polynomial will not do, as at a corner or a gap. */
function panelOf(exact: (z: number) => number, from: number): ((t: number) => number) | undefined {
  const nodes = nodesOn(from, from + WIDTH);
  const values = nodes.map(exact);
  const [low, high] = [values[0], values[values.length - 1]];
  const leastSlope = Math.min(...values.slice(1).map((x, j) => (x - values[j]) / (nodes[j + 1] - nodes[j])));
  const allowed = TOLERANCE * leastSlope + spacing(Math.min(Math.abs(low), Math.abs(high)));
  const series = interpolate(values.map((x) => x - low));
  if (!(truncationError(series) <= allowed)) return undefined;
  const needed = series.slice(0, 2 + series.findLastIndex((c) => Math.abs(c) > allowed / 100));
  return (t) => clamp(low + evaluate(needed, t), low, high);
}

function tabulatedScores(law: Law): (z: number) => number {
  const exact = (z: number): number => (z < 0 ? law.quantile(normalCdf(z)) : law.upperQuantile(normalCdf(-z)));
  if (law.lattice || law.atoms().length > 0) return exact;
  const panels = new Array<ReturnType<typeof panelOf> | null>((2 * REACH) / WIDTH).fill(undefined);
  return (z) => {
    if (!(Math.abs(z) < REACH)) return Number.isNaN(z) ? z : exact(z);
    const place = (z + REACH) / WIDTH;
    const i = Math.floor(place);
    if (panels[i] === undefined) panels[i] = panelOf(exact, i * WIDTH - REACH) ?? null;
    return panels[i]?.(2 * (place - i) - 1) ?? exact(z);
  };
}

const scoreMaps = new WeakMap<Law, (z: number) => number>();

/** z → Q(Φ(z)), which takes a standard normal to this law. */
export function fromScore(law: Law): (z: number) => number {
  const map = scoreMaps.get(law) ?? tabulatedScores(law);
  scoreMaps.set(law, map);
  return map;
}

export interface QuantileFunction extends Primitive {
  inverts: FixedLaw;
  takesScore: boolean;
}

export const isQuantileFunction = (op: unknown): op is QuantileFunction =>
  typeof op === 'object' && op !== null && 'inverts' in op;

export const outsideUnitInterval = (p: number): string =>
  p === 0 || p === 1 ? `the quantile ${p} of a law without an end` : 'a quantile of a number that is no probability';

/** Of two quantiles, in microseconds. */
const WORK = 2;

const inDoubles = (lo: W.Wide, hi: W.Wide): [number, number] => [Math.max(lo.value, -HUGE), Math.min(hi.value, HUGE)];

function recordOf(law: FixedLaw, takesScore: boolean): QuantileFunction {
  const ofScore = fromScore(law);
  const ofProbability = (p: number): number => {
    if (!(p >= 0 && p <= 1)) return NaN;
    if (p === 0 || p === 1) return law.convexSupport()[p];
    return law.kind === 'density' ? ofScore(normalQuantile(p)) : inverseCdf(law, p);
  };
  const value = takesScore ? ofScore : ofProbability;
  const density = law.kind === 'mixed' ? law.density : law;
  const heights = lazy(() =>
    density.kind === 'density' ? new Encloser(density.g.expression, density.g.name) : undefined,
  );
  const logUnit = density.logMass - (law.kind === 'mixed' ? Math.log1p(-law.weight) : 0);
  return {
    inverts: law,
    takesScore,
    hasFlats: law.kind !== 'density',
    value,
    wide: (x) => W.wide(value(x.value)),
    enclose(x) {
      if (!takesScore && (x.hi.value < 0 || x.lo.value > 1)) return singularOn();
      const [from, to] = [x.lo, x.hi].map((end) => (takesScore ? end.value : clamp(end.value, 0, 1)));
      const [lo, hi] = [from, to].map((end) => W.wide(value(end)));
      charge(WORK);
      if (lo.value === hi.value) return constantOn(lo);
      const hasAtom =
        law.kind !== 'density' &&
        (law.kind === 'discrete' || law.atoms().some(({ at }) => at >= lo.value && at <= hi.value));
      const f = hasAtom || from > x.lo.value || to < x.hi.value ? undefined : heights()?.over(...inDoubles(lo, hi));
      if (!f || f.singular || !(f.lo.value > 0)) return singularOn(lo, hi);
      // Q' is 1/f(Q), and Φ' is φ.
      const logPhi = (z: number): number => (takesScore ? -(z * z + Math.log(2 * Math.PI)) / 2 : 0);
      const logs = [Math.min(logPhi(from), logPhi(to)) - f.hi.log, logPhi(clamp(0, from, to)) - f.lo.log];
      const over = (least: number, most: number): Interval =>
        times(interval(Math.exp(logs[0] + logUnit - most) || 0, Math.exp(logs[1] + logUnit - least)), absoluteSlope(x));
      const size = logSize({ lo, hi });
      const logSlope = keepsSign({ lo, hi })
        ? scaled(over(Math.min(lo.log, hi.log), size), Math.sign(lo.value))
        : ENTIRE;
      return enclosureOf(
        lo,
        hi,
        over(size, size),
        logSlope,
        Math.max(roughness(x), roughness(f)),
        x.singular || size === Infinity,
      );
    },
    domainError: takesScore ? undefined : outsideUnitInterval,
  };
}

/** The z of a probability that is Φ(z). */
export function scoreIn(p: Expression): Expression | undefined {
  const [half, tail] = argumentsOf(p, '*') ?? [];
  const [scaled] = (half && isConstant(half, 0.5) && argumentsOf(tail, 'erfc')) || [];
  const [factor, z] = (scaled && argumentsOf(scaled, '*')) ?? [];
  return factor && isConstant(factor, -Math.SQRT1_2) ? z : undefined;
}

/** One record for each law, so that equal calls are seen to be equal. */
const records = new WeakMap<FixedLaw, QuantileFunction[]>();

/** Q(p) */
export function quantileOf(law: FixedLaw, p: Expression): Expression {
  const z = scoreIn(p);
  const [from, to] = law.support;
  const isUniform = law.kind === 'density' && namesIn(law.g.expression).size === 0;
  if (z && isUniform) return add(constant(from), multiply(constant(to - from), p));
  const both = records.get(law) ?? [recordOf(law, false), recordOf(law, true)];
  records.set(law, both);
  return z ? apply(both[1], z) : apply(both[0], p);
}
