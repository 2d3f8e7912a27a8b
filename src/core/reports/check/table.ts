// Holds the corners of a user's own ziggurat against ours.
import { Refusal } from '../../base/diagnostics';
import { formatCount, formatNumber, formatPercent, plural } from '../../base/format';
import type { Corners } from '../../datafiles/samples/corners';
import { massBetween } from '../../laws/common/law';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { cornerX } from '../../samplers/ziggurat/stack';
import { askedLayers } from '../../sampling/methods';
import type { Plan } from '../../sampling/plan';
import { precisionOf, type Precision } from '../../statistics/battery/precision';
import { densityOfTable } from '../table';
import { readingsOf, type Corner, type TableReading } from './tableReadings';

interface Row extends Corner {
  /** From 1, at the peak. */
  k: number;
  piece: number;
  trueX?: number;
  trueY?: number;
  differs?: 'x' | 'y';
  /** Of the layer under this corner. Under the last lies the bottom layer, with the tail. */
  area: number;
}

export interface TableCheck {
  verdict: 'pass' | 'fail';
  layers: number;
  /** Which multiple of the density their heights are. Heights and areas are given in it, or else as typed. */
  heights?: 'typed' | 'normalised' | 'other';
  /** What every layer should have. */
  area: number;
  firstDifference?: Row;
  rows: Row[];
  /** The verdict first, and then its reasons. */
  sentences: string[];
}

/** A search for the corners seldom goes further, and such an error would take some 10¹² draws to show. */
const TOLERANCE = 1e-6;
/** Areas and factors that agree to this are taken for the same. */
const ALIKE = 2e-3;

const isAlike = (a: number, b: number): boolean => Math.abs(a - b) <= ALIKE * Math.abs(b);
const medianOf = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function agrees(precision: Precision, theirs: number, ours: number | undefined, size: number): boolean {
  const [from, to] = precision.cellOf(theirs);
  return ours !== undefined && ours >= from - TOLERANCE * size && ours <= to + TOLERANCE * size;
}

