// The routes that have been found to the laws of expressions. Where parts share a draw, that draw is held at each of its
// values in turn, and the laws that result are mixed.
import { unlessRefused } from '../../base/diagnostics';
import { memoised } from '../../base/lazy';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { Interner, newIdentity } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { constant, nodesOf, variable } from '../../functions/tree';
import { isListed, typicalValue, type Law } from '../../laws/common/law';
import { OutOfReach, withinReach } from '../../laws/common/outOfReach';
import { breaksOf } from '../../laws/derived/branches';
import { ContinuousMixture } from '../../laws/derived/continuousMixture';
import { FiniteMixture, LEAST_WEIGHT } from '../../laws/derived/finiteMixture';
import { mappingsOf, type Values } from '../../laws/derived/mapping';
import { tabulated } from '../../laws/tabulated/tabulatedLaw';
import { Bounds } from './bounds';
import type { Derivation } from './derivation';
import { formulasOfHeld, outerSourcesOf } from './parts';
import { heldIn, PART, partLabel, replaced, sourceOf } from './sources';

/** A way to a law, for any values of the draws that are held. */
export interface Route {
  at(held: Values): Law;
  derivation: Derivation;
}

/** The same, for each value y of one more part. It has no one derivation if each value has a route of its own. */
interface RouteByValue {
  at(held: Values, y: number): Law;
  derivation?: Derivation;
}

/** About how many values of a continuous draw are taken. */
export const NODES = 1000;
/** A discrete draw with no more values than this is replaced by each, so that the formula can be simplified. */
const FEW_VALUES = 16;
/** The most laws that one route may have to make, and the most tables. They come to a few seconds. */
export const [MOST_LAWS, MOST_TABLES] = [200_000, 100];
/** The most parts that are tried as the one to hold. */
const MOST_CANDIDATES = 6;

/** Each break is a panel of every integral, so only this many are followed: those with the most mass beyond them. */
const MOST_BREAKS = 100;

/** A law whose CDF and quantiles are quick. One with too many atoms for a table stays as it is. */
export function quick(law: Law): Law {
  if (law.cost === 'lookup') return law;
  const table = withinReach(() => tabulated(law));
  if (!(table instanceof OutOfReach)) return table;
  if (law.cost === 'integral') throw table;
  return law;
}

export const valuesIn = (law: Law): number =>
  isListed(law) ? law.atoms().filter(({ mass }) => mass > LEAST_WEIGHT).length : law.lattice ? Infinity : NODES;

export function entangled(expressions: Expression[]): OutOfReach {
  const labels = [...new Set(expressions.flatMap(outerSourcesOf).map(partLabel))];
  const inner = [...new Set(expressions.flatMap(nodesOf).filter(sourceOf).map(partLabel))];
  return new OutOfReach({
    kind: 'entangled',
    names: (labels.length > 1 || inner.length < 3 ? labels : inner.slice(0, -1)).sort(),
  });
}

const tooManyValues = (part: Expression): OutOfReach =>
  new OutOfReach({ kind: 'too many values', names: [partLabel(part)] });

/** The values of the held draw `name`, of this law, at which the formulas that it alone acts through may not be smooth. */
export function breaksOfHeld(within: Expression[], name: string, law: Law, held: Values): number[] {
  const breaks = formulasOfHeld(within, name, held).flatMap(
    (formula) => unlessRefused(() => breaksOf(law, mappingsOf(formula, name, PART)(held))) ?? [],
  );
  return [...new Set(breaks)]
    .map((y) => ({ y, beyond: Math.min(law.cdf(y), law.survival(y)) }))
    .sort((a, b) => b.beyond - a.beyond)
    .slice(0, MOST_BREAKS)
    .map(({ y }) => y);
}

/** The same, of a part that is yet to be held. */
export function breaksIn(within: Expression[], part: Expression, law: Law, held: Values): number[] {
  const name = newIdentity(partLabel(part));
  return breaksOfHeld(
    within.map((each) => replaced(each, part, variable(name))),
    name,
    law,
    held,
  );
}

export class Routes {
  /** A value for each draw that is held, at which a route is tried before it is relied on. */
  readonly typical = new Map<string, number>();
  readonly bounds: Bounds = new Bounds((expression) => this.lawOf(expression));
  private readonly held = new Map<string, { size: number; law: Law }>();
  private readonly interner = new Interner<Extract<Expression, { kind: 'call' }>['op']>();
  private readonly known = new Map<Expression, Route | OutOfReach>();

  /** `subject` names the result in a refusal. `plan` finds the route to an expression that is new. */
  constructor(
    readonly subject: string,
    private readonly plan: (routes: Routes, expression: Expression) => Route,
  ) {}

  readonly intern = (expression: Expression): Expression => this.interner.intern(expression);

  lawOf(expression: Expression): Law {
    return this.routeTo(expression).at(this.typical);
  }

