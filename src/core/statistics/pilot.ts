// A short run of its own, which says where to put the frame and the bins when the law is costly or unknown.
import { eachBlock, keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { substream } from '../kernel/random';
import { drawBlocks, type Sampler } from '../kernel/sampler';
import {
  continuousMass,
  convexSupportOf,
  cornersOf,
  distinct,
  isListed,
  type Atom,
  type Law,
} from '../laws/common/law';
import { clamp, evenPoints } from '../numerics/doubles';
import { boundary } from '../numerics/roots';

export type Gap = [from: number, to: number];

export interface Sketch {
  support: readonly [number, number];
  lattice: boolean;
  quantile(p: number): number;
  atoms(): Atom[];
  /** The intervals in which no draws fall but atoms, in order. */
  gaps(): Gap[];
}

/** A part that no real run uses. */
const PILOT_PART = -1;
const BLOCKS = 3;

export function pilotSample(sampler: Sampler, seed: number): Float64Array {
  const values = new Float64Array(BLOCKS * BLOCK);
  for (let i = 0; i < BLOCKS; i++)
    values.set(drawBlocks(sampler, substream(keyOf(seed, i), PILOT_PART), BLOCK), i * BLOCK);
  sampler.takeCounts?.();
  return values.sort();
}

/** The first draws of the run with this seed. */
export function firstDraws(sampler: Sampler, draws: number, seed: number): Float64Array {
  const values = new Float64Array(draws);
  eachBlock(seed, draws, (key, count) => values.set(drawBlocks(sampler, key, count), key.block * BLOCK));
  return values;
}

/** The middle 98% of the draws lie so close that a step of this share of their range is no chance. */
const WIDE_STEP = 1 / 40;

function gapsIn(sorted: Float64Array, atoms: Atom[]): Gap[] {
  const places = new Set(atoms.map(({ at }) => at));
  const rest = sorted.filter((x) => !places.has(x));
  if (rest.length === 0) return [];
  const bulk = rest.subarray(0.01 * rest.length, 0.99 * rest.length);
  const wide = WIDE_STEP * (bulk[bulk.length - 1] - bulk[0]);
  const inner = [...bulk].flatMap((x, i): Gap[] => (bulk[i + 1] - x > wide ? [[x, bulk[i + 1]]] : []));
  return [[-Infinity, rest[0]], ...inner, [rest[rest.length - 1], Infinity]];
}

/** With more corners than this, a gap between two of them would be too narrow to see. */
const MOST_CORNERS = 100;
/** Under this, the mass between two corners is the rounding of a CDF. */
const NO_MASS = 1e-12;
const noiseOf = ({ error = 0 }: Law): number => Math.max(NO_MASS, error);

/** A corner is known to this share of its size. Beside a pole, the rest of the way may hold more than NO_MASS. */
const CORNER_ROUNDING = 1e-12;
/** Twice the most bins that a histogram has. */
const PROBES = 320;

/** A density may sink to zero with no corner that its analysis has noted. The CDF is flat there. */
function endsOfFlats(law: Law): number[] {
  if (law.cost !== 'lookup') return [];
  const places = evenPoints(law.quantile(0.001), law.quantile(0.999), PROBES);
  const levels = places.map((x) => law.cdf(x));
  const noise = noiseOf(law) / 4;
  const isFlat = (i: number): boolean => levels[i + 1] - levels[i] <= noise / PROBES;
  return levels.slice(1, -1).flatMap((p, i) => {
    if (isFlat(i) === isFlat(i + 1)) return [];
    return isFlat(i)
      ? boundary((x) => law.cdf(x) > p + noise, places[i + 1], places[i + 2])[0]
      : boundary((x) => law.cdf(x) >= p - noise, places[i], places[i + 1])[1];
  });
}

export function gapsOf(law: Law): Gap[] {
  if (law.lattice || isListed(law)) return [];
  const corners = distinct([...cornersOf(law), ...endsOfFlats(law)]);
  const ends = [-Infinity, ...(corners.length > MOST_CORNERS ? convexSupportOf(law) : corners), Infinity];
  const moved = (x: number, side: number): number => x * (1 + side * Math.sign(x) * CORNER_ROUNDING);
  return ends
    .slice(1)
    .map((to, i): Gap => [moved(ends[i], 1), moved(to, -1)])
    .filter(([from, to]) => from < to && continuousMass(law, from, to) < noiseOf(law));
}

/** A value that came up several times is taken for an atom. */
export function sketchOf(sorted: Float64Array): Sketch {
  const atoms: Atom[] = [];
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    while (sorted[next] === sorted[first]) next++;
    if (next - first >= 3) atoms.push({ at: sorted[first], mass: (next - first) / sorted.length });
  }
  return {
    support: [sorted[0] >= 0 ? 0 : -Infinity, Infinity],
    lattice: sorted.every(Number.isInteger),
    quantile: (p) => sorted[clamp(Math.floor(p * sorted.length), 0, sorted.length - 1)],
    atoms: () => atoms,
    gaps: () => gapsIn(sorted, atoms),
  };
}
