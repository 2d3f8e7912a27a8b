// Why a method helps: its points in the unit square, its control against the value, or its proposal and weights.
import type { MixtureSource } from '../../estimation/importance/automatic';
import { marginalDensity, type Mixture } from '../../estimation/importance/mixture';
import type { NamedSource } from '../../estimation/importance/named';
import { fillCoordinate, isPointSet, type PointSetName, type PointSource } from '../../estimation/points';
import { widthOf, type Source } from '../../estimation/source';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { call, variable } from '../../functions/tree';
import { keyOf } from '../../kernel/blocks';
import type { Column } from '../../kernel/loops';
import { valuesOf, withColumns } from '../../kernel/memory';
import { fillUniforms } from '../../kernel/random';
import { evenPoints, sum } from '../../numerics/doubles';
import { gridOf, LINEAR, type Axis } from '../../pictures/axis';
import { pdfCurve, type Curve } from '../../pictures/frame';
import type { Estimator } from './estimator';

export type EstimatorPicture =
  /** `labels` are what the first two coordinates draw. A model of one draw has only the first. */
  | { kind: 'points'; labels: string[]; points: Curve; independent: Curve }
  | { kind: 'control'; label: string; points: Curve; mean: number }
  /** `weights` are those of some draws from the proposal. */
  | { kind: 'proposal'; label: string; axis: Axis; target: Curve; proposal: Curve; weights: Curve };

/** An 8 × 8 grid then has one Sobol point in each cell. */
const SQUARE_POINTS = 64;
const SHOWN_ROWS = 400;

const pairsOf = (xs: ArrayLike<number>, ys: ArrayLike<number>): Curve => Array.from(xs, (x, i) => [x, ys[i]]);

function pointsPicture(name: PointSetName, { labels }: PointSource, seed: number): EstimatorPicture {
  const place = { seed, replicates: 1, size: SQUARE_POINTS, replicate: 0, block: 0 };
  const squareOf = (fill: (dimension: number, to: Column) => void): Curve =>
    withColumns(2, (columns) => {
      columns.forEach((column, dimension) => fill(dimension, column));
      return pairsOf(valuesOf(columns[0], SQUARE_POINTS), valuesOf(columns[1], SQUARE_POINTS));
    });
  return {
    kind: 'points',
    labels: labels.slice(0, 2),
    points: squareOf((dimension, to) => fillCoordinate(name, place, dimension, SQUARE_POINTS, to)),
    independent: squareOf((dimension, to) => fillUniforms(keyOf(seed, 0, dimension), SQUARE_POINTS, to)),
  };
}

function firstRows(source: Source, seed: number): Float64Array[] {
  return withColumns(widthOf(source), (columns) => {
    source.fill({ seed, replicates: 1, size: SHOWN_ROWS, replicate: 0, block: 0 }, columns);
    return columns.map((column) => valuesOf(column, SHOWN_ROWS).slice());
  });
}

/** Of the first variable whose target and proposal are both fixed. */
function namedPicture({ changes }: NamedSource): EstimatorPicture | undefined {
  const { name = '', target, proposal } = changes.find((each) => each.target.law && each.proposal.law) ?? {};
  if (!target?.law || !proposal?.law) return undefined;
  const laws = [target.law, proposal.law];
  // A heavy tail would leave no room for the rest, so neither law is shown past six of its quartile ranges.
  const ends = laws.flatMap((law) => {
    const [first, low, high, last] = [0.0005, 0.25, 0.75, 0.9995].map((p) => law.quantile(p));
    return [Math.max(first, low - 6 * (high - low)), Math.min(last, high + 6 * (high - low))];
  });
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  const axis = { scale: LINEAR, from: from - (to - from || 1) / 30, to: to + (to - from || 1) / 30 };
  const [targetCurve, proposalCurve] = laws.map((law): Curve =>
    law.kind === 'discrete' && !law.lattice ? law.atoms().map(({ at, mass }) => [at, mass]) : pdfCurve(law, axis, 200),
  );
  const ratio = new Evaluator(reduce(call('/', target.at(variable('x')), proposal.at(variable('x')))), ['x']);
  const places = new Set(
    evenPoints(0, 1, SHOWN_ROWS)
      .slice(1, -1)
      .map((p) => laws[1].quantile(p)),
  );
  return {
    kind: 'proposal',
    label: name,
    axis,
    target: targetCurve,
    proposal: proposalCurve,
    weights: [...places].map((x) => [x, ratio.at(x).value()]),
  };
}

/** Of the normal score that the proposal moves furthest. */
function mixturePicture(source: MixtureSource, mixture: Mixture, seed: number): EstimatorPicture {
  const shifts = source.labels.map((_, j) => sum(mixture.components.map(({ weight, mean }) => weight * mean[j] ** 2)));
  const j = shifts.indexOf(Math.max(...shifts));
  const means = mixture.components.map(({ mean }) => mean[j]);
  const axis = { scale: LINEAR, from: Math.min(...means) - 4, to: Math.max(...means) + 4 };
  const grid = gridOf(axis, 200);
  const [values, weights] = firstRows(source, seed);
  return {
    kind: 'proposal',
    label: `normal score of ${source.labels[j]}`,
    axis,
    target: grid.map((z) => [z, Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)]),
    proposal: grid.map((z) => [z, marginalDensity(mixture, j, z)]),
    weights: pairsOf(source.scores[j].subarray(0, SHOWN_ROWS), weights).filter((_, i) => values[i] !== 0),
  };
}

export function pictureOf({ method, source, found, question }: Estimator, seed: number): EstimatorPicture | undefined {
  if (isPointSet(method)) return pointsPicture(method, source as PointSource, seed);
  if (found) return mixturePicture(source as MixtureSource, found.mixture, seed);
  if (method === 'importance') return namedPicture(source as NamedSource);
  const [control] = question.estimator?.controls ?? [];
  if (!control) return undefined;
  const [values, controls] = firstRows(source, seed);
  return { kind: 'control', label: control.text, points: pairsOf(controls, values), mean: source.controlMeans[0] };
}
