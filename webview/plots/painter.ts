// Drawing on a plot in the units of its data.
import type { Chart } from 'chart.js';
import { clamp, evenPoints } from '../../src/core/numerics/doubles';
import { positionOf, type Scale } from '../../src/core/pictures/axis';
import type { Curve } from '../../src/core/pictures/frame';
import { cssColour, fontFamily, type Colour } from '../theme';

export type Marker = 'dot' | 'square' | 'cross' | 'triangle' | 'diamond';

/** Far outside any canvas, yet within what a path can hold. */
const FAR = 1e5;
const HATCH_PX = 5;
const LINE_PX = 13;

export class Painter {
  readonly context: CanvasRenderingContext2D;
  private readonly labels: DOMRect[] = [];
  private readonly colours = new Map<Colour, string>();

  constructor(
    private readonly chart: Chart,
    private readonly scales: { x: Scale; y: Scale },
  ) {
    this.context = chart.ctx;
  }

  x(value: number): number {
    return this.pixel('x', value);
  }

  y(value: number): number {
    return this.pixel('y', value);
  }

  /** Adds the rectangle between two corners to a path. */
  box(x0: number, y0: number, x1: number, y1: number, path = new Path2D()): Path2D {
    const [left, right, top, bottom] = [this.x(x0), this.x(x1), this.y(y0), this.y(y1)];
    path.rect(Math.min(left, right), Math.min(top, bottom), Math.abs(right - left), Math.abs(bottom - top));
    return path;
  }

  line(points: Curve, path = new Path2D()): Path2D {
    points.forEach(([x, y], i) => (i ? path.lineTo(this.x(x), this.y(y)) : path.moveTo(this.x(x), this.y(y))));
    return path;
  }

  under(curve: Curve): Path2D {
    return this.line([[curve[0][0], 0], ...curve, [curve[curve.length - 1][0], 0]]);
  }

  fill(path: Path2D, colour: Colour, opacity = 1): void {
    Object.assign(this.context, { fillStyle: this.colour(colour), globalAlpha: opacity });
    this.context.fill(path);
  }

  /** A tint that hides what is beneath it. */
  cover(path: Path2D, colour: Colour, opacity: number): void {
    this.fill(path, 'paper');
    this.fill(path, colour, opacity);
  }

  stroke(path: Path2D, colour: Colour, width = 1, opacity = 1, dash: number[] = []): void {
    Object.assign(this.context, {
      strokeStyle: this.colour(colour),
      lineWidth: width,
      globalAlpha: opacity,
      lineJoin: 'round',
    });
    this.context.setLineDash(dash);
    this.context.stroke(path);
  }

  within(path: Path2D, paint: () => void): void {
    this.context.save();
    this.context.clip(path);
    paint();
    this.context.restore();
  }

  marker(atX: number, atY: number, marker: Marker, colour: Colour, r = 2.5): void {
    const [x, y] = [this.x(atX), this.y(atY)];
    const outlines = {
      dot: `m${-r},0 a${r},${r} 0 1 0 ${2 * r},0 a${r},${r} 0 1 0 ${-2 * r},0`,
      square: `m${-r},${-r} h${2 * r} v${2 * r} h${-2 * r} z`,
      cross: `m${-r},${-r} l${2 * r},${2 * r} m0,${-2 * r} l${-2 * r},${2 * r}`,
      triangle: `m0,${-1.3 * r} l${1.3 * r},${2.3 * r} h${-2.6 * r} z`,
      diamond: `m0,${-1.4 * r} l${1.4 * r},${1.4 * r} l${-1.4 * r},${1.4 * r} l${-1.4 * r},${-1.4 * r} z`,
    };
    const path = new Path2D(`M${x},${y} ${outlines[marker]}`);
    this.stroke(path, 'paper', marker === 'cross' ? 3.2 : 1.2);
    if (marker === 'cross') this.stroke(path, colour, 1.8);
    else this.fill(path, colour);
  }

  /** Points that may crowd. The outline of a marker would hide its neighbours. */
  dots(points: Curve, colour: Colour, r: number, opacity = 1): void {
    const path = new Path2D();
    for (const [x, y] of points) path.roundRect(this.x(x) - r, this.y(y) - r, 2 * r, 2 * r, r);
    this.fill(path, colour, opacity);
  }

  /** A short line up from the horizontal axis. */
  tick(x: number, colour: Colour): void {
    this.stroke(new Path2D(`M${this.x(x)},${this.chart.chartArea.bottom} v-7`), colour, 1.5);
  }

  /** A large marker; or for a point outside the picture, an arrow toward it. */
  pointOut(x: number, y: number, marker: Marker, colour: Colour): void {
    if (this.isInView(x, y)) this.marker(x, y, marker, colour, 4.5);
    else this.arrowToward(this.x(x), this.y(y), colour);
  }

  /** Shades an interval of the horizontal axis, widely enough to be seen even if it is a point. */
  markStretch(from: number, to: number): void {
    const path = new Path2D();
    path.rect(this.x(from) - 2, -FAR, this.x(to) - this.x(from) + 4, 2 * FAR);
    this.fill(path, 'red', 0.18);
  }

  isInView(x: number, y: number): boolean {
    return this.chart.isPointInArea({ x: this.x(x), y: this.y(y) });
  }

