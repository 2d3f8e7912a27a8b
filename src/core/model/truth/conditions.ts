// The law of an expression given some events. A part that it shares with them is reweighted by Bayes' rule.
import { unlessRefused } from '../../base/diagnostics';
import { lazy } from '../../base/lazy';
import { ZERO } from '../../functions/algebra';
import { newIdentity } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { variable } from '../../functions/tree';
import { isListed, typicalValue, type Law } from '../../laws/common/law';
import { OutOfReach, withinReach } from '../../laws/common/outOfReach';
import { RestrictedLaw, restrictionsOf } from '../../laws/derived/events';
import type { Values } from '../../laws/derived/mapping';
import { posterior } from '../../laws/derived/posterior';
import { conjunctionOf, conjunctsOf, independentGroups, modulesOf, regrouped } from './parts';
import { breaksIn, entangled, MOST_TABLES, quick, type Route, type Routes } from './routes';
import { drawNode, heldIn, isRandom, partLabel, replaced, shareADraw } from './sources';

/** An event that fails or holds but for this probability counts as decided. It is under the rounding error of a CDF. */
const CERTAIN = 1e-18;

/** With no more than this, a function's CDF is about as quick as a table's. */
const FEW_BRANCHES = 4;

/** The law of a part, given events in which it is the only draw. */
function restricted(routes: Routes, part: Expression, events: Expression[]): Route {
  if (events.length === 0) return routes.operand(part);
  const name = newIdentity(partLabel(part));
  const restriction = restrictionsOf(replaced(conjunctionOf(events), part, variable(name)), name);
  const from = (prior: Route): Route => ({
    at: (held) => new RestrictedLaw(restriction(prior.at(held), held)),
    derivation: { kind: 'conditioned', of: prior.derivation, isByBayes: false },
  });
  // A function's own branches are closer than a table of them, but a table bounds the search better.
  const own = routes.routeTo(part);
  const isQuick = own.derivation.kind === 'function' && (own.derivation.branches ?? Infinity) <= FEW_BRANCHES;
  const direct = isQuick ? withinReach(() => routes.tried(from(own), [part, ...events])) : undefined;
  return direct && !(direct instanceof OutOfReach) ? direct : from(routes.operand(part));
}

function posteriorOf(routes: Routes, part: Expression, events: Expression[]): Route {
  const others = events.filter((event) => isRandom(replaced(event, part, ZERO)));
  const prior = restricted(
    routes,
    part,
    events.filter((event) => !others.includes(event)),
  );
  const times = routes.timesFor(part, ...events);
  const settled: Route = times > MOST_TABLES ? prior : { ...prior, at: (held) => quick(prior.at(held)) };
  if (others.length === 0) return prior;

  const [trial, event] = [settled.at(routes.typical), routes.intern(conjunctionOf(others))];
  if (times > 1 && !isListed(trial)) throw entangled([part, ...events]);
  const given = routes.byValue(part, trial, (value) => routes.routeTo(routes.withValue(event, part, value)));
  const name = newIdentity(partLabel(part));
  const inName = routes.intern(replaced(event, part, variable(name)));
  const decide = (lo: number, hi: number): number | undefined => {
    const values = routes.bounds.of(inName, CERTAIN, new Map([[name, { lo, hi }]]));
    return values.lo === values.hi ? values.lo : undefined;
  };
  const at = (held: Values): Law => {
    const law = settled.at(held);
    const { error, leftOut } = unlessRefused(() => given.at(held, typicalValue(law, 0.6))) ?? {};
    const breaks = lazy(() => breaksIn([event], part, law, held));
    return posterior(law, { at: (y) => given.at(held, y).massAt(1), decide, breaks, accuracy: { error, leftOut } });
  };
  return { at, derivation: { kind: 'conditioned', of: routes.routeTo(part).derivation, isByBayes: true } };
}

/** The events among the conditions on which the subject depends, itself or through other events. One that always holds is none. */
export function eventsBearingOn(routes: Routes, subject: Expression, conditions: Expression[]): Expression[] {
  const events = conditions.flatMap(conjunctsOf).map(routes.intern);
  const linked = independentGroups(
    [subject, ...events.filter((event) => routes.bounds.of(event, 0).lo < 1)].map((node, i) => ({ node, i })),
    ({ node }) => node,
  ).find((group) => group.some(({ i }) => i === 0));
  return linked?.flatMap(({ node, i }) => (i > 0 ? [node] : [])) ?? [];
}

export function conditionedRoute(routes: Routes, subject: Expression, conditions: Expression[]): Route {
  const relevant = eventsBearingOn(routes, subject, conditions);
  if (relevant.length === 0) return routes.routeTo(subject);

  const all = regrouped([subject, ...relevant]).map(routes.intern);
  const [whole, ...events] = all;
  const shared = modulesOf(all).filter(
    (part) => shareADraw(part, whole) && events.some((event) => shareADraw(part, event)),
  );
  return routes.firstThatWorks(shared, all, (part) => {
    const own =
      independentGroups(events, (event) => event).find((group) => group.some((event) => shareADraw(part, event))) ?? [];
    const outer = routes.tried(posteriorOf(routes, part, own), [part, ...own]);
    const rest = (value: Expression, some: Expression[]): Route =>
      conditionedRoute(
        routes,
        routes.withValue(whole, part, value),
        some.map((event) => routes.withValue(event, part, value)),
      );
    if (own.some((event) => shareADraw(replaced(event, part, ZERO), replaced(whole, part, ZERO))))
      return routes.mixture(part, { ...outer, at: (held) => quick(outer.at(held)) }, all, (value) =>
        rest(value, events),
      );
    // The subject learns of these events through the part alone, which so becomes a draw of its posterior law.
    const names = [...new Set([part, ...own].flatMap((node) => [...heldIn(node)]))];
    const lawGiven = (values: number[]): Law => outer.at(new Map(names.map((name, i) => [name, values[i]])));
    const draw = drawNode(partLabel(part), { lawGiven, derivation: outer.derivation }, names.map(variable));
    return rest(
      draw,
      events.filter((event) => !own.includes(event)),
    );
  });
}
