import { formatCount, formatInterval, formatNumber, formatPercent, plural } from '../../src/core/base/format';
import { LINEAR, positionOf, type Axis } from '../../src/core/pictures/axis';
import type { Curve } from '../../src/core/pictures/frame';
import type { Bin, Histogram } from '../../src/core/pictures/histogram';
import type { Overlay } from '../../src/core/reports/overlays';
import { fill, h } from '../dom';
import { heightAxis } from '../plots/heights';
import { legend, type Entry } from '../plots/legend';
import { heightsOf, paintStems } from '../plots/outline';
import type { Painter } from '../plots/painter';
import { plot, type Line, type PlotSpec } from '../plots/plot';
import { isHighContrast, type Colour } from '../theme';

const BAND = 3;
const MOST_RESIDUAL = 4.6;

const OVERLAYS: Record<Overlay['kind'], Omit<Line, 'points'> & { label: string }> = {
  expect: { colour: 'yellow', dash: [6, 4], width: 2.2, label: 'expect' },
  compare: { colour: 'purple', dash: [2, 3], width: 2, label: 'compare' },
  pinned: { colour: 'green', dash: [4, 2], width: 1.8, label: 'pinned run' },
  data: { colour: 'yellow', width: 1.6, label: 'the data' },
  mistake: { colour: 'red', dash: [5, 3], width: 2, label: 'with the mistake' },
  component: { colour: 'green', width: 1, opacity: 0.6, label: 'some components, scaled down' },
};

const SPARE_COLOURS: Colour[] = ['red', 'green', 'muted'];

/** Named laws of one kind are told apart by colour. */
function styleOf(overlay: Overlay, all: Overlay[]): (typeof OVERLAYS)[Overlay['kind']] {
  const style = OVERLAYS[overlay.kind];
  const repeats = all.filter(({ kind, name }, i) => name && all.findIndex((other) => other.kind === kind) < i);
  const spare = SPARE_COLOURS.filter((colour) => colour !== style.colour);
  return { ...style, colour: spare[repeats.indexOf(overlay) % spare.length] ?? style.colour };
}

interface Options {
  overlays?: Overlay[];
  /** Heights are numbers of draws, and not densities. */
  counts?: boolean;
  /** An interval at fault. */
  marked?: [number, number];
  /** What is counted, if it is not a draw. */
  noun?: string;
}

const residualOf = ({ count, mean, sd }: Bin): number => (Math.abs(count - mean) < 1e-6 ? 0 : (count - mean) / sd);
const isStem = ({ from, to }: Bin): boolean => from === to;

/** A stem has no width of its own, so it is given a few pixels. */
export function barOf(
  painter: Painter,
  bin: Bin,
  low: number,
  high: number,
  path = new Path2D(),
  halfWidth = 1.5,
): Path2D {
  if (!isStem(bin)) return painter.box(bin.from, low, bin.to, high, path);
  path.rect(painter.x(bin.from) - halfWidth, painter.y(high), 2 * halfWidth, painter.y(low) - painter.y(high));
  return path;
}

function peakInWords({ bins, stems }: Histogram): string {
  const heightOf = ({ from, to, count }: Bin): number => count / (to - from || 1);
  const [highest] = (bins.length ? bins : stems).toSorted((a, b) => heightOf(b) - heightOf(a));
  return highest ? `It is highest near ${formatNumber(highest.from / 2 + highest.to / 2, 3)}.` : '';
}

/** The frame grows to hold a pinned run, unless that would leave the present one too narrow to read. */
function axisHolding(x: Axis, overlays: Overlay[]): Axis {
  const places = overlays.flatMap(({ kind, curve, stems }) =>
    kind === 'pinned' ? [...curve.map(([at]) => at), ...stems.flatMap(({ at }) => [at - 0.5, at + 0.5])] : [],
  );
  const wider = { ...x, from: Math.min(x.from, ...places), to: Math.max(x.to, ...places) };
  const span = ({ from, to }: Axis): number => positionOf(x.scale, to) - positionOf(x.scale, from);
  return span(wider) < 20 * span(x) ? wider : x;
}

