// The law of one variable of a joint formula of three or more, by nested quadrature. The boxes of its envelope say where
// the mass lies, and where the peaks are.
import { Refusal } from '../../base/diagnostics';
import { formatNumber, listInWords } from '../../base/format';
import { Evaluator, faultInWords } from '../../formula/evaluate';
import { AdaptiveIntegral } from '../../numerics/adaptive';
import { WIDEST_GAP } from '../../numerics/chebyshev';
import { clamp, logSum } from '../../numerics/doubles';
import { OutOfReach } from '../common/outOfReach';
import type { Cell } from '../density/cells';
import { CellTable } from '../density/cellTable';
import { NoMass } from '../density/integrand';
import { cellsOf } from '../density/quadrature';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { jointEnvelope, type JointBox, type JointEnvelope, type JointFormula } from './jointEnvelope';
import { MarginalDensity } from './marginal';
import { summandRangesOf } from './summandRanges';

/** Budgets of a few seconds: in values of a density, and in points of a pmf. */
const [MOST_VALUES, MOST_POINTS] = [4e7, 3e5];
/** The marginal density takes at least so many values. */
const LEAST_SLICES = 40;
/** Estimates of error are cautious, and the true ones are tens of times smaller. */
const TOLERANCE = 2e-8;

/** Refuses a point where the formula is negative or undefined, unless that is only rounding. */
export function checkPoint({ expression, names }: JointFormula, values: number[]): void {
  const evaluator = new Evaluator(expression, names, Float64Array.from(values));
  const value = evaluator.value();
  if (value >= 0 || evaluator.cancels()) return;
  const place = listInWords(names.map((name, i) => `${name} = ${formatNumber(values[i])}`));
  throw new Refusal(
    `the joint formula is ${value < 0 ? 'negative' : 'undefined'} at ${place}: mend it, or leave that place out with "on"`,
  );
}

/** Each point of a joint pmf's support, and the formula's value there. */
export function gridOf(g: JointFormula): { point: number[]; weight: number }[] {
  const { expression, names, supports } = g;
  if (supports.reduce((size, [from, to]) => size * (to - from + 1), 1) > MOST_POINTS)
    throw new OutOfReach({ kind: 'too many values', names });
  const evaluator = new Evaluator(expression, names);
  const points = supports.reduce<number[][]>(
    (all, [from, to]) => all.flatMap((point) => Array.from({ length: to - from + 1 }, (_, k) => [...point, from + k])),
    [[]],
  );
  return points.map((point) => {
    evaluator.inputs.set(point);
    const weight = evaluator.value();
    if (weight === Infinity) throw new Refusal(`the joint formula ${faultInWords(evaluator, names)}`);
    if (!(weight >= 0)) checkPoint(g, point);
    return { point, weight: weight >= 0 ? weight : 0 };
  });
}

/** x = centre + width × sinh(t) on an endless axis, where a tail of any weight then dies out quickly. */
interface Axis {
  index: number;
  place(t: number): number;
  slope(t: number): number;
  coordinate(x: number): number;
  /** The ends of its first panels in t, on each side from the centre outward. */
  sides: number[][];
  /** About the length in t that holds its mass. */
  span: number;
}

function axisOf({ g, boxes }: JointEnvelope, index: number): Axis {
  const [from, to] = g.supports[index];
  if (to - from < Infinity)
    return { index, place: (t) => t, slope: () => 1, coordinate: (x) => x, sides: [[from, to]], span: to - from };
  const top = boxes.reduce((most, { logMass }) => Math.max(most, logMass), -Infinity);
  const rough = DiscreteLaw.of(
    boxes.flatMap(({ ranges, logMass }) => ranges[index].map((at) => ({ at, mass: Math.exp(logMass - top) }))),
  );
  const width = 2 * (rough.quantile(0.8) - rough.quantile(0.2)) || 1;
  const centre = [from, to].find((end) => Math.abs(end - rough.quantile(0.5)) < 2 * width) ?? rough.quantile(0.5);
  const coordinate = (x: number): number => Math.asinh((x - centre) / width);
  const sides = [from, to].map((end) => {
    const last = clamp(coordinate(end), -200, 200);
    return [
      ...[0, 0.7, 1.4, 2.5, 5, 10, 20, 50].filter((t) => t < Math.abs(last)).map((t) => t * Math.sign(last)),
      last,
    ];
  });
  return {
    index,
    place: (t) => clamp(centre + width * Math.sinh(t), from, to),
    slope: (t) => width * Math.cosh(t),
    coordinate,
    sides,
    span: 3,
  };
}

