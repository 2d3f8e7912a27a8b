import { formatNumber } from '../../src/core/base/format';
import type { Outline } from '../../src/core/pictures/outline';
import type { SweepReport } from '../../src/core/reports/sweep';
import { card, h, note } from '../dom';
import { heightAxis } from '../plots/heights';
import { legend, type Entry } from '../plots/legend';
import { heightsOf, paintStems } from '../plots/outline';
import { plot, type Line } from '../plots/plot';
import { SERIES } from '../plots/series';
import type { TabView } from '../tab';
import { table } from '../tables';
import { dropdown } from '../widgets';

const DASHES = [[5, 4], [1, 3]]; // prettier-ignore
/** A log axis goes down to this share of the lowest peak. */
const LOG_DEPTH = 1e-4;

/** The masses of a discrete law are joined by a line, to guide the eye. */
const pointsOf = ({ curve, stems }: Outline): Line['points'] =>
  curve.length ? curve : stems.map(({ at, mass }) => [at, mass]);

const drawnLaws = ({ laws }: SweepReport) =>
  laws.flatMap((law, i) => (law.outline ? [{ ...law, outline: law.outline, ...SERIES[i] }] : []));

/** A law that moves with the param is drawn at each value, in that value's colour. */
function comparedLines(report: SweepReport): Line[] {
  const drawn = drawnLaws(report);
  return report.comparisons.flatMap(({ movesWithParam }, i) =>
    drawn.slice(0, movesWithParam ? undefined : 1).map(({ compared, colour }) => ({
      points: pointsOf(compared[i].outline),
      colour: movesWithParam ? colour : 'ink',
      dash: DASHES[i % DASHES.length],
    })),
  );
}

function sweepPlot(report: SweepReport): HTMLElement | undefined {
  const { variable, param, frame } = report;
  if (!frame) return undefined;
  const [drawn, compared] = [drawnLaws(report), comparedLines(report)];
  const tops = drawn.flatMap(({ top }) => top || []);
  const [least, most] = [LOG_DEPTH * Math.min(...tops), Math.max(...tops)];
  const heights = drawn.flatMap(({ outline }) => heightsOf(outline)).filter((y) => y >= least && y <= most);
  return plot({
    label: `The true law of ${variable} at ${drawn.length} values of ${param}`,
    size: 'tall',
    x: { ...frame.x, title: variable },
    y: heightAxis(
      'true law',
      frame.logY,
      [...tops, ...heights],
      compared.flatMap(({ points }) => points.map(([, y]) => y)),
    ),
    lines: [
      ...compared,
      ...drawn.map(({ outline, colour }) => ({
        points: pointsOf(outline),
        colour,
        ...(outline.curve.length ? { width: 2 } : { width: 1, opacity: 0.5 }),
      })),
    ],
    above(painter) {
      for (const { outline, colour, marker } of drawn) {
        const { curve, stems } = outline;
        paintStems(painter, stems, colour, marker, curve.length ? 1.5 : 0);
        // Markers along each curve, so that colour alone does not tell them apart.
        for (let i = 1; i < 8 && curve.length; i++)
          painter.marker(...curve[Math.floor((i * curve.length) / 8)], marker, colour, 3);
      }
    },
  });
}

function sweepView(report: SweepReport): HTMLElement {
  const { variable, param, laws, comparisons } = report;
  const at = (value: number): string => `${param} = ${formatNumber(value)}`;
  const cutOff = laws.filter(({ isCutOff }) => isCutOff).map(({ value }) => at(value));
  return card(
    `The law of ${variable} as ${param} varies`,
    legend(
      ...drawnLaws(report).map(({ value, colour, marker }): Entry => [marker, colour, at(value)]),
      ...comparisons.map(({ name }, i): Entry => [i % DASHES.length ? 'dotted' : 'dashed', 'ink', `compare: ${name}`]),
    ),
    sweepPlot(report),
    cutOff.length > 0 && note(`At ${cutOff.join(' and ')}, the density rises in a spike past the top of the picture.`),
    ...laws.map(({ value, problem }) => problem && note(`At ${at(value)}, ${problem}.`)),
  );
}

function distancesView({ param, laws, comparisons }: SweepReport): HTMLElement {
  const rows = laws
    .filter(({ outline }) => outline)
    .map(({ value, compared }) => [formatNumber(value), ...compared.map(({ distance }) => distance)]);
  return card(
    'Kolmogorov distance',
    table([param, ...comparisons.map(({ name }) => `from ${name}`)], rows, 'distances'),
    note('The largest gap between the two CDFs.'),
  );
}

export const SWEEP: TabView = {
  render({ resultOf, report: { sweepable }, change }) {
    const report = resultOf('sweep');
    if (!report) return [];
    const names = sweepable.map((name): [string, string] => [name, name]);
    const picker = dropdown('Param', names, report.param, (swept) => change({ swept }));
    return [
      names.length > 1 && h('div', { class: 'controls' }, picker),
      h('div', { class: 'cards grows' }, sweepView(report)),
      report.frame && report.comparisons.length > 0 && distancesView(report),
    ];
  },
};
