// Shows that a moment does not exist. With all other draws held, an expression is a function of one typed law, to which
// the comparison test applies. If that diverges for values of the others that have mass, so does the whole (Tonelli).
import { unlessRefused } from '../../base/diagnostics';
import { ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { call, constant, isConstant, nodesOf } from '../../functions/tree';
import { centralPower, typicalValue } from '../../laws/common/law';
import { outerSourcesOf } from './parts';
import type { Routes } from './routes';
import { drawNode, hasIndependentComponents, isVector, partLabel, replaced, shareADraw, sourceOf } from './sources';

/** Each that is held takes a law of its own, and each that is left free an analysis. */
const MOST_SOURCES = 8;

/** The others are held at two sets of quantiles, no two alike, since one set might diverge by coincidence. */
const FIRST_LEVELS = [0.37, 0.58];
const STEP_OF_LEVEL = Math.SQRT2 / 30;

const scalarsIn = (expression: Expression): Expression[] =>
  nodesOf(expression).filter((node) => sourceOf(node) && !isVector(node));

/** A function of the draw `name` alone. Parents are held before their children, so that the values fit together. */
function heldBut(routes: Routes, expression: Expression, name: Expression, level: number): Expression | undefined {
  const scalars = scalarsIn(expression);
  const next = scalars.find((node) => !shareADraw(node, name) && scalarsIn(node).length === 1);
  if (!next) return scalars.length === 1 ? expression : undefined;
  // Two reductions of one vector depend on each other.
  if (scalars.some((other) => shareADraw(other, next) && !nodesOf(other).includes(next))) return undefined;
  const value = constant(typicalValue(routes.lawOf(next), level));
  return heldBut(routes, routes.withValue(expression, next, value), name, level + STEP_OF_LEVEL);
}

/** With all components but one held, the maximum or minimum of a vector is that of the one and a number. */
function withOneComponent(routes: Routes, expression: Expression, node: Expression): Expression {
  const [component, count, rank, ...ends] = node.kind === 'call' && sourceOf(node)?.kind === 'order' ? node.args : [];
  const op = rank && (rank === count ? 'max' : isConstant(rank, 1) && 'min');
  if (!op || ends.length > 0 || !hasIndependentComponents(component)) return expression;
  if (shareADraw(replaced(expression, node, ZERO), component)) return expression;
  const law = routes.lawOf(component);
  const one = drawNode(partLabel(node), { lawGiven: () => law });
  return routes.withValue(
    expression,
    node,
    call(op, one, constant(typicalValue(law, FIRST_LEVELS[0] - STEP_OF_LEVEL))),
  );
}

/** Whether the mean of |whole|^order is shown to be infinite. */
export function isDivergent(routes: Routes, whole: Expression, order: number): boolean {
  if (scalarsIn(whole).length > MOST_SOURCES) return false;
  const expression = outerSourcesOf(whole).reduce(
    (rest, node) => unlessRefused(() => withOneComponent(routes, rest, node)) ?? rest,
    whole,
  );
  const divergesIn = (name: Expression, level: number): boolean | undefined =>
    unlessRefused(() => {
      const alone = heldBut(routes, expression, name, level);
      return alone && routes.lawOf(alone).expect?.(centralPower(0, order)) === null;
    });
  return outerSourcesOf(expression).some(
    (node) =>
      node.kind === 'call' &&
      sourceOf(node)?.kind === 'draw' &&
      FIRST_LEVELS.every((level) => divergesIn(node.args[0], level)),
  );
}
