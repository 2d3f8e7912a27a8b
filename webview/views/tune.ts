import { formatNumber } from '../../src/core/base/format';
import { LINEAR, LOG } from '../../src/core/pictures/axis';
import type { TuneReport } from '../../src/core/reports/tune';
import { card, note } from '../dom';
import { warningNotice } from '../notices';
import { plot, type Side } from '../plots/plot';

export function tuneView({ param, value, trials: least, estimate, warning, curve }: TuneReport): HTMLElement {
  const finite = curve.filter(([, y]) => y < Infinity);
  const most = Math.max(...finite.map(([, y]) => y));
  const variance = `${estimate?.isRelative ? 'relative ' : ''}variance of a draw`;
  const y: Side = estimate
    ? { scale: LOG, from: least / 2, to: Math.min(1000 * least, 2 * most), title: 'variance' }
    : { scale: LINEAR, from: 1, to: Math.min(3 * least, 1.05 * most), title: 'expected trials' };
  const diagram = plot({
    label: estimate
      ? `The ${variance} against ${param}: least at ${value}`
      : `Expected trials against ${param}: fewest at ${value}`,
    size: 'medium',
    x: { scale: LINEAR, from: curve[0][0], to: curve[curve.length - 1][0], title: param },
    y,
    lines: [{ points: finite, colour: 'blue' }],
    above: (painter) => painter.spotlight(value, least, 'dot', 'green'),
  });
  const gaps =
    finite.length < curve.length
      ? ` Where the curve is missing, ${estimate ? 'there is no error bar' : 'no bound exists'}.`
      : '';
  const best = estimate ? `Least ${variance} for ${estimate.text}` : `Fewest trials, ${formatNumber(least, 5)},`;
  return card(
    `Tuning ${param}`,
    diagram,
    note(`${best} at ${param} = ${formatNumber(value)}.${gaps}`),
    warning && warningNotice({ message: warning }),
  );
}
