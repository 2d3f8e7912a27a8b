// A short run of its own, which says where to put the frame and the bins when the law is costly or unknown.
import { keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { substream } from '../kernel/random';
import { drawBlocks, type Sampler } from '../kernel/sampler';
import type { Atom } from '../laws/common/law';
import { clamp } from '../numerics/doubles';

export interface Sketch {
  support: readonly [number, number];
  lattice: boolean;
  quantile(p: number): number;
  atoms(): Atom[];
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
  };
}
