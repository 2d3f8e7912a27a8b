// The trace of each chain, and the autocorrelation of them all.
import { formatNumber } from '../../../src/core/base/format';
import { LINEAR, type Axis } from '../../../src/core/pictures/axis';
import type { Traces } from '../../../src/core/pictures/chain/traces';
import type { Curve } from '../../../src/core/pictures/frame';
import type { ChainReport } from '../../../src/core/reports/chain/report';
import { card, fill, h, note } from '../../dom';
import { legend } from '../../plots/legend';
import { plot, settlePlots } from '../../plots/plot';
import { term } from '../../terms';
import type { Colour } from '../../theme';
import { quietButton } from '../../widgets';

/** Red and green mean rejected and accepted. */
const COLOURS: Colour[] = ['blue', 'yellow', 'purple', 'muted'];

/** It lasts while the page is drawn anew. */
let showsWhole = false;

/** The upright axis holds the bulk of the true law too, so that what the chains have missed shows as empty. */
function tracePlot(chains: Curve[], { divergences }: Traces, name: string, law: Axis, size: 'half' | 'medium'): HTMLElement {
  const points = chains.flat();
  const values = points.map(([, value]) => value).filter((value) => law.scale.kind !== 'log' || value > 0);
  const from = Math.min(0, ...points.map(([state]) => state));
  const to = Math.max(1, ...points.map(([state]) => state));
  return plot({
    label: `The states of ${name} in ${chains.length} chains, in their order`,
    size,
    zoomable: true,
    x: { scale: LINEAR, from, to, title: 'state', whole: true },
    y: { ...law, from: Math.min(law.from, ...values), to: Math.max(law.to, ...values), title: name },
    below(painter) {
      painter.fill(painter.box(from, -Number.MAX_VALUE, 0, Number.MAX_VALUE), 'ink', 0.09);
      // The first chain is the one that the moves are of, so it lies on top.
      for (let i = chains.length; i-- > 0;) painter.stroke(painter.line(chains[i]), COLOURS[i], 1, i ? 0.7 : 0.95);
      for (const { row } of divergences) painter.tick(row, 'purple');
    },
  });
}

export function traceView(traces: Traces, name: string, law: Axis): HTMLElement {
  const { opening, whole, pair } = traces;
  const body = h('div');
  const toggle = quietButton('Whole run', () => {
    showsWhole = !showsWhole;
    draw();
    settlePlots();
  });
  const draw = (): void => {
    const chains = (showsWhole && whole) || opening;
    toggle.textContent = chains === whole ? 'First states' : 'Whole run';
    fill(
      body,
      tracePlot(chains, traces, name, law, pair ? 'medium' : 'half'),
      legend(
        ...chains.map((_, i) => ['line', COLOURS[i], i ? String(i + 1) : 'chain 1'] as const),
        chains[0][0]?.[0] < 0 && ['band', 'ink', 'warm-up'],
      ),
    );
  };
  draw();
  return card(['Trace', whole && toggle], body);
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
    y: { scale: LINEAR, from: Math.min(0, ...[...seen, ...theory].map(([, value]) => value)) - 0.06, to: 1.06, title: 'correlation' },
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
