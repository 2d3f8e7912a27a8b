// The density or pmf of a target or a proposal, as a formula, and what can be told from the two before any draw.
import { ifDoneWithin } from '../base/budget';
import { Refusal, unlessRefused } from '../base/diagnostics';
import { formatInterval, formatNumber } from '../base/format';
import { valueOf, Evaluator } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import type { Primitive } from '../functions/record';
import { call, constant, namesIn, substitute, variable } from '../functions/tree';
import { singularOn } from '../intervals/arithmetic';
import { familyCall, within } from '../language/familyFunctions';
import { formulasOf, type Distribution, type FamilyDistribution } from '../language/model';
import { drawsIn, expand, type Bindings } from '../language/resolve';
import { distinct, massBetween } from '../laws/common/law';
import type { FixedLaw } from '../laws/fixedLaw';
import { typedLaw } from './fixedLaw';
import { middle, spacing } from '../numerics/doubles';
import { wide } from '../numerics/wide';

export interface Density {
  isDiscrete: boolean;
  /** Normalised, and zero outside the support. */
  at(x: Formula): Formula;
  /** Some value inside the support. */
  typical: Formula;
  ends: Formula[];
  /** Left out if it depends on a draw. */
  law?: FixedLaw;
}

function fixedDensity(distribution: Distribution, name: string, bindings: Bindings): Density {
  const { law, expression } = typedLaw(distribution, name, bindings);
  if (law.kind === 'mixed')
    throw new Refusal(
      'a weight is a ratio of two densities or of two pmfs, but this law has both atoms and a density',
      distribution.span,
    );
  const [own, formula] = law.kind === 'density' ? [law.g.name, law.g.expression] : [name, expression];
  const mass: Primitive = {
    value: (x) => law.massAt(x),
    wide: (x) => wide(law.massAt(x.value)),
    enclose: () => singularOn(),
  };
  const ends = law.support.map(constant);
  const normalised = (x: Formula, typed: Formula): Formula => {
    const inside = call('*', substitute(typed, new Map([[own, x]])), call('exp', constant(-law.logMass)));
    return within(
      x,
      ends,
      law.kind === 'density' ? inside : call('where', call('==', x, call('floor', x)), inside, constant(0)),
    );
  };
  return {
    isDiscrete: law.kind === 'discrete',
    at: (x) => (formula ? normalised(x, formula) : call(mass, x)),
    typical: constant(law.quantile(0.5)),
    ends: law.convexSupport().map(constant),
    law,
  };
}

function drawnDensity(distribution: FamilyDistribution, name: string, bindings: Bindings): Density {
  const [{ from, to }] = expand(distribution, name, bindings).supports;
  const isDiscrete = distribution.family.discrete ?? false;
  const isFinite = (end: Formula): Formula => call('<', call('abs', end), constant(Infinity));
  const start = call(
    'where',
    isFinite(from),
    from,
    call('where', isFinite(to), call('-', to, constant(1)), constant(0)),
  );
  const step = isDiscrete ? constant(0) : call('/', call('min', constant(1), call('-', to, start)), constant(2));
  return {
    isDiscrete,
    at: (x) => familyCall(distribution, 'pdf', x),
    typical: call('+', start, step),
    ends: [from, to],
  };
}

export function densityOf(distribution: Distribution, name: string, bindings: Bindings): Density {
  if (drawsIn(formulasOf(distribution), bindings, [name]).length === 0)
    return fixedDensity(distribution, name, bindings);
  if (distribution.kind === 'family' && distribution.supports.length === 0)
    return drawnDensity(distribution, name, bindings);
  throw new Refusal(
    'a weight needs a normalised density, which a law that depends on a draw has only if it is a family without "on": leave the proposal out, and one is found',
    distribution.span,
  );
}

export type Stretch = [from: number, to: number];