  /** Diagonal lines over an area. */
  hatch(path: Path2D): void {
    const { left, right, top, bottom } = this.chart.chartArea;
    const lines = new Path2D();
    for (let x = left - (bottom - top); x < right; x += HATCH_PX) {
      lines.moveTo(x, bottom);
      lines.lineTo(x + bottom - top, top);
    }
    this.within(path, () => this.stroke(lines, 'ink', 0.8, 0.6));
  }

  /** A marker in a ring, with a line down to the axis. For a point outside the picture, an arrow toward it. */
  spotlight(x: number, y: number, marker: Marker, colour: Colour): void {
    if (!this.isInView(x, y)) return this.arrowToward(this.x(x), this.y(y), colour);
    this.stroke(
      this.line([
        [x, y],
        [x, 0],
      ]),
      'ink',
      1,
      1,
      [3, 3],
    );
    this.marker(x, y, 'dot', 'ink', 8);
    this.marker(x, y, marker, colour, 4);
  }

  /** Text in the middle of a shape. */
  caption(x: number, y: number, text: string): void {
    this.setType('center');
    this.context.fillText(text, this.x(x), this.y(y));
  }

  /** Text beside a point, inside the picture and clear of earlier labels. */
  label(atX: number, atY: number, text: string): void {
    const { left, right, top, bottom } = this.chart.chartArea;
    const [width, pointX] = [this.widthOf([text]), this.x(atX)];
    const x = clamp(pointX + 9 + width <= right ? pointX + 9 : pointX - 9 - width, left + 2, right - width);
    let y = clamp(this.y(atY) - LINE_PX / 2, top + 1, bottom - LINE_PX);
    for (const other of this.labels.toSorted((a, b) => a.top - b.top))
      if (x < other.right && x + width > other.left && y < other.bottom && y + LINE_PX > other.top) y = other.bottom;
    this.labels.push(new DOMRect(x, y, width, LINE_PX));
    this.write([text], x, y);
  }

  /** The first of some wordings that has room above `skyline`, as near to a point as it can be, with a line to it. */
  callout(atX: number, atY: number, wordings: string[][], skyline: Curve): void {
    const { left, right, top } = this.chart.chartArea;
    const [pointX, pointY] = [this.x(atX), this.y(atY)];
    const roofs = skyline.map(([x, y]) => [this.x(x), this.y(y)]);
    const places = wordings.map((lines) => {
      const [width, height] = [this.widthOf(lines), LINE_PX * lines.length];
      const boxes = evenPoints(left + 4, Math.max(left + 4, right - width), 24).map((x) => {
        const under = roofs.filter(([at]) => at > x - 4 && at < x + width + 4).map(([, y]) => y - 3);
        const y = Math.min(Math.max(top + height, pointY - 14), ...under) - height;
        const foot = [clamp(pointX, x - 2, x + width + 2), clamp(pointY, y, y + height)];
        return { lines, x, y, foot, distance: Math.hypot(foot[0] - pointX, foot[1] - pointY) };
      });
      return boxes.sort((a, b) => a.distance - b.distance);
    });
    const free = places.flat().find(({ y }) => y >= top - 0.5);
    if (!free) return this.label(atX, atY, wordings[wordings.length - 1].join(' '));
    this.stroke(new Path2D(`M${pointX},${pointY} L${free.foot}`), 'ink');
    this.write(free.lines, free.x, free.y);
  }

  private widthOf(lines: string[]): number {
    this.setType('left');
    return Math.max(...lines.map((line) => this.context.measureText(line).width));
  }

  /** From its top left corner, in pixels, on a backing that hides what is beneath. */
  private write(lines: string[], x: number, y: number): void {
    const backing = new Path2D();
    backing.rect(x - 2, y, this.widthOf(lines) + 4, LINE_PX * lines.length);
    this.fill(backing, 'paper', 0.85);
    this.setType('left');
    lines.forEach((line, i) => this.context.fillText(line, x, y + LINE_PX * (i + 0.5)));
  }

  private setType(textAlign: CanvasTextAlign): void {
    const type = { font: `11px ${fontFamily()}`, textAlign, textBaseline: 'middle' };
    Object.assign(this.context, type, { fillStyle: this.colour('ink'), globalAlpha: 1 });
  }

  /** It stands at the edge of the picture, and points to a place in pixels. */
  private arrowToward(toX: number, toY: number, colour: Colour): void {
    const { left, right, top, bottom } = this.chart.chartArea;
    const [x, y] = [clamp(toX, left + 10, right - 10), clamp(toY, top + 10, bottom - 10)];
    const arrow = new Path2D();
    const place = new DOMMatrix().translate(x, y).rotate((180 / Math.PI) * Math.atan2(toY - y, toX - x));
    arrow.addPath(new Path2D('M9,0 l-10,-8 v5 h-14 v6 h14 v5 z'), place);
    this.fill(arrow, colour);
    this.stroke(arrow, 'ink', 1.5);
  }

  private colour(name: Colour): string {
    if (!this.colours.has(name)) this.colours.set(name, cssColour(name));
    return this.colours.get(name) ?? '';
  }

  private pixel(side: 'x' | 'y', value: number): number {
    const axis = this.chart.scales[side];
    const share = (positionOf(this.scales[side], value) - axis.min) / (axis.max - axis.min);
    return Math.max(-FAR, Math.min(FAR, axis.getPixelForDecimal(Math.max(-FAR, Math.min(FAR, share)))));
  }
}
