// The step of a fixed law for which no method was asked.
import { withSpan } from '../base/diagnostics';
import { apply, where } from '../functions/algebra';
import { constant, variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import { fillUniforms } from '../kernel/random';
import { sequence } from '../kernel/sequence';
import { samplerStep, type Step } from '../kernel/steps';
import type { Draw } from '../language/model';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import type { Graph } from '../model/graph';
import { standardFormOf } from '../model/standard';
import { plainSampler, shiftedAndScaled } from '../samplers/plain';

/** A few large tables take no longer than the program takes to start. A model with more starts from small ones. */
const MOST_EAGER_TABLES = 4;

/** It looks at the whole model, so that a variable's values do not depend on which others are asked for. */
export const startsWithSmallTables = (graph: Graph): boolean => graph.drawCount > MOST_EAGER_TABLES;

/** Two values need no table. One comparison picks between them, and shares a loop with the formulas after it. */
function coinStep(name: string, { places, masses }: DiscreteLaw): Step {
  const u = `${name} u`;
  const expression = where(apply('<', variable(u), constant(masses[0])), constant(places[0]), constant(places[1]));
  return sequence([samplerStep(u, { fill: fillUniforms }), formulaStep({ name, expression })], [name]);
}

export function quickestStep(graph: Graph, draw: Draw): Step {
  const {
    distribution,
    targets: [{ name }],
  } = draw;
  const form = withSpan(distribution.span, () => standardFormOf(distribution, name, graph.bindings));
  const law = form?.law ?? (graph.rootLaw(draw) as FixedLaw);
  if (law.kind === 'discrete' && law.places.length === 2 && !law.runAt(0) && !law.runAt(1)) return coinStep(name, law);
  const sampler = plainSampler(law, startsWithSmallTables(graph));
  return shiftedAndScaled(name, constant(form?.location ?? 0), constant(form?.scale ?? 1), (standard) =>
    samplerStep(standard, sampler),
  );
}
