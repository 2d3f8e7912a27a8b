// The rules that give an expression its law, from the laws of its parts.
import { Refusal } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { charge } from '../../base/budget';
import { Evaluator, faultInWords } from '../../formula/evaluate';
import { completeSquares } from '../../formula/squares';
import { not, subtract, ZERO } from '../../functions/algebra';
import { labelOf, newIdentity } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { call, nodesOf, variable } from '../../functions/tree';
import { isListed, type Law } from '../../laws/common/law';
import { OutOfReach, withinReach } from '../../laws/common/outOfReach';
import { AffineLaw } from '../../laws/derived/affine';
import { isEvent, RestrictedLaw, Restriction, restrictionsOf } from '../../laws/derived/events';
import { extreme, orderStatistic } from '../../laws/derived/extremes';
import { EXCUSED_WEIGHT } from '../../laws/derived/finiteMixture';
import { interpolatedLaws } from '../../laws/derived/interpolated';
import { LevelSetLaw } from '../../laws/derived/levelSets';
import { mappingsOf, type Values } from '../../laws/derived/mapping';
import { piecewiseOf } from '../../laws/derived/pieces';
import { branchCountOf, transformed } from '../../laws/derived/transformLaw';
import { DiscreteLaw } from '../../laws/discrete/discreteLaw';
import { combined, compound, repeated } from '../../laws/derived/arithmetic';
import { PRODUCT, SUM } from '../../laws/tabulated/convolution';
import { tabulated } from '../../laws/tabulated/tabulatedLaw';
import { spacing } from '../../numerics/doubles';
import {
  coreOf,
  factored,
  independentGroups,
  joined,
  modulesOf,
  operandsOf,
  operatorOf,
  regrouped,
  sumOf,
  termsOf,
  withPowers,
} from './parts';
import { withClosedSums } from './closedSums';
import { routeByReversal } from './reversal';
import { breaksOfHeld, MOST_TABLES, NODES, type Route, type Routes } from './routes';
import {
  drawsOf,
  hasIndependentComponents,
  heldIn,
  isRandom,
  partLabel,
  replaced,
  shareADraw,
  sourceOf,
  type DrawSource,
  type Source,
} from './sources';

function certain(routes: Routes, expression: Expression): Route {
  const names = [...heldIn(expression)];
  const evaluator = new Evaluator(expression, names);
  const law = (held: Values): Law => {
    evaluator.inputs.set(names.map((name) => held.get(name) ?? NaN));
    const at = evaluator.value();
    if (!Number.isFinite(at)) throw new Refusal(`${labelOf(routes.subject)} ${faultInWords(evaluator, names)}`);
    return DiscreteLaw.of([{ at, mass: 1, error: Number.isInteger(at) ? 0 : 4 * spacing(at) }]);
  };
  return { at: law, derivation: { kind: 'constant' } };
}

/** The law of an event in the variable `name`. It takes only the mass of the set where the event holds. */
function eventOf({ at: input, derivation: of }: Route, event: Expression, name: string): Route {
  const [holding, failing] = [event, not(event)].map((each) => lazy(() => restrictionsOf(each, name)));
  const at = (held: Values): Law => {
    const law = input(held);
    const { chance } = holding()(law, held);
    // An integral has too few digits for a difference from 1.
    const rest = law.cost === 'integral' ? failing()(law, held).chance : Math.max(0, 1 - chance);
    return DiscreteLaw.of(
      [rest, chance].map((mass, at) => ({ at, mass })),
      { error: law.error, leftOut: law.leftOut, warnings: law.warnings },
    );
  };
  return { at, derivation: { kind: 'function', of } };
}