  routeTo(typed: Expression): Route {
    const expression = this.intern(typed);
    let route = this.known.get(expression);
    if (!route) {
      // A rewriting that leads back here leads nowhere.
      this.known.set(expression, new OutOfReach({ kind: 'entangled', names: [this.subject] }));
      try {
        route = withinReach(() => this.tried(this.plan(this, expression), [expression]));
      } finally {
        this.known.delete(expression);
      }
      this.known.set(expression, route);
    }
    if (route instanceof OutOfReach) throw route;
    return route;
  }

  /** For how many sets of held values the laws of these expressions will be made. */
  timesFor(...expressions: Expression[]): number {
    const names = new Set(expressions.flatMap((expression) => [...heldIn(expression)]));
    return [...names].reduce((times, name) => times * (this.held.get(name)?.size ?? 1), 1);
  }

  /** A route to a law that others are made from. A fixed one is tabulated. */
  operand(expression: Expression): Route {
    const route = this.routeTo(expression);
    return this.timesFor(expression) > MOST_TABLES ? route : { ...route, at: (held) => quick(route.at(held)) };
  }

  /** The route that `plan` gives once a part has a value. That part has the law `outer`, at the typical values. */
  byValue(part: Expression, outer: Law, plan: (value: Expression) => Route): RouteByValue {
    const size = valuesIn(outer);
    if (size <= FEW_VALUES) {
      const routeAt = memoised((y: number) => plan(constant(y)));
      return { at: (held, y) => routeAt(y).at(held) };
    }
    if (size === Infinity) throw tooManyValues(part);
    const name = newIdentity(partLabel(part));
    this.held.set(name, { size, law: outer });
    this.typical.set(name, typicalValue(outer, 0.6));
    const route = plan(variable(name));
    return { at: (held, y) => route.at(new Map(held).set(name, y)), derivation: route.derivation };
  }

  /** The mixture over a part, whose law `outer` gives. The part is held `within` some expressions, the first of which is the result. */
  mixture(part: Expression, outer: Route, within: Expression[], plan: (value: Expression) => Route): Route {
    const [trial, times] = [outer.at(this.typical), this.timesFor(...within)];
    const isDiscrete = isListed(trial);
    if (isDiscrete ? times * valuesIn(trial) > MOST_LAWS : times > 1 && !trial.lattice) throw entangled(within);
    const given = this.byValue(part, trial, plan);
    const at = (held: Values): Law => {
      const law = outer.at(held);
      const lawGiven = (y: number): Law => given.at(held, y);
      if (isDiscrete && !isListed(law)) throw tooManyValues(part);
      if (isDiscrete) return new FiniteMixture(law, lawGiven);
      const { lo, hi } = this.bounds.of(within[0], 0, new Map([...held].map(([name, y]) => [name, { lo: y, hi: y }])));
      return new ContinuousMixture(
        { law, label: partLabel(part), breaks: breaksIn(within, part, law, held) },
        lawGiven,
        [lo, hi],
      );
    };
    return { at, derivation: { kind: 'mixture', over: outer.derivation, isDiscrete, of: given.derivation } };
  }

  /** Tries each part in turn as the one to hold: discrete ones first, and then those that are used most. */
  firstThatWorks(parts: Expression[], within: Expression[], plan: (part: Expression) => Route): Route {
    const uses = within.flatMap(nodesOf).flatMap((node) => (node.kind === 'call' ? node.args : []));
    const ranked = parts.slice(0, MOST_CANDIDATES).map((part) => {
      const law = this.lawOf(part);
      return { part, size: isListed(law) ? valuesIn(law) : Infinity, uses: uses.filter((arg) => arg === part).length };
    });
    let failure: OutOfReach | undefined;
    for (const { part } of ranked.sort((a, b) => a.size - b.size || b.uses - a.uses)) {
      const route = withinReach(() => this.tried(plan(part), within));
      if (!(route instanceof OutOfReach)) return route;
      failure ??= route;
    }
    throw failure && failure.obstacle.kind !== 'entangled' ? failure : entangled(within);
  }

  /** Puts a value in a part's place, and simplifies. */
  withValue(expression: Expression, part: Expression, value: Expression): Expression {
    return this.intern(reduce(replaced(expression, part, value)));
  }

  /** Runs a route once, so that it fails now if it is going to. One that holds no draw is kept as its law. */
  tried(route: Route, within: Expression[]): Route {
    const law = route.at(this.typical);
    return within.some((expression) => heldIn(expression).size > 0) ? route : { ...route, at: () => law };
  }

  /** Reads expressions that hold no draw of their own. */
  readerOf(expressions: Expression[]): (held: Values) => number[] {
    const names = [...new Set(expressions.flatMap((expression) => [...heldIn(expression)]))];
    const inputs = new Float64Array(names.length);
    const evaluators = expressions.map((expression) => new Evaluator(expression, names, inputs));
    return (held) => {
      names.forEach((name, i) => (inputs[i] = held.get(name) ?? NaN));
      return evaluators.map((evaluator) => evaluator.value());
    };
  }

  /** The one draw that an expression holds, with its law, if that is continuous. */
  onlyHeldIn(expression: Expression): { name: string; law: Law } | undefined {
    const [name, ...others] = heldIn(expression);
    const law = this.held.get(name)?.law;
    return law && others.length === 0 && !isListed(law) ? { name, law } : undefined;
  }
}
