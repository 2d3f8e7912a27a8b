// The lengths of a model's vectors. A statement that uses a vector acts on each component, and so is a vector too.
import { Refusal } from '../base/diagnostics';
import { formatCount, formatNumber } from '../base/format';
import { LIMITS } from '../base/limits';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { constant, substitute } from '../functions/tree';
import { constantValue, drawsIn, vectorLength, type Bindings } from '../language/resolve';
import type { Definition, Reduction } from './definitions';

/** A count, or the formula of one that is drawn. A scalar has none. */
export type Length = number | Formula | undefined;

/** A vector of one component goes with any other, as a scalar does. */
export const isLong = (length: Length): boolean => length !== undefined && length !== 1;

/** Equal for equal lengths. */
export const lengthKey = (length: Length): string =>
  typeof length === 'object'
    ? JSON.stringify(length, (key, value) => (key === 'span' ? undefined : value))
    : String(length);
const inWords = (length: Length): string =>
  typeof length !== 'object' ? String(length) : length.kind === 'name' ? labelOf(length.name) : 'one that is drawn';

export function lengthFrom(
  definition: Definition,
  parents: string[],
  lengthOf: (name: string) => Length,
  bindings: Bindings,
): Length {
  const mustBeScalars = (formulas: Formula[], what: string): void => {
    const vector = drawsIn(formulas, bindings).find((name) => isLong(lengthOf(name)));
    if (vector) throw new Refusal(`${what} must be one number, but "${labelOf(vector)}" is a vector`, definition.span);
  };
  if (definition.kind === 'list') {
    mustBeScalars(definition.entries, 'an entry of a list');
    return definition.entries.length;
  }
  if (definition.kind === 'reduction') {
    mustBeScalars(definition.index ? [definition.index] : [], 'an index');
    checkReduction(definition, lengthOf(definition.vector));
    return undefined;
  }
  if (definition.kind === 'transform' && definition.isCondition) mustBeScalars([definition.formula], 'a condition');
  const all = parents.map(lengthOf);
  if (definition.kind === 'draw' && definition.length) {
    mustBeScalars([definition.length], 'a length');
    const isDrawn = drawsIn([definition.length], bindings).length > 0;
    all.unshift(isDrawn ? substitute(definition.length, bindings) : vectorLength(definition, bindings));
  }
  const long = [...new Map(all.filter(isLong).map((length) => [lengthKey(length), length])).values()];
  if (long.length > 1)
    throw new Refusal(`vectors of lengths ${long.map(inWords).join(' and ')} cannot be used together`, definition.span);
  return long[0] ?? all.find((length) => length === 1);
}

/** `count` may be that of one draw of a vector whose length is drawn. */
export function checkCount({ word, least, vector, span }: Reduction, count: number): void {
  if (count >= least) return;
  throw new Refusal(
    `${word} needs at least ${least === 1 ? 'one component' : 'two components'}, but ${labelOf(vector)} has ${count ? 'one' : 'none'}`,
    span,
  );
}

function checkReduction(reduction: Reduction, length: Length): void {
  const { op, word, vector, span } = reduction;
  const advice = op === 'smallest' || op === 'largest' ? `give ${word} two arguments, or ` : '';
  if (length === undefined)
    throw new Refusal(
      `${op === 'component' ? 'an index' : word} needs a vector, but ${labelOf(vector)} is one number: ${advice}draw a vector as in "u[10] ~ Uniform(0, 1)"`,
      span,
    );
  if (typeof length === 'number') checkCount(reduction, length);
  else if (op === 'component')
    throw new Refusal(`${labelOf(vector)} has a drawn length, so it can only be reduced, as by sum or max`, span);
}

/** The place from 0 that an index stands for, among the components or among their sorted values. */
export function placeOf({ op, vector, span }: Reduction, index: number, count: number): number {
  const first = op === 'order' ? 1 : 0;
  if (Number.isInteger(index) && index >= first && index < count + first) return index - first;
  const what = op === 'order' ? 'the rank' : 'the index';
  throw new Refusal(
    `${what} must be a whole number from ${first} to ${count - 1 + first}, since ${labelOf(vector)} has ${count} components, but it is ${formatNumber(index)}`,
    span,
  );
}

/** The same, where the index must be a constant. */
export const fixedPlaceOf = (reduction: Reduction, count: number, bindings: Bindings): number =>
  placeOf(reduction, constantValue(reduction.index ?? constant(0), bindings, 'the index'), count);

export function checkLength({ vector, span }: Reduction, length: number): void {
  if (Number.isInteger(length) && length >= 0 && length <= LIMITS.drawnLength) return;
  throw new Refusal(
    `the length of ${labelOf(vector)} must be a whole number from 0 to the limit of ${formatCount(LIMITS.drawnLength)}, but it is ${formatNumber(length)}`,
    span,
  );
}
