// The functions that take a whole vector, or make one. A model gives each call a hidden variable of its own, so a
// formula that is evaluated holds none of them.
import { Refusal } from '../base/diagnostics';
import type { Composite } from './composite';
import { nodesOf, type Tree } from './tree';

const ofVector = (notation: Omit<Composite, 'define'>): Composite => ({
  ...notation,
  define() {
    throw new Refusal('a vector cannot be used here: give its reduction a name first, as in "s = sum(u)"');
  },
});

const reduction = (help: string, ...synonyms: string[]): Composite =>
  ofVector({ parameters: ['vector'], help, synonyms });

export const VECTOR_FUNCTIONS = {
  sum: reduction("The sum of a vector's components."),
  product: reduction("The product of a vector's components.", 'prod'),
  mean: reduction("The mean of a vector's components.", 'average'),
  median: reduction("The median of a vector's components."),
  variance: reduction("The sample variance of a vector's components. It divides by n - 1."),
  sd: reduction("The sample standard deviation of a vector's components. It divides by n - 1."),
  order: ofVector({ parameters: ['vector', 'k'], help: 'The k-th smallest component of a vector, counting from 1.' }),
  /** These two are min and max with one argument. */
  smallest: ofVector({ typeset: { symbol: 'min' } }),
  largest: ofVector({ typeset: { symbol: 'max' } }),
  /** u[0] */
  component: ofVector({}),
  /** [a, b, c] */
  list: ofVector({}),
};

export type VectorFunction = keyof typeof VECTOR_FUNCTIONS;

export const isVectorFunction = (op: unknown): op is VectorFunction =>
  typeof op === 'string' && Object.hasOwn(VECTOR_FUNCTIONS, op);

export const usesVectors = (formula: Tree<unknown>): boolean =>
  nodesOf(formula).some((node) => node.kind === 'call' && isVectorFunction(node.op));
