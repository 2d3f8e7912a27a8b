// Holds the corners of a user's own ziggurat against ours, and tells how they differ.
import { formatCount, formatNumber, formatPercent, plural } from '../../base/format';
import type { Corners } from '../../datafiles/samples/corners';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { askedLayers } from '../../sampling/methods';
import type { Plan } from '../../sampling/plan';
import { densityOfTable } from '../table';
import { compareCorners, isAlike, type Row } from './tableRows';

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

const medianOf = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const peakOf = (law: DensityLaw): number => Math.max(...law.shape().pieces.map(({ peak }) => peak));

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
  const known: [number, TableCheck['heights'], string][] = [
    [1, 'normalised', 'those of the normalised density'],
    [typed, 'typed', 'those of the formula as typed, not normalised'],
    [1 / peakOf(law), 'other', 'those of the density scaled to a peak of 1'],
    [2, 'other', 'twice those of the normalised density, as for one side alone'],
  ];
  const [unit, heights, words] = known.find(([each]) => isAlike(ratio, each)) ?? [
    ratio,
    'other',
    `${formatNumber(ratio, 4)} times those of the normalised density`,
  ];
  return { unit, heights, words };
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
  const layered = rows.filter((row, i) => !isBottom(row, i));
  const areas = layered.map((row) => row.area);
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
  const odd = layered.filter((row) => !isAlike(row.area, usual));
  if (isAlike(usual, area) || areas.length < 3 || odd.length > 1) return [said];
  // A table that is built from one end takes up its error at the other.
  if (odd.length === 1 && odd[0] !== layered[0] && odd[0] !== layered.at(-1))
    return [
      said,
      `all have ${shown(usual)} but the one under x_${odd[0].k}${odd[0].area > 1.5 * usual ? ', as if the next corner were missing' : ''}`,
    ];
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
    `the area that the layers share, ${shown(usual)}, is too ${usual < area ? 'small' : 'large'} to come out even`,
  ];
}

export function checkTable(plan: Plan, corners: Corners): TableCheck {
  const { law, draw } = densityOfTable(plan);
  const mass = draw.distribution.kind === 'formula' ? Math.exp(law.logMass) : 1;
  const typed = mass > 0 && mass < Infinity ? mass : 1;
  const { unit, heights, words } = unitOf(law, typed, corners);
  const asked = askedLayers(draw, plan.program.bindings, undefined);
  const { layers, share, area, rows, standIn, isRight, isAsked, precision } = compareCorners(law, corners, unit, asked);
  const firstDifference = rows.find(({ differs }) => differs);
  const hasCount = asked === undefined || isAsked;

  const size = `${plural(layers, 'layer')}${share < 1 ? ' on one side' : ''}`;
  const factors = [typed, 1 / peakOf(law), 1 / share].flatMap((factor) =>
    isAlike(factor, 1) ? [] : [factor, 1 / factor],
  );
  const [theirEnd, ourEnd] = (standIn ?? []).map((x) => formatNumber(x));
  const sentences = [
    isRight
      ? `your corners are those of the ziggurat of ${size}${precision && `, to their ${precision}`}`
      : `your corners are not those of the ziggurat of ${size}`,
    !hasCount && `the model asks for ${asked} layers`,
    firstDifference && differenceInWords(firstDifference),
    ...(isRight
      ? [`each layer has the area ${formatNumber(area)}`]
      : areasInWords(rows, area, share * unit, layers, factors)),
    words
      ? `your heights are ${words}; any multiple will do, if the wedge test uses the same`
      : `there are no heights, so the areas are those of the ${typed === 1 ? 'normalised density' : 'formula as typed'}`,
    standIn &&
      `your outermost value, ${theirEnd}, is taken for the end of a rectangle with the bottom layer's area${isRight ? '' : `, which should be ${ourEnd}`}`,
  ].filter((sentence) => typeof sentence === 'string');
  return { verdict: isRight && hasCount ? 'pass' : 'fail', layers, heights, area, firstDifference, rows, sentences };
}
