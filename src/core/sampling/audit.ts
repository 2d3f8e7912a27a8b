// Holds a law that was worked out against the model's own draws. The two routes share little, so a fault in one shows.
import { charge } from '../base/budget';
import { betaTails } from '../families/tails';
import { keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { convexSupportOf, type Law } from '../laws/common/law';
import type { Obstacle } from '../laws/common/outOfReach';
import type { Graph } from '../model/graph';
import { clamp, countBelow, countUpTo, evenPoints, TINY } from '../numerics/doubles';
import { Drawing } from './drawing';

/** The probability that a right law fails. */
const FALSE_ALARM = 1e-9;
/** So many draws show an error of 0.02 in the bulk of a CDF, and of 0.001 in a tail that should be empty. */
const FEWEST_DRAWS = 8 * BLOCK;
/** A law that took long gets a tenth as long again, at about this much work a draw. The most draws show an error of 0.005. */
const [SHARE_OF_WORK, WORK_OF_DRAW, MOST_DRAWS] = [0.1, 0.2, 128 * BLOCK];
/** A model that is slow to draw, or has a rare condition, gets as many draws as this time allows, or that tenth. */
const MILLISECONDS = 40;
const FIRST_BATCH = 16;
/** No run that a user makes has this seed, so the audit and the picture are independent. */
const SEED = 2 ** 52 + 1;
/** A draw and an atom of the law may be rounded differently, by a share of their size, and of the draws' spread where terms cancel. */
const [ROUNDING, CANCELLING] = [1e-12, 1e-9];
/** The CDF is tested at so many evenly spread draws, and at every doubling of the rank from each end. */
const EVEN_RANKS = 48;

/** Ascending. No "using" is followed, since a student's own method may be wrong. The law took so much `work`. */
export function auditDraws(graph: Graph, name: string, conditions: string[], work = 0): Float64Array {
  const wanted = clamp(Math.floor((SHARE_OF_WORK * work) / WORK_OF_DRAW), FEWEST_DRAWS, MOST_DRAWS);
  const allowed = Math.max(MILLISECONDS, (SHARE_OF_WORK * work) / 1000);
  const drawing = new Drawing(graph, [name], { isAudit: true, conditions });
  const values = new Float64Array(wanted);
  let [count, spent] = [0, 0];
  for (let block = 0; count < wanted && spent < allowed; block++) {
    const start = performance.now();
    const size = Math.min(BLOCK, wanted - count, Math.max(FIRST_BATCH, count));
    values.set(drawing.draw(keyOf(SEED, block), size)[0], count);
    count += size;
    charge(size / 10);
    // The first batch also builds the tables.
    if (block > 0) spent += performance.now() - start;
  }
  return values.subarray(0, count).sort();
}

/**
 * The r-th of n draws is the law's quantile at a Beta(r, n + 1 - r) variable. So that variable lies between the CDF just
 * under the draw and the CDF at it, which is an exact test with atoms too, and is sharp in the tails.
 */
export function disagreement(law: Law, sorted: Float64Array): Obstacle | undefined {
  const n = sorted.length;
  if (!Number.isFinite(sorted[0]) || !Number.isFinite(sorted[n - 1])) return { kind: 'beyond doubles' };
  const ranks = new Set(evenPoints(1, n, EVEN_RANKS).map(Math.round));
  for (let rank = 2; rank < n / EVEN_RANKS; rank *= 2) ranks.add(rank).add(n + 1 - rank);
  // Equal draws are tested at the first and the last of their ranks, which may be any.
  const level = FALSE_ALARM / (2 * n);
  const [from, to] = convexSupportOf(law);
  const [low, high] = [0.05, 0.95].map((p) => sorted[Math.floor(p * n)]);
  // Where one atom holds the bulk, what is left of the spread is itself rounding, which falls on it or on both sides of it.
  const bulk = from === to ? from : (law.atoms().find(({ mass }) => mass > 0.9)?.at ?? NaN);
  const isAbout = sorted[0] <= bulk + ROUNDING * Math.abs(bulk) && sorted[n - 1] >= bulk - ROUNDING * Math.abs(bulk);
  const spread = Math.max(high - low, isAbout ? Math.max(Number(from === to), Math.abs(bulk)) : 0);
  for (const x of new Set([...ranks].map((rank) => sorted[rank - 1]))) {
    const [first, last] = [countBelow(sorted, x) + 1, countUpTo(sorted, x)];
    const margin = ROUNDING * Math.abs(x) + CANCELLING * spread + TINY;
    const [under, over] = [x - margin, x + margin];
    const [stated, beyond] = [law.cdf(over), law.survival(under)];
    const total = stated + law.survival(over);
    const fitsWithin = (doubt: number): boolean =>
      Math.abs(total - 1) <= 1e-6 + 2 * doubt &&
      betaTails(Math.min(1, stated + doubt), last, n + 1 - last)[0] > level &&
      betaTails(Math.min(1, beyond + doubt), n + 1 - first, first)[0] > level;
    // The error at a place takes several times as long as the CDF, and is seldom needed.
    const fits =
      over >= from &&
      under <= to &&
      (fitsWithin(law.error ?? 0) || fitsWithin(Math.max(law.errorAt(under), law.errorAt(over))));
    if (!fits) return { kind: 'audit', x, stated, drawn: last / n };
  }
  return undefined;
}
