// The figures of a run of chains.
import type { Chain } from '../../chains/chain';
import { CHAINS } from '../../chains/pilot';
import { theoryOf } from '../../chains/theory';
import { labelOf } from '../../functions/identity';
import type { ChainLoop } from '../../kernel/chainLoops';
import { sum } from '../../numerics/doubles';
import type { Bin, Histogram } from '../../pictures/histogram';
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
}

const mixingOf = (found: Convergence | undefined, draws: number): Mixing =>
  found ? { autocorrelationTime: found.time, effectiveDraws: draws / found.bulkTime, rHat: found.rHat } : {};

export function chainReport(
  { kernel }: Chain,
  subject: string,
  draws: number,
  states: States,
  found?: Convergence,
): ChainReport {
  const { target, settings, moves, isTuned } = kernel;
  const theory = theoryOf(kernel);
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
  };
}

/** The ratios of so many bins on each side are pooled, since each comes from only a few dozen batches. */
const NEIGHBOURS = 3;

/** Widens each bin's sd by as much as the counts of the batches vary more than those of independent draws would. */
export function widened(histogram: Histogram, batches: Histogram[]): Histogram {
  const widen = (part: 'bins' | 'stems'): Bin[] => {
    const variances = histogram[part].map(({ count }, i) => {
      const share = count / histogram.draws;
      const squares = sum(batches.map((batch) => ((batch[part][i]?.count ?? 0) - share * batch.draws) ** 2));
      return { seen: (squares * batches.length) / (batches.length - 1), plain: count * (1 - share) };
    });
    const ratioOf = (some: typeof variances): number =>
      sum(some.map(({ seen }) => seen)) / sum(some.map(({ plain }) => plain));
    return histogram[part].map((bin, i) => {
      const ratio =
        ratioOf(variances.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS + 1)) || ratioOf(variances) || 1;
      return { ...bin, sd: bin.sd * Math.sqrt(Math.max(1, ratio)) };
    });
  };
  return { ...histogram, bins: widen('bins'), stems: widen('stems') };
}