/** The centres of the boxes that stand far above all the formula's values between them and the highest one. */
function peaksAlong({ index, coordinate }: Axis, boxes: readonly JointBox[]): number[] {
  const heights = boxes
    .map(({ ranges, logTop, logArea, logMass }) => ({
      at: ranges[index][0] / 2 + ranges[index][1] / 2,
      log: logTop + logMass - logArea,
    }))
    .sort((a, b) => a.at - b.at);
  const peaks: number[] = [];
  let [best, valley] = [heights.at(0), -Infinity];
  for (const each of heights) {
    if (!best) {
      valley = Math.min(valley, each.log);
      if (each.log > valley + 3) best = each;
    } else if (each.log > best.log) best = each;
    else if (each.log < best.log - 3) [best, valley] = [void peaks.push(coordinate(best.at)), each.log];
  }
  return peaks;
}

/** Calls `take` for each panel, out to where it reports no more mass and no peak lies beyond. */
function eachPanel({ sides }: Axis, peaks: number[], take: (from: number, to: number) => boolean): void {
  for (const ends of sides)
    for (let i = 1; i < ends.length; i++) {
      const [from, to] = [Math.min(ends[i - 1], ends[i]), Math.max(ends[i - 1], ends[i])];
      const cuts = [from, ...[...new Set(peaks)].filter((t) => t > from && t < to).sort((a, b) => a - b), to];
      const hasMass = cuts
        .slice(1)
        .map((end, j) => take(cuts[j], end))
        .includes(true);
      if (!hasMass && !peaks.some((t) => t / ends[i] > 1)) break;
    }
}

/** Boxes with their ends along one axis, in arrays that are quick to scan. */
interface Spans {
  boxes: readonly JointBox[];
  lows: number[];
  highs: number[];
}

const spansOf = (boxes: readonly JointBox[], { index }: Axis): Spans => ({
  boxes,
  lows: boxes.map(({ ranges }) => ranges[index][0]),
  highs: boxes.map(({ ranges }) => ranges[index][1]),
});

const tooLarge = ({ names }: JointFormula, outer: number): OutOfReach =>
  new OutOfReach({ kind: 'nested integral', names: names.toSpliced(outer, 1) });

