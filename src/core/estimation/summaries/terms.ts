// Every estimate but a quantile is a smooth function of the means of a few terms, which are formulas in a source's columns.
import { add, apply, divide, multiply, ONE, power, subtract, TWO, where, ZERO } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { constant, variable } from '../../functions/tree';
import { formulaStep } from '../../kernel/formulas';
import { loops, type Column } from '../../kernel/loops';
import { views, withColumns } from '../../kernel/memory';
import { keyOf } from '../../kernel/blocks';
import { isWeighted, type Layout } from '../source';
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

/** Adds blocks of a source's columns to a summary. */
export class TermsCollector {
  private summary: TermsSummary;
  private readonly addBlock: (columns: Column[], count: number) => void;

  constructor(layout: Layout, { usual, ...plan }: TermsPlan) {
    const names = columnNames(layout);
    const terms = [...termsOf(layout, plan).values()];
    const computed = terms.filter(({ kind }) => kind !== 'name');
    const step =
      computed.length > 0 ? formulaStep(...computed.map((expression, j) => ({ name: `${j}`, expression }))) : undefined;
    const places = step?.inputs.map((name) => names.indexOf(name)) ?? [];
    const slots = terms.map((term) =>
      term.kind === 'name' ? names.indexOf(term.name) : names.length + computed.indexOf(term),
    );
    const key = keyOf(0);
    this.summary = { moments: noMoments(terms.length), extremes: [] };
    this.addBlock = (given, count) =>
      withColumns(computed.length, (own) => {
        step?.stage(
          key,
          count,
          places.map((place) => given[place]),
          own,
        );
        const columns = slots.map((slot) => given[slot] ?? own[slot - given.length]);
        addRows(this.summary.moments, columns, count);
        if (usual) this.keepOutside(columns[0], count, usual);
      });
  }

  add(columns: Column[], count: number): void {
    this.addBlock(columns, count);
  }

  take(): TermsSummary {
    const { summary } = this;
    this.summary = { moments: noMoments(summary.moments.means.length), extremes: [] };
    return summary;
  }

  private keepOutside(column: Column, count: number, [low, high]: [number, number]): void {
    const { doubles } = views();
    for (let row = 0; (row += loops().firstOutside(column + 8 * row, count - row, low, high)) < count; row++)
      this.summary.extremes.push(doubles[column / 8 + row]);
  }
}

/** The values that are furthest from a centre, the furthest last. */
export const outermost = (values: number[], centre: number, count: number): number[] =>
  values.toSorted((a, b) => Math.abs(a - centre) - Math.abs(b - centre)).slice(-count);

export function mergeTerms(total: TermsSummary, part: TermsSummary, { usual = [0, 0] }: TermsPlan): void {
  mergeMoments(total.moments, part.moments);
  const all = total.extremes.concat(part.extremes);
  total.extremes = all.length > 16 * MOST_EXTREMES ? outermost(all, usual[0] / 2 + usual[1] / 2, MOST_EXTREMES) : all;
}
