// The sampler of a fixed law for which no method was asked.
import { withSpan } from '../base/diagnostics';
import { FAMILIES } from '../families';
import type { Family } from '../families/family';
import type { Sampler } from '../kernel/sampler';
import type { Draw } from '../language/model';
import type { FixedLaw } from '../laws/fixedLaw';
import type { Program } from '../model/program';
import { memberOf, standardFormOf } from '../model/standard';
import { plainSampler } from '../samplers/plain';

export const standardSampler = (name: string): Sampler =>
  plainSampler(memberOf(FAMILIES.find((family) => family.name === name) as Family));

/** A few large tables take no longer than the program takes to start. A model with more starts from small ones. */
const MOST_EAGER_TABLES = 4;

/** It looks at the whole model, so that a variable's values do not depend on which others are asked for. */
export const startsWithSmallTables = (program: Program): boolean => program.drawCount > MOST_EAGER_TABLES;

export function quickestSampler(program: Program, draw: Draw): Sampler {
  const { distribution, targets } = draw;
  const form = withSpan(distribution.span, () => standardFormOf(distribution, targets[0].name, program.bindings));
  return plainSampler(
    form?.law ?? (program.rootLaw(draw) as FixedLaw),
    startsWithSmallTables(program),
    form?.location,
    form?.scale,
  );
}
