// The rectangles of a ziggurat, and how they are painted.
import type { Curve } from '../../src/core/pictures/frame';
import type { TableSummary } from '../../src/core/samplers/ziggurat/summary';
import type { Painter } from '../plots/painter';

export interface Rectangle {
  /** The row's number, from 1, and the corner's within its piece. A base has no row of its own. */
  row?: number;
  k: number;
  origin: number;
  inner: number;
  outer: number;
  top: number;
  bottom: number;
}

export function rectanglesOf({ pieces }: TableSummary): Rectangle[] {
  let row = 0;
  return pieces.flatMap(({ origin, x, y }) =>
    x.map((inner, i) => {
      const corner = { k: i + 1, origin, inner, top: y[i] };
      return i + 1 < x.length
        ? { ...corner, row: ++row, outer: x[i + 1], bottom: y[i + 1] }
        : { ...corner, outer: inner, bottom: 0 };
    }),
  );
}

export const holds = ({ origin, outer, top, bottom }: Rectangle, x: number, y: number): boolean =>
  y >= bottom && y <= top && (x - origin) * (x - outer) <= 0;

export const outlineOf = (painter: Painter, { origin, outer, top, bottom }: Rectangle, path?: Path2D): Path2D =>
  painter.box(origin, bottom, outer, top, path);

/** Every point gets the colour of the outcome that a pass landing there has. */
export function paintZiggurat(painter: Painter, rectangles: Rectangle[], curve: Curve, tint: number): void {
  const [layers, cores, bases, borders] = [new Path2D(), new Path2D(), new Path2D(), new Path2D()];
  for (const rectangle of rectangles) {
    const { origin, inner, top, bottom, row } = rectangle;
    outlineOf(painter, rectangle, row ? layers : bases);
    if (row) painter.box(origin, bottom, inner, top, cores);
    if (painter.y(bottom) - painter.y(top) > 2.5) outlineOf(painter, rectangle, borders);
  }
  const underCurve = painter.under(curve);
  painter.cover(underCurve, 'yellow', 1.4 * tint);
  painter.cover(layers, 'red', 1.4 * tint);
  painter.within(underCurve, () => painter.cover(layers, 'green', 1.4 * tint));
  painter.cover(cores, 'blue', tint);
  painter.cover(bases, 'purple', tint);
  painter.stroke(borders, 'ink', 0.6, 0.55);
}
