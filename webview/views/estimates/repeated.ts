// What estimates do over many runs: their bias, and how their error falls with N.
import { formatCount, formatNumber, withError } from '../../../src/core/base/format';
import { LOG } from '../../../src/core/pictures/axis';
import type { EstimatesReport } from '../../../src/core/reports/estimates';
import { card, cards, note } from '../../dom';
import { heightAxis } from '../../plots/heights';
import { legend } from '../../plots/legend';
import { plot } from '../../plots/plot';
import { table } from '../../tables';

export function repeatedViews(repeated: EstimatesReport['repeated']): HTMLElement {
  if (!repeated)
    return note('The mean does not exist, so over repeated runs there is nothing for the estimates to approach.');
  const { rows, slope, mean, variance } = repeated;
  const sizes = rows.map(({ size }) => size);
  const theory = typeof variance === 'number' ? sizes.map((size): [number, number] => [size, variance / size]) : [];
  const diagram = plot({
    label: `The squared error of the mean falls with slope ${formatNumber(slope, 3)} on log-log axes`,
    size: 'medium',
    x: { scale: LOG, from: sizes[0] / 1.5, to: 1.5 * sizes[sizes.length - 1], title: 'N' },
    y: heightAxis('squared error', true, [
      ...rows.map(({ squaredError }) => squaredError),
      ...theory.map(([, y]) => y),
    ]),
    lines: [{ points: theory, colour: 'ink', dash: [5, 4] }],
    above: (painter) =>
      rows.forEach(({ size, squaredError }) => painter.marker(size, squaredError, 'dot', 'blue', 3.5)),
  });
  const keys = legend(
    ['dot', 'blue', `observed, slope ${formatNumber(slope, 3)}`],
    theory.length > 0 && ['dashed', 'ink', 'σ²/N, slope −1'],
  );
  const shown = (truth: number | null | undefined): string =>
    truth === null ? 'none' : truth === undefined ? 'not known' : formatNumber(truth, 5);
  const averages = rows
    .filter((_, i) => i < 4 || i % 2 === 1)
    .map((row) => [
      formatCount(row.size),
      variance === null ? formatNumber(row.mean[0], 4) : withError(...row.mean),
      ...[row.variance, row.biasedVariance].map(([value]) => (variance === null ? '–' : formatNumber(value, 4))),
    ]);
  return cards(
    card(
      'Error of the mean over repeated runs',
      keys,
      diagram,
      variance === null && note('The variance does not exist, so the error need not fall as 1/N.'),
    ),
    card(
      'Average of the estimates',
      table(
        ['N', 'mean', 'variance, ÷ (N − 1)', 'variance, ÷ N'],
        [...averages, ['true', shown(mean), shown(variance), shown(variance)]],
      ),
      note('The mean has no bias at any N. A variance divided by N falls short by 1/N of itself.'),
    ),
  );
}