function densityMarginal(envelope: JointEnvelope, outer: number): MarginalDensity {
  const { g, boxes } = envelope;
  const logRough = logSum(boxes.map(({ logMass }) => logMass));

  if (!Number.isFinite(logRough)) throw tooLarge(g, outer);
  const evaluator = new Evaluator(g.expression, g.names);
  const axes = [outer, ...g.names.keys()]
    .filter((i, place) => place === 0 || i !== outer)
    .map((i) => axisOf(envelope, i));
  let [values, slices] = [0, 0];

  const summands = summandRangesOf(g);
  // Cuts along the axes cannot keep a band that is thinner than the gaps from passing between the nodes.
  if (summands.some(({ fill }) => fill < WIDEST_GAP)) throw tooLarge(g, outer);
  /** The ends and the middle, along the axis at `level`, of each narrow summand that the earlier axes are inside. */
  const cutsAt = (level: number): number[] =>
    summands.flatMap(({ ranges }) => {
      const { index, coordinate, span } = axes[level];
      const [from, to] = ranges[index].map(coordinate);
      const isInside = ({ index: i }: Axis): boolean =>
        clamp(evaluator.inputs[i], ...ranges[i]) === evaluator.inputs[i];
      // A wider range holds two nodes anyway.
      const isNarrow = to - from < 2 * WIDEST_GAP * span;
      return isNarrow && axes.slice(0, level).every(isInside) ? [from, from / 2 + to / 2, to] : [];
    });

  /** The integral over the axes after `level`, with that one at t. `floor` is an error that is too small to matter. */
  const sliceAt = (level: number, t: number, among: Spans, floor: number): number => {
    const [{ index, place, slope }, next] = [axes[level], axes.at(level + 1)];
    const x = (evaluator.inputs[index] = place(t));
    if (!next) {
      const value = Math.exp(evaluator.log() - logRough);
      if (++values > MOST_VALUES * Math.min(1, (slices + 1) / LEAST_SLICES)) throw tooLarge(g, outer);
      if (!(value >= 0) && axes.every((axis) => !g.supports[axis.index].includes(evaluator.inputs[axis.index])))
        checkPoint(g, [...evaluator.inputs]);
      return value > 0 && value < Infinity ? value * slope(t) : 0;
    }
    const through = among.boxes.filter((_, i) => among.lows[i] <= x && x <= among.highs[i]);
    const inner = spansOf(level + 2 < axes.length ? through : [], next);
    values += among.boxes.length / 10;
    const [absolute, { span }] = [floor / slope(t), next];
    const at = (s: number): number => sliceAt(level + 1, s, inner, absolute / span);
    const integral = new AdaptiveIntegral({ at }, { relative: TOLERANCE, absolute });
    // Only a peak that is narrow beside its panel could be missed.
    const peaks = [...(through.length > 8 ? peaksAlong(next, through).slice(0, 8) : []), ...cutsAt(level + 1)];
    const rises = (from: number, to: number): boolean => (at(to) - at(from)) * (to + from) > 0;
    eachPanel(next, peaks, (from, to) => integral.add(from, to) > integral.allowed / 100 || rises(from, to));
    const { value, shortfall } = integral.finish();
    if (shortfall > 1e3 * integral.allowed) throw tooLarge(g, outer);
    return value * slope(t);
  };

  const [axis, cells] = [axes[0], [] as Cell[]];
  const heavy = boxes.filter(({ logArea }) => logArea > logRough - 25);
  const spans = spansOf(heavy, axis);
  // A mean or a variance magnifies what is misplaced far out.
  const allowedAt = (x: number): number => (TOLERANCE / 10) * (axis.slope(0) / axis.slope(axis.coordinate(x))) ** 3;
  const log = (x: number): number => {
    slices++;
    const t = axis.coordinate(x);
    return Math.log(sliceAt(0, t, spans, allowedAt(x) / axis.span / 3) / axis.slope(t)) + logRough;
  };
  eachPanel(axis, [...peaksAlong(axis, heavy).slice(0, 8), ...cutsAt(0)], (from, to) => {
    const [first, allowed] = [
      cells.length,
      Math.max(1e-15, Math.min(allowedAt(axis.place(from)), allowedAt(axis.place(to)))),
    ];
    cellsOf({ log }, axis.place(from), axis.place(to), logRough + Math.log(allowed), cells);
    return logSum(cells.slice(first).map(({ logMass }) => logMass)) > logRough + Math.log(allowed);
  });
  const logMass = logSum(cells.map((cell) => cell.logMass));
  // The boxes' own estimate is rough, but a far smaller integral has missed something.
  if (!(logMass > logRough - 1)) throw tooLarge(g, outer);
  return new MarginalDensity(
    new CellTable(
      cells.sort((a, b) => a.from - b.from),
      logMass,
    ),
    g.supports[outer],
    // A relative error ε in the density moves the CDF by at most 2εF(1 - F), and ε is taken as half its cautious estimate.
    { logAt: log, error: TOLERANCE / 4 },
  );
}

export function jointMarginal(
  g: JointFormula,
  index: number,
  envelope: () => JointEnvelope,
): MarginalDensity | DiscreteLaw {
  // An endless axis takes some 150 values, and a bounded one 21 at the least.
  const leastValues = g.supports.reduce((count, [from, to]) => count * (to - from < Infinity ? 21 : 150), 1);
  if (!g.discrete && leastValues > MOST_VALUES) throw tooLarge(g, index);
  if (!g.discrete) return densityMarginal(envelope().originals ? jointEnvelope(g) : envelope(), index);
  const atoms = gridOf(g).map(({ point, weight }) => ({ at: point[index], mass: weight }));
  if (atoms.some(({ mass }) => mass > 0)) return DiscreteLaw.of(atoms);
  throw new NoMass('the joint formula has no mass: no place was found where it is not zero');
}
