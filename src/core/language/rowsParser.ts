// What a sum or a product with several variables runs over, as in "for t, y in zip(times, heights)".
import { Refusal } from '../base/diagnostics';
import { formatCount, listInWords, plural } from '../base/format';
import type { Values } from '../calculus/listForms';
import { valueOf } from '../formula/evaluate';
import type { Formula } from '../functions';
import { argumentsOf, namesIn } from '../functions/tree';
import type { Cursor } from './cursor';
import { parseFileColumn } from './fileParser';
import type { Column } from './model';
import { NamedList, type Scope } from './names';

/** Of "d in", "t, y in" or "(t, y) in", if one of those starts so many tokens on. */
export function namesBeforeIn(cursor: Cursor, ahead: number): string[] | undefined {
  const hasBrackets = cursor.peek(ahead).text === '(';
  let at = ahead + Number(hasBrackets);
  const names = [cursor.peek(at).text];
  while (cursor.peek(at + 1).text === ',' && cursor.peek(at + 2).kind === 'name')
    names.push(cursor.peek((at += 2)).text);
  return cursor.peek(at + 1 + Number(hasBrackets)).text === 'in' ? names : undefined;
}

/** Whatever `read` gives, between brackets and parted by commas. */
function parseItems<T>(cursor: Cursor, wanted: string, read: (index: number) => T): T[] {
  const opener = cursor.take('[', '(');
  if (!opener) throw cursor.unexpected(wanted);
  const closer = opener.text === '[' ? ']' : ')';
  const items = [read(0)];
  while (cursor.take(',') && !cursor.sees(closer)) items.push(read(items.length));
  cursor.close(opener, closer);
  return items;
}

function namedList(cursor: Cursor, scope: Scope): Formula[] | undefined {
  const list = scope.get?.(cursor.peek().text);
  return list instanceof NamedList && cursor.next() ? list.entries : undefined;
}

function parseColumn(cursor: Cursor, scope: Scope, name: string, formula: () => Formula): Column {
  const first = cursor.peek();
  if (first.kind === 'string') return parseFileColumn(cursor, first, cursor.next().text.slice(1, -1), name, {});
  const entries = namedList(cursor, scope) ?? parseItems(cursor, 'a list, or a file in quotes', formula);
  return { entries, span: cursor.since(first) };
}

function checkLengths(columns: Column[], lengths: number[]): void {
  const other = lengths.findIndex((length) => length !== lengths[0]);
  if (other < 0) return;
  throw new Refusal(
    `the lists must be equally long, but they have ${listInWords(lengths.map(formatCount))} values`,
    columns[other].span,
  );
}

function zipped(columns: Column[]): Values {
  if (columns.every((column) => 'entries' in column)) {
    const entries = columns.map((column) => column.entries);
    checkLengths(
      columns,
      entries.map(({ length }) => length),
    );
    return { entries };
  }
  const typed = columns.flatMap((column) => ('entries' in column ? column.entries : []));
  const unknown = typed.find((entry) => namesIn(entry).size > 0);
  if (unknown) throw new Refusal('beside a column of a file, a list must hold plain numbers', unknown.span);
  const read = (): ArrayLike<number>[] => {
    const gaps = columns.map((column) => ('entries' in column ? '' : String(column.data().gaps)));
    const other = gaps.findIndex((each) => each !== gaps[0]);
    if (other >= 0)
      throw new Refusal(
        'these columns lack values in different rows, so the rest would be paired wrongly: remove those rows',
        columns[other].span,
      );
    const values = columns.map((column) => ('entries' in column ? column.entries.map(valueOf) : column.read()));
    checkLengths(
      columns,
      values.map(({ length }) => length),
    );
    return values;
  };
  return { read };
}

/** `cursor` is past the word "in". Lists side by side follow "zip"; otherwise it is one list of rows. */
export function parseRows(cursor: Cursor, scope: Scope, names: string[], formula: () => Formula): Values {
  const first = cursor.peek();
  const miscount = (what: string, count: number, span = cursor.since(first)): Refusal =>
    new Refusal(`${listInWords(names)} need ${plural(names.length, what)}, and not ${count}`, span);
  if (new Set(names).size < names.length)
    throw new Refusal('each variable after "for" needs a name of its own', cursor.since(first));
  if (!scope.has('zip') && cursor.take('zip')) {
    const columns = parseItems(cursor, '"(" and the lists', (j) => parseColumn(cursor, scope, names[j] ?? '', formula));
    if (columns.length !== names.length) throw miscount('list', columns.length);
    return zipped(columns);
  }
  const wanted = 'a list of rows, as in "[[1, 2.1], [2, 3.9]]", or lists side by side, as in "zip([1, 2], [2.1, 3.9])"';
  const rows =
    namedList(cursor, scope)?.map((row) => argumentsOf(row, 'list') ?? [row]) ??
    parseItems(cursor, wanted, () => parseItems(cursor, wanted, formula));
  const odd = rows.find((row) => row.length !== names.length);
  if (odd) throw miscount('value', odd.length, odd[0].span);
  return { entries: names.map((_, j) => rows.map((row) => row[j])) };
}
