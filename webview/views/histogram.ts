import { formatCount, formatNumber, formatPercent, formatStretch, plural } from '../../src/core/format';
import { LINEAR } from '../../src/core/pictures/axis';
import type { Bin, Histogram } from '../../src/core/statistics/histogram';
import { fill, h, note } from '../dom';
import { heightAxis } from '../plots/heights';
import { legend } from '../plots/legend';
import type { Painter } from '../plots/painter';
import { plot, type PlotSpec } from '../plots/plot';

const BAND = 3;
const MOST_RESIDUAL = 4.6;

const residualOf = ({ count, mean, sd }: Bin): number => (count === mean ? 0 : (count - mean) / sd);

/** The draws as bars, in the units of the PDF, with the band in which a sound sampler's bars end. */
export function histogramSpec({ frame, bins, draws, pdf }: Histogram, name: string, size: PlotSpec['size']): PlotSpec {
  const height = (bin: Bin, count: number): number => count / draws / (bin.to - bin.from);
  const bandOf = (bin: Bin): [number, number] => [
    height(bin, Math.max(0, bin.mean - BAND * bin.sd)),
    height(bin, bin.mean + BAND * bin.sd),
  ];
  const tops = bins.flatMap((bin) => (bin.count > 0 || bin.mean > 1 ? [height(bin, bin.count), bandOf(bin)[1]] : []));
  const isSmall = size === 'small';
  return {
    label: `Histogram of ${plural(draws, 'draw')} of ${name} on ${formatStretch(frame.x.from, frame.x.to)}, with the true PDF`,
    size,
    x: { ...frame.x, title: isSmall ? undefined : name },
    y: heightAxis(
      isSmall ? undefined : 'density',
      frame.logY,
      tops,
      pdf.map(([, y]) => y),
    ),
    lines: [{ points: pdf, colour: 'ink' }],
    below(painter) {
      const [bars, band] = [new Path2D(), new Path2D()];
      for (const bin of bins) {
        const [low, high] = bandOf(bin);
        painter.box(bin.from, 0, bin.to, height(bin, bin.count), bars);
        painter.box(bin.from, low, bin.to, high, band);
      }
      painter.cover(bars, 'blue', 0.55);
      painter.stroke(bars, 'paper', 0.7, 0.7);
      painter.fill(band, 'ink', 0.25);
    },
  };
}

function residualSpec({ frame, bins }: Histogram, name: string): PlotSpec {
  const beyond = bins.filter((bin) => Math.abs(residualOf(bin)) > BAND).length;
  return {
    label: `Residuals: ${beyond} of ${bins.length} bins are more than ${BAND} standard deviations from their mean`,
    size: 'strip',
    x: { ...frame.x, title: name },
    y: { title: 'residual, σ', scale: LINEAR, from: -MOST_RESIDUAL, to: MOST_RESIDUAL, ticks: [-BAND, 0, BAND] },
    below(painter: Painter) {
      painter.fill(painter.box(frame.x.from, -BAND, frame.x.to, BAND), 'ink', 0.1);
      for (const bin of bins) {
        const residual = residualOf(bin);
        const bar = painter.box(bin.from, 0, bin.to, residual);
        painter.fill(bar, Math.abs(residual) > BAND ? 'red' : 'blue', 0.8);
        painter.stroke(bar, 'paper', 0.7, 0.7);
      }
    },
  };
}

function outsideInWords({ outside, draws, frame }: Histogram): string {
  const sides = outside.flatMap((count, i) => {
    const place = `${i ? 'above' : 'below'} ${formatNumber(i ? frame.x.to : frame.x.from, 4)}`;
    return count ? [`${plural(count, 'draw')} (${formatPercent(count / draws, 2)}) ${place}`] : [];
  });
  return sides.length ? `Outside the picture: ${sides.join(' and ')}.` : 'Every draw is in the picture.';
}

function binInWords(bin: Bin): string {
  const expected = `${formatCount(bin.mean)} ± ${formatCount(BAND * bin.sd)} expected`;
  return `${formatStretch(bin.from, bin.to)}: ${plural(bin.count, 'draw')}, ${expected} (${formatNumber(residualOf(bin), 2)} σ).`;
}

export function histogramView(histogram: Histogram, name: string): HTMLElement {
  const readout = note(outsideInWords(histogram));
  const hover: PlotSpec['hover'] = (point) => {
    const bin = point && histogram.bins.find(({ from, to }) => point[0] >= from && point[0] <= to);
    fill(readout, bin ? binInWords(bin) : outsideInWords(histogram));
  };
  const spec = histogramSpec(histogram, name, 'medium');
  return h(
    'div',
    {},
    legend(['area', 'blue', 'draws'], ['line', 'ink', 'true PDF'], ['band', 'ink', '±3σ band']),
    plot({ ...spec, x: { ...spec.x, bare: true }, hover }),
    plot({ ...residualSpec(histogram, name), hover }),
    readout,
  );
}
