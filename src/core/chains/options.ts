// The numbers of a chain's clause, checked.
import { Refusal } from '../base/diagnostics';
import { formatCount, formatInterval, formatNumber, listInWords, plural } from '../base/format';
import { NO_MASS } from '../formula/logarithm';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import type { MethodClause } from '../language/model';
import { constantValue, type Bindings } from '../language/resolve';
import type { Target } from './target';

/** Those that were typed. The lists have an entry for each variable. */
export interface Options {
  steps?: number[];
  start?: number[];
  leaps?: number;
}

/** Stan's longest trajectory by default has 1,023. */
const MOST_LEAPS = 10_000;

const spanOf = (formulas: Formula[]) => {
  const [first, last] = [formulas[0].span, formulas[formulas.length - 1].span];
  return first && last && { start: first.start, end: last.end };
};

function valuesFor({ names }: Target, formulas: Formula[], word: string, bindings: Bindings): number[] {
  if (formulas.length !== 1 && formulas.length !== names.length)
    throw new Refusal(
      `"${word}" needs one number${names.length > 1 ? `, or one for each of the ${names.length} variables` : ''}, but has ${plural(formulas.length, 'number')}`,
      spanOf(formulas),
    );
  return names.map((_, j) => constantValue(formulas[j] ?? formulas[0], bindings, `the ${word} of a chain`));
}

function stepsOf(target: Target, formulas: Formula[], bindings: Bindings): number[] {
  const steps = valuesFor(target, formulas, 'step', bindings);
  const bad = steps.findIndex((step) => !(step > 0 && step < Infinity));
  if (bad < 0) return steps;
  throw new Refusal(
    `the step must be positive and finite, but it is ${formatNumber(steps[bad])}`,
    (formulas[bad] ?? formulas[0]).span,
  );
}

function whyNoStart(target: Target, start: number[]): string | undefined {
  const { names, supports, isWhole, discrete } = target;
  const outside = start.findIndex((x, j) => !(Number.isFinite(x) && x >= supports[j][0] && x <= supports[j][1]));
  if (outside >= 0)
    return `lies outside the support${names.length > 1 ? ` of ${labelOf(names[outside])}` : ''}, ${formatInterval(...supports[outside])}`;
  if (isWhole && !start.every(Number.isInteger)) return 'lies outside the support, which has only whole numbers';
  if (target.logAt(start) > NO_MASS) return undefined;
  return `lies outside the support: the ${discrete ? 'pmf is zero' : 'density is zero or infinite'} there`;
}

function startOf(target: Target, formulas: Formula[], bindings: Bindings): number[] {
  const start = valuesFor(target, formulas, 'start', bindings);
  const cause = whyNoStart(target, start);
  if (!cause) return start;
  const place = listInWords(target.names.map((name, j) => `${labelOf(name)} = ${formatNumber(start[j])}`));
  throw new Refusal(`the start, ${place}, ${cause}`, spanOf(formulas));
}

function leapsOf(formula: Formula, bindings: Bindings): number {
  const leaps = constantValue(formula, bindings, 'the number of leaps');
  if (Number.isInteger(leaps) && leaps >= 1 && leaps <= MOST_LEAPS) return leaps;
  throw new Refusal(
    `the number of leaps must be a whole number from 1 to the limit of ${formatCount(MOST_LEAPS)}, not ${formatNumber(leaps)}`,
    formula.span,
  );
}

export const optionsOf = (target: Target, clause: MethodClause | undefined, bindings: Bindings): Options => ({
  steps: clause?.step && stepsOf(target, clause.step, bindings),
  start: clause?.start && startOf(target, clause.start, bindings),
  leaps: clause?.leaps && leapsOf(clause.leaps, bindings),
});
