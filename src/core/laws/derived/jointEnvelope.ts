// A piecewise-constant envelope of a joint formula: boxes that cover its support, each with a bound from intervals.
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import { decorrelated } from '../../formula/squares';
import type { Expression } from '../../functions/primitives';
import { logSize } from '../../intervals/enclosure';
import { clamp, HUGE, logSum, middle } from '../../numerics/doubles';
import { halves, sidesOf, splitBestFirst } from '../../numerics/subdivision';

export interface JointFormula {
  expression: Expression;
  names: string[];
  supports: [number, number][];
  discrete: boolean;
}

export type Range = [from: number, to: number];

export interface JointBox {
  ranges: Range[];
  logTop: number;
  logArea: number;
  /** The formula's mass in the box, as estimated from one point. */
  logMass: number;
  /** How often each axis has been cut. */
  cuts: number[];
}

export interface JointEnvelope {
  g: JointFormula;
  boxes: readonly JointBox[];
  /** Where the boxes are in other coordinates: the variables in terms of those. */
  originals?: Expression[];
  /** An estimate of the share of the envelope that lies under the formula. */
  chance: number;
}

/** A budget of about a second, in primitives bounded. */
const MOST_WORK = 2e6;
/** With this share accepted, more boxes would save less time than they cost. Once they have cost some, the second will do. */
const [TARGET_CHANCE, LOWER_TARGET] = [0.93, 0.6];
/** A box is cut along the best of this many axes, which are those that were cut least. */
const AXES_TRIED = 2;
/** Areas within 5% count as equal, and the axis that was cut least then wins. */
const TIE = 0.05;
/** A bound this far above the value at a box's centre may come from a pole. */
const LOG_POLE = 30;
/** An end of an axis is set aside if its area is under e^-12 of the highest value at some probes. That decides only the speed. */
const LOG_THIN = -12;
/** Setting one axis's ends aside thins those of the others. A power tail needs about this many turns. */
const PEELING_TURNS = 12;
/** Each is a value for all variables. NaN stands for the centre. */
const PROBES = [NaN, 0, 1e-6, 0.01, 0.3, 1, 3, 10, 100, 1e4].flatMap((x) => [x, -x]);

const chanceUnder = (boxes: readonly JointBox[]): number =>
  Math.exp(logSum(boxes.map(({ logMass }) => logMass)) - logSum(boxes.map(({ logArea }) => logArea))) || 0;

/** The ways to cut a range in two. One that starts at zero is cut in size, for a pole, or in length. */
function cutsOf([from, to]: Range, discrete: boolean, mayHavePole: boolean): Range[][] {
  const inSize = halves(from, to, discrete);
  const half = from / 2 + to / 2;
  const isFromZero = !discrete && Math.min(Math.abs(from), Math.abs(to)) < 1e-3 * (to - from) && to - from < 1e9;
  return [...(isFromZero ? [[[from, half], [half, to]] as Range[]] : []), ...(mayHavePole || !isFromZero ? [inSize] : [])]; // prettier-ignore
}

/** Boxes fit a ridge badly, and worse with each further variable. Over all of space, a shear can straighten it. */
export function shearedEnvelope(g: JointFormula): JointEnvelope {
  const isFree =
    !g.discrete && g.names.length > 2 && g.supports.every(([from, to]) => from === -Infinity && to === Infinity);
  const shear = isFree ? decorrelated(g.expression, g.names) : undefined;
  return shear
    ? { ...jointEnvelope({ ...g, expression: shear.expression }), g, originals: shear.originals }
    : jointEnvelope(g);
}

