import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { Counts } from '../../src/core/kernel/sampler';
import { sum } from '../../src/core/numerics/doubles';
import { disclosure, h } from '../dom';
import { styleOf } from '../outcomeStyles';
import { swatch } from '../plots/legend';
import { table } from '../tables';
import { term } from '../terms';

export function outcomeLabel(name: string): HTMLElement {
  const { marker, colour, label } = styleOf(name);
  return h('span', { class: 'unbroken' }, swatch(marker, colour), term(label));
}

function shareBar(name: string, share: number): HTMLElement {
  const bar = h('span', { class: `bar ${styleOf(name).colour}` });
  bar.style.width = `${100 * share}%`;
  return h('span', { class: 'share' }, h('span', { class: 'track' }, bar), formatPercent(share));
}

function outcomeTable(outcomes: Counts, expected: Counts): HTMLElement {
  const passes = sum(Object.values(outcomes));
  const rows = Object.entries(expected).map(([name, p]) => {
    const sd = Math.sqrt(passes * p * (1 - p));
    const off = sd > 0.1 ? (outcomes[name] - passes * p) / sd : 0;
    return [
      outcomeLabel(name),
      formatCount(outcomes[name]),
      formatCount(passes * p),
      `${formatNumber(Math.round(10 * off) / 10)} σ`,
      shareBar(name, p),
    ];
  });
  return table(['outcome', 'observed', 'expected', term('off by'), term('chance per pass')], rows, 'outcomes');
}

/** One bar of the shares that were seen, which opens into the table. It is the picture's legend too. */
export function outcomeBar(outcomes: Counts, expected: Counts): HTMLElement {
  const passes = sum(Object.values(outcomes));
  const names = Object.keys(expected).filter((name) => expected[name] > 0);
  const parts = names.map((name) => {
    const part = h('span', { class: `bar ${styleOf(name).colour}` });
    part.style.flexGrow = String(outcomes[name]);
    return part;
  });
  const shares = names.map((name) =>
    h('span', {}, outcomeLabel(name), ` ${formatPercent(outcomes[name] / passes, 2)}`),
  );
  const summary = [
    h('b', {}, 'How often each branch ran'),
    h('span', { class: 'stack', 'aria-hidden': 'true' }, ...parts),
    h('span', { class: 'legend' }, ...shares),
  ];
  return disclosure('branches', { class: 'branches' }, summary, outcomeTable(outcomes, expected));
}
