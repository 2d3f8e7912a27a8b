// What a method has worked out for a law, as data that is tagged by the method. Reports and pictures read it.
import type { Chain } from '../chains/chain';
import type { Counts, Sampler } from '../kernel/sampler';
import type { ChainName, MethodName } from '../language/methods';
import type { Law } from '../laws/common/law';
import type { DensityLaw } from '../laws/density/densityLaw';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { AliasTable } from '../samplers/alias';
import type { Segment } from '../samplers/inversion/table';
import type { Rejection } from '../samplers/rejection/setup';
import { tooFewLayers, type ZigguratTable } from '../samplers/ziggurat/table';

export type Setup =
  | { method: 'ziggurat'; table: ZigguratTable; asked: number | undefined; tail?: Rejection }
  | { method: 'alias'; law: DiscreteLaw; table: AliasTable }
  /** Inversion of a density has a table of its own. */
  | { method: 'inversion' | 'bisection'; law: Law; table?: { law: DensityLaw; segments: Segment[] } }
  | { method: 'rejection'; rejection: Rejection }
  | { method: 'flattening' | 'conditional' | 'boxes' }
  | { method: ChainName; chain: Chain }
  /** The variable is made from other draws. `root` is for the first of those, if there is one. `chance` is roughly that of the conditions. */
  | { method: 'model'; root?: Setup; chance: number };

/** Takes the place of the model's own `using`. */
export interface MethodChoice {
  method?: string;
  layers?: number;
}

export interface Built {
  sampler: Sampler;
  setup: Setup;
  /** The Markov chains behind the draws. With any, the draws depend on one another, and their blocks must be made in order. */
  chains?: Chain[];
}

export const methodOf = (setup?: Setup): MethodName | undefined =>
  setup?.method === 'model' ? methodOf(setup.root) : setup?.method;

export function layerCountOf(setup?: Setup): number | undefined {
  return setup?.method === 'model'
    ? layerCountOf(setup.root)
    : setup?.method === 'ziggurat'
      ? setup.table.rows
      : undefined;
}

export const chainIn = (setup?: Setup): Chain | undefined =>
  setup?.method === 'model' ? chainIn(setup.root) : setup && 'chain' in setup ? setup.chain : undefined;

/** That of the whole law, or of a ziggurat's tail. */
export const rejectionIn = (setup: Setup): Rejection | undefined =>
  setup.method === 'rejection' ? setup.rejection : setup.method === 'ziggurat' ? setup.tail : undefined;

export function warningsIn(setup?: Setup): string[] {
  if (!setup || setup.method === 'model') return setup ? warningsIn(setup.root) : [];
  return [
    ...(setup.method === 'ziggurat' ? tooFewLayers(setup.table, setup.asked) : []),
    ...(rejectionIn(setup)?.warnings ?? []),
    ...('chain' in setup ? setup.chain.configuration.warnings : []),
  ];
}

/** The probability of each outcome that the sampler counts. */
export function outcomeProbabilities(setup: Setup): Counts | undefined {
  if (setup.method === 'ziggurat') return setup.table.expected;
  if (setup.method !== 'rejection') return undefined;
  const { logTrials } = setup.rejection;
  return { accepted: Math.exp(-logTrials), rejected: -Math.expm1(-logTrials) };
}
