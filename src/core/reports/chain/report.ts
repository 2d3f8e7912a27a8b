// The figures of a run of chains.
import type { Chain } from '../../chains/chain';
import { crowdedEnds } from '../../chains/ends';
import { CHAINS } from '../../chains/pilot';
import { theoryOf } from '../../chains/theory';
import { labelOf } from '../../functions/identity';
import type { ChainLoop } from '../../kernel/chainLoops';
import { sum } from '../../numerics/doubles';
import type { Convergence } from '../../statistics/convergence';
import type { States } from './states';
import type { Judged } from './verdict';

/** Each is left out where the chains are too short, or never moved. */
export interface Mixing {
  /** 1 + 2 Σ ρ_k */
  autocorrelationTime?: number;
  /** From the normal scores of the ranks, as Stan's bulk ESS is. */
  effectiveDraws?: number;
  rHat?: number;
}

/** The fields of the judgement are there where there is a true law. */
export interface ChainReport extends Mixing, Partial<Omit<Judged, 'fit'>> {
  kind: ChainLoop;
  chains: number;
  /** Of the first chain. */
  warmUp: number;
  /** One for each variable. They are left out where the method has none. */
  steps?: number[];
  leaps?: number;
  isTuned: boolean;
  acceptance: number;
  divergences: number;
  /** Values of the density or of its gradient, for each state. */
  evaluations: number;
  /** Theory's, for Metropolis on one variable. The time is null where it is infinite. */
  expectedAcceptance?: number;
  expectedAutocorrelationTime?: number | null;
  /** Of a joint statement. */
  variables?: (Mixing & { name: string })[];
  /** A warning for each end of a support at which its states crowd. */
  crowdedEnds?: string[];
}

const mixingOf = (found: Convergence | undefined, draws: number): Mixing =>
  found ? { autocorrelationTime: found.time, effectiveDraws: draws / found.bulkTime, rHat: found.rHat } : {};

export function chainReport(
  { configuration }: Chain,
  subject: string,
  draws: number,
  states: States,
  found?: Convergence,
): ChainReport {
  const { target, settings, moves, isTuned, warnings } = configuration;
  const crowded = crowdedEnds(target, states.atEnds, draws)
    .map(({ message }) => message)
    .filter((message) => !warnings.includes(message));
  const theory = theoryOf(configuration);
  const time = target.names[0] === subject ? theory?.time() : undefined;
  const variables = (): ChainReport['variables'] =>
    target.names.map((name, j) => ({
      name: labelOf(name),
      ...mixingOf(name === subject ? found : states.variables[j].convergence(), draws),
    }));
  return {
    kind: moves.loop,
    chains: CHAINS,
    warmUp: sum(states.warmUps[0][0].slice(1).map(({ length }) => length)),
    steps: settings.steps.length > 0 ? settings.steps : undefined,
    leaps: settings.leaps || undefined,
    isTuned,
    acceptance: states.accepted / draws,
    divergences: states.diverged,
    evaluations: states.calls / draws,
    ...mixingOf(found, draws),
    expectedAcceptance: theory?.acceptance(),
    expectedAutocorrelationTime: time === Infinity ? null : time,
    variables: target.names.length > 1 ? variables() : undefined,
    crowdedEnds: crowded.length > 0 ? crowded : undefined,
  };
}
