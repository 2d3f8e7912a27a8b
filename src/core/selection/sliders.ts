// The values and ranges of the params of a new model.
import { rangeAround, usualValue } from '../editing/paramRanges';
import { namesIn, nodesOf } from '../functions/tree';
import type { Param } from './draft';
import { hasMassOne, type Reading, type Trial } from './trial';

/** Sets of values to try for the params that have none, the likeliest first. */
export function valuesToTry(params: Param[]): string[][] {
  const sets = [2, 0.5].flatMap((other, round) => [
    params.map(({ name, value }) => value ?? String(usualValue(name) ?? other)),
    // A "mu" may be no location.
    params.map(({ name, value }) => value ?? String(usualValue(name) || (round ? 5 : other))),
  ]);
  return sets.filter((values, i) => sets.findIndex((each) => String(each) === String(values)) === i);
}

/** What an exercise calls the constant that is to be found. */
const CONSTANT = /^[cCkKAa]$/;

/** With the value of such a constant that gives mass 1, if the mass is linear in it. It may weigh one piece of several. */
export function withConstantSolved(trial: Trial, reading: Reading): Trial | undefined {
  if (hasMassOne(trial.law(reading))) return undefined;
  for (const [i, { name, value }] of trial.draft.params.entries()) {
    if (value || !CONSTANT.test(name)) continue;
    const at = (c: number): Trial => trial.withValues(trial.values.with(i, String(c)));
    const [one, two] = [1, 2].map((c) => Math.exp(at(c).law(reading)?.logMass ?? NaN));
    const solution = Number((1 + (1 - one) / (two - one)).toPrecision(9));
    if (!Number.isFinite(solution) || !hasMassOne(at(solution).law(reading))) continue;
    const params = trial.draft.params.with(i, { name, doubt: 'the formula then has mass 1' });
    return at(solution).withDraft({ ...trial.draft, params });
  }
  return undefined;
}

/** Whether it is a count: of trials, or of the values of a pmf. */
function isCount(trial: Trial, reading: Reading, name: string): boolean {
  const distribution = trial.distribution(reading);
  if (distribution?.kind !== 'formula') return false;
  const counted = nodesOf(distribution.formula).filter(
    (node) => node.kind === 'call' && /^(factorial|choose)$/.test(String(node.op)),
  );
  const ends = distribution.discrete ? distribution.supports.flatMap(({ from, to }) => [from, to]) : [];
  return [...counted, ...ends].some((formula) => namesIn(formula).has(name));
}

/** At its ends the model is still a law, with mass 1 if it had that. */
export function rangeOf(trial: Trial, reading: Reading, index: number, keepsMass = true): [number, number] | undefined {
  const { name } = trial.draft.params[index];
  const value = trial.valueOf(trial.values[index]);
  if (!Number.isFinite(value)) return undefined;
  const law = trial.law(reading);
  const holdsAt = (x: number): boolean => {
    const other = law && trial.withValues(trial.values.with(index, String(x))).law(reading);
    return !law || (other !== undefined && (!keepsMass || hasMassOne(other) || !hasMassOne(law)));
  };
  const isWhole = Number.isInteger(value) && isCount(trial, reading, name);
  const [low, high] = rangeAround({ name, value, isWhole }, holdsAt);
  if (low < high) return [low, high];
  return keepsMass ? rangeOf(trial, reading, index, false) : undefined;
}
