import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { BenchReport, BenchRow } from '../../src/core/reports/bench';
import { card, h, note } from '../dom';
import { plot } from '../plots/plot';
import type { Tab } from '../tab';
import { table } from '../tables';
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

export function benchmarkResults({ rows, draws, variable }: BenchReport): HTMLElement[] {
  const fastest = Math.min(...rows.map(({ nsPerDraw }) => nsPerDraw));
  const timings = rows.map(({ label, setupMs, nsPerDraw, spread, speedUp }) => [
    nsPerDraw === fastest ? h('b', {}, label) : label,
    `${formatNumber(setupMs, 2)} ms`,
    formatNumber(nsPerDraw, 3),
    `±${formatPercent(spread, 1)}`,
    `${formatNumber(speedUp, 3)}×`,
  ]);
  return [
    table(['method', 'set-up', 'ns per draw', 'spread', 'speed-up'], timings),
    note(
      `One thread; the median of nine rounds, taken in turns. Below, ${formatCount(draws)} draws of each method against the true law.`,
    ),
    h('div', { class: 'cards small' }, ...rows.map((row) => rowCard(row, variable))),
  ];
}

export const BENCHMARK: Tab = {
  name: 'benchmark',
  label: 'Benchmark',
  render({ resultOf, start }) {
    const report = resultOf('bench');
    const buttons = h(
      'div',
      { class: 'buttons' },
      button(report ? 'Run again' : 'Run benchmark', () => start('bench'), { appearance: 'primary' }),
    );
    return h(
      'div',
      {},
      buttons,
      ...(report
        ? benchmarkResults(report)
        : [note('Times every method for this law, side by side. It takes a second or two.')]),
    );
  },
};
