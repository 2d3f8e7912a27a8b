// Hamiltonian Monte Carlo with unit mass (Neal 2011, figure 2). List 1 of the target's formulas is the gradient of log f.
import { CANDIDATE, DIVERGENT, GRADIENT, MOMENTUM, MOST_DIVERGENT, NOTES, RESULTS, STATE, STEPS } from '../../layout';
import { at, copy, evaluate, exponential, normal, put, size, tally, writeState } from './frame';

/** A trajectory whose energy has grown by this much has diverged, as in Stan. */
const DIVERGENCE = 1000;
/** Stands for the logarithm of zero. */
const NO_MASS = -f64.MAX_VALUE;

function kineticEnergy(): f64 {
  let squares: f64 = 0;
  for (let j = 0; j < size; j++) squares += at(MOMENTUM, j) * at(MOMENTUM, j);
  return squares / 2;
}

/* @inline */ function push(gradient: usize, time: f64): void {
  for (let j = 0; j < size; j++) put(MOMENTUM, j, at(MOMENTUM, j) + time * at(gradient, j));
}

export function hamiltonian(count: i32, leaps: i32): void {
  const step = at(STEPS, 0);
  let current = evaluate(STATE, 0);
  let accepted = 0;
  let diverged = 0;
  let outside = 0;
  evaluate(STATE, 1);
  copy(GRADIENT, RESULTS);
  for (let row = 0; row < count; row++) {
    for (let j = 0; j < size; j++) put(MOMENTUM, j, normal());
    const kinetic = kineticEnergy();
    copy(CANDIDATE, STATE);
    push(GRADIENT, step / 2);
    // The reversed trajectory passes the same points, so to give up at one of them keeps the balance.
    for (let leap = 1; leap <= leaps && isFinite(kineticEnergy()); leap++) {
      for (let j = 0; j < size; j++) put(CANDIDATE, j, at(CANDIDATE, j) + step * at(MOMENTUM, j));
      evaluate(CANDIDATE, 1);
      push(RESULTS, leap < leaps ? step : step / 2);
    }
    const slope = at(RESULTS, 0);
    const gain = kineticEnergy() - kinetic;
    const candidate = isFinite(gain) ? evaluate(CANDIDATE, 0) : NO_MASS;
    const logRatio = candidate - current - gain;
    const allowance = exponential();
    put(NOTES, 0, logRatio);
    put(NOTES, 1, allowance);
    if (logRatio > -allowance) {
      accepted++;
      current = candidate;
      copy(STATE, CANDIDATE);
      copy(GRADIENT, RESULTS);
      // The value of log f has taken the first place.
      put(GRADIENT, 0, slope);
    } else if (!((candidate > NO_MASS ? -logRatio : gain) < DIVERGENCE)) {
      // One that only ends outside the support has not diverged.
      if (diverged < MOST_DIVERGENT) store<i32>(4 * <usize>diverged, row, DIVERGENT);
      diverged++;
    } else if (candidate === NO_MASS) outside++;
    writeState(row);
  }
  tally(accepted, <f64>count * (leaps + 1), diverged, outside);
}
