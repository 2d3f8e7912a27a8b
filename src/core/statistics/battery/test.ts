import { normalTails } from '../../families/tails';
import type { Law } from '../../laws/common/law';
import type { Cells } from './cells';
import type { Precision } from './precision';

/** The finite draws of one variable. */
export interface Draws {
  name: string;
  /** In the order drawn, and ascending. */
  values: Float64Array;
  sorted: Float64Array;
  precision: Precision;
  /** Of the random numbers that place each value within its cell. Two columns must not share them. */
  stream?: number;
}

/** What every test of the battery may look at. */
export interface TestInput extends Draws {
  law: Law;
  cells: Cells;
  /** As uniforms: in the order drawn, and ascending. */
  uniforms: Float64Array;
  ranked: Float64Array;
  expectedTies: number;
}

export interface Explanation {
  message: string;
  /** The values that it is about. */
  stretch?: [number, number];
}

export interface Finding extends Explanation {
  test: string;
  p: number;
}

export interface Result {
  /** At most the chance that a sound sampler looks this bad. */
  p: number;
  /** Worked out only if the test fails. */
  explain(): Explanation;
}

export interface Test {
  name: string;
  /** Undefined if it does not apply. */
  run(input: TestInput): Result | undefined;
}

/** Twice the normal's two-sided tail, which covers the skew and kurtosis of a mean of many terms. */
export const chanceOf = (z: number): number => Math.min(1, 4 * normalTails(-Math.abs(z))[0]);

/** The worst of several looks, with Bonferroni's allowance for their number. */
export function worstOf(results: Result[]): Result | undefined {
  const [worst] = results.toSorted((a, b) => a.p - b.p);
  return worst && { ...worst, p: Math.min(1, worst.p * results.length) };
}