/** Their heights over the PDF, and what that makes them. */
function unitOf(
  law: DensityLaw,
  typed: number,
  { x, y }: Corners,
): { unit: number; heights?: TableCheck['heights']; words?: string } {
  const corners = x.map((at, i) => ({ y: y?.[i] ?? NaN, ratio: (y?.[i] ?? NaN) / law.pdf(at) }));
  const ratios = corners
    .filter(({ ratio }) => ratio > 0 && ratio < Infinity)
    .sort((a, b) => b.y - a.y)
    .map(({ ratio }) => ratio);
  if (ratios.length === 0) return { unit: typed };
  // Rounding spoils the small heights most. Down the face of a jump, only the top corner is on the curve.
  const upper = ratios.slice(0, Math.ceil(ratios.length / 2));
  const usual = medianOf(upper);
  const ratio = upper.filter((each) => isAlike(each, usual)).length > upper.length / 2 ? usual : upper[0];
  const peak = Math.max(...law.shape().pieces.map((piece) => piece.peak));
  const known: [number, TableCheck['heights'], string][] = [
    [1, 'normalised', 'those of the normalised density'],
    [typed, 'typed', 'those of the formula as typed, not normalised'],
    [1 / peak, 'other', 'those of the density scaled to a peak of 1'],
    [2, 'other', 'twice those of the normalised density, as for one side alone'],
  ];
  const [unit, heights, words] = known.find(([each]) => isAlike(ratio, each)) ?? [
    ratio,
    'other',
    `${formatNumber(ratio, 4)} times those of the normalised density`,
  ];
  return { unit, heights, words };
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

/** With as many digits as it takes to tell the two apart. */
function differenceInWords({ k, entry, differs, x, y = NaN, trueX, trueY }: Row): string {
  const [theirs, ours] = differs === 'x' ? [x, trueX] : [y, trueY];
  const place = `${differs}_${k}${entry === undefined || entry + 1 === k ? '' : ` (entry ${formatCount(entry + 1)} of your list)`}`;
  if (ours === undefined) return `the first corner that differs is ${place}: our table ends before it`;
  let digits = 6;
  while (digits < 17 && formatNumber(theirs, digits - 2) === formatNumber(ours, digits - 2)) digits++;
  return `the first corner that differs is ${place}: yours is ${formatNumber(theirs, digits)}, and should be ${formatNumber(ours, digits)}`;
}

/** `total` is the mass that the table covers, and `factors` are those by which a wrong normalisation would scale an area. */
function areasInWords(rows: Row[], area: number, total: number, layers: number, factors: number[]): string[] {
  const isBottom = (row: Row, i: number): boolean => rows[i + 1]?.piece !== row.piece;
  const areas = rows.filter((row, i) => !isBottom(row, i)).map((row) => row.area);
  const [least, most] = [Math.min(...areas), Math.max(...areas)];
  const digits = isAlike(least, area) && isAlike(most, area) ? 8 : 4;
  const shown = (value: number): string => formatNumber(value, digits);
  const range =
    shown(least) === shown(most) ? `the area ${shown(most)}` : `areas from ${shown(least)} to ${shown(most)}`;
  const bottom =
    rows[0].piece === rows[rows.length - 1].piece
      ? `, and the bottom one ${shown(rows[rows.length - 1].area)} with its tail`
      : '';
  const said = `your layers have ${range}${bottom}; each should have ${shown(area)}`;
  const usual = medianOf(areas);
  if (isAlike(usual, area) || areas.length < 3 || areas.filter((each) => !isAlike(each, usual)).length > 1)
    return [said];
  if (factors.some((factor) => isAlike(usual, area * factor)))
    return [
      said,
      'the area and the heights seem to be of different multiples of the density, one normalised and one not; take both from the same',
    ];
  if (isAlike(usual, total / layers))
    return [
      said,
      `that is the whole area over ${layers}, but the layers also cover what lies above the curve, so each needs ${formatPercent(area / usual - 1, 2)} more`,
    ];
  return [
    said,
    `the layers agree with one another, but their area is too ${usual < area ? 'small' : 'large'} to come out even with the bottom one`,
  ];
}

export function checkTable(plan: Plan, corners: Corners): TableCheck {
  const { law, draw } = densityOfTable(plan);
  const mass = draw.distribution.kind === 'formula' ? Math.exp(law.logMass) : 1;
  const typed = mass > 0 && mass < Infinity ? mass : 1;
  const { unit, heights, words } = unitOf(law, typed, corners);
  const precisions = [corners.x, corners.y ?? corners.x].map((values) => precisionOf(Float64Array.from(values)));
  const asked = askedLayers(draw, plan.program.bindings, undefined);

  const candidates = readingsOf(law, corners).map((reading) => {
    const rows = rowsOf(law, reading, unit, precisions);
    const { table, standIn } = reading;
    const last = rows[rows.length - 1];
    const { origin } = table.stacks[0].piece;
    const hasStandIn = standIn && isAlike(Math.abs(standIn.x - origin) * (last.y ?? unit * law.pdf(last.x)), last.area);
    // The count in a model may be that of both sides together.
    const isAsked = asked === table.rows || (table.law !== law && asked === 2 * table.rows);
    const isRight =
      rows.every(({ differs }) => !differs) &&
      (!standIn || agrees(precisions[0], standIn.x, cornerOfStandIn(reading), Math.abs(standIn.x - origin)));
    const isMostlyRight = rows.filter(({ differs }) => !differs).length > 0.75 * rows.length;
    const merits = [isRight, isMostlyRight, hasStandIn, isAsked, !standIn];
    return {
      reading,
      rows,
      isRight,
      isAsked,
      merit: merits.reduce((total, has) => 2 * total + Number(Boolean(has)), 0),
    };
  });
  if (candidates.length === 0)
    throw new Refusal(`no ziggurat of this density has ${plural(corners.x.length, 'corner')}`);
  const { reading, rows, isRight, isAsked } = candidates.reduce((best, each) =>
    each.merit > best.merit ? each : best,
  );

  const layers = reading.table.rows;
  const share = shareOf(law, reading);
  const area = reading.table.area * share * unit;
  const firstDifference = rows.find(({ differs }) => differs);
  const hasCount = asked === undefined || isAsked;
  const size = `${plural(layers, 'layer')}${reading.table.law === law ? '' : ' on one side'}`;
  const digits = precisions[0].label ? `, to their ${precisions[0].label}` : '';
  const peak = Math.max(...law.shape().pieces.map((piece) => piece.peak));
  const factors = [typed, 1 / peak, 1 / share].flatMap((factor) => (isAlike(factor, 1) ? [] : [factor, 1 / factor]));
  const standIn =
    reading.standIn &&
    `your outermost value, ${formatNumber(reading.standIn.x)}, is taken for the end of a rectangle with the bottom layer's area${isRight ? '' : `, which should be ${formatNumber(cornerOfStandIn(reading))}`}`;
  const sentences = [
    isRight
      ? `your corners are those of the ziggurat of ${size}${digits}`
      : `your corners are not those of the ziggurat of ${size}`,
    !hasCount && `the model asks for ${asked} layers`,
    firstDifference && differenceInWords(firstDifference),
    ...(isRight
      ? [`each layer has the area ${formatNumber(area)}`]
      : areasInWords(rows, area, share * unit, layers, factors)),
    words
      ? `your heights are ${words}; any multiple will do, if the wedge test uses the same`
      : `there are no heights, so the areas are those of the ${typed === 1 ? 'normalised density' : 'formula as typed'}`,
    standIn,
  ].filter((sentence) => typeof sentence === 'string');
  return { verdict: isRight && hasCount ? 'pass' : 'fail', layers, heights, area, firstDifference, rows, sentences };
}

function cornerOfStandIn({ table: { area, stacks } }: TableReading): number {
  const [{ piece, direction, heights }] = stacks;
  return piece.origin + (direction * area) / heights[heights.length - 1];
}
