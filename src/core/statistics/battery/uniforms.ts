// The randomised probability integral transform: a value goes to a uniform point between F at the two ends of its cell.
// If the sampler is sound, the results are exactly independent and uniform, for atoms and rounded values too.
import type { Progress } from '../../base/callbacks';
import { keyOf } from '../../kernel/blocks';
import { sourceOf } from '../../kernel/random';
import { CDF_TOLERANCE } from '../../laws/common/accuracy';
import { convexSupportOf, type Law } from '../../laws/common/law';
import { clamp, countBelow, evenPoints, roundingInterval } from '../../numerics/doubles';
import type { Cells } from './cells';
import type { Draws } from './test';

/** Ranks among n that are spread evenly, and crowd toward both ends by the given ratio. */
export function spreadRanks(n: number, even: number, ratio: number): number[] {
  const ranks = evenPoints(0, n - 1, even);
  for (let k = 1; k < n / 2; k *= ratio) ranks.push(k - 1, n - k);
  return [...new Set(ranks.map(Math.round))].sort((a, b) => a - b);
}

/** The CDF itself, or where that is costly, a line in log-odds between its values at many of the draws. */
function quickCdf(law: Law, { sorted, precision }: Draws): (x: number) => number {
  if (law.lattice || law.cost === 'lookup' || sorted.length <= 20_000)
    return (x) => law.cdf(law.lattice ? Math.floor(x) : x);
  const draws = spreadRanks(sorted.length, 10_000, 1.005).flatMap((rank) =>
    // The CDF is wanted at the ends of a rounded value's cell.
    precision.label ? precision.cellOf(sorted[rank]) : sorted[rank],
  );
  const knots = [...new Set([...draws, ...law.atoms().flatMap(({ at }) => roundingInterval(at))])].sort(
    (a, b) => a - b,
  );
  const odds = knots.map((x) => clamp(law.cdf(x), 1e-300, 1 - 2 ** -53)).map((p) => Math.log(p / (1 - p)));
  let i = 0;
  return (x) => {
    // The two ends of a cell, and sorted draws, mostly fall between the same knots.
    if (!(knots[i - 1] < x && x <= knots[i])) i = countBelow(knots, x);
    if (i === 0 || i === knots.length || odds[i] - odds[i - 1] > 3) return law.cdf(x);
    return (
      1 / (1 + Math.exp(-odds[i - 1] - ((odds[i] - odds[i - 1]) * (x - knots[i - 1])) / (knots[i] - knots[i - 1])))
    );
  };
}

/** Past this tail, a table or a CDF in doubles may show no mass where there is some. */
const UNSEEN_TAIL = 1e-9;

/** Of a value whose cell is too narrow, or too far out, for any mass to show in the CDF, which is `below` there. */
function mayBeDrawn(law: Law, x: number, [from, to]: [number, number], below: number): boolean {
  if (to >= law.support[0] && from <= law.support[1] && (law.massAt(x) > 0 || law.pdf(from) > 0 || law.pdf(to) > 0))
    return true;
  if (Math.min(below, 1 - below) > UNSEEN_TAIL || (law.lattice && !Number.isInteger(x))) return false;
  const [start, end] = convexSupportOf(law);
  return to >= start && from <= end;
}

export interface Uniforms {
  /** In the order of the draws. */
  values: Float64Array;
  /** The draws that the law cannot give: how many, and the least and greatest. */
  impossible: { count: number; from: number; to: number };
  /** The pairs of equal values to expect from rounding alone, atoms and poles aside. */
  expectedTies: number;
  /**
   * What rounding hides: u is the mass of a cell less its largest atom. These are the greatest u and its value, and
   * estimates of the sums of u and of u² over all cells.
   */
  hidden: { largest: number; at: number; total: number; squares: number };
}

export function uniformsOf(all: Draws, law: Law, cells: Cells, progress?: Progress): Uniforms {
  const { values: draws, precision, stream = 0 } = all;
  const cdf = quickCdf(law, all);
  const { resolution } = precision.format;
  const source = sourceOf(keyOf(0, 2 ** 46, stream));
  const values = new Float64Array(draws.length);
  const impossible = { count: 0, from: Infinity, to: -Infinity };
  const hidden = { largest: 0, at: 0, total: 0, squares: 0 };
  let [kept, tieChances] = [0, 0];
  for (let i = 0; i < draws.length; i++) {
    if (i % 65_536 === 0) progress?.(i / draws.length);
    const x = draws[i];
    const cell = cells.of(x);
    const [from, to] = cell;
    const below = cdf(from);
    const mass = cdf(to) - below;
    if (!(mass > 0 || mayBeDrawn(law, x, cell, below))) {
      Object.assign(impossible, {
        count: impossible.count + 1,
        from: Math.min(impossible.from, x),
        to: Math.max(impossible.to, x),
      });
      continue;
    }
    // A move by up to one step of the generator, reflected at 0 and 1, leaves a uniform uniform.
    const moved = Math.abs(below + source.uniform() * mass + resolution * (2 * source.uniform() - 1));
    values[kept++] = clamp(Math.min(moved, 2 - moved), 1e-300, 1 - 2 ** -53);
    if (law.lattice) continue;
    if (!cells.allowsTies(cell)) tieChances += Math.max(mass, resolution);
    const unresolved = mass - cells.atomIn(cell);
    if (!(unresolved > CDF_TOLERANCE)) continue;
    if (unresolved > hidden.largest) [hidden.largest, hidden.at] = [unresolved, x];
    hidden.total += unresolved / mass / draws.length;
    hidden.squares += unresolved ** 2 / mass / draws.length;
  }
  return { values: values.subarray(0, kept), impossible, expectedTies: (tieChances * (kept - 1)) / 2, hidden };
}
