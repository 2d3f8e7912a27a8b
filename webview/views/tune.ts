import { formatNumber, formatPercent } from '../../src/core/base/format';
import { LINEAR, LOG } from '../../src/core/pictures/axis';
import type { TuneReport } from '../../src/core/reports/tune';
import { card, note } from '../dom';
import { warningNotice } from '../notices';
import { plot, type Side } from '../plots/plot';

/** What was made least: its name, the start of a sentence on its best value, and why the curve may have gaps. */
function wordsFor({ trials: least, estimate, chain }: TuneReport): { title: string; best: string; gap: string } {
  if (chain) {
    const accepted = chain.acceptance ? ` with ${formatPercent(chain.acceptance, 2)} of the moves accepted,` : '';
    const best = `By theory the autocorrelation time is least, ${formatNumber(least, 3)},${accepted}`;
    return { title: 'autocorrelation time', best, gap: 'it is infinite, or could not be worked out' };
  }
  if (!estimate)
    return { title: 'expected trials', best: `Fewest trials, ${formatNumber(least, 5)},`, gap: 'no bound exists' };
  const best = `Least ${estimate.isRelative ? 'relative ' : ''}variance of a draw for ${estimate.text}`;
  return { title: 'variance', best, gap: 'there is no error bar' };
}

export function tuneView(report: TuneReport): HTMLElement {
  const { param, value, trials: least, estimate, chain, warning, curve } = report;
  const { title, best, gap } = wordsFor(report);
  const finite = curve.filter(([, y]) => y < Infinity);
  const most = Math.max(...finite.map(([, y]) => y));
  const y: Side =
    (estimate ?? chain)
      ? { scale: LOG, from: least / 2, to: Math.min(1000 * least, 2 * most), title: chain ? 'time' : title }
      : { scale: LINEAR, from: 1, to: Math.min(3 * least, 1.05 * most), title };
  const [[from]] = curve;
  const diagram = plot({
    label: `The ${title} against ${param}: least at ${value}`,
    size: chain ? 'half' : 'medium',
    x: { scale: chain && from > 0 ? LOG : LINEAR, from, to: curve[curve.length - 1][0], title: param },
    y,
    lines: [{ points: finite, colour: 'blue' }],
    above: (painter) => painter.spotlight(value, least, 'dot', 'green'),
  });
  const gaps = finite.length < curve.length ? ` Where the curve is missing, ${gap}.` : '';
  return card(
    `Tuning ${param}`,
    diagram,
    note(`${best} at ${param} = ${formatNumber(value)}.${gaps}`),
    warning && warningNotice({ message: warning }),
  );
}
