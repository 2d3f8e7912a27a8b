// The law of a histogram, of points, of data, or of weights from a file.
import { Refusal } from '../base/diagnostics';
import { formatCount, formatNumber, plural } from '../base/format';
import { checked, valuesOfColumn } from '../language/columns';
import type { Column, NumbersDistribution } from '../language/model';
import { constantValue, supportOf, type Bindings } from '../language/resolve';
import { automaticWidth, smoothedData, straightPieces } from '../laws/density/fromNumbers';
import { NoMass } from '../laws/density/integrand';
import { PiecewiseDensity, type Pieces } from '../laws/density/piecewise';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import { sum } from '../numerics/doubles';

/** With NaN in the place of each row of a file that was left out. */
function rowsOfColumn(column: Column, bindings: Bindings): Float64Array {
  const values = valuesOfColumn(column, bindings);
  const gaps = 'data' in column ? column.data().gaps : [];
  let passed = 0;
  return Float64Array.from({ length: values.length + gaps.length }, (_, i) =>
    gaps[passed] === i ? (passed++, NaN) : values[i - passed],
  );
}

/** Two columns whose rows belong together. A row that one of them lacks is left out of both. */
function inStep(first: Float64Array, second: Float64Array): Float64Array[] {
  const isWhole = (_: number, i: number): boolean => !Number.isNaN(first[i]) && !Number.isNaN(second[i]);
  return [first.filter(isWhole), second.filter(isWhole)];
}

function lawOfWeights({ columns }: NumbersDistribution, bindings: Bindings, [from, to]: [number, number]): DiscreteLaw {
  const rows = columns.map((column) => rowsOfColumn(column, bindings));
  const [weights, places] = inStep(rows[0], rows[1] ?? rows[0].map((_, i) => i));
  if (weights.length !== places.length)
    throw new Refusal(
      `there are ${plural(weights.length, 'weight')} but ${plural(places.length, 'value')}`,
      columns[1].span,
    );
  checked(columns[0], weights, (weight) => weight >= 0, 'zero or more');
  const inside = weights.map((weight, i) => (places[i] >= from && places[i] <= to ? weight : 0));
  if (!inside.some(Boolean)) throw new NoMass('the weights have no mass: all of them are zero in the support');
  return new DiscreteLaw({ places, weights: inside });
}

function lawOfData(
  { columns, smooth }: NumbersDistribution,
  bindings: Bindings,
  support: [number, number],
): Pieces | DiscreteLaw {
  const values = valuesOfColumn(columns[0], bindings);
  if (!smooth) {
    const places = values.filter((x) => x >= support[0] && x <= support[1]).sort();
    if (places.length === 0) throw new NoMass('none of the data lie in this support');
    return new DiscreteLaw({ places, weights: places.map(() => 1) }, { logUnit: -Math.log(places.length) });
  }
  const sorted = values.slice().sort();
  if (!smooth.width && sorted[0] === sorted[sorted.length - 1])
    throw new Refusal(
      'no width can be picked for data that are all equal: give one, as in "smooth 0.5"',
      columns[0].span,
    );
  const mean = sum(sorted) / sorted.length;
  const width = smooth.width
    ? constantValue(smooth.width, bindings, 'the width')
    : automaticWidth(sorted, Math.sqrt(sum(sorted.map((x) => (x - mean) ** 2)) / (sorted.length - 1)));
  if (!(width > 0 && width < Infinity))
    throw new Refusal(`the width must be positive and finite, but it is ${formatNumber(width)}`, smooth.width?.span);
  return smoothedData(sorted, width, support);
}

/** With more pieces than this, the data behind them serve better. */
const MOST_PIECES = 100_000;

function piecesOf({ form, columns }: NumbersDistribution, bindings: Bindings, support: [number, number]): Pieces {
  const [heights, places] =
    form === 'points'
      ? inStep(rowsOfColumn(columns[0], bindings), rowsOfColumn(columns[1], bindings))
      : columns.map((column) => valuesOfColumn(column, bindings).slice());
  const wanted = heights.length + Number(form === 'histogram');
  if (places.length !== wanted)
    throw new Refusal(
      form === 'histogram'
        ? `${plural(heights.length, 'count')} need ${wanted} edges, one more, but there are ${places.length}`
        : `there are ${plural(heights.length, 'height')} but ${plural(places.length, 'place')}`,
      columns[1].span,
    );
  if (wanted < 2 || wanted > MOST_PIECES + 1)
    throw new Refusal(`this takes from 2 to the limit of ${formatCount(MOST_PIECES)} numbers`, columns[1].span);
  checked(columns[0], heights, (height) => height >= 0, 'zero or more');
  // Two points at one place make a jump.
  const direction = places[0] > places[places.length - 1] ? -1 : 1;
  const goesOn = (x: number, i: number): boolean =>
    i === 0 || direction * (x - places[i - 1]) > 0 || (form === 'points' && x === places[i - 1]);
  checked(columns[1], places, goesOn, 'all in rising order, or all in falling order');
  if (direction < 0) for (const list of [heights, places]) list.reverse();
  const level = (i: number): number => heights[i] / (places[i + 1] - places[i]);
  return straightPieces(
    places,
    form === 'points' ? (i) => [heights[i], heights[i + 1]] : (i) => [level(i), level(i)],
    support,
  );
}

export function lawOfNumbers(distribution: NumbersDistribution, name: string, bindings: Bindings): FixedLaw {
  const support = supportOf(distribution.supports, bindings, false);
  if (distribution.form === 'weights') return lawOfWeights(distribution, bindings, support);
  const found = (distribution.form === 'data' ? lawOfData : piecesOf)(distribution, bindings, support);
  if (found instanceof DiscreteLaw) return found;
  if (found.cells.length === 0) throw new NoMass('this law has no mass: it is zero all over its support');
  return new PiecewiseDensity(found, name);
}
