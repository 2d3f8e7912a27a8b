import type { Law } from '../../laws/common/law';
import type { Plan } from '../../sampling/plan';
import type { TestInput } from '../battery/test';
import type { Bins } from './bins';

/** Draws that have failed, and the model that they were meant to follow. */
export interface Evidence {
  plan: Plan;
  input: TestInput;
  /** Few bins, which are quick to fit a number to. */
  bins: Bins;
}

/** One form of a mistake, such as its form for one count of layers. */
export interface Candidate {
  /** What a teacher would say. */
  message: string;
  /** What was assumed of the user's sampler. */
  assumed?: string;
  /** The law of a sampler that has the mistake. */
  law: Law;
  /** How many of its numbers were fitted to the draws. */
  fitted?: number;
}

export interface Mistake {
  /** The report's `slipKind`. */
  kind: string;
  /** Its special cases. It is not named beside one of them. */
  includes?: string[];
  /** None, if the model leaves no room for it. */
  candidates(evidence: Evidence): Candidate[];
}

/** For work that several mistakes share. */
export function oncePerCheck<T>(work: (evidence: Evidence) => T): (evidence: Evidence) => T {
  const done = new WeakMap<Evidence, T>();
  return (evidence) => {
    if (!done.has(evidence)) done.set(evidence, work(evidence));
    return done.get(evidence) as T;
  };
}
