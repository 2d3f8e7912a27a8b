// A statement that is drawn by a Markov chain, as a step of the column program.
import { Refusal, withSpan, type Span } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import { BLOCK } from '../kernel/layout';
import type { Column } from '../kernel/loops';
import { substream, type Key } from '../kernel/random';
import type { Step } from '../kernel/steps';
import type { ChainName } from '../language/methods';
import type { Draw } from '../language/model';
import type { Graph } from '../model/graph';
import { costOf } from './cost';
import { countAtEnds, endWarnings } from './ends';
import { chainMethod, type Prepared } from './methods';
import { BLOCKS_OF_CHAIN, Mover, type Settings, type MoveCounts } from './moves';
import { optionsOf } from './options';
import { CHAINS, Pilot, survey } from './pilot';
import { targetOf, type Target } from './target';

export const firstBlockOf = (chain: number): number => chain * BLOCKS_OF_CHAIN;

/** As in Stan. A chain whose every move takes long gets what a quarter of a second allows, within these. */
const [WARM_UP, SHORTEST_WARM_UP, WORK_OF_WARM_UP] = [1000, 50, 2.5e5];
/** The warm-up is repeated while log f still climbs by more than this and the number of variables, as it does from a far start. */
const [CLIMB, MOST_WARM_UPS] = [10, 200];

/** What is settled before a run. It depends on the model alone. */
export interface Configuration {
  span: Span;
  target: Target;
  moves: Prepared;
  mover: Mover;
  settings: Settings;
  /** Whether a step or a number of leaps was left out, and so tuned. */
  isTuned: boolean;
  starts: number[][];
  warnings: string[];
  /** Of one move, in the units of a budget. */
  work: number;
}

function configurationOf(graph: Graph, draw: Draw, name: ChainName): Configuration {
  const clause = draw.method?.name === name ? draw.method : undefined;
  const span = clause?.span ?? draw.span;
  return withSpan(span, () => {
    if (draw.length)
      throw new Refusal('a chain cannot draw a vector: give each variable a name, and write their joint formula');
    const target = withSpan(draw.distribution.span, () => targetOf(graph, draw));
    const method = chainMethod(name, clause);
    const obstacle = method.obstacle?.(target);
    if (obstacle) throw new Refusal(`"using ${name}" cannot draw this law: ${obstacle}`);
    const options = optionsOf(target, clause, graph.bindings);
    const moves = method.prepare(target, { options, clause, bindings: graph.bindings });
    const mover = new Mover(moves);
    const surveyed = lazy(() => survey(target, options.start));
    const starts = options.start ? new Array<number[]>(CHAINS).fill(options.start) : surveyed().starts;
    const pilot = (): Pilot => new Pilot(mover, surveyed().settled);
    const settings = method.settings?.(target, options, surveyed, pilot) ?? { steps: [], leaps: 0 };
    const isTuned = settings.steps.length > 0 && (!options.steps || (settings.leaps > 0 && !options.leaps));
    const { work, warnings } = costOf(mover, settings, starts, moves.conditionals);
    return {
      span,
      target,
      moves,
      mover,
      settings,
      isTuned,
      starts,
      warnings: [...(moves.warnings ?? []), ...warnings, ...(target.law ? [] : endWarnings(target, surveyed()))],
      work,
    };
  });
}

/** For each lowered model, so that another view or seed does not tune again. */
const configurations = new WeakMap<Draw, Map<ChainName, Configuration>>();

interface BlockCounts extends MoveCounts {
  atEnds: number[];
}

/** Is shown the states of a block, or of a round of the warm-up, while they are in their columns. */
type Watcher = (chain: number, columns: Column[], count: number, tally: BlockCounts | undefined) => void;

interface Place {
  /** The key of its blocks, apart from their numbers. */
  run: string;
  nextBlock: number;
  state: Float64Array;
}

export class Chain {
  readonly configuration: Configuration;
  /** Of the last run of each chain: its key, and its state after the warm-up. */
  readonly beginnings: { key: Key; state: Float64Array }[] = [];
  /** It gets no tally in the warm-up. */
  watch: Watcher | undefined;
  private readonly places: (Place | undefined)[] = [];

  constructor(graph: Graph, draw: Draw, name: ChainName) {
    const known = configurations.get(draw) ?? new Map<ChainName, Configuration>();
    this.configuration = known.get(name) ?? configurationOf(graph, draw, name);
    configurations.set(draw, known.set(name, this.configuration));
  }

  step(): Step {
    return {
      inputs: [],
      outputs: this.configuration.target.names,
      stage: (key, count, _, to) => this.fill(key, count, to),
    };
  }

  /** A block carries on from the one before it. If that was not the last to be made, the chain is run up to it again. */
  private fill(key: Key, count: number, columns: Column[]): void {
    const { mover, settings, target, span } = this.configuration;
    const chain = Math.floor(key.block / BLOCKS_OF_CHAIN);
    const run = String([key.seed, key.stream, key.round]);
    let place = this.places[chain];
    // A block that is cancelled leaves no place behind.
    this.places[chain] = undefined;
    if (place?.run !== run || place.nextBlock > key.block) {
      const first = { ...key, block: firstBlockOf(chain) };
      place = { run, nextBlock: first.block, state: this.warmedUp(chain, first, columns) };
      this.beginnings[chain] = { key: first, state: place.state.slice() };
    }
    for (let block = place.nextBlock; block < key.block; block++)
      mover.seed({ ...key, block }).move(place.state, settings, BLOCK, columns);
    const tally = mover.seed(key).move(place.state, settings, count, columns);
    this.places[chain] = { ...place, nextBlock: key.block + 1 };
    const atEnds = withSpan(span, () => countAtEnds(target, columns, count));
    this.watch?.(chain, columns, count, { ...tally, atEnds });
  }

  private warmedUp(chain: number, key: Key, columns: Column[]): Float64Array {
    const { mover, settings, starts, target, work } = this.configuration;
    const state = Float64Array.from(starts[chain]);
    const count = Math.max(SHORTEST_WARM_UP, Math.min(WARM_UP, Math.floor(WORK_OF_WARM_UP / work)));
    mover.seed(substream(key, -1));
    for (let round = 0, climb = Infinity; round < MOST_WARM_UPS && climb > CLIMB + state.length; round++) {
      const before = target.logAt(state);
      mover.move(state, settings, count, columns);
      this.watch?.(chain, columns, count, undefined);
      climb = target.logAt(state) - before;
    }
    return state;
  }
}
