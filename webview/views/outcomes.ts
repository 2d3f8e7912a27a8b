import { formatCount, formatNumber, formatPercent } from '../../src/core/base/format';
import type { Counts } from '../../src/core/kernel/sampler';
import { sum } from '../../src/core/numerics/doubles';
import { h } from '../dom';
import { swatch } from '../plots/legend';
import type { Marker } from '../plots/painter';
import { table } from '../tables';
import type { Colour } from '../theme';

interface Style {
  label: string;
  colour: Colour;
  marker: Marker;
}

const STYLES: Record<string, Style> = {
  fast: { label: 'fast accept', colour: 'blue', marker: 'dot' },
  wedgeAccepted: { label: 'wedge, accepted', colour: 'green', marker: 'triangle' },
  wedgeRejected: { label: 'wedge, rejected', colour: 'red', marker: 'cross' },
  base: { label: 'base rectangle', colour: 'purple', marker: 'square' },
  tail: { label: 'tail', colour: 'yellow', marker: 'diamond' },
  accepted: { label: 'accepted', colour: 'green', marker: 'dot' },
  rejected: { label: 'rejected', colour: 'red', marker: 'cross' },
};

/** One colour and one marker for each outcome, wherever it is shown. One that is not listed goes by its own name. */
export const styleOf = (outcome: string): Style => STYLES[outcome] ?? { label: outcome, colour: 'blue', marker: 'dot' };

export function outcomeLabel(name: string): HTMLElement {
  const { marker, colour, label } = styleOf(name);
  return h('span', { class: 'unbroken' }, swatch(marker, colour), label);
}

function shareBar(name: string, share: number): HTMLElement {
  const bar = h('span', { class: `bar ${styleOf(name).colour}` });
  bar.style.width = `${100 * share}%`;
  return h('span', { class: 'share' }, h('span', { class: 'track' }, bar), formatPercent(share));
}

export function outcomeTable(outcomes: Counts, expected: Counts): HTMLElement {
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
  return table(['outcome', 'observed', 'expected', 'off by', 'chance per pass'], rows, 'outcomes');
}
