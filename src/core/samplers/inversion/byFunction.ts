import { Kernel } from '../../kernel/kernel';
import type { Sampler } from '../../kernel/sampler';

/** Inversion with no table of its own: each uniform goes through `inverse`. */
export function invertingBy(inverse: (u: number) => number): Sampler {
  const kernel = new Kernel();
  return {
    draw(key, count) {
      const values = kernel.reseed(key).uniforms(count);
      for (let i = 0; i < count; i++) values[i] = inverse(values[i]);
      return values;
    },
  };
}
