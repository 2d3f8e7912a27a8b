// Reads an array out of a paused program, by expressions that change nothing in it. A debug adapter may shorten what it
// prints, so the rows come in parts, and each part must show its own end.
import { formatCount } from '../../core/base/format';
import { LIMITS } from '../../core/base/limits';

/** What the adapter prints for an expression. */
type Evaluate = (expression: string) => Promise<string>;

/** Each expression gives a text that needs no escapes, between "<<" and ">>". */
interface Dialect {
  /** The count of the rows, the width of the first, and the names of the columns as hexadecimal JSON. Or "-", for what is no array. */
  outline(array: string): string;
  /** With ";" between the rows and "," between their cells. A cell that is no number is "?". */
  rows(array: string, from: number, to: number): string;
}

/** The program may have variables called `len` or `list`, so the built-in ones are reached through their module. */
const inPython = (array: string, body: string): string =>
  `(lambda b, a: (lambda v, many: '<<' + (${body}) + '>>')(a.select_dtypes(['number', 'bool']) if b.hasattr(a, 'select_dtypes') else a, lambda r: b.hasattr(r, '__len__') and not b.isinstance(r, (b.str, b.bytes)) and b.getattr(r, 'ndim', 1) > 0))(__import__('builtins'), ${array})`;

const pythonRows = (from: number, to: number): string =>
  `(lambda p: p.tolist() if b.hasattr(p, 'tolist') else p)(v.iloc[${from}:${to}].to_numpy() if b.hasattr(v, 'iloc') else v[${from}:${to}] if b.isinstance(v, (b.list, b.tuple)) or b.hasattr(v, 'ndim') else b.list(__import__('itertools').islice(v, ${from}, ${to})))`;

export const PYTHON: Dialect = {
  outline: (array) =>
    inPython(
      array,
      `'-' if not many(v) or b.isinstance(v, b.dict) else (lambda r: '%d;%d;%s' % (b.len(v), b.len(r) if many(r) else 1, __import__('json').dumps([b.str(n) for n in (v.columns if b.hasattr(v, 'columns') else r.keys() if b.isinstance(r, b.dict) else b.getattr(r, '_fields', None) or b.getattr(b.getattr(v, 'dtype', None), 'names', None) or [])]).encode().hex()))((${pythonRows(0, 1)} or [0])[0])`,
    ),
  rows: (array, from, to) =>
    inPython(
      array,
      `(lambda cell: ';'.join([','.join(b.map(cell, r.values() if b.isinstance(r, b.dict) else r)) if many(r) else cell(r) for r in ${pythonRows(from, to)}]))(lambda x: 'nan' if x is None else b.repr(b.float(x)) if b.hasattr(x, '__float__') and not many(x) and not b.isinstance(x, b.complex) else '?')`,
    ),
};

const inJavaScript = (array: string, body: string): string =>
  `((v, many) => '<<' + (${body}) + '>>')(${array}, (r) => typeof r === 'object' && r !== null)`;

const scriptRows = (from: number, to: number): string => `Array.from((v.slice ? v : [...v]).slice(${from}, ${to}))`;

export const JAVASCRIPT: Dialect = {
  outline: (array) =>
    inJavaScript(
      array,
      `!many(v) || !(v instanceof Set || (v.slice && 'length' in v)) ? '-' : ((r) => [v.length ?? v.size, many(r) ? Object.keys(r).length : 1, Array.from(unescape(encodeURIComponent(JSON.stringify(many(r) && !('length' in r) ? Object.keys(r) : []))), (c) => c.charCodeAt(0).toString(16).padStart(2, '0')).join('')].join(';'))(${scriptRows(0, 1)}[0])`,
    ),
  rows: (array, from, to) =>
    inJavaScript(
      array,
      `${scriptRows(from, to)}.map((r) => (many(r) ? Object.values(r) : [r]).map((x) => x === null || x === undefined ? NaN : ['number', 'bigint', 'boolean'].includes(typeof x) ? Number(x) : '?')).join(';')`,
    ),
};

/** About a megabyte of text. */
const VALUES_AT_ONCE = 50_000;
/** All is held as one text, which may have some 500 million characters. */
const MOST_VALUES = 2e7;

const CELLS = /^([-+.,;?\de]|nan|NaN|inf|Infinity)*$/;

/** Undefined if the adapter has cut the text short, at its end or in its middle. */
async function textOf(expression: string, evaluate: Evaluate): Promise<string | undefined> {
  const text = /^["']?<<(.*)>>["']?$/s.exec((await evaluate(expression)).trim())?.[1];
  return text?.includes('...') || text?.includes('…') ? undefined : text;
}

interface DebuggedArray {
  /** Those that the program has for its columns, if any. */
  names: string[];
  /** The cells of each, with commas between. */
  rows: string[];
}

export async function readArray(
  array: string,
  dialect: Dialect,
  evaluate: Evaluate,
  progress: (share: number) => void,
): Promise<DebuggedArray> {
  const outline = /^(\d+);(\d+);([\da-f]+)$/.exec((await textOf(dialect.outline(array), evaluate)) ?? '');
  if (!outline) throw new Error('it is not an array or a list');
  const [length, width] = [Number(outline[1]), Number(outline[2])];
  if (length * width === 0) throw new Error('it holds no numbers');
  if (length * width > MOST_VALUES)
    throw new Error(`it has more values than the limit of ${formatCount(MOST_VALUES)}: save them to a file`);

  // A few long lists are the columns of a table.
  if (length <= LIMITS.checkedTogether && width > LIMITS.checkedTogether) {
    const columns: string[][] = [];
    for (let j = 0; j < length; j++)
      columns.push(
        (await readArray(`(${array})[${j}]`, dialect, evaluate, (share) => progress((j + share) / length))).rows,
      );
    if (columns.some((column) => column.length !== width)) throw new Error('its lists differ in length');
    return { names: [], rows: columns[0].map((_, i) => columns.map((column) => column[i]).join()) };
  }

  const rows: string[] = [];
  for (let atOnce = Math.ceil(VALUES_AT_ONCE / width); rows.length < length;) {
    progress(rows.length / length);
    const count = Math.min(atOnce, length - rows.length);
    const part = (await textOf(dialect.rows(array, rows.length, rows.length + count), evaluate))?.split(';');
    if (part?.length !== count) {
      if (count === 1) throw new Error('the debugger shortens even one row of it');
      atOnce = Math.ceil(count / 4);
      continue;
    }
    for (const row of part) {
      const entry = (): string => `entry ${formatCount(rows.length)}, counted from 0,`;
      if (row.includes('?') || !CELLS.test(row))
        throw new Error(`${entry()} is not ${width > 1 ? 'a row of numbers' : 'a number'}`);
      if (row.split(',').length !== width) throw new Error(`${entry()} has another length than the first`);
      rows.push(row);
    }
  }
  return { names: JSON.parse(Buffer.from(outline[3], 'hex').toString()), rows };
}
