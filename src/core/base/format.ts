/** A number for a person to read: at most `digits` significant digits, and no trailing zeros. */
export function formatNumber(x: number, digits = 6): string {
  if (!Number.isFinite(x)) return String(x).replace('Infinity', 'inf');
  const rounded = Number(x.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-4 && size < 10 ** Math.max(digits, 6));
  return plain ? String(rounded) : (size < Infinity ? rounded : x).toExponential().replace('e+', 'e');
}

/** e^log, also where no double holds it. */
export function formatExp(log: number, digits = 6): string {
  if (Math.abs(log) < 700 || !Number.isFinite(log)) return formatNumber(Math.exp(log), digits);
  if (Math.abs(log) > 1e9) return `exp(${formatNumber(log, 10)})`;
  const exponent = Math.floor(log / Math.LN10);
  return `${formatNumber(Math.exp(log - exponent * Math.LN10), digits)}e${exponent}`;
}

export const formatCount = (count: number): string => Math.round(count).toLocaleString('en-US');

export const formatPercent = (share: number, digits = 3): string => `${formatNumber(100 * share, digits)}%`;

/** The two ends, with as many digits as it takes to tell them apart. */
export function formatInterval(from: number, to: number): string {
  let digits = 4;
  while (digits < 17 && formatNumber(from, digits - 1) === formatNumber(to, digits - 1)) digits++;
  const [open, close] = [from === -Infinity ? '(' : '[', to === Infinity ? ')' : ']'];
  return `${open}${formatNumber(from, digits)}, ${formatNumber(to, digits)}${close}`;
}

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function listInWords(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** Where a supremum lies. */
export const placeInWords = (name: string, at: number): string =>
  Number.isFinite(at) ? `reached at ${name} = ${formatNumber(at)}` : `approached as ${name} → ${formatNumber(at)}`;

/** An upper bound, rounded up to one digit so that it stays one. */
export function formatBound(x: number): string {
  const unit = 10 ** Math.floor(Math.log10(x));
  return formatNumber(Math.ceil(x / unit) * unit, 1);
}

/** To the digits that an error leaves it, up to `most`. With fewer than two, the error is told beside it. */
export function formatEarned(value: number, error: number, most: number): string {
  if (error === 0 || !Number.isFinite(value)) return formatNumber(value, most);
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(error)) + 1;
  if (digits >= 2) return formatNumber(value, Math.min(most, digits));
  return error < Infinity ? `${formatNumber(value, 2)} ± ${formatBound(error)}` : 'could not be worked out';
}

/** The value, to the place of the error's second digit. */
export function withError(value: number, error: number): string {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error)) + 2;
  return `${formatNumber(value, Math.min(15, Math.max(1, digits || 1)))} ± ${formatNumber(error, 2)}`;
}
