// The answers to the questions that a data file can raise.

/** The user's answers to what a file leaves open. A model gives them in words, and `check` as options. */
export interface ReadOptions {
  /** A name, a number from 1, or "all". */
  column?: string;
  /** Each is "comma" or "point". */
  decimal?: string;
  thousands?: string;
  /** "skip" leaves out missing values, or rows that have text in the place of a number. */
  missing?: string;
  text?: string;
  /** "skip" or "keep": of rows that look like totals, and of a first row of numbers that may be a header. */
  totals?: string;
  first?: string;
  /** Of a check: the variables that the columns hold, in order, as in "x,y". */
  variables?: string;
}

export interface Answer {
  option: keyof ReadOptions;
  value: string;
  /** What would follow from it, such as the number that a cell would be. */
  meaning?: string;
}

/** For each word of a model that starts an answer, the words that may follow it. */
export const ANSWER_WORDS = {
  decimal: ['comma', 'point'],
  thousands: ['comma', 'point'],
  skip: ['missing', 'text', 'totals', 'first'],
  keep: ['totals', 'first'],
} as const;

/** A name in quotes of a kind that it does not hold. */
export function inQuotes(name: string): string {
  if (!name.includes('"')) return `"${name}"`;
  return name.includes("'") ? `“${name}”` : `'${name}'`;
}

/** As a model gives it. */
export function answerInWords({ option, value }: Answer): string {
  if (option === 'column') return `column ${inQuotes(value)}`;
  return option === 'decimal' || option === 'thousands' ? `${option} ${value}` : `${value} ${option}`;
}
