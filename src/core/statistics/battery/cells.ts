// The cell of a value, given the law: what the tests cannot tell apart from it.
import { continuousMass, type Law } from '../../laws/common/law';
import { countBelow, roundingInterval } from '../../numerics/doubles';
import { unitInLastPlace, type Precision } from './precision';

export interface Cells {
  /** The numbers (from, to] that x stands for. */
  of(x: number): [number, number];
  /** The mass of the largest atom in a cell, or 0. */
  atomIn(cell: [number, number]): number;
  /** Whether equal values in this cell say nothing about the generator. */
  allowsTies(cell: [number, number]): boolean;
}

/**
 * Beside a pole, single floating-point numbers hold a real share of the mass, and a sampler's last rounding decides
 * which gets it. So all within this many steps of the pole are one cell. An error of two steps at its edge then moves
 * under a two-thousandth of its mass.
 */
const POOLED_STEPS = 4096;

/** The cell around each pole, and around each end of the support that acts like one. */
function poolsOf(law: Law, { format, cellOf }: Precision): [number, number][] {
  const places = new Set([...(law.shape?.().poles ?? []), ...law.support, 0].filter(Number.isFinite));
  return [...places].flatMap((at): [number, number][] => {
    const steps = Math.min(POOLED_STEPS, 2 ** (format.bits >> 1));
    // Many samplers flush a subnormal number to zero.
    const reach = Math.max(steps * unitInLastPlace(format, at), format.leastNormal);
    const [near, all] = [reach / 16, reach].map((distance) => continuousMass(law, at - distance, at + distance));
    // A level density has a sixteenth of the mass in a sixteenth of the reach.
    const isPole = all > 1e-12 && near > all / 12;
    return isPole ? [[cellOf(at - reach)[0], cellOf(at + reach)[1]]] : [];
  });
}

export function cellsFor(law: Law, precision: Precision): Cells {
  const atoms = law.lattice ? [] : law.atoms();
  const places = atoms.map(({ at }) => at);
  const pools = law.lattice ? [] : poolsOf(law, precision);
  const atomIn = (cell: [number, number]): number => {
    let largest = 0;
    for (let i = countBelow(places, cell[0]); i < places.length && places[i] <= cell[1]; i++)
      largest = Math.max(largest, atoms[i].mass);
    return largest;
  };
  return {
    of(x) {
      for (const pool of pools) if (x > pool[0] && x < pool[1]) return pool;
      const cell = precision.cellOf(x);
      if (atoms.length === 0) return cell;
      // The user's code may reach an atom by other roundings than ours.
      const near = roundingInterval(x);
      return atomIn(near) > 0 ? [Math.min(cell[0], near[0]), Math.max(cell[1], near[1])] : cell;
    },
    atomIn,
    allowsTies: (cell) => (pools.length > 0 && pools.includes(cell)) || atomIn(cell) > 0,
  };
}
