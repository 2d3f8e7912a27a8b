import { valuesOf } from '../../kernel/memory';
import { fillUniforms } from '../../kernel/random';
import type { Sampler } from '../../kernel/sampler';

/** Inversion with no table of its own: each uniform goes through `inverse`. */
export function invertingBy(inverse: (u: number) => number): Sampler {
  return {
    fill(key, count, to) {
      fillUniforms(key, count, to);
      const values = valuesOf(to, count);
      for (let i = 0; i < count; i++) values[i] = inverse(values[i]);
    },
  };
}
