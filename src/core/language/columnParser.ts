// Lists of numbers, typed or in a file. `entry` reads one formula.
import { Refusal } from '../base/diagnostics';
import type { Formula } from '../functions';
import { constant } from '../functions/tree';
import type { Cursor } from './cursor';
import { parseFileColumn } from './fileParser';
import type { Column } from './model';

/** A plain number in a list can never be at fault. It needs no place, and equal ones share a node. */
function compact(entry: Formula, numbers: Map<number, Formula>): Formula {
  if (entry.kind !== 'number' || entry.symbol) return entry;
  const shared = numbers.get(entry.value) ?? constant(entry.value);
  numbers.set(entry.value, shared);
  return shared;
}

/** Adds the entries of a nested list to `entries`, and returns its shape. */
export function parseList(
  cursor: Cursor,
  entry: () => Formula,
  entries: Formula[],
  numbers = new Map<number, Formula>(),
): number[] {
  const opener = cursor.take('[');
  if (!opener) throw cursor.unexpected('a list such as [5, 1, 4]');
  let inner: number[] | undefined;
  let length = 0;
  do {
    if (length > 0 && cursor.sees(']')) break;
    const first = cursor.peek();
    let shape: number[] = [];
    if (cursor.sees('[')) shape = cursor.nested(() => parseList(cursor, entry, entries, numbers));
    else entries.push(compact(entry(), numbers));
    if (inner && String(inner) !== String(shape))
      throw new Refusal('every row of a table must be as long as the first', cursor.since(first));
    inner = shape;
    length++;
  } while (cursor.take(','));
  cursor.close(opener, ']');
  return [length, ...(inner ?? [])];
}

/**
 * A list, or a file with perhaps one of its columns and the answers to what it leaves open. With only the word "column",
 * the file is the `earlier` one. A column that is named like `variable` is read unasked.
 */
export function parseColumnWith(cursor: Cursor, entry: () => Formula, variable: string, earlier?: Column): Column {
  const first = cursor.peek();
  if (first.kind === 'string') return parseFileColumn(cursor, first, cursor.next().text.slice(1, -1), variable, {});
  if (cursor.sees('column') && earlier && 'file' in earlier)
    return parseFileColumn(cursor, first, earlier.file, variable, earlier.answers);
  if (!cursor.sees('[')) throw cursor.unexpected('a list such as [1.2, 3.4], or the name of a file in quotes');
  const entries: Formula[] = [];
  if (parseList(cursor, entry, entries).length > 1)
    throw new Refusal('this must be a plain list of numbers', cursor.since(first));
  return { entries, span: cursor.since(first) };
}
