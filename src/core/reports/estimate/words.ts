// An estimate in words, for the terminal, the editor and the lab.
import { formatBound, formatNumber, withError } from '../../base/format';
import type { Estimate } from '../../estimation/estimate';
import type { Interval } from '../../estimation/intervals';

/** Enough significant digits of x to show a change of `width` in its second. */
const digitsFor = (x: number, width: number): number =>
  width > 0
    ? Math.min(15, Math.max(2, Math.floor(Math.log10(Math.abs(x) || width)) - Math.floor(Math.log10(width)) + 2))
    : 10;

/** "0.9234 ± 0.001", with one standard error; or a bound; or a value that says that it has no error bar. */
export function valueInWords({
  value,
  standardError,
  interval,
}: Pick<Estimate, 'value' | 'standardError' | 'interval'>): string {
  if (!interval) return `${formatNumber(value, 3)}, with no error bar`;
  if (standardError === null)
    return value === 0 ? `under ${formatBound(interval[1])}` : `over 1 − ${formatBound(1 - interval[0])}`;
  return standardError > 0 ? withError(value, standardError) : formatNumber(value, 10);
}

/** `digits` are those of its width that are shown. */
export function intervalInWords(interval: Interval | null, digits = 2): string {
  if (!interval) return '–';
  const half = (interval[1] - interval[0]) / 2;
  return `[${interval.map((end) => formatNumber(end, digitsFor(end, half) + digits - 2)).join(', ')}]`;
}

/** To one more digit than the estimate has earned, and at least six. */
export function exactInWords({ exact, standardError }: Estimate): string {
  return exact === undefined
    ? '–'
    : formatNumber(exact, Math.max(6, Math.min(12, standardError ? digitsFor(exact, standardError) + 1 : 6)));
}

export const ratioInWords = ({ varianceRatio }: Pick<Estimate, 'varianceRatio'>): string =>
  varianceRatio === undefined ? '–' : formatNumber(varianceRatio, 2);
