// The quickest sampler of a law, where nobody looks at its table or counts its branches.
import { lazy } from '../base/lazy';
import { namesIn } from '../functions/tree';
import { loops } from '../kernel/loops';
import { fillUniforms, reseed } from '../kernel/random';
import type { Sampler } from '../kernel/sampler';
import type { DensityLaw } from '../laws/density/densityLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import { AliasSampler } from './alias';
import { ZigguratSampler } from './ziggurat/sampler';
import { buildRoughTable, FASTEST_LAYERS } from './ziggurat/table';

/**
 * A sampler that starts small takes its first blocks from a small table, so that a short run does not wait for a large one. The
 * table depends on the block alone, so a longer run still starts with the same draws. These blocks hold a million.
 */
const [FIRST_LAYERS, FIRST_BLOCKS] = [128, 256];

const known = new WeakMap<FixedLaw, (() => Sampler)[]>();

function ziggurat(law: DensityLaw, startsSmall: boolean): Sampler {
  const tables =
    known.get(law) ??
    [FIRST_LAYERS, FASTEST_LAYERS].map((rows) => lazy(() => new ZigguratSampler(buildRoughTable(law, rows))));
  known.set(law, tables);
  return { fill: (key, count, to) => tables[startsSmall && key.block < FIRST_BLOCKS ? 0 : 1]().fill(key, count, to) };
}

/** Of location + scale × X. */
export function plainSampler(law: FixedLaw, startsSmall = false, location = 0, scale = 1): Sampler {
  const [from, width] = [location + scale * law.support[0], scale * (law.support[1] - law.support[0])];
  if (law.kind === 'density' && namesIn(law.g.expression).size === 0 && width < Infinity) {
    if (from === 0 && width === 1) return { fill: fillUniforms };
    return {
      fill(key, count, to) {
        reseed(key);
        loops().uniformsOn(to, count, from, width);
      },
    };
  }
  const sampler = law.kind === 'density' ? ziggurat(law, startsSmall) : new AliasSampler(law);
  if (location === 0 && scale === 1) return sampler;
  return {
    fill(key, count, to) {
      sampler.fill(key, count, to);
      loops().affine(to, count, location, scale);
    },
  };
}
