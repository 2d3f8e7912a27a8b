import type { Law } from '../../laws/common/law';
import type { Cells } from './cells';
import type { Precision } from './precision';

/** What every test of the battery may look at. */
export interface TestInput {
  law: Law;
  name: string;
  /** The finite draws, ascending. */
  sorted: Float64Array;
  precision: Precision;
  cells: Cells;
  /** As uniforms: in the order drawn, and ascending. */
  uniforms: Float64Array;
  ranked: Float64Array;
  expectedTies: number;
}

export interface Result {
  /** At most the chance that a sound sampler looks this bad. */
  p: number;
  /** Worked out only if the test fails. */
  explain(): { message: string; stretch?: [number, number] };
}

export interface Test {
  name: string;
  /** Undefined if it does not apply. */
  run(input: TestInput): Result | undefined;
}

/** The worst of several looks, with Bonferroni's allowance for their number. */
export function worstOf(results: Result[]): Result | undefined {
  const [worst] = results.toSorted((a, b) => a.p - b.p);
  return worst && { ...worst, p: Math.min(1, worst.p * results.length) };
}
