// An answer to a question.
import type { EstimatorName } from '../language/methods';
import type { Interval } from './intervals';

/** What the draws say. Where they allow no error bar, a warning says why. */
export interface Reading {
  value: number;
  standardError: number | null;
  /** Of 95%. */
  interval: Interval | null;
  /** The variance of a plain estimate from as many draws, over this one's. */
  varianceRatio?: number;
  /** Of importance sampling: (Σw)²/Σw², over the rows that count. Of a chain: the independent draws that have the same error. */
  effectiveDraws?: number;
  warnings: string[];
}

export interface Estimate extends Reading {
  text: string;
  method: EstimatorName;
  /** Evaluations of the model; and those of the search, where a proposal was found. */
  draws: number;
  searchDraws?: number;
  /** From the true law, where that gives it. */
  exact?: number;
}

export const withoutErrorBar = (reading: Pick<Reading, 'value' | 'effectiveDraws'>, warning: string): Reading => ({
  value: reading.value,
  standardError: null,
  interval: null,
  effectiveDraws: reading.effectiveDraws,
  warnings: [warning],
});

/** What is known of a run, apart from its draws. */
export interface Circumstances {
  /** Whether the value may jump as the draws move. */
  mayJump: boolean;
  /** The most rows that may move as one, which is 2 for antithetic pairs. */
  together: number;
  /** Of the leading term, as far as the true law tells: null if it is infinite. */
  termVariance?: number | null;
  /** Whether the weights are shown to have an infinite variance. */
  hasHeavyWeights?: boolean;
  /** How far each control's true mean may be off. */
  controlErrors: number[];
}
