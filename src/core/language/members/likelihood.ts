// The member of a family under which some data are likeliest.
import { Refusal } from '../../base/diagnostics';
import { listInWords } from '../../base/format';
import type { Family } from '../../families/family';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { constant, substitute, variable } from '../../functions/tree';
import { countBelow, sum } from '../../numerics/doubles';
import { nelderMead } from '../../numerics/minimize';
import { newton, sizeOf } from '../../numerics/newton';
import { checked } from '../columns';
import type { Column } from '../model';
import { fromTemplate } from '../resolve';
import { isPlace, isWhole, type Extent, type FreeParameters } from './freeParameters';
import { supportsOf, symbolsOf } from './laws';

/** Ascending values, each with its share of the data. */
interface Grouped {
  values: number[];
  shares: number[];
}

/** Equal values form one group. Unequal neighbours do too, up to `most` of them, but the extremes stay alone. */
function grouped(sorted: Float64Array, most: number): Grouped {
  const groups: Grouped = { values: [], shares: [] };
  for (let from = 0, to: number; from < sorted.length; from = to) {
    const fromEnd = Math.min(from, sorted.length - from);
    to = from + Math.max(1, Math.min(most, fromEnd >> 3));
    while (sorted[to] === sorted[to - 1]) to++;
    const isOneValue = sorted[from] === sorted[to - 1];
    groups.values.push(isOneValue ? sorted[from] : sum(sorted.subarray(from, to)) / (to - from));
    groups.shares.push((to - from) / sorted.length);
  }
  return groups;
}

/** The search takes some hundreds of passes over the data, so it starts on about this many groups. */
const GROUPS = 1000;

/** Minus the mean log-likelihood, as a function of the family's parameters. NaN where they cannot give the data. */
function lossOf(family: Family, { values, shares }: Grouped): (parameters: number[]) => number {
  const density = fromTemplate(family.formula, symbolsOf(family).set('x', variable('x')));
  return (parameters) => {
    const [from = NaN, to = NaN] = supportsOf(family)(parameters) ?? [];
    if (!(from <= values[0] && to >= values[values.length - 1])) return NaN;
    const bindings = new Map(family.parameters.map(({ name }, i) => [name, constant(parameters[i])]));
    const evaluator = new Evaluator(reduce(substitute(density, bindings)), ['x']);
    const loss = -sum(values.map((x, i) => shares[i] * evaluator.at(x).log()));
    return Number.isFinite(loss) ? loss : NaN;
  };
}

function extentOf(sorted: Float64Array, centre?: number): Extent {
  const at = (p: number): number =>
    (sorted[Math.floor(p * (sorted.length - 1))] + sorted[Math.ceil(p * (sorted.length - 1))]) / 2;
  const [low, high] = [at(0), at(1)];
  return { low, centre: centre ?? at(0.5), high, spread: at(0.75) - at(0.25) || high - low || Math.abs(low) || 1 };
}

function checkData({ family, parameters }: FreeParameters, column: Column, data: Float64Array): void {
  const count = parameters.find(({ rule }) => rule === 'count');
  if (count)
    throw new Refusal(`the ${count.name} of ${family.name} is a count, which is not fitted: give it in brackets`);
  const wanted = (what: string): string => `${what}, as those of ${family.name} are`;
  if (family.discrete) checked(column, data, Number.isInteger, wanted('whole'));
  // An end that depends on the parameters is NaN here.
  const [from, to] = family.support.map((end) => Number(end.replace('inf', 'Infinity')));
  const hasEnds = family.discrete || ['Exponential', 'HalfNormal'].includes(family.name);
  if (from > -Infinity)
    checked(
      column,
      data,
      (x) => x > from || (hasEnds && x === from),
      wanted(hasEnds ? `${from} or more` : `over ${from}`),
    );
  if (to < Infinity)
    checked(column, data, (x) => x < to || (hasEnds && x === to), wanted(hasEnds ? `${to} or less` : `under ${to}`));
}

/** A change in the mean log-likelihood that rounding cannot make. */
const NOISE = 1e-11;
/** Central differences with this step give a slope to about ten digits. */
const STEP = 1e-5;

type Loss = (t: number[]) => number;

/** A simplex may collapse before it is at the bottom, so it is started again until that helps no more. */
function descended(loss: Loss, start: number[], size: number): { x: number[]; y: number } {
  let best = { x: start, y: Infinity };
  for (let round = 0; round < 6; round++) {
    const next = nelderMead(loss, best.x, round ? size / 10 : size, 1e-9);
    if (!(next.y < best.y - NOISE)) return next.y < best.y ? next : best;
    best = next;
  }
  return best;
}

