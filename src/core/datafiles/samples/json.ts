import { parseNumber } from './numberText';
import { readMatrix, type ReadOptions, type Samples } from './reading';

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const numberOf = (value: unknown): number | undefined =>
  typeof value === 'number' ? value : value === null ? NaN : typeof value === 'string' ? parseNumber(value) : undefined;

/** One value, or one on each line. Python also writes NaN and Infinity bare. */
function parse(text: string): unknown {
  const quoted = text.replace(/(?<=[[:,]\s*)(NaN|-?Infinity)(?=\s*[,\]}])/g, '"$1"');
  for (const attempt of [() => quoted, () => `[${quoted.trim().split(/\s*\n\s*/)}]`]) {
    try {
      return JSON.parse(attempt());
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Rows, records or named lists. Undefined if the text is no JSON. */
export function readJson(text: string, variable: string, options: ReadOptions): Samples | undefined {
  const data = parse(text);
  if (!isFields(data)) return undefined;
  if (Array.isArray(data) && data.length > 1 && isFields(data[0])) {
    const keys = Object.keys(data[0]);
    const names = keys.map((key) => (Array.isArray(data[0]) ? undefined : key));
    return readMatrix(names, data.length, (i, j) => numberOf(data[i]?.[keys[j]]), variable, options, ['read JSON']);
  }
  const fields = Object.entries(data).flatMap(([name, value]) =>
    isFields(value) ? [{ name, list: Object.values(value) }] : [],
  );
  const found = fields.length ? fields : [{ name: '', list: Object.values(data) }];
  const rows = Math.max(...found.map(({ list }) => list.length));
  const lists = found.filter(({ list }) => list.length === rows);
  const nested =
    lists.length === 1 && isFields(lists[0].list[0])
      ? readJson(JSON.stringify(lists[0].list), variable, options)
      : undefined;
  return (
    nested ??
    readMatrix(
      lists.map(({ name }) => name),
      rows,
      (i, j) => numberOf(lists[j].list[i]),
      variable,
      options,
      ['read JSON'],
    )
  );
}
