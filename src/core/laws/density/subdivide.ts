// Finds where the mass is, by interval arithmetic. Boxes are halved until each is either calm, so that a few points
// show all there is, or provably negligible. A jump, corner or pole is followed down to two neighbouring doubles.
import TinyQueue from 'tinyqueue';
import { logSize, roughness } from '../../intervals/enclosure';
import { logAdd, middle, spacing } from '../../numerics/doubles';
import type { Integrand } from './integrand';

export interface Box {
  from: number;
  to: number;
  /** Logarithms of the mass: an upper bound, an estimate from the centre, and the largest from there or an end. */
  bound: number;
  seen: number;
  promise: number;
  rough: number;
  singular: boolean;
  taken: boolean;
}

export interface Survey {
  settled: Box[];
  /** What the budget, or the precision of doubles, left open. */
  unsettled: Box[];
  /** Boxes of two neighbouring doubles that may hold a jump or a pole. */
  singular: Box[];
  /** A rough logarithm of the whole mass. */
  logMass: number;
}

/** Shares of the whole mass, in logs. A negligible box is dropped; faint ones get only a small budget. */
export const NEGLIGIBLE = Math.log(1e-19);
const FAINT = Math.log(1e-13);

/** The budget, which keeps the worst case to about a second: in boxes split, and in primitives evaluated over a box. */
const SPLITS = 6000;
const FAINT_SPLITS = 1000;
const WORK = 2e6;

/** Fewer doubles than this cannot carry a polynomial's nodes. */
export const isSliver = (from: number, to: number): boolean => to - from < 512 * spacing(Math.max(-from, to));

export function survey(g: Integrand, stretches: [number, number][], logMassElsewhere: number): Survey {
  const result: Survey = { settled: [], unsettled: [], singular: [], logMass: logMassElsewhere };
  // A bound can be far too high, and an estimate far too low, so the two orders take turns.
  const byBound = new TinyQueue<Box>([], (a, b) => b.bound - a.bound || b.to - b.from - (a.to - a.from));
  const bySeen = new TinyQueue<Box>([], (a, b) => b.promise - a.promise || 0);
  let [splitsLeft, workLeft] = [SPLITS, WORK];

  const examine = (from: number, to: number): Box => {
    workLeft -= g.encloser.cost + 4;
    const f = g.encloser.over(from, to);
    const logWidth = Math.log(to - from);
    const centre = middle(from, to);
    const massNear = (x: number, log: number): number =>
      log < Infinity ? log + Math.min(logWidth, Math.log(Math.abs(x))) : -Infinity;
    const seen = massNear(centre, g.log(centre));
    const promise = Math.max(seen, massNear(from, f.left.log), massNear(to, f.right.log));
    return {
      from,
      to,
      bound: logSize(f) + logWidth,
      seen,
      promise,
      rough: roughness(f),
      singular: f.singular,
      taken: false,
    };
  };

  const settle = (box: Box): void => {
    result.settled.push(box);
    result.logMass = logAdd(result.logMass, box.seen);
  };

  const add = (box: Box): void => {
    if (box.bound === -Infinity) return;
    const half = middle(box.from, box.to);
    if (!(half > box.from && half < box.to)) {
      if (box.singular) result.singular.push(box);
      return settle(box);
    }
    if (!box.singular && (box.rough < 1e-13 || box.bound + Math.log(box.rough) < result.logMass + NEGLIGIBLE)) {
      if (box.bound > result.logMass + NEGLIGIBLE) settle(box);
      return;
    }
    byBound.push(box);
    bySeen.push(box);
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
    }
    if (from > box.from) parts.push(examine(box.from, from));
    if (to < box.to) parts.push(examine(to, box.to));
    parts.forEach(add);
  };

  const top = (queue: TinyQueue<Box>): Box | undefined => {
    for (let box = queue.peek(); box; queue.pop(), box = queue.peek()) {
      if (!box.taken && box.bound >= result.logMass + NEGLIGIBLE) return box;
    }
    return undefined;
  };

  for (const [from, to] of stretches) add(examine(from, to));
  for (let turn = 0; splitsLeft-- > 0 && workLeft > 0; turn++) {
    const [largest, likeliest] = [top(byBound), top(bySeen)];
    if (!largest || !likeliest) break;
    if (largest.bound < result.logMass + FAINT) splitsLeft = Math.min(splitsLeft, FAINT_SPLITS);
    const box = turn % 2 && likeliest.promise > -Infinity ? likeliest : largest;
    box.taken = true;
    if (isLostToRounding(g, box)) result.unsettled.push(box);
    else split(box);
  }
  const open = byBound.data.filter((box) => !box.taken);
  result.unsettled = [...result.unsettled, ...open].filter((box) => box.bound >= result.logMass + NEGLIGIBLE);
  return result;
}

/** Halving cannot help where the formula is 0/0 throughout because a difference has cancelled. */
function isLostToRounding(g: Integrand, box: Box): boolean {
  return box.bound === Infinity && box.seen === -Infinity && [box.from, box.to].every((x) => !(g.rawLog(x) < Infinity));
}
