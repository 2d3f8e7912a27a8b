// What one move of a chain costs, in the units of a budget. It is counted in a pilot run, and so depends on the model alone.
import { ifDoneWithin, METER, MOST_UNITS } from '../base/budget';
import { Refusal } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { labelOf } from '../functions/identity';
import { sum } from '../numerics/doubles';
import type { ConditionalLaw } from './conditionals';
import { Mover, type Moves, type Settings } from './moves';
import { CHAINS, Pilot } from './pilot';

interface Cost {
  work: number;
  warnings: string[];
}

/** So many moves of each chain tell what a move in the kernel costs. */
const COSTED_MOVES = 5;

/** Gibbs is refused unless each chain makes about a shortest warm-up within the budget of any set-up, some six seconds. */
const FEWEST_SWEEPS = 32;
/** Its cells and tables are made as they are met, so the rounds double until a sweep is quick, or for two seconds at most. */
const [QUICK_SWEEP, LONGEST_ROUND, WORK_OF_ROUNDS] = [10, 2048, 2e6];
/** A sweep of a millisecond is warned of. */
const SLOW_SWEEP = 1000;

function slowInWords(names: string[], costs: number[]): string {
  const slow = names.filter((_, j) => costs[j] >= sum(costs) / (2 * costs.length)).map(labelOf);
  return `the conditional law of ${listInWords(slow)} is analysed anew for each draw`;
}

/** For each variable, what its cells and analyses add to a sweep. */
function costsOfConditionals(
  moves: Moves,
  conditionals: ConditionalLaw[],
  settings: Settings,
  starts: number[][],
): number[] {
  const spent = conditionals.map(() => 0);
  const conditional: Moves['conditional'] = (j, state, uniform) => {
    const before = METER.units;
    try {
      return conditionals[j].draw(state, uniform);
    } finally {
      spent[j] += METER.units - before;
    }
  };
  const pilot = new Pilot(new Mover({ ...moves, conditional }), starts);
  const roundOf = (count: number): number[] | undefined =>
    ifDoneWithin(MOST_UNITS, () => {
      spent.fill(0);
      pilot.round(settings, count);
      return spent.map((units) => units / (CHAINS * count));
    });
  const start = METER.units;
  let costs = roundOf(FEWEST_SWEEPS);
  if (!costs)
    throw new Refusal(`${slowInWords(moves.weight.names, spent)}, which takes too long here: try "using slice"`);
  for (let count = FEWEST_SWEEPS; count <= LONGEST_ROUND && sum(costs) > QUICK_SWEEP; count *= 2) {
    if (METER.units - start + sum(costs) * CHAINS * count > WORK_OF_ROUNDS) break;
    costs = roundOf(count) ?? costs;
  }
  return costs;
}

export function costOf(mover: Mover, settings: Settings, starts: number[][], conditionals?: ConditionalLaw[]): Cost {
  if (!conditionals) {
    const tallies = new Pilot(mover, starts).round(settings, COSTED_MOVES);
    return { work: (Math.min(...tallies.map(({ calls }) => calls)) * mover.workOfCall) / COSTED_MOVES, warnings: [] };
  }
  const { names, law } = mover.moves.weight;
  // A law of one variable was analysed once, at set-up.
  const costs = law ? [] : costsOfConditionals(mover.moves, conditionals, settings, starts);
  return {
    work: sum(costs) + sum(conditionals.map(({ work }) => work)) + mover.workOfCall,
    warnings:
      sum(costs) > SLOW_SWEEP
        ? [`${slowInWords(names, costs)}, which takes milliseconds: "using slice" is far quicker`]
        : [],
  };
}
