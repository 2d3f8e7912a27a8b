import { FAMILIES } from '../families';
import type { Family } from '../families/family';
import type { Sampler } from '../kernel/sampler';
import { memberOf } from '../language/members/laws';
import { plainSampler } from '../samplers/plain';

/** Of a family with its default parameters. */
export const standardSampler = (name: string, startsSmall = false): Sampler =>
  plainSampler(memberOf(FAMILIES.find((family) => family.name === name) as Family), startsSmall);
