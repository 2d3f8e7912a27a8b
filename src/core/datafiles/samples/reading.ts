// What every reader of samples shares.
import type { Answer, ReadOptions } from '../../base/answers';
import { Refusal } from '../../base/diagnostics';
import { formatCount } from '../../base/format';
import { LIMITS } from '../../base/limits';

export interface Wanted extends ReadOptions {
  /** The name of the variable that was drawn. */
  variable: string;
  /** A missing value is a finding of a check, but a model cannot draw it. */
  isForModel?: boolean;
  /** It is shown the columns of numbers, and may pick some by their labels. The one at place `turn` is then read. */
  pick?(offered: Offered[]): string[];
  turn?: number;
}

export interface Offered {
  label: string;
  name?: string;
  /** Whether it could be taken for the draws without being named. */
  isLikely: boolean;
  /** Its first few values, as text. */
  start: string;
}

export interface Samples {
  values: Float64Array;
  /** Of a joint check, in the place of `values`: a column for each variable, in the model's order. */
  columns?: { name: string; values: Float64Array }[];
  /** Whether the rows are the successive states of a chain. */
  isChain?: boolean;
  /** What was read, and what was skipped. */
  notes: string[];
}

/** A refusal that any one of its answers settles. */
export class Ambiguity extends Refusal {
  constructor(
    message: string,
    readonly answers: Answer[],
  ) {
    super(message);
  }
}

/** A cell or a line, as a message shows it. */
export const quote = (text: string): string => `"${text.trim().slice(0, 60)}"`;

export function checkCount(count: number): void {
  if (count > LIMITS.checkedValues)
    throw new Refusal(`there are more values than the limit of ${formatCount(LIMITS.checkedValues)}`);
}

export function checkColumnCount(count: number): void {
  if (count > LIMITS.checkedColumns)
    throw new Refusal(`there are more columns than the limit of ${formatCount(LIMITS.checkedColumns)}`);
}

export const damaged = (what: string, cause: string): Refusal =>
  new Refusal(`the ${what} is damaged or cut short: ${cause}`);

/** A check needs this many values, so a shorter list is taken for something else than the draws. */
export const FEWEST_DRAWS = LIMITS.fewestChecked;

/** A list of doubles that grows. */
export class Values {
  length = 0;
  private buffer = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.buffer.length) {
      checkCount(this.length + 1);
      const larger = new Float64Array(Math.min(4 * this.length, LIMITS.checkedValues));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = value;
  }

  done(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }
}
