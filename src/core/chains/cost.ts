// What one move of a chain costs, in the units of a budget. It is counted in a pilot run, and so depends on the model alone.
import { ifDoneWithin, METER } from '../base/budget';
import { Refusal } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { labelOf } from '../functions/identity';
import { sum } from '../numerics/doubles';
import type { ConditionalLaw } from './conditionals';
import type { Mover, Settings } from './moves';
import { CHAINS, Pilot } from './pilot';

interface Cost {
  work: number;
  warnings: string[];
}

/** So many moves of each chain tell what a move in the kernel costs. */
const COSTED_MOVES = 5;

/** Gibbs is refused unless each chain makes about a shortest warm-up within the budget of any set-up, some six seconds. */
const [FEWEST_SWEEPS, MOST_WORK] = [32, 6e6];
/** Its cells and tables are made as they are met, so the rounds double until a sweep is quick, or for two seconds at most. */
const [QUICK_SWEEP, LONGEST_ROUND, WORK_OF_ROUNDS] = [10, 2048, 2e6];
/** A sweep of a millisecond is warned of. */
const SLOW_SWEEP = 1000;

function costOfGibbs(pilot: Pilot, settings: Settings, conditionals: ConditionalLaw[], names: string[]): Cost {
  const start = METER.units;
  const spent = (): number[] => conditionals.map(({ meter }) => meter.units);
  const roundOf = (count: number): number[] => {
    const before = spent();
    pilot.round(settings, count);
    return spent().map((units, j) => (units - before[j]) / (CHAINS * count));
  };
  const adviceFor = (costs: number[], verb: string): string => {
    const slow = names.filter((_, j) => costs[j] >= sum(costs) / (2 * costs.length)).map(labelOf);
    return `the conditional law of ${listInWords(slow)} is analysed anew for each draw, which ${verb}`;
  };
  let costs = ifDoneWithin(MOST_WORK, () => roundOf(FEWEST_SWEEPS));
  if (!costs) throw new Refusal(`${adviceFor(spent(), 'takes too long here')}: try "using slice"`);
  for (let count = FEWEST_SWEEPS; count <= LONGEST_ROUND && sum(costs) > QUICK_SWEEP; count *= 2) {
    if (METER.units - start + sum(costs) * CHAINS * count > WORK_OF_ROUNDS) break;
    costs = ifDoneWithin(MOST_WORK, () => roundOf(count)) ?? costs;
  }
  return {
    work: sum(costs) + sum(conditionals.map(({ work }) => work)),
    warnings:
      sum(costs) > SLOW_SWEEP ? [`${adviceFor(costs, 'takes milliseconds')}: "using slice" is far quicker`] : [],
  };
}

export function costOf(mover: Mover, settings: Settings, starts: number[][], conditionals?: ConditionalLaw[]): Cost {
  const pilot = new Pilot(mover, starts);
  if (conditionals) {
    const { work, warnings } = costOfGibbs(pilot, settings, conditionals, mover.moves.weight.names);
    return { work: work + mover.workOfCall, warnings };
  }
  const tallies = pilot.round(settings, COSTED_MOVES);
  return { work: (Math.min(...tallies.map(({ calls }) => calls)) * mover.workOfCall) / COSTED_MOVES, warnings: [] };
}
