// Numbers as programs and spreadsheets print them.
import { Ambiguity, type ReadOptions } from './reading';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
const GROUPED = {
  point: /^[+-]?\d{1,3}([,' \u00A0\u202F]\d{3})+(\.\d*)?$/,
  comma: /^[+-]?\d{1,3}([.' \u00A0\u202F]\d{3})+(,\d*)?$/,
};
const NOT_A_NUMBER =
  /^([+-]?(nan(\(\w*\))?|1\.#(QNAN|IND)\d*)|na|n\/a|null|none|missing|undefined|<na>|#(n\/a|name\?|(num|div\/0|value|ref|null|spill|calc)!))$/i;
const INFINITE = /^[+-]?(inf(inity)?|∞|1\.#INF\d*)$/i;

export type DecimalMark = keyof typeof GROUPED;

export function parseNumber(cell: string, mark: DecimalMark = 'point'): number | undefined {
  if (mark === 'point' && PLAIN.test(cell)) return Number(cell);
  let text = cell
    .trim()
    .replace(/[\u2212\u2010-\u2014]/g, '-')
    .replace(/[\uFF0B-\uFF19]/g, (fullWidth) => fullWidth.normalize('NFKC'));
  if (NOT_A_NUMBER.test(text)) return NaN;
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (GROUPED[mark].test(text)) text = text.replace(mark === 'point' ? /[^\d.+-]/g : /[^\d,+-]/g, '');
  if (mark === 'comma') text = text.includes('.') ? '' : text.replace(',', '.');
  // Fortran writes 1.0D+00, and drops the letter before three digits. Julia writes a single as 1.0f0.
  text = text.replace(/(?<=[\d.])[dDf](?=[+-]?\d+$)/, 'e').replace(/(?<=\.\d+)(?=[+-]\d{3}$)/, 'e');
  return PLAIN.test(text) ? Number(text) : undefined;
}

/** With either decimal mark. */
export const isNumber = (cell: string): boolean => (parseNumber(cell) ?? parseNumber(cell, 'comma')) !== undefined;

export const askDecimal = (example: string, other: string): Ambiguity =>
  new Ambiguity(`in "${example}" the comma may be a decimal mark, or ${other}`, {
    option: 'decimal',
    choices: ['comma', 'point'],
  });

/** The decimal mark of these cells. */
export function markOf(cells: string[], { decimal }: ReadOptions): DecimalMark {
  if (decimal === 'comma' || decimal === 'point') return decimal;
  const only = (mark: DecimalMark, other: DecimalMark): boolean =>
    cells.some((cell) => parseNumber(cell, mark) !== undefined && parseNumber(cell, other) === undefined);
  if (only('point', 'comma') || cells.some((cell) => /^-?0\./.test(cell))) return 'point';
  if (only('comma', 'point') || cells.some((cell) => /^-?0,/.test(cell))) return 'comma';
  const open = cells.find((cell) => cell.includes(',') && isNumber(cell));
  if (open) throw askDecimal(open, 'group the thousands');
  return 'point';
}
