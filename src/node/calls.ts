// Calls the user's function until it has given enough draws, and measures what they cost.
// media/sampler_lab_calls.py does the same for Python.
import { formatCount } from '../core/base/format';
import { LIMITS } from '../core/base/limits';
import type { CallFacts } from '../core/reports/check/cost';

/** A longer list is so many draws, and not the parts of one. */
const MOST_IN_LIST = 8;
/** Fewer values than a check needs may come twice by chance. */
const FEWEST_COMPARED = LIMITS.fewestChecked;
/** A batch of rejection may keep nothing, but hardly so many in a row. */
const MOST_EMPTY = 500;
/** A first call that was quicker than this is followed by a second, to see whether the function seeds itself. */
const QUICK_MS = 3000;
/** No time limit that is in common use would allow for so much. */
const HOPELESS_MS = 300_000;

/** The name of the only column, where the results have no parts. */
export const WHOLE = '';

/** The results differ in shape, so their entries are not the parts of a row. */
export class Ragged extends Error {}

export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isIterable = (value: unknown): value is Iterable<unknown> => isObject(value) && Symbol.iterator in value;
export const isList = (value: unknown): value is Iterable<unknown> & { length: number } =>
  isIterable(value) && 'length' in value;
export const isNumeric = (value: unknown): boolean => ['number', 'bigint', 'boolean'].includes(typeof value);

/** Those of a row or a table, with their names. Undefined for a plain list of draws. */
function partsOf(value: object, mostInList: number): [string, unknown][] | undefined {
  if (!isIterable(value)) return Object.entries(value);
  const isShort = isList(value) && value.length >= 2 && value.length <= mostInList;
  return isShort ? [...value].map((part, i) => [`part ${i + 1}`, part]) : undefined;
}

class Columns extends Map<string, number[]> {
  private shape: string | undefined;

  constructor(
    private readonly call: string,
    private readonly maySplit: boolean,
  ) {
    super();
  }

  get length(): number {
    return Math.max(0, ...[...this.values()].map(({ length }) => length));
  }

  add(value: unknown, mostInList: number): void {
    const parts =
      this.maySplit &&
      isObject(value) &&
      partsOf(value, mostInList)?.filter(([, part]) => isNumeric(part) || isList(part));
    if (parts && parts.length > 0) {
      this.keepShape(String(parts.map(([name]) => name)));
      for (const [name, part] of parts) this.extend(name, part);
    } else if (isIterable(value)) for (const item of value) this.add(item, LIMITS.checkedTogether);
    else {
      this.keepShape(WHOLE);
      this.extend(WHOLE, value);
    }
  }

  private keepShape(shape: string): void {
    if ((this.shape ??= shape) !== shape) throw new Ragged();
  }

  private extend(name: string, value: unknown): void {
    if (isList(value)) for (const item of value) this.extend(name, item);
    else if (!isNumeric(value))
      throw new Error(
        `${this.call} returned ${typeof value === 'string' ? `the text "${value}"` : String(value)}, which is not a number`,
      );
    else (this.get(name) ?? this.set(name, []).get(name))?.push(Number(value));
  }
}

/** A promise is awaited, and an iterator, which may be endless, is run for up to `count` items. */
async function settled(pending: unknown, count: number): Promise<unknown> {
  const result = await pending;
  if (!isObject(result) || isList(result) || !(Symbol.iterator in result || Symbol.asyncIterator in result))
    return result;
  const items: unknown[] = [];
  if (isIterable(result)) {
    for (const item of result) if (items.push(item) >= count) break;
  } else for await (const item of result as AsyncIterable<unknown>) if (items.push(item) >= count) break;
  return items;
}

interface Calls {
  call: string;
  sample(): unknown;
  count: number;
  /** The uniforms that have been taken from our generator. */
  used(): number;
}

export async function collect(
  { call, sample, count, used }: Calls,
  maySplit: boolean,
): Promise<{ columns: Map<string, number[]>; facts: CallFacts }> {
  const columns = new Columns(call, maySplit);
  const notes: string[] = [];
  const times: number[] = [];
  /** Whether it gave a plain number. */
  async function callOnce(tries = MOST_EMPTY): Promise<boolean> {
    const start = performance.now();
    const pending = sample();
    const result = isNumeric(pending) || isList(pending) ? pending : await settled(pending, count);
    times.push(performance.now() - start);
    const before = columns.length;
    // A list that is as long as was asked for holds draws, however short it is.
    columns.add(result, isList(result) && result.length === count ? 0 : MOST_IN_LIST);
    if (columns.length > before) return isNumeric(pending);
    if (tries === 0) throw new Error(`${call} returned no values`);
    return callOnce(tries - 1);
  }

  const isScalar = await callOnce();
  const first = new Map([...columns].map(([name, values]) => [name, [...values]]));
  const each = columns.length;
  if (isScalar && /\bsize\b/.test(call)) {
    notes.push(
      `${call} returned one number for size = ${formatCount(count)}; if that argument is a parameter of the law, edit the call`,
    );
    await callOnce();
    if (Math.min(...times) * count > HOPELESS_MS) throw `${notes[0]}.`;
  }
  let isSeeded = false;
  if (each >= FEWEST_COMPARED && (each < count || times[0] < QUICK_MS)) {
    await callOnce();
    const varied = [...first].filter(([, values]) => values.some((x) => x !== values[0]));
    isSeeded =
      varied.length > 0 &&
      varied.every(([name, values]) => values.every((x, i) => x === columns.get(name)?.[values.length + i]));
  }
  if (isSeeded)
    notes.push(
      `${call} returns the same values at each call, so it seems to seed its own generator; one call's values were judged`,
    );
  else if (isScalar) {
    // The loop is kept bare, since it is timed.
    const results = new Array<unknown>(Math.max(0, count - columns.length)).fill(0.5);
    const start = performance.now();
    for (let i = 0; i < results.length; i++) results[i] = sample();
    times.push(performance.now() - start);
    columns.add(results, 0);
  }
  while (!isSeeded && columns.length < count) await callOnce();

  const made = columns.length;
  // The first call may also compile or load.
  const [time, timed] = made > each ? [times.slice(1).reduce((a, b) => a + b), made - each] : [times[0], made];
  return {
    columns: new Map([...(isSeeded ? first : columns)].map(([name, values]) => [name, values.slice(0, count)])),
    facts: { nanoseconds: (1e6 * time) / timed, uniforms: used() / made || undefined, notes },
  };
}
