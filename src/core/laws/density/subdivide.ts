// Finds where the mass is, by interval arithmetic. A box is halved until it is settled: either so smooth that
// interpolation cannot miss anything in it, or provably negligible. A jump, corner or pole is followed down to two
// neighbouring doubles.
import TinyQueue from 'tinyqueue';
import { charge } from '../../base/budget';
import { logSize, roughness } from '../../intervals/enclosure';
import { logAdd, middle, spacing } from '../../numerics/doubles';
import { LOG_NEGLIGIBLE } from '../common/accuracy';
import type { Integrand } from './integrand';

export interface Box {
  from: number;
  to: number;
  /** Of the box's mass: an upper bound, an estimate from its centre, and the largest such estimate from its ends too. */
  logBound: number;
  logEstimate: number;
  logLargestEstimate: number;
  rough: number;
  singular: boolean;
  isSplit: boolean;
}

interface Subdivision {
  settled: Box[];
  /** What the budget, or the precision of doubles, left open. */
  unsettled: Box[];
  /** Boxes of two neighbouring doubles that may hold a jump or a pole. */
  singular: Box[];
  /** Boxes, of any width, at whose centre the formula is zero. */
  vanishing: [number, number][];
  /** A rough logarithm of the whole mass. */
  logMass: number;
  /** What the search took. */
  work: number;
}

/** Boxes under this share of the mass are far below CDF_TOLERANCE even by the thousand, so they get a small budget. */
const LOG_MINOR = Math.log(1e-13);

/** The budget, which keeps the worst case to about a second: in boxes split, and in primitives evaluated over a box. */
const SPLITS = 6000;
const FULL_EFFORT: Effort = { work: 2e6, minorSplits: 1000, isForTotal: false };

/** What a box takes besides the bounds of its formula. */
const BOX_WORK = 4;

export interface Effort {
  work: number;
  minorSplits: number;
  /** Whether only the integral is wanted. A jump is then followed only while it matters to that. */
  isForTotal: boolean;
}

/** The outer Chebyshev nodes are 0.006 of a box apart, so with under 512 doubles they would all but coincide. */
export const hasTooFewDoubles = (from: number, to: number): boolean => to - from < 512 * spacing(Math.max(-from, to));

export function subdivide(
  g: Integrand,
  intervals: [number, number][],
  logMassElsewhere: number,
  effort = FULL_EFFORT,
): Subdivision {
  const result: Subdivision = {
    settled: [],
    unsettled: [],
    singular: [],
    vanishing: [],
    logMass: logMassElsewhere,
    work: 0,
  };
  // A bound can be far too high, and an estimate far too low, so the two orders take turns.
  const byBound = new TinyQueue<Box>([], (a, b) => b.logBound - a.logBound || b.to - b.from - (a.to - a.from));
  const byEstimate = new TinyQueue<Box>([], (a, b) => b.logLargestEstimate - a.logLargestEstimate || 0);
  let splitsLeft = SPLITS;

  const examine = (from: number, to: number): Box => {
    result.work += g.encloser.cost + BOX_WORK;
    charge(BOX_WORK);
    const f = g.encloser.over(from, to);
    const logWidth = Math.log(to - from);
    const centre = middle(from, to);
    const massNear = (x: number, log: number): number =>
      log < Infinity ? log + Math.min(logWidth, Math.log(Math.abs(x))) : -Infinity;
    const logEstimate = massNear(centre, g.log(centre));
    if (logEstimate === -Infinity) result.vanishing.push([from, to]);
    const logLargestEstimate = Math.max(logEstimate, massNear(from, f.left.log), massNear(to, f.right.log));
    return {
      from,
      to,
      logBound: logSize(f) + logWidth,
      logEstimate,
      logLargestEstimate,
      rough: roughness(f),
      singular: f.singular,
      isSplit: false,
    };
  };

  const settle = (box: Box): void => {
    result.settled.push(box);
    result.logMass = logAdd(result.logMass, box.logEstimate);
  };

  const add = (box: Box): void => {
    if (box.logBound === -Infinity) return;
    const half = middle(box.from, box.to);
    if (!(half > box.from && half < box.to)) {
      if (box.singular) result.singular.push(box);
      return settle(box);
    }
    // A feature under 1e-13 of the density is within the quadrature's own tolerance.
    if (!box.singular && (box.rough < 1e-13 || box.logBound + Math.log(box.rough) < result.logMass + LOG_NEGLIGIBLE)) {
      if (box.logBound > result.logMass + LOG_NEGLIGIBLE) settle(box);
      return;
    }
    byBound.push(box);
    byEstimate.push(box);
  };

  /** Keeps halving while just one half is singular, so that a jump leaves three boxes and not sixty. */
  const split = (box: Box): void => {
    let { from, to } = box;
    let parts = [box];
    for (let half = middle(from, to); half > from && half < to; half = middle(from, to)) {
      parts = [examine(from, half), examine(half, to)];
      if (parts[0].singular === parts[1].singular) break;
      parts = parts.filter((part) => part.singular);
      ({ from, to } = parts[0]);
      if (effort.isForTotal && parts[0].logBound < result.logMass + LOG_NEGLIGIBLE) break;
    }
    if (from > box.from) parts.push(examine(box.from, from));
    if (to < box.to) parts.push(examine(to, box.to));
    parts.forEach(add);
  };

  const top = (queue: TinyQueue<Box>): Box | undefined => {
    for (let box = queue.peek(); box; queue.pop(), box = queue.peek()) {
      if (!box.isSplit && box.logBound >= result.logMass + LOG_NEGLIGIBLE) return box;
    }
    return undefined;
  };

  for (const [from, to] of intervals) add(examine(from, to));
  for (let turn = 0; splitsLeft-- > 0 && result.work < effort.work; turn++) {
    const [largest, likeliest] = [top(byBound), top(byEstimate)];
    if (!largest || !likeliest) break;
    if (largest.logBound < result.logMass + LOG_MINOR) splitsLeft = Math.min(splitsLeft, effort.minorSplits);
    const box = turn % 2 && likeliest.logLargestEstimate > -Infinity ? likeliest : largest;
    box.isSplit = true;
    if (isLostToRounding(g, box)) result.unsettled.push(box);
    else split(box);
  }
  const open = byBound.data.filter((box) => !box.isSplit);
  result.unsettled = [...result.unsettled, ...open].filter((box) => box.logBound >= result.logMass + LOG_NEGLIGIBLE);
  return result;
}

/** Halving cannot help where the formula is 0/0 throughout because a difference has cancelled. */
function isLostToRounding(g: Integrand, box: Box): boolean {
  return (
    box.logBound === Infinity &&
    box.logEstimate === -Infinity &&
    [box.from, box.to].every((x) => !(g.rawLog(x) < Infinity))
  );
}
