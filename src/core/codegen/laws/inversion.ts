// A law's inverse CDF, as polynomials: for a quantile function, or a density that plain code cannot say. Their variable is
// t = log 2F(x) below the median, and -log 2(1 - F(x)) above it, so a far tail keeps its digits.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { Budget, charge } from '../../base/budget';
import type { Formula } from '../../functions';
import { call, constant, variable } from '../../functions/tree';
import { tailMass } from '../../laws/common/law';
import type { DensityLaw } from '../../laws/density/densityLaw';
import type { DiscreteLaw } from '../../laws/discrete/discreteLaw';
import { isQuantileFunction, type QuantileFunction } from '../../laws/quantileFunction';
import { clamp, spacing } from '../../numerics/doubles';
import { codeOf, toCode, Unexportable, UNIFORM, type Code } from '../code';
import type { Block, Drawer, SourceFile } from '../sourceFile';
import { fineUniform, tableOf } from './rest';

const DEGREE = 7;
/** Chebyshev's nodes leave out the ends, where a gap would make the inverse jump. The error is largest between them. */
const NODES = Array.from({ length: DEGREE + 1 }, (_, j) => -Math.cos((Math.PI * (j + 0.5)) / (DEGREE + 1)));
const PROBES = Array.from({ length: DEGREE + 2 }, (_, j) => -Math.cos((Math.PI * j) / (DEGREE + 1)));

/** A third of the stated error, since it is tested only at some points. In a tail it is a share of that tail. */
const toleranceAt = (p: number): number => Math.min(3e-11, 1e-3 * p);

/** In |t|: the part that every table has, which leaves 2e-11 on each side; a step beyond it; and the end, at 1e-300. */
const [BULK, STEP, END] = [24, 12, 684];
/** A tail is followed for about two seconds, and no further than where a step takes so many segments. */
const [TAIL_WORK, MOST_IN_STEP] = [5e5, 400];
const MOST_SEGMENTS = 100_000;

interface Segment {
  from: number;
  to: number;
  low: number;
  high: number;
  /** In powers of s, which runs from -1 to 1. */
  coefficients: number[];
}

const tailAt = (t: number): number => Math.exp(-Math.abs(t)) / 2;

/** By divided differences, and then in powers. */
function throughNodes(values: number[]): number[] {
  const c = [...values];
  for (let order = 1; order <= DEGREE; order++)
    for (let j = DEGREE; j >= order; j--) c[j] = (c[j] - c[j - 1]) / (NODES[j] - NODES[j - order]);
  for (let order = DEGREE - 1; order >= 0; order--)
    for (let j = order; j < DEGREE; j++) c[j] -= NODES[order] * c[j + 1];
  return c;
}

/** Ascending segments between two values of t on one side of the median. */
function segmentsOver(law: DensityLaw, start: number, end: number, most: number): Segment[] {
  const isUpper = end > 0;
  const inverse = (t: number): number =>
    clamp(isUpper ? law.upperQuantile(tailAt(t)) : law.quantile(tailAt(t)), -Number.MAX_VALUE, Number.MAX_VALUE);
  const segments: Segment[] = [];
  const cover = (from: number, to: number, low: number, high: number): void => {
    charge(100);
    if (segments.length > most)
      throw new Refusal('this law cannot be exported: its inverse CDF needs too long a table');
    const at = (s: number): number => from + ((s + 1) / 2) * (to - from);
    const [near, far] = [tailAt(from), tailAt(to)];
    const isThin = low === high || Math.abs(near - far) < toleranceAt(Math.min(near, far));
    const line = NODES.map((_, j) => [low / 2 + high / 2, high / 2 - low / 2][j] ?? 0);
    const coefficients = isThin ? line : throughNodes(NODES.map((s) => inverse(at(s))));
    const isClose = (s: number): boolean => {
      const [x, p] = [
        clamp(
          coefficients.reduceRight((total, c) => total * s + c),
          low,
          high,
        ),
        tailAt(at(s)),
      ];
      // No inverse in doubles can be closer than its neighbours are.
      const [a, b] = [-2, 2].map((steps) => tailMass(law, x + steps * spacing(x), isUpper));
      return p > Math.min(a, b) - toleranceAt(p) && p < Math.max(a, b) + toleranceAt(p);
    };
    if (isThin || (coefficients.every(Number.isFinite) && PROBES.every(isClose)))
      return void segments.push({ from, to, low, high, coefficients });
    const cut = clamp(inverse(at(0)), low, high);
    cover(from, at(0), low, cut);
    cover(at(0), to, cut, high);
  };
  const corners = law.corners().map((x) => (isUpper ? -1 : 1) * Math.log(2 * tailMass(law, x, isUpper)));
  const cuts = [...new Set([start, ...corners.filter((t) => t > start && t < end), end])].sort((a, b) => a - b);
  const places = cuts.map(inverse);
  cuts.slice(1).forEach((to, i) => cover(cuts[i], to, places[i], Math.max(places[i], places[i + 1])));
  return segments;
}

