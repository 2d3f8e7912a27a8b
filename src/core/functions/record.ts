// What the rest of the program needs to know about a function. Each function is one record of these types.
import type { Enclosure } from '../intervals/enclosure';
import type { Wide } from '../numerics/wide';

/** How a function is typed, explained and typeset. */
export interface Notation {
  /** The names of its parameters. An operator has none, since it is not typed by name. */
  parameters?: string[];
  /** It also takes more arguments, as in min(a, b, c). */
  isVariadic?: boolean;
  /** Other spellings, in lower case. */
  synonyms?: string[];
  /** A sentence for hovers and completion, unless the name says it all. */
  help?: string;
  /** Left out, it is typeset as name(arguments). `subscripts` counts the leading arguments that are set low. */
  typeset?: { symbol: string; subscripts?: number } | { brackets: [open: string, close: string] };
}

/** The current value of a part of a formula, in doubles. */
export type Closure = () => number;

/** The kernel's operations on columns. */
export type LoopName =
  | 'add'
  | 'multiply'
  | 'divide'
  | 'negate'
  | 'abs'
  | 'min'
  | 'max'
  | 'floor'
  | 'less'
  | 'equal'
  | 'where'
  | 'exp'
  | 'log'
  | 'log1p'
  | 'expm1'
  | 'pow'
  | 'sin'
  | 'cos';

/** |base|^power, or e^exponent. */
export type Factor<T> = { base: T; power: T | number } | { exponent: T };

/** A function that is computed directly. The first three methods are all that it must have. */
export interface Primitive extends Notation {
  /** In doubles. NaN wherever they may have overflowed or underflowed: `wide` is then asked. */
  value(...args: number[]): number;
  /** In extended range, which gives the logarithm too. */
  wide(...args: Wide[]): Wide;
  /** Bounds of the values and of the slope, where the arguments vary over a box. The result is a new object. */
  enclose(...args: Enclosure[]): Enclosure;

  /** By how much the relative error of argument `i` is magnified. Left out, it is 1. */
  conditionNumber?(i: number, args: Wide[], result: Wide): number;
  /** The relative error that it adds itself, if that is more than one rounding. */
  ownError?(args: Wide[]): number;
  /** Its value plus its absolute error, if it may have cancelled to a zero that is not exact. */
  ceiling?: (...args: Wide[]) => Wide;
  /** What is wrong with these arguments, given that the result is infinite or undefined. */
  domainError?(...args: number[]): string | undefined;
  /** |f| as a product, which lets a logarithm pass through it symbolically. */
  factors?<T>(...args: T[]): Factor<T>[];
  /** `preserved`: it is not negative unless an argument is. `reversed`: it has the sign opposite to its factors'. */
  sign?: 'nonnegative' | 'preserved' | 'reversed';

  /** Whether it is constant on some intervals, as the quantile function of a discrete law is. */
  hasFlats?: boolean;

  /** Faster forms of `value` for the commonest functions. Each is a piece of code of its own, which the JIT can inline. */
  closure?(...args: Closure[]): Closure;

  /** Like `closure`, for use inside a term of a sum, where an underflow to zero is harmless. */
  termClosure?(...args: Closure[]): Closure;

  /** Its SIMD form. Left out, a column is computed by `value`, a row at a time. */
  loop?: LoopName;

  /** What exported code calls: an operator, a function of every maths library, or one of codegen/routines.ts. */
  exported?: string;
  /** The routine for log |f|, if f can leave the range of doubles. */
  exportedLog?: string;
}
