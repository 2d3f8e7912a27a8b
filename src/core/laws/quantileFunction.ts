// A fixed law's quantile function Q, as a function in a formula. Q(Φ(z)) is one function of the normal score z, so that
// the upper tail keeps its digits.
import { add, apply, multiply } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import type { Primitive } from '../functions/record';
import { sampled } from '../functions/sampled';
import { argumentsOf, constant, isConstant, namesIn } from '../functions/tree';
import { singularOn } from '../intervals/arithmetic';
import { constantOn } from '../intervals/enclosure';
import { evaluate, interpolate, nodesOn, truncationError } from '../numerics/chebyshev';
import { clamp, spacing } from '../numerics/doubles';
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

function recordOf(law: FixedLaw, takesScore: boolean): QuantileFunction {
  const ofScore = fromScore(law);
  const ofProbability = (p: number): number => {
    if (!(p >= 0 && p <= 1)) return NaN;
    if (p === 0 || p === 1) return law.convexSupport()[p];
    return law.kind === 'density' ? ofScore(normalQuantile(p)) : inverseCdf(law, p);
  };
  const value = takesScore ? ofScore : ofProbability;
  const smooth = sampled({ at: (x) => W.wide(value(x.value)), isMonotone: true });
  return {
    ...smooth,
    inverts: law,
    takesScore,
    hasFlats: law.kind !== 'density',
    value,
    enclose(x) {
      if (!takesScore && (x.hi.value < 0 || x.lo.value > 1)) return singularOn();
      const [lo, hi] = [x.lo, x.hi].map((end) => value(takesScore ? end.value : clamp(end.value, 0, 1)));
      if (lo === hi) return constantOn(W.wide(lo));
      const isInside = takesScore || (x.lo.value >= 0 && x.hi.value <= 1);
      const hasAtom = law.kind === 'discrete' || law.atoms().some(({ at }) => at >= lo && at <= hi);
      return isInside && !hasAtom ? smooth.enclose(x) : singularOn(W.wide(lo), W.wide(hi));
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
