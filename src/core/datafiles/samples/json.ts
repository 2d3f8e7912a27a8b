// JSON and JSON Lines: lists, rows and records at any depth, and each orient of pandas' to_json.
import { parseNumber } from './numberText';
import { damaged, FEWEST_DRAWS } from './reading';
import { HEAD_CELLS, runsAlongRows, storedTable, vectorTable, type Contents, type Table } from './tables';

/** An object or an array. */
type Container = Record<string, unknown>;

/** Draws are not looked for deeper than this, which keeps the recursion short. */
const DEEPEST = 16;

const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;
const itemsOf = (value: Container): unknown[] => (Array.isArray(value) ? value : Object.values(value));
const numberOf = (value: unknown): number | undefined =>
  typeof value === 'number' ? value : value === null ? NaN : typeof value === 'string' ? parseNumber(value) : undefined;

/** Comment lines, and the fences of a code block in Markdown. */
const ASIDES = /^[ \t]*(\/\/|```).*/gm;

/** Whether a text starts as an object or a list of lists does. A flat list is read as text, at any length. */
export const isNestedJson = (start: string): boolean => /^\s*(\{\s*"|\[\s*[[{])/.test(start.replace(ASIDES, ''));

/** One value, or one on each line. Python also writes NaN and Infinity bare. */
function parse(text: string): unknown {
  const quoted = text.replace(ASIDES, '').replace(/(?<=[[:,]\s*)(NaN|-?Infinity)(?=\s*[,\]}])/g, '"$1"');
  for (const attempt of [
    () => quoted,
    () => quoted.replace(/,(?=\s*[\]}])/g, ''),
    () => `[${quoted.trim().split(/\s*\n\s*/)}]`,
  ]) {
    try {
      return JSON.parse(attempt());
    } catch {
      continue;
    }
  }
  return undefined;
}

const rowsTable = (path: string[], rows: unknown[], keys: string[], names: (string | undefined)[]): Table =>
  storedTable(path, names, rows.length, (i, j) => numberOf((rows[i] as Container | null)?.[keys[j]]));

/** The orients "split" and "table" keep the index beside the data, where it could pass for draws. */
function pandasTable(value: Container, path: string[]): Table | undefined {
  const { data, columns, name, index, schema } = value;
  if (!Array.isArray(data)) return undefined;
  if (isContainer(schema) && Array.isArray(schema.fields)) {
    const indices = [schema.primaryKey].flat().map(String);
    const keys = schema.fields.map((field) => String(field?.name)).filter((key) => !indices.includes(key));
    return rowsTable(path, data, keys, keys);
  }
  if (Array.isArray(columns) && Array.isArray(data[0]))
    return rowsTable(path, data, Object.keys(columns), columns.map(String));
  if (Array.isArray(index) && 'name' in value)
    return storedTable(path, [name === null ? undefined : String(name)], data.length, (i) => numberOf(data[i]));
  return undefined;
}

/** Whether the items of a container are the rows of a table, and not its columns or other things that have a name. */
function holdsRows(value: Container, count: number, first: Container[]): boolean {
  if (count < FEWEST_DRAWS && first.some((row) => itemsOf(row).some(isContainer))) return false;
  const width = Math.max(...first.map((row) => itemsOf(row).length));
  return count > 1 && (Array.isArray(value) ? !runsAlongRows(count, width) : count >= width);
}

function* tablesIn(value: Container, path: string[]): Generator<Table> {
  const table = pandasTable(value, path);
  if (table) return yield table;
  const items = itemsOf(value);
  const head = items.slice(0, HEAD_CELLS).filter((item) => item !== null);
  const first = head.filter(isContainer);
  if (Array.isArray(value) ? first.length === 0 : !items.some(isContainer))
    return yield vectorTable(path, items.length, (i) => numberOf(items[i]));
  if (first.length === head.length && holdsRows(value, items.length, first)) {
    const keys = [...new Set(first.flatMap(Object.keys))];
    return yield rowsTable(path, items, keys, Array.isArray(first[0]) ? keys.map(() => undefined) : keys);
  }
  if (path.length === DEEPEST) return;
  const names = Array.isArray(value) ? undefined : Object.keys(value);
  for (const [i, item] of items.entries())
    if (isContainer(item)) yield* tablesIn(item, [...path, names?.[i] ?? String(i + 1)]);
}

/** Undefined for rows in brackets that are no JSON, as a matrix that NumPy printed is not. */
export function jsonContents(text: string): Contents | undefined {
  const data = parse(text);
  if (isContainer(data)) return { format: 'JSON', tables: tablesIn(data, []) };
  const isClosed = /\]\s*,?\s*\][\s;`]*$/.test(text.trimEnd().slice(-100));
  if (isClosed && !text.includes('{')) return undefined;
  throw damaged('JSON', 'it cannot be parsed');
}
