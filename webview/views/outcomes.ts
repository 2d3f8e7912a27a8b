import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { Counts } from '../../src/core/kernel/sampler';
import { sum } from '../../src/core/numerics/doubles';
import { disclosure, h, type Child } from '../dom';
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

/** One bar of the shares that were seen, which opens into `body`. It is the picture's legend too. */
export function stackedBar(
  title: string,
  outcomes: Counts,
  names: string[],
  { digits = 2, remark }: { digits?: number; remark?: Child },
  ...body: Child[]
): HTMLElement {
  const passes = sum(Object.values(outcomes));
  const parts = names.map((name) => {
    const part = h('span', { class: `bar ${styleOf(name).colour}` });
    part.style.flexGrow = String(outcomes[name]);
    return part;
  });
  const shares = names.map((name) =>
    h('span', {}, outcomeLabel(name), ` ${formatPercent(outcomes[name] / passes, digits)}`),
  );
  const summary = [
    h('b', {}, title),
    h('span', { class: 'stack', 'aria-hidden': 'true' }, ...parts),
    h('span', { class: 'legend' }, ...shares, remark && h('span', {}, remark)),
  ];
  return disclosure('branches', { class: 'branches' }, summary, ...body);
}

export function outcomeBar(outcomes: Counts, expected: Counts): HTMLElement {
  const names = Object.keys(expected).filter((name) => expected[name] > 0);
  return stackedBar('How often each branch ran', outcomes, names, {}, outcomeTable(outcomes, expected));
}
