// What all the methods share: the target, the random numbers, and the lists of one double for each variable.
import { DESTINATIONS, STATE, SUPPLIES, SUPPLY, SUPPLY_BYTES, TALLIES } from '../../layout';

/** Works out list `which` of the target's formulas at a point, into RESULTS, and returns the first. List 0 is log f. */
export declare function evaluate(point: usize, which: i32): f64;
/** Fills one of the buffers anew. */
declare function refill(supply: i32): void;
/** Draws variable j of the STATE from its conditional law, where that has no form that is known here. */
export declare function conditional(j: i32): f64;
// Those of ../scalars.ts.
export declare function log(x: f64): f64;
export declare function exp(x: f64): f64;

export let size = 1;
/** Whether the variables take whole numbers. */
export let isWhole = false;
let uniforms = SUPPLY;
let normals = SUPPLY;
let exponentials = SUPPLY;
let proposals = SUPPLY;

/** Empties the buffers. */
export function begin(variables: i32, onWholeNumbers: bool): void {
  size = variables;
  isWhole = onWholeNumbers;
  uniforms = normals = exponentials = proposals = SUPPLY;
}

/* @inline */ export function at(list: usize, j: i32): f64 {
  return load<f64>(list + 8 * <usize>j);
}

/* @inline */ export function put(list: usize, j: i32, value: f64): void {
  store<f64>(list + 8 * <usize>j, value);
}

/** The place of the next number in a buffer of which so many were used. */
/* @inline */ function next(supply: i32, used: i32): i32 {
  if (used < SUPPLY) return used;
  refill(supply);
  return 0;
}

/* @inline */ export function uniform(): f64 {
  uniforms = next(0, uniforms);
  return at(SUPPLIES, uniforms++);
}

/* @inline */ export function normal(): f64 {
  normals = next(1, normals);
  return at(SUPPLIES + SUPPLY_BYTES, normals++);
}

/** -log u, so that a test u < r needs no logarithm. */
/* @inline */ export function exponential(): f64 {
  exponentials = next(2, exponentials);
  return at(SUPPLIES + 2 * SUPPLY_BYTES, exponentials++);
}

/* @inline */ export function proposal(): f64 {
  proposals = next(3, proposals);
  return at(SUPPLIES + 3 * SUPPLY_BYTES, proposals++);
}

/* @inline */ export function copy(to: usize, from: usize): void {
  for (let j = 0; j < size; j++) put(to, j, at(from, j));
}

/* @inline */ export function destination(j: i32, row: i32): usize {
  return load<usize>(4 * <usize>j, DESTINATIONS) + 8 * <usize>row;
}

/* @inline */ export function writeState(row: i32): void {
  for (let j = 0; j < size; j++) store<f64>(destination(j, row), at(STATE, j));
}

export function tally(accepted: i32, evaluations: f64, diverged: i32 = 0, outside: i32 = 0): void {
  put(TALLIES, 0, accepted);
  put(TALLIES, 1, diverged);
  put(TALLIES, 2, evaluations);
  put(TALLIES, 3, outside);
}
