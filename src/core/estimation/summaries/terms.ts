// Every estimate but a quantile is a smooth function of the means of a few terms, which are formulas in a source's columns.
import { add, apply, divide, multiply, ONE, power, subtract, TWO, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { constant, variable } from '../../functions/tree';
import { formulaStep } from '../../kernel/formulas';
import { SUMS } from '../../kernel/layout';
import { loops, type Column } from '../../kernel/loops';
import { views, withColumns } from '../../kernel/memory';
import { keyOf } from '../../kernel/blocks';
import { isWeighted, type Collector, type Layout } from '../source';
import { addRows, mergeMoments, noMoments, type Moments } from './moments';

/** Constants of the terms. A pilot picks them, so that the leading term is nearly the whole of the error. */
export interface TermsPlan {
  kind: 'terms';
  /** 1 for a mean, and 2 for a variance. */
  order: 1 | 2;
  /** Whether the variance of plain draws is wanted too. */
  isCompared: boolean;
  centre: number;
  /** Of the controls. */
  slopes: number[];
  /** Terms are divided by this power of two, so that their squares stay within the range of doubles. */
  unit: number;
  /** The values of the leading term that lie outside these are kept, as far as there is room. */
  usual?: [low: number, high: number];
}

export interface TermsSummary {
  moments: Moments;
  /** The values of the leading term that are furthest out. */
  extremes: number[];
}

/** The names of a source's columns, in their order. */
export const columnNames = (layout: Layout): string[] => [
  'value',
  ...(isWeighted(layout) ? ['weight'] : []),
  ...layout.controlMeans.map((_, j) => `control ${j}`),
];

/** With d = value - centre, g = d^order and the weight w. The leading term comes first, and the controls last. */
export function termsOf(
  layout: Layout,
  { order, isCompared, centre, slopes, unit }: TermsPlan,
): Map<string, Expression> {
  const d = add(variable('value'), constant(-centre));
  const g = order === 1 ? d : power(d, TWO);
  const w = isWeighted(layout) ? variable('weight') : ONE;
  const weighted = (term: Expression): Expression => multiply(divide(w, constant(unit)), term);
  const controls = layout.controlMeans.map((mean, j) => add(variable(`control ${j}`), constant(-mean)));
  const corrected = controls.reduce((rest, control, j) => subtract(rest, multiply(constant(slopes[j]), control)), g);
  const terms = new Map([['leading', weighted(corrected)]]);
  if (order === 2) terms.set('first', weighted(d));
  if (layout.weights.conditions) terms.set('weight', w);
  if (isCompared) terms.set('plain', weighted(isWeighted(layout) ? power(g, TWO) : g));
  if (layout.weights.likelihood) terms.set('counted', weighted(where(apply('==', variable('value'), ZERO), ZERO, ONE)));
  controls.forEach((control, j) => terms.set(`control ${j}`, control));
  return terms;
}

/** A tail is judged from 3√N values (Vehtari et al. 2024), which is this many from 111,000 draws on. */
export const MOST_EXTREMES = 1000;

/** A summary as it passes between threads: the count, the means, the products and the extremes. */
const packed = ({ moments: { count, means, products }, extremes }: TermsSummary): number[] =>
  [count, ...means, ...products.flat()].concat(extremes);

function unpacked(numbers: Float64Array, width: number): TermsSummary {
  const rowAt = (j: number): number[] => [...numbers.subarray(1 + j * width, 1 + (j + 1) * width)];
  const means = rowAt(0);
  return {
    moments: { count: numbers[0], means, products: means.map((_, j) => rowAt(j + 1)) },
    extremes: [...numbers.subarray(1 + width * (width + 1))],
  };
}

/** Adds a block of a source's columns to a summary. `block` is room to work in. */
type Adder = (summary: TermsSummary, columns: Column[], count: number, block: Moments) => void;

/** The terms are computed as columns, and then summed two at a time. */
function byColumns(layout: Layout, plan: TermsPlan): Adder {
  const names = columnNames(layout);
  const terms = [...termsOf(layout, plan).values()];
  const step = formulaStep(...terms.map((expression, j) => ({ name: `${j}`, expression })));
  const places = step.inputs.map((name) => names.indexOf(name));
  const [low, high] = plan.usual ?? [];
  return ({ moments, extremes }, given, count, block) =>
    withColumns(terms.length, (columns) => {
      step.stage(
        keyOf(0),
        count,
        places.map((place) => given[place]),
        columns,
      );
      addRows(moments, columns, count, block);
      if (low === undefined || high === undefined) return;
      const { doubles } = views();
      const [leading] = columns;
      for (let row = 0; (row += loops().firstOutside(leading + 8 * row, count - row, low, high)) < count; row++)
        extremes.push(doubles[leading / 8 + row]);
    });
}

/** Of plain draws, the terms are the powers of one column. They are summed in one pass, which keeps up with the sampler. */
function byPowers({ order, centre, usual }: TermsPlan): Adder {
  const [low, high] = usual ?? [-Infinity, Infinity];
  // The terms of a mean are summed about their median, so that little cancels. Those of a variance have their centre.
  const offset = order === 1 && usual ? low / 2 + high / 2 : 0;
  const limit = order === 1 ? (high - offset) ** 2 : high;
  return ({ moments, extremes }, [column], count, block) =>
    withColumns(1, ([rows]) => {
      const { doubles, integers } = views();
      const found = loops().sumsOfPowers(column, count, centre + offset, order, limit, rows);
      for (let j = 0; j < order; j++) {
        // Term j is the power order - j, and the sum of the power n is the n-th.
        const sum = doubles[SUMS / 8 + order - j - 1];
        block.means[j] = offset + sum / count;
        for (let k = 0; k < order; k++)
          block.products[j][k] =
            doubles[SUMS / 8 + 2 * order - j - k - 1] - (sum * doubles[SUMS / 8 + order - k - 1]) / count;
      }
      block.count = count;
      mergeMoments(moments, block);
      for (let i = 0; i < found; i++)
        for (let first = integers[rows / 4 + i], row = first; row < Math.min(count, first + 4); row++) {
          const term = (doubles[column / 8 + row] - centre) ** order;
          if (!(term > low && term < high)) extremes.push(term);
        }
    });
}

export function termsCollector(layout: Layout, plan: TermsPlan): Collector {
  const width = termsOf(layout, plan).size;
  const addBlock = !plan.isCompared && plan.unit === 1 ? byPowers(plan) : byColumns(layout, plan);
  const block = noMoments(width);
  let summary: TermsSummary = { moments: noMoments(width), extremes: [] };
  return {
    add: (columns, count) => addBlock(summary, columns, count, block),
    take() {
      const taken = packed(summary);
      summary = { moments: noMoments(width), extremes: [] };
      return taken;
    },
  };
}

/** The values that are furthest from a centre, the furthest last. */
export const outermost = (values: number[], centre: number, count: number): number[] =>
  values.toSorted((a, b) => Math.abs(a - centre) - Math.abs(b - centre)).slice(-count);

export function mergeTerms(total: TermsSummary, numbers: Float64Array, { usual = [0, 0] }: TermsPlan): void {
  const part = unpacked(numbers, total.moments.means.length);
  mergeMoments(total.moments, part.moments);
  const all = total.extremes.concat(part.extremes);
  total.extremes = all.length > 16 * MOST_EXTREMES ? outermost(all, usual[0] / 2 + usual[1] / 2, MOST_EXTREMES) : all;
}
