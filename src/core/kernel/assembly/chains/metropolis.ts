// Metropolis and Hastings: a candidate y takes the place of the state x with probability min(1, w(y)/w(x)). For a random
// walk w is the target f, and for independent proposals from q it is f/q.
import { CANDIDATE, NOTES, STATE, STEPS } from '../../layout';
import {
  at,
  copy,
  destination,
  evaluate,
  exponential,
  isWhole,
  normal,
  proposal,
  put,
  size,
  tally,
  uniform,
} from './frame';

/** Uniform on ±1, …, ±step. One variable moves at a time, since steps of ±1 in two would keep the parity of their sum. */
function stepOnWholeNumbers(): void {
  const j = size > 1 ? <i32>(size * uniform()) : 0;
  const k = floor(2 * at(STEPS, j) * uniform()) - at(STEPS, j);
  copy(CANDIDATE, STATE);
  put(CANDIDATE, j, at(STATE, j) + k + <f64>(<i32>(k >= 0)));
}

/** By a mask, since a processor would guess a branch on the test wrong half of the time. */
/* @inline */ function pick(isAccepted: bool, yes: f64, no: f64): f64 {
  const mask = -(<i64>isAccepted);
  const bits = reinterpret<i64>(no);
  return reinterpret<f64>(bits ^ ((bits ^ reinterpret<i64>(yes)) & mask));
}

/* @inline */ function metropolis(count: i32, variables: i32, isIndependent: bool): void {
  let current = evaluate(STATE, 0);
  let accepted = 0;
  for (let row = 0; row < count; row++) {
    if (isIndependent) for (let j = 0; j < variables; j++) put(CANDIDATE, j, proposal());
    else if (isWhole) stepOnWholeNumbers();
    else for (let j = 0; j < variables; j++) put(CANDIDATE, j, at(STATE, j) + at(STEPS, j) * normal());
    const allowance = exponential();
    const candidate = evaluate(CANDIDATE, 0);
    const isAccepted = candidate - current > -allowance;
    put(NOTES, 0, candidate - current);
    put(NOTES, 1, allowance);
    accepted += <i32>isAccepted;
    current = pick(isAccepted, candidate, current);
    for (let j = 0; j < variables; j++) {
      const value = pick(isAccepted, at(CANDIDATE, j), at(STATE, j));
      put(STATE, j, value);
      store<f64>(destination(j, row), value);
    }
  }
  tally(accepted, count);
}

export function randomWalk(count: i32): void {
  if (size === 1) metropolis(count, 1, false);
  else metropolis(count, size, false);
}

export function independence(count: i32): void {
  metropolis(count, size, true);
}
