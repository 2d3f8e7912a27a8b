// What "given" throws away: the subject over all trials, and over those that met the conditions.
import { unlessRefused } from '../base/diagnostics';
import type { Formula } from '../functions';
import { newIdentity } from '../functions/identity';
import { call } from '../functions/tree';
import { eachBlock } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import type { Statement } from '../language/model';
import type { Program } from '../sampling/program';
import type { AxesChoice } from '../pictures/frame';
import { allEdges, histogramOf, layoutOf, type Histogram } from '../pictures/histogram';
import { Tally } from '../pictures/tally';
import { Plan } from '../sampling/plan';
import { sketchOf } from '../statistics/pilot';
import { frameFor } from './binning';

export interface Discarded {
  all: Histogram;
  kept: Histogram;
  /** The true probability of the conditions, if that is known. */
  chance?: number;
}

const [TRIALS, BINS] = [1e5, 48];
const HOLDS = newIdentity('whether the conditions hold');

/** The same model, with its conditions as one more variable. */
function withoutConditions(program: Program): Program {
  const { statements } = program.model;
  const conditions = statements.filter((each) => each.kind === 'given');
  const [formula, { span }] = [
    conditions.map((each) => each.formula).reduce((a, b): Formula => call('and', a, b)),
    conditions[0],
  ];
  const holds: Statement = { kind: 'transform', targets: [{ name: HOLDS, span }], formula, span };
  return program.rewritten([...statements.filter(({ kind }) => kind !== 'given'), holds], program.subject);
}

/** Undefined without a condition, or if the subject has no value where one fails. */
export function discardedOf(plan: Plan, seed: number, axes?: AxesChoice): Discarded | undefined {
  const { program } = plan;
  if (program.definitions.conditions.length === 0) return undefined;
  return unlessRefused(() => {
    const drawing = new Plan(withoutConditions(program)).drawing([program.subject, HOLDS], {});
    const [values, holds] = [new Float64Array(TRIALS), new Float64Array(TRIALS)];
    eachBlock(seed, TRIALS, (key, count) =>
      drawing.draw(key, count).forEach((column, i) => [values, holds][i].set(column, key.block * BLOCK)),
    );
    const sketch = sketchOf(values.slice().sort());
    const layout = layoutOf(frameFor(sketch, axes), BINS, sketch);
    const [all, kept] = [values, values.filter((_, i) => holds[i] !== 0)].map((some) => {
      const tally = new Tally(allEdges(layout), layout.frame.x);
      tally.add(some);
      return histogramOf(undefined, layout, tally);
    });
    return { all, kept, chance: plan.truth().chance };
  });
}
