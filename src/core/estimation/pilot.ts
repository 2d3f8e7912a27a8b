// The first rows of a run are looked at beforehand, to set the constants of its summaries. They bear on the rounding and
// the memory, and on what is kept to judge the error bar. The estimate itself comes from the whole run.
import { lazy } from '../base/lazy';
import { Evaluator } from '../formula/evaluate';
import { valuesOf, withColumns } from '../kernel/memory';
import { ascendingOrder, clamp, spacing, sum } from '../numerics/doubles';
import { solveLinear } from '../numerics/matrices';
import { blocksIn, isWeighted, rowsAt, widthOf, type Design, type Layout, type Source } from './source';
import type { BinsPlan } from './summaries/bins';
import { columnNames, MOST_EXTREMES, termsOf, type TermsPlan } from './summaries/terms';

export interface Pilot {
  layout: Layout;
  columns: Float64Array[];
  /** The first column, ascending. */
  sorted(): Float64Array;
  /** Of the whole run. */
  draws: number;
}

/** Its sorting takes some fifty times as long as a quick draw does, so it is a small share of the run, within these. */
const [FEWEST_ROWS, MOST_ROWS, SHARE] = [4096, 2 ** 19, 1 / 2048];

export function pilotOf(source: Source, design: Design, seed: number): Pilot {
  const draws = design.replicates * design.size;
  const rows = Math.min(draws, clamp(Math.floor(SHARE * draws), FEWEST_ROWS, MOST_ROWS));
  const columns = Array.from({ length: widthOf(source) }, () => new Float64Array(rows));
  withColumns(columns.length, (own) => {
    for (let index = 0, filled = 0; filled < rows; index++) {
      const place = {
        ...design,
        seed,
        replicate: Math.floor(index / blocksIn(design)),
        block: index % blocksIn(design),
      };
      const count = Math.min(rowsAt(place), rows - filled);
      source.fill(place, own);
      own.forEach((column, j) => columns[j].set(valuesOf(column, count), filled));
      filled += count;
    }
  });
  return { layout: source, columns, sorted: lazy(() => columns[0].slice().sort()), draws };
}

const weightsOf = ({ layout, columns }: Pilot): Float64Array =>
  isWeighted(layout) ? columns[1] : columns[0].map(() => 1);

/** Of least squares. Where the controls depend on one another, the run will say so. */
function slopesOf(targets: Float64Array, controls: Float64Array[]): number[] {
  const [y, ...xs] = [targets, ...controls].map((column) => {
    const mean = sum(column) / column.length;
    return column.map((x) => x - mean);
  });
  const product = (a: Float64Array, b: Float64Array): number => sum(a.map((x, i) => x * b[i]));
  const slopes = solveLinear(
    xs.map((a) => xs.map((b) => product(a, b))),
    xs.map((a) => product(a, y)),
  );
  return slopes?.every(Number.isFinite) ? slopes : controls.map(() => 0);
}

/** A term within this many powers of two of 1 has a fourth power that doubles can hold. */
const SAFE_EXPONENT = 200;

/** A share of the pilot that lies outside, however long the run. It leaves enough for the tail, and costs no time. */
const FEWEST_OUTSIDE = 16;

/** A probability with no weights and no controls has two values, and so no tail to be judged. */
export function termsPlan(pilot: Pilot, order: 1 | 2, isCompared: boolean, hasTail: boolean): TermsPlan {
  const { layout, columns, draws } = pilot;
  const [values] = columns;
  const weights = weightsOf(pilot);
  const whole = layout.weights.conditions ? sum(weights) : values.length;
  const mean = layout.weights.likelihood
    ? sum(values.map((x, i) => (weights[i] / whole) * x))
    : values[0] + sum(values.map((x, i) => (weights[i] / whole) * (x - values[0])));
  const centre = order === 2 || layout.weights.conditions ? mean || 0 : 0;
  const controls = columns.slice(columns.length - layout.controlMeans.length);
  const slopes =
    controls.length > 0
      ? slopesOf(
          values.map((x) => (x - centre) ** order),
          controls,
        )
      : [];
  const plan: TermsPlan = { kind: 'terms', order, isCompared, centre, slopes, unit: 1 };
  if (!hasTail) return plan;

  const [leading] = termsOf(layout, plan).values();
  const evaluator = new Evaluator(leading, columnNames(layout));
  const terms = values
    .map((_, i) => (columns.forEach((column, j) => (evaluator.inputs[j] = column[i])), evaluator.value()))
    .sort();
  const exponent = Math.round(Math.log2(Math.max(-terms[0], terms[terms.length - 1])));
  const unit = Math.abs(exponent) > SAFE_EXPONENT && Math.abs(exponent) < 1020 ? 2 ** exponent : 1;
  const median = terms[terms.length >> 1];
  const outside = Math.max(FEWEST_OUTSIDE, Math.ceil((2 * MOST_EXTREMES * terms.length) / draws));
  const reach = terms.map((term) => Math.abs(term - median)).sort()[terms.length - 1 - outside] ?? 0;
  // Values that are tied at the end stay inside.
  const margin = reach + 2 * spacing(Math.abs(median) + reach);
  return { ...plan, unit, usual: [(median - margin) / unit, (median + margin) / unit] };
}

/** The pilot's own quantile is further off than so many of its standard errors once in 10⁹ runs. Then the run is made again. */
const BRACKET = 6;

/** For the quantiles from `from` to `to`. */
export function binsPlan(pilot: Pilot, from: number, to = from): BinsPlan {
  const [values] = pilot.columns;
  const level = from > 0 ? from : to / 2;
  const whole = { kind: 'bins' as const, low: -Number.MAX_VALUE, high: Number.MAX_VALUE };
  if (isWeighted(pilot.layout)) {
    const weights = weightsOf(pilot);
    const order = ascendingOrder(values);
    let left = Math.min(level, 1 - level) * (pilot.layout.weights.conditions ? sum(weights) : values.length);
    const row = (level > 0.5 ? order.reverse() : order).find((i) => (left -= weights[i]) <= 0);
    return { ...whole, centre: values[row ?? 0] };
  }
  const sorted = pilot.sorted();
  const n = sorted.length;
  // A count near 0 has a longer upper tail than a normal law.
  const rankOf = (p: number, side: number): number =>
    Math.round(n * p + side * BRACKET * (Math.sqrt(n * p * (1 - p)) + 2));
  const low = sorted[rankOf(from, -1)] ?? whole.low;
  const high = sorted[rankOf(to, 1)] ?? whole.high;
  // Values that span magnitudes on one side of zero are told apart by their own size.
  const [near, far] = [Math.max(low, sorted[0]), Math.min(high, sorted[n - 1])].sort(
    (a, b) => Math.abs(a) - Math.abs(b),
  );
  const isWide = Math.sign(near) * Math.sign(far) >= 0 && Math.abs(far) > 4 * Math.abs(near);
  return { kind: 'bins', low, high, centre: isWide ? 0 : sorted[Math.min(n - 1, Math.floor(n * level))] };
}
