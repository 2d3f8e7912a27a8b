// Arc reversal (Shachter 1986). An expression may use both a continuous part y and a count k whose law depends on y, as
// k/n - y does. With y held, its law has many atoms that all move with y, and each is a jump for the integral to find.
// So the two are taken in the other order: k from its marginal law, and then y from its posterior given k.
import { unlessRefused } from '../../base/diagnostics';
import { lazy, memoised } from '../../base/lazy';
import { ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { constant, nodesOf } from '../../functions/tree';
import { isListed, typicalValue, type Law } from '../../laws/common/law';
import { posterior } from '../../laws/derived/posterior';
import { breaksIn, valuesIn, type Route, type Routes } from './routes';
import { drawNode, drawsOf, isVector, partLabel, replaced, shareADraw, sourceOf } from './sources';

/** Each value of k takes a posterior, of some milliseconds. Where other draws remain, it may take an integral too. */
const [MOST_VALUES, MOST_AMONG_OTHERS] = [250, 4];

/** The one source that depends on the part, if it is a discrete draw that depends on nothing else. */
function childOf(routes: Routes, whole: Expression, part: Expression): Expression | undefined {
  const own = new Set(nodesOf(part));
  const [child, other] = nodesOf(whole).filter((node) => sourceOf(node) && !own.has(node) && shareADraw(node, part));
  if (!child || other || sourceOf(child)?.kind !== 'draw' || isVector(child)) return undefined;
  const isPartUsed = shareADraw(replaced(whole, child, ZERO), part);
  if (!isPartUsed || drawsOf(child).size !== drawsOf(part).size + 1) return undefined;
  // Its own law is an integral over the part, so the law at one value is asked first.
  const atOneValue = () => routes.lawOf(routes.withValue(child, part, constant(typicalValue(routes.lawOf(part), 0.6))));
  return unlessRefused(() => isListed(atOneValue())) !== false && isListed(routes.lawOf(child)) ? child : undefined;
}

function reversed(routes: Routes, whole: Expression, part: Expression, child: Expression): Expression {
  const { typical } = routes;
  const prior = routes.operand(part).at(typical);
  const marginal = routes.operand(child).at(typical);
  const given = routes.byValue(part, prior, (value) => routes.routeTo(routes.withValue(child, part, value)));
  const breaks = lazy(() => breaksIn([child], part, prior, typical));
  // Most values of y are met by the posterior of every k.
  const childLawAt = memoised((y: number): Law => given.at(typical, y));
  const { error, leftOut } = unlessRefused(() => childLawAt(typicalValue(prior, 0.6))) ?? {};
  const posteriorAt = memoised((k: number): Law =>
    posterior(prior, { at: (y) => childLawAt(y).massAt(k), breaks, accuracy: { error, leftOut } }),
  );
  const count = drawNode(partLabel(child), { lawGiven: () => marginal });
  const parent = drawNode(partLabel(part), { lawGiven: ([k]) => posteriorAt(k) }, [count]);
  return replaced(replaced(whole, child, count), part, parent);
}

/** Undefined unless one of the `parts` that could be held is continuous, and has such a count. */
export function routeByReversal(routes: Routes, whole: Expression, parts: Expression[]): Route | undefined {
  if (routes.timesFor(whole) > 1) return undefined;
  for (const part of parts) {
    const child = childOf(routes, whole, part);
    if (!child || isListed(routes.lawOf(part))) continue;
    const most = drawsOf(whole).size === drawsOf(child).size ? MOST_VALUES : MOST_AMONG_OTHERS;
    if (valuesIn(routes.lawOf(child)) > most) continue;
    const { at } = routes.routeTo(reversed(routes, whole, part, child));
    return { at, derivation: { kind: 'reversal', parent: partLabel(part), child: partLabel(child) } };
  }
  return undefined;
}
