// Runs a method's moves in the kernel.
import { charge, look } from '../base/budget';
import { lazy } from '../base/lazy';
import { Evaluator } from '../formula/evaluate';
import { instructionsOf, workOf } from '../formula/instructions';
import type { Expression } from '../functions/primitives';
import { chainLoops, type ChainLoop, type ChainLoops } from '../kernel/chainLoops';
import {
  DESTINATIONS,
  DIVERGENT,
  FORMS,
  MOST_DIVERGENT,
  RESULTS,
  STATE,
  STEPS,
  SUPPLIES,
  SUPPLY,
  SUPPLY_BYTES,
  TALLIES,
} from '../kernel/layout';
import type { Column } from '../kernel/loops';
import { valuesOf, views } from '../kernel/memory';
import { pointFunction, type PointFunction } from '../kernel/pointFunction';
import { fillUniforms, substream, type Key } from '../kernel/random';
import type { Sampler } from '../kernel/sampler';
import { standardSampler } from '../model/standardSampler';
import type { Target } from './target';

/** The blocks of a run are numbered from 0, and those of its chain c from c times this. */
export const BLOCKS_OF_CHAIN = 2 ** 40;

/** A method, made ready for one target. */
export interface Moves {
  loop: ChainLoop;
  /** What the test of a move weighs: the target, or for independent proposals its ratio to them. */
  weight: Target;
  /** The lists of formulas that the loop needs after log f. */
  formulas?: Expression[][];
  proposal?: Sampler;
  /** Of Gibbs: the entries of FORMS, and the draw of a variable that has no known form. */
  forms?: number[];
  conditional?(j: number, state: Float64Array, uniform: () => number): number;
}

/** What tuning may change. */
export interface Settings {
  /** One for each variable. */
  steps: number[];
  leaps: number;
}

export interface MoveCounts {
  accepted: number;
  diverged: number;
  /** The first rows whose trajectories diverged. */
  divergent: number[];
  /** The other trajectories that ended outside the support. */
  outside: number;
  /** Of the target's function. */
  calls: number;
}

/** The kernel works a formula out about so many times as quickly as the evaluator does. */
const SPEED_UP = 10;

function evaluatorOf({ weight, formulas = [] }: Moves): PointFunction {
  const { names } = weight;
  const slow = lazy(() => formulas.map((list) => list.map((formula) => new Evaluator(formula, names))));
  return pointFunction([[weight.log()], ...formulas], names, (address, which) => {
    const point = valuesOf(address, names.length).slice();
    if (which === 0) return weight.logAt(point);
    const values = slow()[which - 1].map((evaluator) => (evaluator.inputs.set(point), evaluator.value()));
    valuesOf(RESULTS, values.length).set(values);
    return values[0];
  });
}

const normals = lazy(() => standardSampler('Normal', true));
const exponentials = lazy(() => standardSampler('Exponential', true));

export class Mover {
  private readonly loops: ChainLoops;
  /** In the units of a budget. */
  readonly workOfCall: number;
  private key: Key | undefined;
  private refills = 0;

  /** `watch` is told of every call of the target's function, which makes the moves slow. */
  constructor(
    readonly moves: Moves,
    watch?: (address: number, which: number, value: number) => void,
  ) {
    const { weight, proposal, conditional } = moves;
    const evaluate = evaluatorOf(moves);
    const supplies = [() => ({ fill: fillUniforms }), normals, exponentials, () => proposal as Sampler];
    this.workOfCall = (workOf(instructionsOf(weight.log()), 'value') + 0.05 * weight.names.length) / SPEED_UP;
    this.loops = chainLoops({
      evaluate: watch
        ? (address, which) => {
            const value = evaluate(address, which);
            watch(address, which, value);
            return value;
          }
        : evaluate,
      refill: (supply) => {
        // Whatever the method, a long call uses random numbers, so this is where it can be cancelled.
        look();
        const key = substream(this.key as Key, this.refills++);
        supplies[supply]().fill(key, SUPPLY, SUPPLIES + supply * SUPPLY_BYTES);
      },
      conditional: (j) => conditional?.(j, valuesOf(STATE, weight.names.length), this.loops.uniform) ?? NaN,
    });
  }

  /** The moves from here on take their random numbers from this key. */
  seed(key: Key): this {
    const { names, isWhole } = this.moves.weight;
    // The samplers take small tables for the early blocks of a key, so the chain's number moves into its round.
    this.key = substream({ ...key, block: key.block % BLOCKS_OF_CHAIN }, Math.floor(key.block / BLOCKS_OF_CHAIN));
    this.refills = 0;
    this.loops.begin(names.length, isWhole);
    return this;
  }

  /** Moves `state` so many times, and writes a row of the columns after each move. Only one mover may be under way. */
  move(state: Float64Array, { steps, leaps }: Settings, count: number, columns: Column[]): MoveCounts {
    const { loop, forms = [] } = this.moves;
    const { doubles, integers } = views();
    doubles.set(state, STATE / 8);
    doubles.set(steps, STEPS / 8);
    doubles.set(forms, FORMS / 8);
    integers.set(columns, DESTINATIONS / 4);
    this.loops[loop](count, leaps);
    state.set(valuesOf(STATE, state.length));
    const [accepted, diverged, calls, outside] = valuesOf(TALLIES, 4);
    const divergent = [...views().integers.subarray(DIVERGENT / 4, DIVERGENT / 4 + Math.min(diverged, MOST_DIVERGENT))];
    charge(calls * this.workOfCall);
    return { accepted, diverged, divergent, calls, outside };
  }
}
