import { Kernel, type Key } from '../../kernel/kernel';
import type { Law } from '../../laws/law';
import { inversionPicture } from '../../pictures/inversion';
import type { Built } from '../method';

/** Inversion with no table of its own: each uniform goes through `inverse`. */
export function invertingBy(law: Law, inverse: (u: number) => number): Omit<Built, 'method'> {
  const kernel = new Kernel();
  const draw = (key: Key, count: number): Float64Array => {
    const values = kernel.reseed(key).uniforms(count);
    for (let i = 0; i < count; i++) values[i] = inverse(values[i]);
    return values;
  };
  return {
    sampler: { draw, takeCounts: () => ({}) },
    picture: (frame, seed) => inversionPicture(law, frame, seed, (us) => us.map(inverse)),
  };
}
