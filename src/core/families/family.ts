import type { Recipe } from './variates';

interface Rule {
  /** The value lies strictly between these. */
  range: [number, number];
  isWhole?: boolean;
  wanted: string;
}

const [UNDER_ZERO, OVER_ONE] = [-Number.MIN_VALUE, 1 + Number.EPSILON];

export const RULES = {
  real: { range: [-Infinity, Infinity], wanted: 'a finite number' },
  positive: { range: [0, Infinity], wanted: 'positive and finite' },
  nonnegative: { range: [UNDER_ZERO, Infinity], wanted: 'finite and not negative' },
  skew: { range: [-OVER_ONE, OVER_ONE], wanted: 'from -1 to 1' },
  stability: { range: [0, 2 * OVER_ONE], wanted: 'above 0 and at most 2' },
  exponent: { range: [1, Infinity], wanted: 'finite and over 1, unless "on [1, n]" gives a last value' },
  probability: { range: [UNDER_ZERO, OVER_ONE], wanted: 'between 0 and 1' },
  chance: { range: [0, OVER_ONE], wanted: 'above 0 and at most 1' },
  integer: { range: [-(2 ** 53), 2 ** 53], isWhole: true, wanted: 'a whole number under 2^53 in size' },
  count: { range: [-1, 2 ** 53], isWhole: true, wanted: 'a whole number from 0 to 2^53' },
} satisfies Record<string, Rule>;

export const meets = (value: number, { range: [low, high], isWhole }: Rule): boolean =>
  value > low && value < high && (!isWhole || Number.isInteger(value));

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
  constraint?: string;
  /** The normalised density or pmf. */
  formula: string;
  /** The same as a book gives it, where `formula` is written for precision. It is only shown. */
  textbook?: string;
  support: [string, string];
  discrete?: boolean;
  /** Inside the support. Left out, it is the integral or sum of `formula`. */
  cdf?: string;
  /** P(X <= x) and P(X > x), where the parameters are drawn. It takes those in order. Left out, it comes from `cdf`. */
  tails?(x: number, ...parameters: number[]): [number, number];
  /** Of a location and a scale: the quantile at Φ(z), if that is elementary in z. */
  ofScore?: string;
  /** Where "on" gives a last value, any real parameters make a law, of this formula without the normalising constant. */
  boundedFormula?: string;
  /** The mean and the variance, where the parameters are drawn. A family of location and scale alone needs none. */
  moments?: [mean: string, variance: string];
  /** A sentence on its conventions, where libraries differ. */
  note?: string;
  /** Its values are angles, and its first parameter is their mean. */
  isCircular?: boolean;
  /** Each member is location + scale × the standard one, which has the defaults of the parameters that these two use. */
  locationScale?: [location: string, scale: string];
  /** Where the other parameters are drawn: a draw of the standard member, or of the law itself if it has none. Left out, the formula is drawn by rejection. */
  draw?: Recipe;
}

export const formsOf = (parameter: Parameter): string[] => [
  parameter.name,
  ...Object.keys(parameter.alternatives ?? {}),
];

export const signatureOf = (family: Family): string =>
  `${family.name}(${family.parameters.map((parameter) => formsOf(parameter).join(' | ')).join(', ')})`;