/** One side of the median. `cutOff` is the probability beyond it that doubles could still have held. */
function halfOf(law: DensityLaw, side: number): { segments: Segment[]; cutOff: number } {
  const between = (a: number, b: number, most: number): Segment[] =>
    segmentsOver(law, Math.min(side * a, side * b), Math.max(side * a, side * b), most);
  const budget = new Budget(() => new Refusal(''), TAIL_WORK);
  let segments = between(0, BULK, MOST_SEGMENTS);
  for (let reach = BULK; reach < END; reach += STEP) {
    const further = unlessRefused(() => budget.spend(() => between(reach, reach + STEP, MOST_IN_STEP)));
    if (!further) return { segments, cutOff: tailAt(reach) };
    segments = segments.concat(further);
    if (further[0].low === further[further.length - 1].high) break;
  }
  return { segments, cutOff: 0 };
}

/** Its sentence for the header goes on from `subject`. The result writes x for the t that it is given. */
function inverseOf(file: SourceFile, stem: string, law: DensityLaw, subject: string): (block: Block, t: Code) => Code {
  const halves = [-1, 1].map((side) => halfOf(law, side));
  const segments = halves.flatMap((half) => half.segments).sort((a, b) => a.from - b.from);
  const powers = NODES.map((_, j) => `c${j}`);
  const table = tableOf(
    file.names.global(stem, 'inverse'),
    'The inverse CDF. From "start" on, x is a polynomial in s, which runs from -1 to 1 over the "width".',
    ['start', 'width', 'low', 'high', ...powers],
    segments,
    ({ from, to, low, high, coefficients }) => [from, to - from, low, high, ...coefficients],
  );
  const cutOff = Math.max(...halves.map((half) => half.cutOff));
  const ending = cutOff > 0 ? ` It ends where a tail has a probability of ${cutOff.toExponential(0)}.` : '';
  file.notes.add(`${subject} a table of its inverse CDF, with an error of at most 1e-10 in probability.${ending}`);
  const code = (text: string): Code => codeOf(text, [...table.columns, 't', 's']);
  return (block, unbounded) => {
    const t = block.set('t', call<string>('max', constant(segments[0].from), unbounded));
    block.read(table, block.row(table, t, true));
    block.assign('s', code('min(1, 2*(t - start)/width - 1)'));
    return code(`max(low, min(${powers.reduceRight((rest, c) => `${c} + s*(${rest})`)}, high))`);
  };
}

const ABOUT_T = 't is log 2F(x) below the median, and -log 2(1 - F(x)) above it.';

export function byInversion(file: SourceFile, stem: string, law: DensityLaw): Code {
  const inverse = inverseOf(file, stem, law, `${stem} is drawn from`);
  return file.define(['draw', stem], `By inversion. ${ABOUT_T}`, [], (block) => {
    block.assign('u', UNIFORM);
    block.assign('v', fineUniform(file));
    return inverse(block, codeOf('(u < 0.5 ? 1 : -1)*log(v)', ['u', 'v']));
  })();
}

/** At exactly the CDF of a value, the quantile is that value, so the next starts just past it. */
const PAST = 1e-13;

function discreteInverseOf(file: SourceFile, stem: string, law: DiscreteLaw): (block: Block, t: Code) => Code {
  const { places } = law;
  if (!law.table() || places.length > MOST_SEGMENTS)
    throw new Unexportable('its quantile function needs too long a table');
  const startAfter = (x: number): number =>
    PAST + clamp(law.cdf(x) < 0.5 ? Math.log(2 * law.cdf(x)) : -Math.log(2 * law.survival(x)), -END, END);
  const table = tableOf(
    file.names.global(stem, 'inverse'),
    'The inverse CDF. From "start" on, it is "found".',
    ['start', 'found'],
    [...places],
    (x, i) => [i > 0 ? startAfter(places[i - 1]) : -END, x],
  );
  return (block, unbounded) => {
    block.read(table, block.row(table, block.set('t', call<string>('max', constant(-END), unbounded)), true), [
      'found',
    ]);
    return variable('found');
  };
}

/** The procedure for a quantile function in a formula. */
function quantileProcedure(file: SourceFile, { inverts: law, takesScore }: QuantileFunction): Drawer {
  if (law.kind === 'mixed')
    throw new Unexportable('it needs the quantile function of a law with both atoms and a density');
  const stem = 'quantile';
  const inverse =
    law.kind === 'density'
      ? inverseOf(file, stem, law, 'A quantile of a law comes from')
      : discreteInverseOf(file, stem, law);
  const [argument, t] = takesScore
    ? ['score', '(score < 0 ? 1 : -1)*log(erfc(abs(score)/sqrt(2)))']
    : ['share', '(share < 0.5 ? 1 : -1)*log(2*min(share, 1 - share))'];
  const note = `A law's quantile at ${takesScore ? 'Phi(score)' : 'a share'}. ${ABOUT_T}`;
  return file.define([stem, 'at'], note, [argument], (block) => {
    const isValid = takesScore ? 'abs(score) < inf' : '0 <= share <= 1';
    block.exit(codeOf(isValid, [argument]), constant(NaN), undefined, true);
    return inverse(block, codeOf(t, [argument]));
  });
}

/** The code of a formula that may call quantile functions, each of which gets a table in the file. */
export const withQuantiles = (file: SourceFile, formula: Formula): Code =>
  toCode(formula, (op) => (isQuantileFunction(op) ? file.once(op, () => quantileProcedure(file, op)) : undefined));