/** The draws as bars and stems, with the band in which a sound sampler's bars end. */
export function histogramSpec(
  histogram: Histogram,
  name: string,
  size: PlotSpec['size'],
  { overlays = [], counts, marked }: Options = {},
): PlotSpec {
  const { frame, bins, stems, draws, pdf, hasLaw } = histogram;
  const plain = (bin: Bin, count: number): number => (counts ? count : count / draws / (bin.to - bin.from || 1));
  // Beside a density, probabilities have no place on the axis. The tallest stem is made easy to see, and each is labelled.
  const tallest = (some: Bin[]): number =>
    Math.max(...some.map((bin) => plain(bin, Math.max(bin.count, bin.mean || 0))));
  const stemScale =
    bins.length && stems.length && !counts && !frame.logY ? (0.8 * tallest(bins)) / tallest(stems) || 1 : 1;
  const height = (bin: Bin, count: number): number => plain(bin, count) * (isStem(bin) ? stemScale : 1);
  const bandOf = (bin: Bin): [number, number] => [
    height(bin, Math.max(0, bin.mean - BAND * bin.sd)),
    height(bin, bin.mean + BAND * bin.sd),
  ];
  const widthAt = (x: number): number =>
    bins.reduce((width, { from, to }) => (x > from ? to - from : width), bins.length ? bins[0].to - bins[0].from : 1);
  // Over stems alone, a density times their spacing is what compares with a probability.
  const gaps = stems
    .slice(1)
    .map(({ from }, i) => from - stems[i].from)
    .sort((a, b) => a - b);
  const spacing = bins.length > 0 ? 1 : (gaps[gaps.length >> 1] ?? 1);
  const scaled = (curve: Curve): Curve => curve.map(([x, y]) => [x, y * spacing * (counts ? draws * widthAt(x) : 1)]);
  const tops = [...bins, ...stems].flatMap((bin) =>
    bin.count > 0 || bin.mean > 1 ? [height(bin, bin.count), bandOf(bin)[1]] : [],
  );
  const stemHeight = (mass: number): number => mass * (counts ? draws : stemScale);
  const overlayTops = overlays.flatMap(({ kind, curve, stems: atoms }) =>
    kind === 'pinned' || kind === 'data'
      ? heightsOf({ curve: scaled(curve), stems: atoms.map(({ at, mass }) => ({ at, mass: stemHeight(mass) })) })
      : [],
  );
  // The labels of many stems would run into each other, so then the tallest gives the scale.
  const labelled = stems.length <= 3 ? stems : stems.toSorted((a, b) => b.count - a.count).slice(0, 1);
  const isSmall = size === 'small';
  const unit = counts ? 'draws' : bins.length ? 'density' : 'probability';
  const truth =
    counts && frame.x.scale.kind !== 'linear'
      ? bins.map((bin): [number, number] => [(bin.from + bin.to) / 2, bin.mean])
      : scaled(pdf);
  return {
    label: `Histogram of ${plural(draws, 'draw')} of ${name} on ${formatInterval(frame.x.from, frame.x.to)}${hasLaw ? ', with the true law' : ''}. ${peakInWords(histogram)}`,
    size,
    x: {
      ...axisHolding(frame.x, overlays),
      title: isSmall ? undefined : name,
      whole: isOnWholes(histogram),
    },
    y: heightAxis(
      isSmall ? undefined : unit,
      frame.logY,
      [...tops, ...overlayTops],
      [truth, ...overlays.map(({ curve }) => scaled(curve))].flat().map(([, y]) => y),
    ),
    lines: [
      ...overlays.map((overlay) => ({ ...styleOf(overlay, overlays), points: scaled(overlay.curve) })),
      { points: hasLaw ? truth : [], colour: 'ink' },
    ],
    below(painter) {
      if (marked) painter.markStretch(...marked);
      const [bars, band] = [new Path2D(), new Path2D()];
      for (const bin of bins) barOf(painter, bin, 0, height(bin, bin.count), bars);
      painter.cover(bars, 'blue', 0.55);
      painter.stroke(bars, 'paper', 0.7, 0.7);
      for (const bin of hasLaw ? [...bins, ...stems] : []) barOf(painter, bin, ...bandOf(bin), band, 6);
      if (isHighContrast()) painter.stroke(band, 'ink', 0.8);
      else painter.fill(band, 'ink', 0.25);
      const whiskers = new Path2D();
      for (const bin of hasLaw ? [] : bins) {
        const [low, high] = [-BAND, BAND].map((sds) =>
          height(
            bin,
            Math.max(0, bin.count + sds * (bin.widening ?? 1) * Math.sqrt(bin.count * (1 - bin.count / draws))),
          ),
        );
        barOf(
          painter,
          { ...bin, from: bin.from / 2 + bin.to / 2, to: bin.from / 2 + bin.to / 2 },
          low,
          high,
          whiskers,
          0.6,
        );
      }
      painter.fill(whiskers, 'ink', 0.8);
    },
    above(painter) {
      for (const stem of stems) {
        painter.fill(barOf(painter, stem, 0, height(stem, stem.count)), 'blue');
        if (hasLaw) painter.marker(stem.from, height(stem, stem.mean), 'dot', 'ink', stems.length > 40 ? 2 : 3);
      }
      for (const overlay of overlays) {
        const atoms = overlay.stems.map(({ at, mass }) => ({ at, mass: stemHeight(mass) }));
        paintStems(painter, atoms, styleOf(overlay, overlays).colour, 'cross', 0);
      }
      for (const stem of bins.length && !isSmall ? labelled : []) {
        const chance = formatNumber((hasLaw ? stem.mean : stem.count) / draws, 3);
        const text = `P(${name} = ${formatNumber(stem.from)}) ${hasLaw ? '=' : '≈'} ${chance}`;
        painter.label(stem.from, height(stem, stem.count), text);
      }
    },
  };
}

