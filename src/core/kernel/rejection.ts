// Rejection over columns: propose, test, compact, repeat. A trial is a step whose last output is its test.
import { charge } from '../base/budget';
import { keyOf } from './blocks';
import { BLOCK } from './layout';
import { loops, type Column, type Rows } from './loops';
import { views, withColumns } from './memory';
import { substream, type Key } from './random';
import type { Stage, Step } from './steps';

/** A trial takes some tens of nanoseconds. It is charged so that a run with a rare condition can be cancelled. */
const TRIAL_WORK = 0.02;

/** One batch of trials, up to the last that was needed. The `kept` rows that were accepted are listed. */
export interface Batch {
  key: Key;
  tried: number;
  rows: Rows;
  kept: number;
}

/**
 * For trials with no inputs, which are all alike: the draws are the accepted ones, in order. A batch is a block of
 * trials. The last is run only as far as it is likely to be needed, which changes no value.
 */
export function keepAccepted(trial: Step, afterBatch?: (batch: Batch) => void): Step {
  const soFar = { tried: 2, accepted: 1 };
  const stage: Stage = (key, count, _, outputs) =>
    withColumns(outputs.length + 2, ([rows, ...proposed]) => {
      const { rowsWhere, take } = loops();
      for (let round = 0, offset = 0; offset < count; round++) {
        const [own, needed] = [substream(key, round), count - offset];
        const attempt = (size: number): number => {
          trial.stage(own, size, [], proposed);
          return rowsWhere(rows, size, proposed[outputs.length], true);
        };
        // Three standard deviations to spare.
        let tried = Math.min(BLOCK, Math.ceil(((needed + 3 * Math.sqrt(needed)) * soFar.tried) / soFar.accepted));
        let accepted = attempt(tried);
        if (accepted < needed && tried < BLOCK) accepted = attempt((tried = BLOCK));
        const kept = Math.min(needed, accepted);
        for (let j = 0; j < outputs.length; j++) take(outputs[j] + 8 * offset, kept, proposed[j], rows);
        afterBatch?.({
          key: own,
          tried: kept < needed ? tried : views().integers[rows / 4 + kept - 1] + 1,
          rows,
          kept,
        });
        charge(TRIAL_WORK * tried);
        soFar.tried += tried;
        soFar.accepted += accepted;
        offset += kept;
      }
    });
  return { inputs: [], outputs: trial.outputs.slice(0, -1), stage };
}

/** For trials that depend on their row: each row is tried until it is accepted. `beforeRound` counts from 0. */
export function retryRejected(trial: Step, beforeRound?: (round: number) => void): Step {
  const stage: Stage = (key, count, inputs, outputs) =>
    withColumns(4, ([test, rejected, even, odd]) => {
      const { rowsWhere, take, put, takeRows } = loops();
      beforeRound?.(0);
      trial.stage(substream(key, 0), count, inputs, [...outputs, test]);
      let left = rowsWhere(odd, count, test, false);
      if (left === 0) return;
      withColumns(inputs.length + outputs.length, (columns: Column[]) => {
        const [given, proposed] = [columns.slice(0, inputs.length), columns.slice(inputs.length)];
        for (let round = 1; left > 0; round++) {
          const [rows, next] = round % 2 ? [odd, even] : [even, odd];
          inputs.forEach((input, j) => take(given[j], left, input, rows));
          beforeRound?.(round);
          trial.stage(substream(key, round), left, given, [...proposed, test]);
          outputs.forEach((output, j) => put(output, left, proposed[j], rows));
          left = rowsWhere(rejected, left, test, false);
          takeRows(next, left, rows, rejected);
        }
      });
    });
  return { inputs: trial.inputs, outputs: trial.outputs.slice(0, -1), stage };
}

/** A pilot run ends at this many successes, which fix the chance to within about a third. */
const PILOT_SUCCESSES = 10;

/** The chance that a trial's test holds, from a pilot run with a fixed seed. It is 0 if it is under 1/`mostTrials`. */
export function pilotChance({ stage, outputs }: Step, mostTrials: number): number {
  return withColumns(outputs.length + 1, ([rows, ...columns]) => {
    let [trials, successes] = [0, 0];
    for (let round = 0; successes < PILOT_SUCCESSES && trials < PILOT_SUCCESSES * mostTrials; round++) {
      // The first rounds are short, since a trial may be costly.
      const count = Math.min(BLOCK, 32 << Math.min(round, 8));
      stage(substream(keyOf(0), round), count, [], columns);
      successes += loops().rowsWhere(rows, count, columns[columns.length - 1], true);
      charge(TRIAL_WORK * count);
      trials += count;
    }
    return successes < PILOT_SUCCESSES ? 0 : successes / trials;
  });
}
