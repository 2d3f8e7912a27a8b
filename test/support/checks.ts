import { keyOf } from '../../src/core/kernel/blocks';
import { sourceOf } from '../../src/core/kernel/random';
import { check } from '../../src/core/reports/check';
import { planOf } from './draws';
import { samplesOf } from './samplers';

export function seededUniforms(seed = 11) {
  const source = sourceOf(keyOf(seed));
  return () => source.uniform();
}

/** Checks seeded draws of a sampler from samplers.ts. A sound one fails once in a million seeds. */
export const checked = (model, make, count, { names, isChain, seed } = {}) =>
  check(planOf(model), samplesOf(make(seededUniforms(seed)), count, names, isChain), 1e-6);
