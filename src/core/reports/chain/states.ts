// The loop of a run of Markov chains. It keeps counts, and a bounded number of states.
import type { Progress } from '../../base/callbacks';
import { firstBlockOf, type Chain } from '../../chains/chain';
import { CHAINS } from '../../chains/pilot';
import { keyOf } from '../../kernel/blocks';
import { BLOCK } from '../../kernel/layout';
import { valuesOf } from '../../kernel/memory';
import { substream } from '../../kernel/random';
import { drawBlocks, type Sampler } from '../../kernel/sampler';
import type { Tally } from '../../pictures/tally';
import { KeptStates } from '../../statistics/keptStates';

/** Of each chain: of the subject, and of each variable that the chain moves. */
const [MOST_KEPT, MOST_KEPT_OF_OTHERS] = [2 ** 18, 2 ** 13];
/** Each chain is cut into so many batches, whose counts show how much a bin's count varies. */
export const BATCHES = 8;
const MOST_DIVERGENCES = 200;

export interface States {
  subject: KeptStates;
  /** For each variable of the chain in focus. */
  variables: KeptStates[];
  /** For each of those and each chain: its start, and then each round of its warm-up. */
  warmUps: Float64Array[][][];
  /** What `Tally.take` gave for each batch, chain by chain. */
  batches: number[][];
  accepted: number;
  diverged: number;
  calls: number;
  atEnds: number[];
  /** Where the first trajectories that diverged had started. */
  divergences: { chain: number; row: number; state: number[] }[];
  milliseconds: number;
}

export function runChains(
  sampler: Sampler,
  focus: Chain,
  { draws, seed }: { draws: number; seed: number },
  tally: Tally,
  progress?: Progress,
): States {
  const {
    target: { names },
    starts,
  } = focus.configuration;
  const kept = (most: number): KeptStates => new KeptStates(CHAINS, Math.floor(draws / CHAINS), most);
  const states: States = {
    subject: kept(MOST_KEPT),
    variables: names.map(() => kept(MOST_KEPT_OF_OTHERS)),
    warmUps: names.map((_, j) => starts.map((start) => [Float64Array.of(start[j])])),
    batches: [],
    accepted: 0,
    diverged: 0,
    calls: 0,
    atEnds: [],
    divergences: [],
    milliseconds: 0,
  };
  let row = 0;
  focus.watch = (chain, columns, count, moves) => {
    const values = columns.map((column) => valuesOf(column, count));
    if (!moves) return values.forEach((column, j) => states.warmUps[j][chain].push(column.slice()));
    values.forEach((column, j) => states.variables[j].add(chain, column));
    for (const field of ['accepted', 'diverged', 'calls'] as const) states[field] += moves[field];
    states.atEnds = moves.atEnds.map((own, i) => own + (states.atEnds[i] ?? 0));
    const room = ((chain + 1) * MOST_DIVERGENCES) / CHAINS - states.divergences.length;
    for (const at of moves.divergent.slice(0, room))
      states.divergences.push({ chain, row: row + at, state: values.map((column) => column[at]) });
  };
  try {
    for (let chain = 0; chain < CHAINS; chain++) {
      const length = Math.floor((draws + CHAINS - 1 - chain) / CHAINS);
      const endOfBatch = (): number => Math.floor((((states.batches.length % BATCHES) + 1) * length) / BATCHES);
      const hasBatchesLeft = (): boolean => states.batches.length < (chain + 1) * BATCHES;
      for (row = 0; hasBatchesLeft(); row += BLOCK) {
        progress?.((chain + row / (length || 1)) / CHAINS);
        const start = performance.now();
        const count = Math.min(BLOCK, length - row);
        const values = drawBlocks(sampler, keyOf(seed, firstBlockOf(chain) + row / BLOCK), count).slice();
        states.milliseconds += performance.now() - start;
        states.subject.add(chain, values);
        let counted = 0;
        for (; hasBatchesLeft() && endOfBatch() <= row + count; states.batches.push(tally.take()))
          tally.add(values.subarray(counted, (counted = endOfBatch() - row)));
        tally.add(values.subarray(counted));
      }
    }
  } finally {
    focus.watch = undefined;
  }
  return states;
}

/** Ascending: early states of all the chains, for a frame. A state that was only held is no atom, so it counts once. */
export function pilotStates(sampler: Sampler, seed: number, count: number): Float64Array {
  const moved = Array.from({ length: CHAINS }, (_, chain) => [
    ...drawBlocks(sampler, substream(keyOf(seed, firstBlockOf(chain)), -1), count).filter(
      (x, i, all) => x !== all[i - 1],
    ),
  ]);
  return Float64Array.from(moved.flat()).sort();
}
