// The first moves of a chain once more, with all that the kernel looked at on the way.
import { CANDIDATE, NOTES, RESULTS } from '../kernel/layout';
import { valuesOf, withColumns } from '../kernel/memory';
import type { Chain } from './chain';
import { Mover } from './moves';

/** One call of the target's function. */
export interface Look {
  point: number[];
  /** The list of formulas that it asked for, and the first two values. */
  which: number;
  values: number[];
  /** Whether the point was a candidate, and not the state. */
  isCandidate: boolean;
  /** NOTES, as they stood. */
  notes: number[];
}

export interface Replayed {
  from: number[];
  to: number[];
  outcome: 'accepted' | 'rejected' | 'diverged';
  looks: Look[];
  /** NOTES, at the end of the move. */
  notes: number[];
}

/** A slice may step out thousands of times, and a picture needs few of those looks. */
const MOST_LOOKS = 20_000;

/** The moves of the first chain after its warm-up, in the run that it last made. */
export function replay(
  { configuration: { moves, settings }, beginnings: [beginning] }: Chain,
  count: number,
): Replayed[] {
  const state = beginning.state.slice();
  const notes = (): number[] => [...valuesOf(NOTES, 4)];
  let looks: Look[] = [];
  const mover = new Mover(moves, (address, which, value) => {
    const point = [...valuesOf(address, state.length)];
    looks.push({
      point,
      which,
      values: [value, valuesOf(RESULTS, 2)[1]],
      isCandidate: address === CANDIDATE,
      notes: notes(),
    });
  }).seed(beginning.key);
  const replayed: Replayed[] = [];
  for (let seen = 0; replayed.length < count && seen < MOST_LOOKS; seen += looks.length) {
    const from = [...state];
    looks = [];
    const { accepted, diverged } = withColumns(state.length, (columns) => mover.move(state, settings, 1, columns));
    const outcome = accepted ? 'accepted' : diverged ? 'diverged' : 'rejected';
    replayed.push({ from, to: [...state], outcome, looks, notes: notes() });
  }
  return replayed;
}
