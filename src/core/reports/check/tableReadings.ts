// The ways to read a user's corners as a ziggurat. Books run from either end, leave out the peak, or add the width of
// the rectangle that stands in for the bottom layer.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { formatInterval, formatNumber } from '../../base/format';
import type { Corners } from '../../datafiles/samples/corners';
import type { Piece } from '../../laws/common/features';
import { DensityLaw } from '../../laws/density/densityLaw';
import { sum } from '../../numerics/doubles';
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
  // A peak between two pieces may be listed for each of them.
  const corners = pieces.map((piece) => {
    const own = fromPeak(piece, on(piece)).filter((corner, i, some) => !(i === 1 && corner.x === some[0].x));
    return withAndWithoutPeak(piece, own, width)[0];
  });
  const layers = sum(corners.map(({ length }) => Math.max(0, length - 1)));
  return pieces.flatMap((_, i) => tableOf(law, layers + pieces.length - i)).map((table) => ({ table, corners }));
}
