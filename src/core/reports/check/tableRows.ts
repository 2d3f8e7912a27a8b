// A user's corners beside ours, under the reading of them that fits best.
import { Refusal } from '../../base/diagnostics';
import { plural } from '../../base/format';
import type { Corners } from '../../datafiles/samples/corners';
import { massBetween } from '../../laws/common/law';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { cornerX } from '../../samplers/ziggurat/stack';
import { precisionOf, type Precision } from '../../statistics/battery/precision';
import { readingsOf, type Corner, type TableReading } from './tableReadings';

export interface Row extends Corner {
  /** From 1, at the peak. */
  k: number;
  piece: number;
  trueX?: number;
  trueY?: number;
  differs?: 'x' | 'y';
  /** Of the layer under this corner. Under the last lies the bottom layer, with the tail. */
  area: number;
}

interface Comparison {
  layers: number;
  /** The share of the law that the table is for, which is under 1 for one side. */
  share: number;
  /** What every layer should have. */
  area: number;
  rows: Row[];
  /** The end of the rectangle that stands in for the bottom layer: theirs, and ours. */
  standIn?: [number, number];
  isRight: boolean;
  /** Whether it has the count of layers that the model names. */
  isAsked: boolean;
  /** Of their corners. It is empty for full doubles. */
  precision: string;
}

/** A search for the corners seldom goes further, and such an error would take some 10¹² draws to show. */
const TOLERANCE = 1e-6;
/** Areas and factors that agree to this are taken for the same. */
const ALIKE = 2e-3;

export const isAlike = (a: number, b: number): boolean => Math.abs(a - b) <= ALIKE * Math.abs(b);

function agrees(precision: Precision, theirs: number, ours: number | undefined, size: number): boolean {
  const [from, to] = precision.cellOf(theirs);
  return ours !== undefined && ours >= from - TOLERANCE * size && ours <= to + TOLERANCE * size;
}

/** The share of the law that a table is for. */
const shareOf = (law: DensityLaw, { table }: TableReading): number => Math.exp(table.law.logMass - law.logMass);

function rowsOf(law: DensityLaw, reading: TableReading, unit: number, [ofX, ofY]: Precision[]): Row[] {
  const scale = unit * shareOf(law, reading);
  return reading.table.stacks.flatMap((stack, piece) => {
    const { origin, end } = stack.piece;
    const width = stack.widths[stack.widths.length - 1];
    const corners = (reading.corners[piece] ?? []).map((corner, k) => {
      const trueX = k < stack.widths.length ? cornerX(stack, stack.widths[k]) : undefined;
      const trueY = trueX === undefined ? undefined : scale * stack.heights[k];
      const hasX = agrees(ofX, corner.x, trueX, width);
      const hasY = corner.y === undefined || agrees(ofY, corner.y, trueY, scale * stack.heights[0]);
      // At a jump, a right corner is off the curve.
      const height = corner.y ?? (hasX && trueY !== undefined ? trueY : unit * law.pdf(corner.x));
      return {
        ...corner,
        k: k + 1,
        piece: piece + 1,
        trueX,
        trueY,
        differs: hasX ? (hasY ? undefined : ('y' as const)) : ('x' as const),
        height,
      };
    });
    return corners.map(({ height, ...corner }, k) => {
      const next = corners.at(k + 1);
      const area = next
        ? Math.abs(next.x - origin) * (height - next.height)
        : Math.abs(corner.x - origin) * height +
          unit * massBetween(law, Math.min(corner.x, end), Math.max(corner.x, end));
      return { ...corner, area };
    });
  });
}

function cornerOfStandIn({ table: { area, stacks } }: TableReading): number {
  const [{ piece, direction, heights }] = stacks;
  return piece.origin + (direction * area) / heights[heights.length - 1];
}

/** Their heights are `unit` times the PDF, and the model names `asked` layers. */
export function compareCorners(law: DensityLaw, corners: Corners, unit: number, asked?: number): Comparison {
  const precisions = [corners.x, corners.y ?? corners.x].map((values) => precisionOf(Float64Array.from(values)));
  const candidates = readingsOf(law, corners).map((reading) => {
    const { table } = reading;
    const rows = rowsOf(law, reading, unit, precisions);
    const right = rows.filter(({ differs }) => !differs).length;
    const standIn: Comparison['standIn'] = reading.standIn && [reading.standIn.x, cornerOfStandIn(reading)];
    const width = Math.abs((standIn?.[0] ?? NaN) - table.stacks[0].piece.origin);
    const last = rows[rows.length - 1];
    const looksLikeStandIn = isAlike(width * (last.y ?? unit * law.pdf(last.x)), last.area);
    const isRight = right === rows.length && (!standIn || agrees(precisions[0], ...standIn, width));
    // The count in a model may be that of both sides together.
    const isAsked = asked === table.rows || (table.law !== law && asked === 2 * table.rows);
    const share = shareOf(law, reading);
    const area = table.area * share * unit;
    // Each merit outweighs all those after it.
    const merits = [isRight, right > 0.75 * rows.length, looksLikeStandIn, isAsked, !standIn];
    return {
      comparison: { layers: table.rows, share, area, rows, standIn, isRight, isAsked, precision: precisions[0].label },
      merit: merits.reduce((total, has) => 2 * total + Number(has), 0),
    };
  });
  if (candidates.length === 0)
    throw new Refusal(`no ziggurat of this density has ${plural(corners.x.length, 'corner')}`);
  return candidates.reduce((best, each) => (each.merit > best.merit ? each : best)).comparison;
}