export function jointEnvelope(g: JointFormula, mostWork = MOST_WORK): JointEnvelope {
  const { expression, names, discrete } = g;
  const [encloser, evaluator] = [new Encloser(expression, names[0]), new Evaluator(expression, names)];
  let work = 0;

  const boxOver = (ranges: Range[], cuts: number[]): JointBox[] => {
    work += encloser.cost;
    const held = new Map(names.map((name, i) => [name, { lo: ranges[i][0], hi: ranges[i][1] }]));
    const isPoint = ranges.every(([from, to]) => from === to);
    ranges.forEach(
      ([from, to], i) => (evaluator.inputs[i] = discrete ? Math.round(from / 2 + to / 2) : from / 2 + to / 2),
    );
    const atCentre = evaluator.log();
    const logTop = isPoint && !Number.isNaN(atCentre) ? atCentre : logSize(encloser.over(...ranges[0], held));
    const logVolume = ranges.reduce(
      (log, [from, to]) => log + Math.LN2 + Math.log(to / 2 - from / 2 + Number(discrete) / 2),
      0,
    );
    return logTop === -Infinity
      ? []
      : [{ ranges, cuts, logTop, logArea: logTop + logVolume, logMass: Math.min(logTop, atCentre || 0) + logVolume }];
  };

  /** The area between a box's top and the formula. One point can make a box look full, so a tenth always counts. */
  const logExcess = ({ logArea, logMass, ranges }: JointBox): number =>
    ranges.some(([from, to]) => halves(from, to, discrete).length > 0)
      ? logArea + Math.log(Math.max(0.1, 1 - (Math.exp(logMass - logArea) || 0)))
      : -Infinity;
  const ranked = (box: JointBox) => ({ ...box, logExcess: logExcess(box) });

  const split = ({ ranges, cuts, logArea, logMass }: JointBox): JointBox[] => {
    const axes = names.map((_, i) => i).filter((i) => halves(...ranges[i], discrete).length > 0);
    const trials = axes
      .sort((a, b) => cuts[a] - cuts[b])
      .slice(0, AXES_TRIED)
      .flatMap((axis) =>
        cutsOf(ranges[axis], discrete, logArea > logMass + LOG_POLE).map((parts) => {
          const boxes = parts.flatMap((part) => boxOver(ranges.with(axis, part), cuts.with(axis, cuts[axis] + 1)));
          return { boxes, cuts: cuts[axis], logArea: logSum(boxes.map(({ logArea }) => logArea)) };
        }),
      );
    const least = Math.min(...trials.map(({ logArea }) => logArea));
    return trials
      .filter(({ logArea }) => !(logArea > least + TIE))
      .reduce((best, trial) => (trial.cuts < best.cuts ? trial : best)).boxes;
  };

  const uncut = names.map(() => 0);
  const core = g.supports.map(([from, to]): Range => [Math.max(from, -HUGE), Math.min(to, HUGE)]);
  const ends: JointBox[] = [];
  const logAt = (probe: number): number => {
    core.forEach(
      (range, i) =>
        (evaluator.inputs[i] = Number.isNaN(probe)
          ? range[0] / 2 + range[1] / 2
          : clamp(discrete ? Math.round(probe) : probe, ...range)),
    );
    const log = evaluator.log();
    return log < Infinity ? log : -Infinity;
  };
  /** Sets aside as much of one end of an axis as is thin, so that the boxes that matter start small. */
  const peel = (axis: number, side: number): void => {
    const [inner, outer] = side ? core[axis] : core[axis].toReversed();
    const beyond = (cut: number): JointBox[] => {
      const slab = core.with(axis, side ? [cut, outer] : [outer, cut]);
      return sidesOf(slab[0], discrete).flatMap((part) => boxOver(slab.with(0, part), uncut));
    };
    const logTop = Math.max(...PROBES.map(logAt));
    let [thick, thin] = [inner, outer];
    for (let step = 0; step < 16 && Number.isFinite(logTop); step++) {
      const cut = (discrete ? Math.round : Number)(middle(Math.min(thick, thin), Math.max(thick, thin)));
      if (beyond(cut).every(({ logArea }) => logArea < logTop + LOG_THIN)) thin = cut;
      else thick = cut;
    }
    if (thin === outer || thin === inner) return;
    ends.push(...beyond(thin));
    core[axis][side] = discrete ? thin + (side ? -1 : 1) : thin;
  };
  for (let turn = 0; turn < PEELING_TURNS; turn++)
    for (let axis = names.length; axis-- > 0;) [0, 1].forEach((side) => peel(axis, side));

  const corners = core.reduce<Range[][]>(
    (all, support) => all.flatMap((ranges) => sidesOf(support, discrete).map((side) => [...ranges, side])),
    [[]],
  );
  let nextLook = 16;
  const boxes = splitBestFirst([...ends, ...corners.flatMap((ranges) => boxOver(ranges, uncut))].map(ranked), {
    order: (a, b) => b.logExcess - a.logExcess || 0,
    split: (box) => split(box).map(ranked),
    isDone(next, splits, open) {
      if (work > mostWork || next.logExcess === -Infinity) return true;
      if (splits < nextLook) return false;
      nextLook *= 1.25;
      return chanceUnder(open) > (work < MOST_WORK / 50 ? TARGET_CHANCE : LOWER_TARGET);
    },
  });
  return { g, boxes, chance: chanceUnder(boxes) };
}
