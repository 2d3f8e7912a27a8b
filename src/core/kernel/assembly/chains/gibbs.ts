// The Gibbs sampler: each variable in turn, from its exact conditional law. List j + 1 of the target's formulas gives the
// two parameters of a normal, gamma or beta law that is the conditional law of variable j wherever f is not zero.
import {
  ANY_FORM,
  CANDIDATE,
  FORMS,
  GAMMA_FORM,
  LISTED_FORM,
  NORMAL_FORM,
  RESULTS,
  STATE,
  SUPPLIES,
  SUPPLY_BYTES,
} from '../../layout';
import {
  at,
  conditional,
  copy,
  evaluate,
  exp,
  exponential,
  log,
  normal,
  put,
  size,
  tally,
  uniform,
  writeState,
} from './frame';

/** After so many draws where f is zero, the support holds so little of the known law that the general route is quicker. */
const MOST_TRIALS = 30;
const WEIGHTS: usize = SUPPLIES + 4 * SUPPLY_BYTES;

/** The logarithm of a gamma variate, by Marsaglia and Tsang (2000). A shape under 1 is raised by 1. */
function logGammaVariate(shape: f64): f64 {
  const d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  const c = 1 / sqrt(9 * d);
  while (true) {
    const z = normal();
    const root = 1 + c * z;
    if (root <= 0) continue;
    const logCube = 3 * log(root);
    if (-exponential() < (z * z) / 2 + d * (1 - root * root * root + logCube))
      return log(d) + logCube - (shape < 1 ? exponential() / shape : 0);
  }
}

/** For the gamma form, x^power has the shape a and the rate b. A draw that rounds to a pole takes the double beside it. */
function fromKnownLaw(form: i32, a: f64, b: f64, power: f64): f64 {
  if (form === NORMAL_FORM) return a + b * normal();
  if (form === GAMMA_FORM)
    return min(max(exp((logGammaVariate(a) - log(b)) / power), f64.MIN_NORMAL_VALUE), f64.MAX_VALUE);
  return min(max(1 / (1 + exp(logGammaVariate(b) - logGammaVariate(a))), f64.MIN_NORMAL_VALUE), 1 - f64.EPSILON / 2);
}

/** From the weights of all the values, by inversion. */
function fromList(j: i32, first: f64, count: i32): f64 {
  let largest = -Infinity;
  for (let k = 0; k < count; k++) {
    put(CANDIDATE, j, first + k);
    put(WEIGHTS, k, evaluate(CANDIDATE, 0));
    largest = max(largest, at(WEIGHTS, k));
  }
  let total: f64 = 0;
  for (let k = 0; k < count; k++) put(WEIGHTS, k, (total += exp(at(WEIGHTS, k) - largest)));
  const level = total * uniform();
  let k = 0;
  while (at(WEIGHTS, k) < level) k++;
  return first + k;
}

function draw(j: i32): f64 {
  const form = <i32>at(FORMS, 3 * j);
  if (form === LISTED_FORM) return fromList(j, at(FORMS, 3 * j + 1), <i32>at(FORMS, 3 * j + 2));
  if (form === ANY_FORM) return conditional(j);
  const a = evaluate(STATE, j + 1);
  const b = at(RESULTS, 1);
  // On a bounded support, the formula may be no member of the family: a rate may be negative.
  const isLaw = isFinite(a) && isFinite(b) && b > 0 && (form === NORMAL_FORM || a > 0);
  for (let trial = 0; isLaw && trial < MOST_TRIALS; trial++) {
    put(CANDIDATE, j, fromKnownLaw(form, a, b, at(FORMS, 3 * j + 1)));
    if (evaluate(CANDIDATE, 0) > -f64.MAX_VALUE) return at(CANDIDATE, j);
  }
  return conditional(j);
}

export function gibbs(count: i32): void {
  let evaluations: f64 = 0;
  for (let j = 0; j < size; j++) evaluations += at(FORMS, 3 * j) === LISTED_FORM ? at(FORMS, 3 * j + 2) : 2;
  copy(CANDIDATE, STATE);
  for (let row = 0; row < count; row++) {
    for (let j = 0; j < size; j++) {
      put(STATE, j, draw(j));
      put(CANDIDATE, j, at(STATE, j));
    }
    writeState(row);
  }
  tally(count, evaluations * count);
}