function functionOf(routes: Routes, core: Expression, expression: Expression): Route {
  const name = newIdentity(partLabel(core));
  const formula = replaced(expression, core, variable(name));
  const times = routes.timesFor(expression);
  if (isEvent(formula) && times > 1) return eventOf(routes.operand(core), formula, name);
  // That is a few integrals, where a table would take hundreds.
  if (isEvent(formula) && routes.lawOf(core).cost === 'integral') return eventOf(routes.routeTo(core), formula, name);
  const { at: input, derivation: of } = routes.operand(core);
  const [mapping, trial] = [mappingsOf(formula, name, routes.subject), input(routes.typical)];
  const byBranches = (held: Values): Law => transformed(input(held), mapping(held));
  if (heldIn(expression).size === 0) {
    const law = byBranches(routes.typical);
    return { at: () => law, derivation: { kind: 'function', of, branches: branchCountOf(law) } };
  }
  if (times < NODES || trial.lattice || isListed(trial) || byBranches(routes.typical).lattice)
    return { at: byBranches, derivation: { kind: 'function', of } };
  // Intervals need a quadratic as a square, unless it is one already.
  const uses = nodesOf(formula).flatMap((node) => (node.kind === 'call' ? node.args : []));
  const isUsedOnce = uses.filter((arg) => arg.kind === 'name' && arg.name === name).length === 1;
  const pieces = piecewiseOf(
    isUsedOnce ? formula : completeSquares(formula, [name, ...heldIn(expression)]),
    name,
    routes.subject,
  );
  // A density would analyse each far tail anew, where a table has simply ended.
  const table = trial.shape && heldIn(core).size === 0 ? tabulated(trial) : undefined;
  const at = (held: Values): Law => {
    const [law, [slope, offset] = []] = [table ?? input(held), pieces.lineAt(held)];
    const isAffine = slope && !law.lattice && law.atoms().length === 0;
    return isAffine ? new AffineLaw(law, slope, offset) : new LevelSetLaw(law, pieces, held);
  };
  return { at, derivation: { kind: 'function', of } };
}

function drawRoute(routes: Routes, node: Expression, source: DrawSource, parents: Expression[]): Route {
  const read = routes.readerOf(parents);
  const route: Route = {
    at: (held) => source.lawGiven(read(held)),
    derivation: source.derivation ?? { kind: 'draw', name: partLabel(node) },
  };
  const continuous = source.isAnalysed && routes.onlyHeldIn(node);
  if (source.isAnalysed && routes.timesFor(node) > NODES)
    throw new OutOfReach({ kind: 'too many analyses', name: partLabel(node) });
  if (!continuous || isListed(route.at(routes.typical))) return route;
  const { name, law } = continuous;
  const given = interpolatedLaws(
    law,
    (y) => route.at(new Map([[name, y]])),
    breaksOfHeld([node], name, law, new Map()),
  );
  return { ...route, at: (held) => given(held.get(name) ?? NaN) };
}

/** Undefined while a parent, or a scalar that the components share, is still random. */
function sourceRoute(routes: Routes, node: Expression, source: Source): Route | undefined {
  const [first, ...parents] = node.kind === 'call' ? node.args : [];
  if (source.kind === 'draw') return parents.some(isRandom) ? undefined : drawRoute(routes, node, source, parents);
  if (!hasIndependentComponents(first)) return undefined;
  const operation = source.kind === 'sum' ? SUM : PRODUCT;
  const { at: component, derivation: of } = routes.operand(first);
  const derivation = { kind: 'reduction', op: source.kind, name: source.label, of } as const;
  if (parents.some(isRandom)) {
    if (source.kind === 'order' || routes.timesFor(node) > 1 || shareADraw(first, parents[0])) return undefined;
    const count = routes.operand(parents[0]).at(routes.typical);
    if (!count.lattice || count.cdf(-1) > EXCUSED_WEIGHT)
      throw new OutOfReach({ kind: 'no count', name: source.label });
    return { at: (held) => compound(tabulated(component(held)), count, operation), derivation };
  }
  if (source.kind !== 'order') refuseManyTables(routes, node, [component(routes.typical)], 1);
  const read = routes.readerOf(parents);
  const at = (held: Values): Law => {
    const [count, rank, ...ends] = read(held);
    source.checkCount(count, rank);
    if (source.kind !== 'order') return repeated(tabulated(component(held)), count, operation);
    return orderStatistic(
      ends.length === 0 ? component(held) : new RestrictedLaw(new Restriction(component(held), ends)),
      rank,
      count,
    );
  };
  return { at, derivation };
}