/** The place near `t` where the slopes vanish, which has twice the digits that a search by values gives. Undefined at a corner or an edge. */
function stationaryNear(loss: Loss, t: number[]): number[] | undefined {
  const slopes = (at: number[]): number[] =>
    at.map((own, j) => (loss(at.with(j, own + STEP)) - loss(at.with(j, own - STEP))) / (2 * STEP));
  const { x, residuals } = newton(slopes, t, 100 * STEP, 10 * NOISE);
  return sizeOf(residuals) < 1e-7 && loss(x) <= loss(t) + NOISE ? x : undefined;
}

/** Whether the likelihood is as high with coordinate j moved well away, and the others at their best for that. */
function runsOff(loss: Loss, { x, y }: { x: number[]; y: number }, j: number, side: number): boolean {
  const held = x[j] + 0.5 * side;
  const rest = (others: number[]): number => loss(others.toSpliced(j, 0, held));
  return !(nelderMead(rest, x.toSpliced(j, 1), 0.5, 1e-5).y > y + 1e-8);
}

/** Angles are moved by whole turns, to lie within half a turn of the mean. Other data stay as they are. */
export const asValuesOf = ({ isCircular }: Family, data: Float64Array, mean: number): Float64Array =>
  isCircular ? data.map((x) => x - 2 * Math.PI * Math.round((x - mean) / (2 * Math.PI))) : data;

/** The mean that is given, or else the direction of the sum of the data's unit vectors. */
function meanAngle(free: FreeParameters, data: Float64Array): number {
  const [given] = free.completed(free.places.map(() => NaN));
  return Number.isNaN(given) ? Math.atan2(sum(data.map(Math.sin)), sum(data.map(Math.cos))) : given;
}

/** Its parameters in order. `column` is where the data stand in the text. */
export function likeliestMember(free: FreeParameters, column: Column, data: Float64Array): number[] {
  const { family, parameters } = free;
  checkData(free, column, data);
  const angle = family.isCircular ? meanAngle(free, data) : undefined;
  const sorted = asValuesOf(family, data, angle ?? 0).toSorted();
  const extent = extentOf(sorted, angle);
  const { valuesAt, starts } = free.over(extent);
  const [rough, exact] = [sorted.length / GROUPS, 1].map((most) => lossOf(family, grouped(sorted, Math.floor(most))));
  const [roughLoss, exactLoss] = [rough, exact].map(
    (loss): Loss =>
      (t) =>
        loss(free.completed(valuesAt(t))),
  );
  const ranked = starts.filter((t) => roughLoss(t) < Infinity).sort((a, b) => roughLoss(a) - roughLoss(b));
  const [start] = ranked;
  if (!start) throw new Refusal(`no ${family.name} with the parameters that are given can give all of these data`);

  // With three parameters or more, a likelihood often has several peaks.
  const [best] = ranked
    .slice(0, parameters.length > 2 ? 3 : 1)
    .map((t) => descended(roughLoss, t, 0.5))
    .sort((a, b) => a.y - b.y);
  const lost = parameters.filter(
    (parameter, j) =>
      Math.abs(best.x[j] - start[j]) > 30 ||
      (!isPlace(parameter) && [-1, 1].some((side) => runsOff(roughLoss, best, j, side))),
  );
  if (lost.length > 0)
    throw new Refusal(
      `the fit of ${family.name} does not converge: the likelihood of these data has no maximum in ${listInWords(lost.map(({ name }) => name))}. Give that in brackets, or try another family`,
    );
  const smooth = stationaryNear(exactLoss, best.x);
  const values = valuesAt(smooth ?? descended(exactLoss, best.x, 0.01).x);

  // An end of the support, or a corner of the density, is likeliest at one of the data. On a level stretch, it is the median.
  parameters.forEach((parameter, j) => {
    if (!isPlace(parameter) && !family.support.includes(parameter.name)) return;
    const above = countBelow(sorted, values[j]);
    const near = [sorted[above], sorted[above - 1]].filter((x) => Math.abs(x - values[j]) < 1e-4 * extent.spread);
    const isOnLevel = Math.abs(extent.centre - values[j]) > 1e-4 * extent.spread;
    const least = exact(free.completed(values)) + NOISE;
    const places = isOnLevel ? [extent.centre, ...near] : near;
    values[j] = places.find((x) => exact(free.completed(values.with(j, x))) <= least) ?? values[j];
  });
  return free.completed(values.map((value, j) => (isWhole(parameters[j]) ? Math.round(value) : value)));
}