/** Between the corners and the cells of a density, it is either zero throughout or nowhere. Whole numbers are looked at one by one. */
function gapsIn({ law, at }: Density, target: Density): Stretch[] {
  if (!law) return [];
  const q = new Evaluator(reduce(at(variable('x'))), ['x']);
  const vanishes = (x: number): boolean => !(q.at(x).log() > -Infinity);
  if (target.law?.kind === 'discrete') return [...target.law.places].filter(vanishes).map((x) => [x, x]);
  const marks = law.kind === 'density' ? [...law.corners(), ...law.cells.flatMap(({ from, to }) => [from, to])] : [];
  const edges = distinct(law.kind === 'discrete' ? [...law.places] : marks);
  return edges.slice(1).flatMap((end, i): Stretch[] => {
    const [from, to] = target.isDiscrete
      ? [Math.floor(edges[i]) + 1, Math.ceil(end) - 1]
      : [edges[i] + spacing(edges[i]), end - spacing(end)];
    const hasMass = from <= to && (!target.law || massBetween(target.law, from, to) > 0);
    return hasMass && vanishes(target.isDiscrete ? from : middle(from, to)) ? [[from, to]] : [];
  });
}

/** Where the target has mass and the proposal has none. An end that is drawn counts as the worst that it might be. */
export function missedBy(proposal: Density, target: Density, bindings: Bindings): Stretch[] {
  const outer = [0, 1].flatMap((side): Stretch[] => {
    const outward = side ? 1 : -1;
    const [own, other] = [target, proposal].map(({ ends }) => reduce(substitute(ends[side], bindings)));
    if (own.kind === 'name' && other.kind === 'name' && own.name === other.name) return [];
    const far = namesIn(own).size > 0 ? outward * Infinity : valueOf(own);
    const near = namesIn(other).size > 0 ? -outward * Infinity : valueOf(other);
    if (!(outward * far > outward * near)) return [];
    const step = target.isDiscrete && target.law?.lattice !== false && Number.isInteger(near) ? 1 : spacing(near);
    const first = Number.isFinite(near) ? near + outward * step : near;
    return [side ? [first, far] : [far, first]];
  });
  return [...outer, ...gapsIn(proposal, target)];
}

export function coverRefusal(name: string, missed: Stretch, target: Density): Refusal {
  const [from, to] = missed.map((end) => (Math.abs(end) < 1e-300 ? 0 : end));
  const place = from === to ? `${name} = ${formatNumber(from)}` : `${name} in ${formatInterval(from, to)}`;
  return new Refusal(
    `this proposal misses part of the target: it never draws ${place}, where the target ${target.law ? 'has' : 'may have'} mass`,
  );
}

/** In quartile ranges of the target. Further out, the logarithms of two light tails would differ only by rounding. */
const DISTANCES = [1e2, 1e3, 1e4];
/** About half a second. */
const MOST_WORK = 5e5;

/**
 * Whether the integral of p²/q, which is the mean of the squared weight, is shown to diverge. In a tail it does if x p²/q
 * does not fall. Elsewhere, as at a zero of q, the analysis of the formula tells.
 */
export function hasHeavyWeights(target: Density, proposal: Density): boolean {
  const { law } = target;
  if (!law || !proposal.law) return false;
  const [p, q] = [target, proposal].map(({ at }) => new Evaluator(reduce(at(variable('x'))), ['x']));
  const spread = law.quantile(0.75) - law.quantile(0.25) || 1;
  const reach = Math.max(spread, ...[law, proposal.law].map((each) => Math.abs(each.quantile(0.5))));
  const tailDiverges = (side: number): boolean => {
    const places = DISTANCES.map((distance) => side * distance * reach).map((x) =>
      target.isDiscrete ? Math.round(x) : x,
    );
    const logs = places.map((x) => 2 * p.at(x).log() - q.at(x).log() + Math.log(Math.abs(x)));
    return logs.every((log, i) => Number.isFinite(log) && !(log < logs[i - 1]));
  };
  const weightAt = (x: Formula): Formula =>
    call('where', proposal.at(x), call('/', target.at(x), proposal.at(x)), constant(0));
  return (
    [-1, 1].some(tailDiverges) ||
    unlessRefused(() => ifDoneWithin(MOST_WORK, () => law.expect((x) => reduce(weightAt(x))))) === null
  );
}
