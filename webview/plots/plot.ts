// A Chart.js chart with our scales and the theme's colours. Shapes that Chart.js lacks are painted on the same axes.
import {
  Chart,
  LinearScale,
  LineElement,
  PointElement,
  ScatterController,
  type ChartDataset,
  type ScaleOptions,
} from 'chart.js';
import { color } from 'chart.js/helpers';
import zoomPlugin from 'chartjs-plugin-zoom';
import { positionOf, valueAt, type Axis } from '../../src/core/pictures/axis';
import type { Curve } from '../../src/core/pictures/frame';
import { h, tool } from '../dom';
import { post } from '../host';
import { cssColour, fontFamily, onThemeChange, type Colour } from '../theme';
import { KEY_HINT, pressKey } from './keys';
import { Painter } from './painter';
import { PICTURE_SCALE, pictureOf } from './picture';
import { tickValues, typesetTick } from './ticks';

Chart.register(LinearScale, LineElement, PointElement, ScatterController, zoomPlugin);

export interface Side extends Axis {
  title?: string;
  ticks?: number[];
  /** What lies below this value is a margin, and gets no tick. */
  ticksFrom?: number;
  /** Only whole numbers get a tick. */
  whole?: boolean;
  /** Keeps the grid but shows no numbers, for a plot that shares this axis with the one below. */
  bare?: boolean;
}

export interface Line {
  points: Curve;
  colour: Colour;
  width?: number;
  dash?: number[];
  opacity?: number;
}

export interface PlotSpec {
  /** The plot in words, for a screen reader. */
  label: string;
  size?: 'strip' | 'small' | 'half' | 'medium' | 'large' | 'tall';
  x: Side;
  y: Side;
  lines?: Line[];
  /** Painted under the lines, and over them. */
  below?(painter: Painter): void;
  above?(painter: Painter): void;
  /** Given the pointer's place in the data, or nothing when it leaves. The plot is then repainted. */
  hover?(point?: [x: number, y: number]): void;
  zoomable?: boolean;
}

/** All plots give their left axis this width, so that stacked ones line up. */
const AXIS_WIDTH = 62;

/** An axis that is not linear says so. */
function titleOf({ scale, title }: Side): string | undefined {
  const kind = { linear: '', log: 'log scale', asinh: 'log scale in both tails' }[scale.kind];
  return title && kind ? `${title} (${kind})` : (title ?? kind);
}

function scaleOptions(own: Side, side: 'x' | 'y'): ScaleOptions<'linear'> {
  const [{ scale, from, to, ticks, ticksFrom = -Infinity, whole, bare }, title] = [own, titleOf(own)];
  const muted = cssColour('muted');
  let values: number[] = [];
  const font = { family: fontFamily(), size: 11 };
  return {
    min: positionOf(scale, from),
    max: positionOf(scale, to),
    title: { display: Boolean(title) && !bare, text: title, color: muted, font, padding: 0 },
    grid: { color: color(cssColour('ink')).alpha(0.09).rgbString(), tickLength: bare ? 0 : 5 },
    border: { color: muted },
    ticks: {
      display: !bare,
      color: muted,
      font,
      maxRotation: 0,
      callback: (_, i) => typesetTick(values[i]),
    },
    afterBuildTicks(axis) {
      const room = Math.max(
        side === 'x' && axis.chart.width > 190 ? 5 : 2,
        Math.floor(side === 'x' ? axis.chart.width / (scale.kind === 'linear' ? 70 : 46) : axis.chart.height / 36),
      );
      values =
        ticks ??
        tickValues(scale, axis.min, axis.max, room).filter((x) => x >= ticksFrom && (!whole || Number.isInteger(x)));
      axis.ticks = values.map((x) => ({ value: positionOf(scale, x) }));
    },
    afterFit(axis) {
      if (side === 'y') axis.width = Math.max(axis.width, title ? AXIS_WIDTH : 0);
    },
  } as ScaleOptions<'linear'>;
}

const plots = new Set<Plot>();
const fitPlots = (): void => plots.forEach((each) => each.fit());
const sizes = new ResizeObserver(fitPlots);
window.addEventListener('resize', fitPlots);

export class Plot {
  readonly element: HTMLElement;
  private readonly canvas: HTMLCanvasElement;
  private readonly unzoom = tool('Reset zoom', 'Reset zoom', () => this.resetZoom());
  private chart: Chart<'scatter'> | undefined;
  /** Where the keyboard points, in pixels. */
  private cursor: [number, number] | undefined;

  constructor(private readonly spec: PlotSpec) {
    this.canvas = h('canvas', { role: 'img', 'aria-label': spec.label }) as HTMLCanvasElement;
    this.element = h('div', { class: `plot ${spec.size ?? 'large'}` }, this.canvas);
    const save = tool('PNG', 'Save as PNG', () => this.savePicture());
    this.element.append(h('div', { class: 'tools' }, this.unzoom, save));
    this.unzoom.hidden = true;
    if (spec.hover) this.listen();
    if (spec.zoomable) this.canvas.addEventListener('dblclick', () => this.resetZoom());
    plots.add(this);
    sizes.observe(this.element);
  }

  repaint(): void {
    this.chart?.draw();
  }

  /** Whether a point lies in the picture as it is zoomed now. */
  shows(x: number, y: number): boolean {
    return !this.chart || this.painterOf(this.chart).isInView(x, y);
  }

  private resetZoom(): void {
    this.chart?.resetZoom('none');
  }

  /** Makes the chart once the plot is on the page, and frees it once it is gone. */
  settle(renew: boolean): void {
    if (renew || !this.canvas.isConnected) {
      this.chart?.destroy();
      this.chart = undefined;
    }
    if (this.canvas.isConnected) this.chart ??= this.create();
    else {
      plots.delete(this);
      sizes.unobserve(this.element);
    }
  }

