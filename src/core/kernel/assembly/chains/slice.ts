// Neal's slice sampler (2003), a variable at a time: his figure 3 steps out, and his figure 5 shrinks. On whole numbers
// the density is flat within 1/2 of each, and the state is first spread evenly over that stretch.
import { CANDIDATE, NOTES, STATE, STEPS } from '../../layout';
import { at, copy, evaluate, exponential, isWhole, put, size, tally, uniform, writeState } from './frame';

/** The interval grows to at most so many steps, which are shared out at random between its ends. */
const MOST_STEPS = 10000;

let evaluations: f64 = 0;

/* @inline */ function logAt(j: i32, x: f64): f64 {
  evaluations++;
  put(CANDIDATE, j, isWhole ? nearest(x) : x);
  return evaluate(CANDIDATE, 0);
}

/** Moves variable j, and returns the new log f. */
function sliceOf(j: i32, current: f64): f64 {
  const depth = exponential();
  const step = at(STEPS, j);
  const x = isWhole ? at(STATE, j) + uniform() - 0.5 : at(STATE, j);
  let left = x - step * uniform();
  let right = left + step;
  let toLeft = <i32>(MOST_STEPS * uniform());
  let toRight = MOST_STEPS - 1 - toLeft;
  put(NOTES, 0, -1);
  put(NOTES, 1, depth);
  while (toLeft-- > 0 && logAt(j, left) - current >= -depth) left -= step;
  while (toRight-- > 0 && logAt(j, right) - current >= -depth) right += step;
  let tried = 0;
  while (true) {
    // An interval that has overflowed holds no candidate but the state itself.
    const y = isFinite(right - left) ? left + (right - left) * uniform() : x;
    put(NOTES, 0, tried++);
    put(NOTES, 2, left);
    put(NOTES, 3, right);
    const log = logAt(j, y);
    if (log - current >= -depth) {
      put(STATE, j, at(CANDIDATE, j));
      return log;
    }
    if (y === x) {
      put(CANDIDATE, j, at(STATE, j));
      return current;
    }
    if (y < x) left = y;
    else right = y;
  }
}

export function slice(count: i32): void {
  let current = evaluate(STATE, 0);
  evaluations = 0;
  copy(CANDIDATE, STATE);
  for (let row = 0; row < count; row++) {
    for (let j = 0; j < size; j++) current = sliceOf(j, current);
    writeState(row);
  }
  tally(count, evaluations);
}
