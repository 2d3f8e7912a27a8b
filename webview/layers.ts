// The rectangles of a ziggurat, and which of them a picture can show apart.
import type { TableSummary } from '../src/core/samplers/ziggurat/summary';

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

/** Two borders that are closer than this run together. */
const THINNEST_PX = 3;

/** The layers that are too thin to be drawn apart, in runs of neighbours. `pixelOf` gives where a height is drawn. */
export function thinRuns(rectangles: Rectangle[], pixelOf: (height: number) => number): Rectangle[][] {
  const runs: Rectangle[][] = [];
  for (const layer of rectangles) {
    if (!layer.row || Math.abs(pixelOf(layer.bottom) - pixelOf(layer.top)) >= THINNEST_PX) continue;
    const last = runs.at(-1)?.at(-1);
    if (last?.row === layer.row - 1 && last.k === layer.k - 1) runs.at(-1)?.push(layer);
    else runs.push([layer]);
  }
  return runs;
}
