// Numbers as programs and spreadsheets print them.

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
const GROUPED = {
  point: /^[+-]?\d{1,3}([,' \u00A0\u202F]\d{3})+(\.\d*)?$/,
  comma: /^[+-]?\d{1,3}([.' \u00A0\u202F]\d{3})+(,\d*)?$/,
};
const NOT_A_NUMBER =
  /^([+-]?(nan(\(\w*\))?|1\.#(QNAN|IND)\d*)|na|n\/a|null|none|missing|undefined|#(n\/a|num!|div\/0!|value!))$/i;
const INFINITE = /^[+-]?(inf(inity)?|∞|1\.#INF\d*)$/i;

export type DecimalMark = keyof typeof GROUPED;

export function parseNumber(cell: string, mark: DecimalMark = 'point'): number | undefined {
  if (mark === 'point' && PLAIN.test(cell)) return Number(cell);
  let text = cell.trim().replace(/[\u2212\u2012\u2013]/g, '-');
  if (NOT_A_NUMBER.test(text)) return NaN;
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (GROUPED[mark].test(text)) text = text.replace(mark === 'point' ? /[^\d.+-]/g : /[^\d,+-]/g, '');
  if (mark === 'comma') text = text.includes('.') ? '' : text.replace(',', '.');
  // Fortran writes 1.0D+00, and drops the letter before three digits. Julia writes a single as 1.0f0.
  text = text.replace(/(?<=[\d.])[dDf](?=[+-]?\d+$)/, 'e').replace(/(?<=\.\d+)(?=[+-]\d{3}$)/, 'e');
  return PLAIN.test(text) ? Number(text) : undefined;
}
