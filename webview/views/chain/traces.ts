// The trace of each chain, and the autocorrelation of them all.
import { formatNumber } from '../../../src/core/base/format';
import { LINEAR, LOG, type Axis } from '../../../src/core/pictures/axis';
import type { Traces } from '../../../src/core/pictures/chain/traces';
import type { ChainReport } from '../../../src/core/reports/chain/report';
import { card, fill, h, note } from '../../dom';
import { legend } from '../../plots/legend';
import { plot, settlePlots } from '../../plots/plot';
import { term } from '../../terms';
import type { Colour } from '../../theme';
import { quietButton } from '../../widgets';

/** Red and green mean rejected and accepted. */
const COLOURS: Colour[] = ['blue', 'yellow', 'purple', 'muted'];

const PARTS = { warmUp: 'Warm-up', opening: 'First', whole: 'All' };
type Part = keyof typeof PARTS;

/** It lasts while the page is drawn anew. */
let chosen: Part = 'opening';

/** The upright axis holds the bulk of the true law too, so that what the chains have missed shows as empty. */
function tracePlot(traces: Traces, part: Part, name: string, law: Axis): HTMLElement {
  const chains = traces[part] ?? [];
  const points = chains.flat();
  const values = points.map(([, value]) => value).filter((value) => law.scale.kind !== 'log' || value > 0);
  const isWarmUp = part === 'warmUp';
  const to = Math.max(1, ...points.map(([state]) => state));
  return plot({
    label: `The states of ${name} in ${chains.length} chains, in their order`,
    size: traces.pair ? 'medium' : 'half',
    zoomable: true,
    x: { scale: isWarmUp ? LOG : LINEAR, from: Number(isWarmUp), to, title: 'state', whole: true },
    y: { ...law, from: Math.min(law.from, ...values), to: Math.max(law.to, ...values), title: name },
    below(painter) {
      // The first chain is the one that the moves are of, so it lies on top.
      for (let i = chains.length; i-- > 0;) painter.stroke(painter.line(chains[i]), COLOURS[i], 1, i ? 0.7 : 0.95);
      if (part === 'opening') for (const { row } of traces.divergences) painter.tick(row, 'purple');
    },
  });
}

export function traceView(traces: Traces, name: string, law: Axis): HTMLElement {
  const parts = (Object.keys(PARTS) as Part[]).filter((part) => traces[part]);
  const body = h('div');
  const buttons = parts.map((part) =>
    quietButton(PARTS[part], () => {
      chosen = part;
      draw();
      settlePlots();
    }),
  );
  const draw = (): void => {
    const shown = parts.includes(chosen) ? chosen : 'opening';
    buttons.forEach((button, i) => button.setAttribute('aria-pressed', String(parts[i] === shown)));
    fill(body, tracePlot(traces, shown, name, law));
  };
  draw();
  return card(
    ['Trace', parts.length > 1 && h('div', { class: 'buttons stepper' }, ...buttons)],
    body,
    legend(...COLOURS.map((colour, i) => ['line', colour, i ? String(i + 1) : 'chain 1'] as const)),
  );
}

function timeInWords({ autocorrelationTime: time = NaN, expectedAutocorrelationTime: theory }: ChainReport): string {
  const beside = theory === undefined ? '' : `; by theory ${theory === null ? 'infinite' : formatNumber(theory, 3)}`;
  return ` ${formatNumber(time, 3)}${beside}.`;
}

export function correlationView({ correlations }: Traces, chain: ChainReport, name: string): HTMLElement | undefined {
  if (!correlations) return undefined;
  const { seen, theory = [] } = correlations;
  const last = seen[seen.length - 1][0];
  const diagram = plot({
    label: `The autocorrelation of ${name}, out to lag ${last}`,
    size: 'half',
    x: { scale: LINEAR, from: -last / 50, to: 1.02 * last, title: 'lag', whole: true },
    y: {
      scale: LINEAR,
      from: Math.min(0, ...[...seen, ...theory].map(([, value]) => value)) - 0.06,
      to: 1.06,
      title: 'correlation',
    },
    lines: [{ points: theory, colour: 'ink', width: 1.5 }],
    below(painter) {
      for (const [lag, value] of seen) painter.stroke(painter.line([[lag, 0], [lag, value]]), 'blue', 3, 0.7); // prettier-ignore
    },
  });
  return card(
    'Autocorrelation',
    diagram,
    legend(['area', 'blue', 'observed'], theory.length > 0 && ['line', 'ink', 'theory']),
    note(term('Autocorrelation time'), timeInWords(chain)),
  );
}
