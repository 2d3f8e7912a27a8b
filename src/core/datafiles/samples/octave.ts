// The text that Octave's "save" writes unless it is told otherwise, even into a .mat file.
import { parseNumber } from './numberText';
import { damaged, Values } from './reading';
import { arrayTable, unreadTable, type Table } from './tables';
import { linesOf } from './text/lines';

interface Variable {
  name: string;
  /** What the comments above its values state: its type, and its rows and columns or its "ndims". */
  keywords: Map<string, string>;
  numbers: Values;
}

const NUMERIC = /^(global )?((float|bool|u?int\d+) )?(matrix|scalar)$/;

export const isOctaveText = (start: string): boolean => /^(# Created by .*\s+)?# name: .*\s+# type: /.test(start);

function* tablesOf({ name, keywords, numbers }: Variable): Generator<Table> {
  const type = keywords.get('type') ?? '';
  if (/string|struct|range|^bool$/.test(type) || name === '<cell-element>') return;
  if (!NUMERIC.test(type)) return yield unreadTable([name], `a ${type}: save the draws as a real matrix`);
  // With "ndims" the dimensions come first, and then the values column by column.
  const dimensions = Number(keywords.get('ndims') ?? 0);
  const values = numbers.done().subarray(dimensions);
  const shape = dimensions
    ? [...numbers.done().subarray(0, dimensions)]
    : ['rows', 'columns'].map((keyword) => Number(keywords.get(keyword) ?? 1));
  if (shape.reduce((a, b) => a * b, 1) !== values.length || !shape.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged('Octave file', `"${name}" does not have the size that it states`);
  yield arrayTable([name], shape, dimensions ? 'column-major' : 'row-major', (i) => values[i]);
}

export function* octaveTables(texts: Iterable<string>): Generator<Table> {
  let variable: Variable | undefined;
  for (const { lines } of linesOf(texts)) {
    for (const line of lines) {
      const [, keyword, text] = /^# (name|type|rows|columns|ndims): (.*)/.exec(line) ?? [];
      if (keyword === 'name') {
        if (variable) yield* tablesOf(variable);
        variable = { name: text, keywords: new Map(), numbers: new Values() };
      } else if (keyword) variable?.keywords.set(keyword, text);
      else if (variable && !line.startsWith('#') && NUMERIC.test(variable.keywords.get('type') ?? '')) {
        for (const [cell] of line.matchAll(/\S+/g)) {
          const value = parseNumber(cell);
          if (value === undefined) throw damaged('Octave file', `"${cell.slice(0, 60)}" is not a number`);
          variable.numbers.push(value);
        }
      }
    }
  }
  if (variable) yield* tablesOf(variable);
}
