// `given`: the statements that a condition needs are drawn again and again, and the rows where it holds are kept.
import { Refusal, type Span } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { LIMITS } from '../base/limits';
import { keepAccepted, pilotChance } from '../kernel/rejection';
import type { Counts } from '../kernel/sampler';
import type { Step } from '../kernel/steps';
import type { Definition } from '../model/definitions';
import { isLong } from '../model/lengths';
import type { Graph } from '../model/graph';

/**
 * For each variable that is drawn inside a condition's loop, the place of that condition. A vector is not kept, so
 * whatever uses one that is inside a loop is inside it too. This looks at the whole model, so that a variable's values
 * do not depend on which others are asked for.
 */
export function loopsOf(graph: Graph): Map<string, number> {
  const places = new Map<string, number>();
  graph.definitions.conditions.forEach((condition, place) => {
    const usesVector = (definition: Definition): boolean =>
      !places.has(definition.targets[0].name) &&
      graph.parentsOf(definition).some((name) => places.has(name) && isLong(graph.lengthOf(name)));
    for (let names = [condition]; names.length > 0;) {
      for (const { targets } of graph.ancestry(names))
        for (const { name } of targets) if (!places.has(name)) places.set(name, place);
      names = [...graph.definitions].flatMap(([name, definition]) => (usesVector(definition) ? [name] : []));
    }
  });
  return places;
}

/** A draw in the short run that measures a condition's chance was at fault, and not the model's text. */
export class FaultInPilot extends Refusal {}

/** One condition's loop. `earlier` is the chance that the conditions before it hold. */
export class ConditionLoop {
  readonly chance: number;
  private readonly counts = { tried: 0, held: 0 };

  constructor(
    private readonly trial: Step,
    private readonly place: number,
    earlier: number,
    span: Span,
  ) {
    try {
      this.chance = earlier * pilotChance(trial, LIMITS.expectedTrials * earlier);
    } catch (error) {
      throw error instanceof Refusal ? new FaultInPilot(error.message, error.span) : error;
    }
    if (this.chance > 0) return;
    throw new Refusal(
      `this condition never holds, or is so rare that one draw would need more than the limit of ${formatCount(LIMITS.expectedTrials)} trials: to draw from a far tail of one law, give it a support with "on"`,
      span,
    );
  }

  step(): Step {
    const { counts, trial } = this;
    return keepAccepted(trial, ({ tried, kept }) => {
      counts.tried += tried;
      counts.held += kept;
    });
  }

  takeCounts(): Counts {
    const { counts, place } = this;
    const taken = { [`tried${place}`]: counts.tried, [`held${place}`]: counts.held };
    counts.tried = counts.held = 0;
    return taken;
  }
}

/** The share of all trials that met every condition, from the loops' counts. */
export function shareThatHeld(counts: Counts): number {
  let share = 1;
  for (let place = 0; `tried${place}` in counts; place++) share *= counts[`held${place}`] / counts[`tried${place}`];
  return share;
}
