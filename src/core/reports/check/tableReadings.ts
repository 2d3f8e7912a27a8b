// The ways to read a user's corners as a ziggurat. Books run from either end, leave out the peak, or add the width of
// the rectangle that stands in for the bottom layer.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatInterval, formatNumber } from '../../base/format';
import type { Corners } from '../../datafiles/samples/corners';
import type { Piece } from '../../laws/common/features';
import { DensityLaw } from '../../laws/density/densityLaw';
import { cornerX, layersOf } from '../../samplers/ziggurat/stack';
import { buildTable, type ZigguratTable } from '../../samplers/ziggurat/table';

export interface Corner {
  x: number;
  y?: number;
  /** Its place in the user's list, from 0. A peak that they left out has none. */
  entry?: number;
}

export interface TableReading {
  /** Of the whole law, or of the one piece that the corners are on. */
  table: ZigguratTable;
  /** For each of its stacks, from the top down. */
  corners: Corner[][];
  /** The end of the rectangle that stands in for the bottom layer. */
  standIn?: Corner;
}

/** A peak that was found by a search is this near to the true one, as a share of the table's width. */
const NEAR_PEAK = 1e-3;

const endsOf = ({ origin, end }: Piece): [number, number] => [Math.min(origin, end), Math.max(origin, end)];

function fromPeak(piece: Piece, corners: Corner[]): Corner[] {
  const direction = Math.sign(piece.end - piece.origin);
  return corners.toSorted((a, b) => direction * (a.x - b.x) || (b.y ?? 0) - (a.y ?? 0));
}

/** The likelier first. */
function withAndWithoutPeak({ origin, peak }: Piece, corners: Corner[], width: number): Corner[][] {
  const ways = [corners, [{ x: origin }, ...corners]];
  if (peak === Infinity) return [corners];
  return corners.length > 0 && Math.abs(corners[0].x - origin) <= NEAR_PEAK * width ? [corners] : ways.reverse();
}

export function readingsOf(law: DensityLaw, { x, y }: Corners): TableReading[] {
  const all = x.map((at, entry) => ({ x: at, y: y?.[entry], entry }));
  const width = Math.max(...x) - Math.min(...x);
  const { pieces } = law.shape();
  const on = (piece: Piece): Corner[] => {
    const [from, to] = endsOf(piece);
    return all.filter((corner) => corner.x >= from - NEAR_PEAK * width && corner.x <= to + NEAR_PEAK * width);
  };
  const tableOf = (own: DensityLaw, rows: number): ZigguratTable[] =>
    [unlessRefused(() => buildTable(own, rows)) ?? []].flat();
  const fullest = pieces.reduce((best, piece) => (on(piece).length > on(best).length ? piece : best));
  if (on(fullest).length === 0)
    throw new Refusal(
      `no corner lies in the support, ${formatInterval(...law.convexSupport())}: the first is ${formatNumber(x[0])}`,
    );

  const isElsewhere = (piece: Piece): boolean => on(piece).some((corner) => !on(fullest).includes(corner));
  if (!pieces.some(isElsewhere)) {
    const own = pieces.length === 1 ? law : new DensityLaw(law.g.on(...endsOf(fullest)));
    return withAndWithoutPeak(fullest, fromPeak(fullest, all), width).flatMap((corners) => [
      ...tableOf(own, corners.length).map((table) => ({ table, corners: [corners] })),
      ...tableOf(own, corners.length - 1).map((table) => ({
        table,
        corners: [corners.slice(0, -1)],
        standIn: corners.at(-1),
      })),
    ]);
  }
  // Each piece has one corner more than it has layers, and up to one row of its own that is no layer.
  const counts = Array.from({ length: 2 * pieces.length + 1 }, (_, i) => x.length - pieces.length + i);
  return counts.flatMap((rows) => tableOf(law, rows)).flatMap((table) => inOrderOfX(table, all));
}

/** Over several pieces, their corners are paired with ours from left to right. A peak may be listed twice, once or not at all. */
function inOrderOfX(table: ZigguratTable, theirs: Corner[]): TableReading[] {
  const byPlace = (a: Corner, b: Corner): number => a.x - b.x || (b.y ?? 0) - (a.y ?? 0);
  const ours = table.stacks.map((stack) =>
    layersOf(stack) > 0 ? stack.widths.map((width, k) => ({ x: cornerX(stack, width), y: stack.heights[k] })) : [],
  );
  const peaks = ours.flatMap((corners) => corners.slice(0, 1));
  const repeated = peaks.filter((peak, i) => peak.x === peaks[i - 1]?.x);
  const sorted = theirs.toSorted(byPlace);
  return [[], repeated, peaks].flatMap((omitted) => {
    const listed = ours
      .flat()
      .filter((corner) => !omitted.includes(corner))
      .sort(byPlace);
    if (listed.length !== theirs.length) return [];
    const paired = new Map(listed.map((corner, i) => [corner, sorted[i]]));
    return { table, corners: ours.map((corners) => corners.map((corner) => paired.get(corner) ?? { x: corner.x })) };
  });
}