function residualSpec({ bins, stems }: Histogram, x: PlotSpec['x']): PlotSpec {
  const all = [...bins, ...stems];
  const beyond = all.filter((bin) => Math.abs(residualOf(bin)) > BAND).length;
  return {
    label: `Residuals: ${beyond} of ${all.length} bins are more than ${BAND} standard deviations from their mean`,
    size: 'strip',
    x,
    y: { title: 'residual', scale: LINEAR, from: -MOST_RESIDUAL, to: MOST_RESIDUAL, ticks: [-BAND, 0, BAND] },
    below(painter) {
      const band = painter.box(x.from, -BAND, x.to, BAND);
      painter.fill(band, 'ink', 0.1);
      if (isHighContrast()) painter.stroke(band, 'ink', 1, 1, [4, 3]);
      for (const bin of all) {
        const residual = residualOf(bin);
        const bar = barOf(painter, bin, 0, residual, undefined, 2);
        painter.fill(bar, Math.abs(residual) > BAND ? 'red' : 'blue', 0.8);
        painter.stroke(bar, 'paper', 0.7, 0.7);
      }
    },
  };
}

const isOnWholes = ({ bins, stems }: Histogram): boolean =>
  bins.length === 0 && stems.every(({ from }) => Number.isInteger(from));

function outsideInWords(histogram: Histogram, noun = 'draw'): string {
  const { outside, draws, frame } = histogram;
  const { from, to } = frame.x;
  const ends = isOnWholes(histogram)
    ? [Math.ceil(from), Math.floor(to)].map(String)
    : [from, to].map((x) => formatNumber(x, 4));
  const sides = outside.flatMap((count, i) => {
    const place = `${i ? 'above' : 'below'} ${ends[i]}`;
    return count
      ? [`${plural(count, noun)}${count > draws / 1000 ? ` (${formatPercent(count / draws, 2)})` : ''} ${place}`]
      : [];
  });
  return sides.length ? `Outside the picture: ${sides.join(' and ')}.` : `Every ${noun} is in the picture.`;
}

function binInWords(bin: Bin, noun = 'draw'): string {
  const seen = `${isStem(bin) ? `At ${formatNumber(bin.from)}` : formatInterval(bin.from, bin.to)}: ${plural(bin.count, noun)}`;
  if (Number.isNaN(bin.mean)) return `${seen}.`;
  return `${seen}, ${formatCount(bin.mean)} ± ${formatCount(BAND * bin.sd)} expected (${formatNumber(residualOf(bin), 2)} σ).`;
}

export function histogramKeys(
  { bins, hasLaw }: Histogram,
  { overlays = [], marked, noun = 'draw' }: Options,
): HTMLElement {
  const entries = overlays.map((overlay): Entry => {
    const { colour, dash, label } = styleOf(overlay, overlays);
    const text = overlay.name ? `${label}: ${overlay.name}` : label;
    if (overlay.curve.length === 0) return ['cross', colour, text];
    return [dash ? 'dashed' : 'line', colour, bins.length ? text : `${text}, times the spacing`];
  });
  return legend(
    ['area', 'blue', hasLaw ? `${noun}s` : 'estimate from the draws'],
    !hasLaw && bins.length > 0 && ['line', 'ink', '±3σ error bars'],
    hasLaw && (bins.length ? ['line', 'ink', 'true law'] : ['dot', 'ink', 'true probability']),
    hasLaw && ['band', 'ink', '±3σ band'],
    marked && ['band', 'red', 'most misplaced'],
    ...new Map(entries.map((entry) => [entry[2], entry])).values(),
  );
}

export function histogramView(histogram: Histogram, name: string, options: Options): HTMLElement {
  const { bins, stems, frame, hasLaw } = histogram;
  const readout = h('p', { class: 'note', 'aria-live': 'polite' }, outsideInWords(histogram, options.noun));
  const distance = (a: number, b: number): number =>
    Math.abs(positionOf(frame.x.scale, a) - positionOf(frame.x.scale, b));
  const binAt = (x: number): Bin | undefined =>
    stems.find(({ from }) => distance(from, x) < distance(frame.x.from, frame.x.to) / 100) ??
    bins.find(({ from, to }) => x >= from && x <= to);
  const hover: PlotSpec['hover'] = (point) => {
    const bin = point && binAt(point[0]);
    fill(readout, bin ? binInWords(bin, options.noun) : outsideInWords(histogram, options.noun));
  };
  const spec = histogramSpec(histogram, name, hasLaw ? 'half' : 'medium', options);
  return h(
    'div',
    { class: 'histogram' },
    plot({ ...spec, x: { ...spec.x, bare: hasLaw }, hover }),
    hasLaw && plot({ ...residualSpec(histogram, spec.x), hover }),
    histogramKeys(histogram, options),
    readout,
  );
}
