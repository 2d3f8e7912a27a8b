import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { BenchReport, BenchRow } from '../../src/core/reports/bench';
import { effectiveRateInWords } from '../../src/core/reports/chain/words';
import { card, h, note } from '../dom';
import { plot } from '../plots/plot';
import type { TabView } from '../tab';
import { table } from '../tables';
import { term } from '../terms';
import { button } from '../widgets';
import { histogramSpec } from './histogram';
import { outcomeLabel } from './outcomes';

const VERDICTS = { pass: '✓ fits', fail: '✗ does not fit', untested: 'not tested' };

function rowCard({ label, histogram, outcomes, verdict }: BenchRow, name: string): HTMLElement {
  const counts = Object.entries(outcomes).map(([outcome, count]) => [outcomeLabel(outcome), formatCount(count)]);
  return card(
    label,
    plot(histogramSpec(histogram, name, 'small')),
    note(VERDICTS[verdict]),
    counts.length > 0 && table(['outcome', 'count'], counts),
  );
}

export function benchmarkResults({ rows, draws, variable, hasChains }: BenchReport): HTMLElement[] {
  const rateOf = (row: BenchRow): number => (hasChains ? (row.effectivePerSecond ?? 0) : 1 / row.nsPerDraw);
  const fastest = Math.max(...rows.map(rateOf));
  const timings = rows.map((row) => [
    h(rateOf(row) === fastest && fastest > 0 ? 'b' : 'span', { class: hasChains && 'wraps' }, row.label),
    `${formatNumber(row.setupMs, 2)} ms`,
    formatNumber(row.nsPerDraw, 3),
    `±${formatPercent(row.spread, 1)}`,
    hasChains ? effectiveRateInWords(row) : `${formatNumber(row.speedUp, 3)}×`,
  ]);
  return [
    table(
      ['method', 'set-up', 'ns per draw', 'spread', hasChains ? term('effective draws a second') : 'speed-up'],
      timings,
    ),
    note(
      `One thread; the median of nine rounds, taken in turns. Below, ${formatCount(draws)} draws of each method against the true law.`,
    ),
    h('div', { class: 'cards small' }, ...rows.map((row) => rowCard(row, variable))),
  ];
}

export const BENCHMARK: TabView = {
  controls: {
    inputs: ({ resultOf, isCurrent }) => [!resultOf('bench'), isCurrent('bench')],
    render({ resultOf, isCurrent, dispatch }) {
      const hasRun = resultOf('bench') !== undefined;
      const start = (): void => dispatch({ type: 'start', name: 'bench' });
      return [
        button(hasRun ? 'Run again' : 'Run benchmark', start, { appearance: 'primary' }),
        !hasRun && note('Times every method for this law, side by side. It takes a second or two.'),
        hasRun && !isCurrent('bench') && note('These timings are of an earlier run.'),
      ];
    },
  },
  render({ resultOf }) {
    const report = resultOf('bench');
    return report ? benchmarkResults(report) : [];
  },
};