  /** Follows the size of its place, and the density of the screen's pixels. */
  fit(): void {
    const { chart, element } = this;
    if (!chart || element.clientWidth === 0) return;
    const isSame = chart.width === element.clientWidth && chart.height === element.clientHeight;
    if (!isSame || chart.currentDevicePixelRatio !== (chart.options.devicePixelRatio ?? devicePixelRatio))
      chart.resize(element.clientWidth, element.clientHeight);
  }

  private painterOf(chart: Chart): Painter {
    return new Painter(chart, { x: this.spec.x.scale, y: this.spec.y.scale });
  }

  private savePicture(): void {
    const card = this.element.closest('.card') ?? this.element;
    const charts = [...plots].flatMap(({ chart, element }) => (chart && card.contains(element) ? [chart] : []));
    const sharpen = (ratio: number | undefined): void =>
      charts.forEach((chart) => {
        chart.options.devicePixelRatio = ratio;
        chart.resize(chart.width, chart.height);
      });
    sharpen(PICTURE_SCALE);
    const text = pictureOf(card);
    sharpen(undefined);
    const title =
      card
        .querySelector('h2')
        ?.textContent?.toLowerCase()
        .match(/\p{L}+/gu)
        ?.join('-') ?? 'plot';
    post({ type: 'save', text, encoding: 'base64', extension: `${title}.png` });
  }

  private listen(): void {
    const { canvas, spec } = this;
    const point = (pixel?: [number, number], isKeyboard = false): void => {
      this.cursor = isKeyboard ? pixel : undefined;
      spec.hover?.(this.dataAt(pixel));
      this.repaint();
    };
    canvas.tabIndex = 0;
    canvas.setAttribute('aria-description', KEY_HINT);
    canvas.addEventListener('pointermove', ({ offsetX, offsetY }) => point([offsetX, offsetY]));
    for (const type of ['pointerleave', 'blur']) canvas.addEventListener(type, () => point());
    canvas.addEventListener('keydown', (event) => {
      const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
      const cursor = isPlain && this.chart && pressKey(this.chart, event, this.cursor, spec.zoomable);
      if (!cursor) return;
      event.preventDefault();
      point(cursor, true);
    });
  }

  private dataAt(pixel?: [number, number]): [number, number] | undefined {
    const { chart, spec } = this;
    if (!pixel || !chart?.isPointInArea({ x: pixel[0], y: pixel[1] })) return undefined;
    const value = (side: 'x' | 'y', at: number): number =>
      valueAt(spec[side].scale, chart.scales[side].getValueForPixel(at) ?? NaN);
    return [value('x', pixel[0]), value('y', pixel[1])];
  }

  private dataset({ points, colour, width = 1.6, dash, opacity = 1 }: Line): ChartDataset<'scatter'> {
    const { x, y } = this.spec;
    const [low, high] = [positionOf(y.scale, y.from), positionOf(y.scale, y.to)];
    // A point at infinity would break the line, so it is brought to just far enough away.
    const reachable = (position: number): number =>
      Math.max(low - 20 * (high - low), Math.min(high + 20 * (high - low), position));
    return {
      data: points.map(([px, py]) => ({ x: positionOf(x.scale, px), y: reachable(positionOf(y.scale, py)) })),
      showLine: true,
      pointRadius: 0,
      borderColor: color(cssColour(colour)).alpha(opacity).rgbString(),
      borderWidth: width,
      borderDash: dash,
      borderJoinStyle: 'round',
      clip: 1,
    };
  }

  private create(): Chart<'scatter'> {
    const { spec } = this;
    const layer = (paint?: (painter: Painter) => void) => (chart: Chart) => {
      const { left, top, width, height } = chart.chartArea;
      const area = new Path2D();
      area.rect(left, top, width, height);
      const painter = this.painterOf(chart);
      painter.within(area, () => paint?.(painter));
    };
    const above = (painter: Painter): void => {
      spec.above?.(painter);
      const isZoomed = Boolean(spec.zoomable && this.chart?.isZoomedOrPanned());
      if (this.unzoom.hidden === isZoomed) this.unzoom.hidden = !isZoomed;
      const point = this.dataAt(this.cursor);
      if (point) painter.marker(...point, 'cross', 'ink', 5);
    };
    const drag = { enabled: true, threshold: 6, borderColor: cssColour('ink'), borderWidth: 1 };
    Object.assign(this.canvas, { width: this.element.clientWidth, height: this.element.clientHeight });
    return new Chart<'scatter'>(this.canvas, {
      type: 'scatter',
      data: { datasets: (spec.lines ?? []).map((line) => this.dataset(line)) },
      options: {
        animation: false,
        // Left to follow its size by itself, a chart is drawn twice as it starts.
        responsive: false,
        maintainAspectRatio: false,
        parsing: false,
        events: [],
        layout: { autoPadding: false, padding: { right: 12, top: 4 } },
        scales: { x: scaleOptions(spec.x, 'x'), y: scaleOptions(spec.y, 'y') },
        plugins: {
          zoom: spec.zoomable ? { zoom: { drag, wheel: { enabled: true, modifierKey: 'ctrl' }, mode: 'xy' } } : {},
        },
      },
      plugins: [{ id: 'layers', beforeDatasetsDraw: layer(spec.below), afterDatasetsDraw: layer(above) }],
    });
  }
}

export const plot = (spec: PlotSpec): HTMLElement => new Plot(spec).element;

/** To be called after the page has changed. */
export function settlePlots(renew = false): void {
  for (const each of plots) each.settle(renew);
}

onThemeChange(() => settlePlots(true));
