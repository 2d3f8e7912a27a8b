import type { Variates } from './variates';

export const RULES = {
  real: { holds: (v: number) => Number.isFinite(v), wanted: 'a finite number' },
  positive: { holds: (v: number) => v > 0 && v < Infinity, wanted: 'positive and finite' },
  nonnegative: { holds: (v: number) => v >= 0 && v < Infinity, wanted: 'finite and not negative' },
  probability: { holds: (v: number) => v >= 0 && v <= 1, wanted: 'between 0 and 1' },
  chance: { holds: (v: number) => v > 0 && v <= 1, wanted: 'above 0 and at most 1' },
  integer: { holds: (v: number) => Number.isSafeInteger(v), wanted: 'a whole number under 2^53 in size' },
  count: { holds: (v: number) => Number.isSafeInteger(v) && v >= 0, wanted: 'a whole number from 0 to 2^53' },
};

export interface Parameter {
  name: string;
  rule: keyof typeof RULES;
  default?: number;
  synonyms?: string[];
  /** Other ways to give it, each with the formula that converts: `{ variance: 'sqrt(variance)' }`. It may use later parameters. */
  alternatives?: Record<string, string>;
  /** Libraries disagree on what stands in this place. */
  mustBeNamed?: boolean;
}

/** Formulas here are in the model language, in the parameters' names and x. */
export interface Family {
  name: string;
  synonyms?: string[];
  parameters: Parameter[];
  /** What the parameters must meet together, beyond each one's own rule. */
  constraint?: { holds(...parameters: number[]): boolean; wanted: string };
  /** The normalised density or pmf. */
  formula: string;
  /** The same as a book gives it, where `formula` is written for precision. It is only shown. */
  textbook?: string;
  support: [string, string];
  discrete?: boolean;
  /** The next two serve parameters that are drawn. They take those in order. This gives P(X <= x) and P(X > x). */
  tails(x: number, ...parameters: number[]): [number, number];
  /** One draw; or, if the parameters are a location and a scale, a multiply-add on the standard member's ziggurat. */
  draw: ((variates: Variates, ...parameters: number[]) => number) | 'shiftAndScale';
}

export const formsOf = (parameter: Parameter): string[] => [
  parameter.name,
  ...Object.keys(parameter.alternatives ?? {}),
];

export const signatureOf = (family: Family): string =>
  `${family.name}(${family.parameters.map((parameter) => formsOf(parameter).join(' | ')).join(', ')})`;
