// Runs the user's step from each start. media/sampler_lab_steps.py does the same for Python.
import { formatNumber, listInWords, plural } from '../core/base/format';
import type { Starts } from '../core/reports/check/starts';
import type { StepRun } from '../core/reports/check/step';
import { isList, isNumeric, isObject } from './calls';
import type { StepJob } from './functionJob';

/** Beside a state that is one number may come its log density, and a count or a probability of acceptance. */
const MOST_BESIDE = 2;
/** The clock is read at each of the first steps, which may be slow, and then only so often, since it costs as much as one. */
const CLOCK_EVERY = 64;
const CLOCKED = 4096;

/** The parts of the new state, less what is returned beside it. */
function partsOf(result: unknown, names: string[]): unknown[] {
  if (!isObject(result)) return [result];
  if (!isList(result) && names.every((name) => name in result)) return names.map((name) => Reflect.get(result, name));
  const all: unknown[] = isList(result) ? [...result] : Object.values(result);
  if (all.length === names.length && all.every(isNumeric)) return all;
  const unflagged = all.filter((part) => typeof part !== 'boolean');
  const parts = unflagged.length > 0 ? unflagged : all;
  if (isObject(parts[0])) return parts.length <= 1 + MOST_BESIDE ? partsOf(parts[0], names) : parts;
  return names.length === 1 && parts.length <= 1 + MOST_BESIDE ? parts.slice(0, 1) : parts;
}

function stateIn(result: unknown, { call, names }: { call: string; names: string[] }, from: () => number[]): number[] {
  if (result === undefined || result === null) throw `${call} returned nothing. A step must return the new state.`;
  const parts = partsOf(result, names);
  if (parts.length !== names.length)
    throw `${call} returned ${plural(parts.length, 'value')}, but a step must return one new state: ${listInWords(names)}.`;
  return parts.map((part, j) => {
    if (isNumeric(part) && Number.isFinite(Number(part))) return Number(part);
    const old = from().map((x, k) => `${names[k]} = ${formatNumber(x)}`);
    const shown = typeof part === 'string' ? `the text "${part}"` : String(part);
    throw `${call} returned ${shown} for ${names[j]}, which is not a finite number, from ${old.join(', ')}.`;
  });
}

export async function runSteps(
  call: string,
  step: (current: number | number[]) => unknown,
  { names, starts }: Starts,
  { seconds, slowSeconds, enough, mostSteps }: StepJob,
): Promise<StepRun> {
  const ends = starts.map((column) => [...column]);
  const [only] = ends;
  const isScalar = ends.length === 1;
  const stateAt = (i: number): number[] => ends.map((column) => column[i]);
  const changes = ends.map(() => 0);
  let moves = 0;
  function keep(i: number, result: unknown): void {
    const state = stateIn(result, { call, names }, () => stateAt(i));
    let hasMoved = false;
    for (let j = 0; j < state.length; j++) {
      if (state[j] === ends[j][i]) continue;
      ends[j][i] = state[j];
      changes[j]++;
      hasMoved = true;
    }
    if (hasMoved) moves++;
  }
  /** Steps the chains from `first` up to `last`. */
  async function advance(first: number, last: number): Promise<void> {
    for (let i = first; i < last; i++) {
      const result = step(isScalar ? only[i] : stateAt(i));
      if (isScalar && typeof result === 'number' && Number.isFinite(result)) {
        if (result === only[i]) continue;
        only[i] = result;
        changes[0]++;
        moves++;
      } else keep(i, isObject(result) && 'then' in result ? await result : result);
    }
  }

  // The first call may also compile or load.
  await advance(0, 1);
  const began = performance.now();
  const spent = (): number => (performance.now() - began) / 1000;
  let count = 1;
  while (count < only.length && process.uptime() < slowSeconds && (count < enough || spent() < seconds)) {
    const last = Math.min(only.length, count + (count < CLOCKED ? 1 : CLOCK_EVERY));
    await advance(count, last);
    count = last;
  }
  let steps = 1;
  // A round is begun only if it should end in time.
  for (; steps < mostSteps && spent() + spent() / steps < seconds; steps++) {
    if (process.uptime() + spent() / steps >= slowSeconds) break;
    await advance(0, count);
  }
  return {
    starts: starts.map((column) => column.slice(0, count)),
    ends: ends.map((column) => column.slice(0, count)),
    steps,
    moved: moves / (count * steps),
    partsMoved: changes.map((each) => each / (count * steps)),
  };
}