/** Operations on continuous laws each take a table. */
function refuseManyTables(routes: Routes, node: Expression, laws: Law[], operations: number): void {
  if (laws.every(isListed) || operations * routes.timesFor(node) <= MOST_TABLES) return;
  throw new OutOfReach({ kind: 'too many tables', most: MOST_TABLES });
}

/** Undefined unless it is a sum, product, extreme or comparison of independent parts, or can be rewritten as one. */
function operationRoute(routes: Routes, node: Expression): Route | undefined {
  if (node.kind === 'call' && (node.op === '<' || node.op === '==') && node.args.every(isRandom))
    return routes.routeTo(call(node.op, subtract(node.args[0], node.args[1]), ZERO));
  const operator = operatorOf(node);
  if (!operator) return undefined;
  const terms = operator === '+' ? termsOf(node) : undefined;
  const simpler = terms
    ? (withClosedSums(terms) ?? (drawsOf(sumOf(terms)).size < drawsOf(node).size ? sumOf(terms) : undefined))
    : operator === '*' && withPowers(node);
  if (simpler) return routes.routeTo(simpler);
  const operands = terms ? [...terms].map((term) => sumOf([term])) : operandsOf(node, operator);
  const parts = independentGroups(operands, (operand) => operand).map((group) => joined(operator, group));
  const fixed = operands.filter((operand) => !isRandom(operand));
  if (fixed.length > 0) return routes.routeTo(call(operator, joined(operator, parts), joined(operator, fixed)));
  if (parts.length < 2) {
    const product = factored(node, routes.intern);
    return product && routes.routeTo(product);
  }

  const inputs = parts.map((part) => routes.operand(part));
  const derivation = { kind: 'operation', operator, of: inputs.map((input) => input.derivation) } as const;
  const lawsAt = (held: Values): Law[] => inputs.map((input) => input.at(held));
  if (operator === 'min' || operator === 'max')
    return { at: (held) => extreme(lawsAt(held), operator === 'max'), derivation };
  const trials = lawsAt(routes.typical);
  if (routes.timesFor(node) > MOST_TABLES && !trials.every(isListed)) return undefined;
  refuseManyTables(routes, node, trials, trials.filter((law) => !isListed(law)).length - 1);
  const operation = operator === '+' ? SUM : PRODUCT;
  return {
    at: (held) =>
      lawsAt(held)
        .map(tabulated)
        .reduce((a, b) => combined(a, b, operation)),
    derivation,
  };
}

export function planRoute(routes: Routes, expression: Expression): Route {
  charge(100 + 2 * nodesOf(expression).length);
  if (!isRandom(expression)) return certain(routes, expression);
  const core = coreOf(expression);
  if (core) return functionOf(routes, core, expression);
  const source = sourceOf(expression);
  const direct = withinReach(() => {
    const route = source ? sourceRoute(routes, expression, source) : operationRoute(routes, expression);
    return route && routes.tried(route, [expression]);
  });

  if (direct && !(direct instanceof OutOfReach)) return direct;

  const whole = routes.intern(regrouped([expression])[0]);
  // Where a table has failed, holding a discrete part may still work.
  const parts = modulesOf([whole], whole).filter((part) => !direct || (!source && isListed(routes.lawOf(part))));
  if (direct && parts.length === 0) throw direct;
  const reversed = direct ? undefined : withinReach(() => routeByReversal(routes, whole, parts));
  if (reversed && !(reversed instanceof OutOfReach)) return reversed;
  return routes.firstThatWorks(parts, [whole], (part) =>
    routes.mixture(part, routes.operand(part), [whole], (value) =>
      routes.routeTo(routes.withValue(whole, part, value)),
    ),
  );
}
