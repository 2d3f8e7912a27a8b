// A run of four Markov chains: their histogram, their figures and the verdict.
import type { Progress } from '../../base/callbacks';
import { CHAINS } from '../../chains/pilot';
import { theoryOf } from '../../chains/theory';
import type { Counts } from '../../kernel/sampler';
import { probabilitiesBetween, type Law } from '../../laws/common/law';
import { countBelow } from '../../numerics/doubles';
import { widened } from '../../pictures/chain/bands';
import { histogramOf } from '../../pictures/histogram';
import { Tally } from '../../pictures/tally';
import { tracesOf, type Traces } from '../../pictures/chain/traces';
import type { Plan } from '../../sampling/plan';
import { chainIn, type Built } from '../../sampling/setup';
import type { Fit } from '../../statistics/chiSquare';
import { cutsFor, fitTo, type Binning, type Fitted } from '../binning';
import { chainReport, type ChainReport } from './report';
import { BATCHES, runChains } from './states';
import { judgeChains, UNTESTED } from './verdict';

interface Counted extends Fitted {
  chain: ChainReport;
  traces: Traces;
  outcomes: Counts;
  expected?: Counts;
}

/** The test's rarest bins are those of the tails whose dependence is watched, which hold 1% each. */
const MOST_DRAWS_FOR_CUTS = 10_000;

function testOf(law: Law, { sketch, layouts }: Binning, values: Float64Array): Fit {
  const cuts = cutsFor(Math.min(values.length, MOST_DRAWS_FOR_CUTS), law, sketch, layouts[0].stems);
  const counts = new Array<number>(cuts.length + 1).fill(0);
  for (const x of values) counts[countBelow(cuts, x)]++;
  return fitTo(law, cuts, counts, values.length);
}

export function countChains(
  { program: { subject } }: Plan,
  { sampler, setup, chains = [] }: Built,
  binning: Binning,
  options: { draws: number; seed: number },
  progress?: Progress,
): Counted {
  const { law, sketch, layouts, cuts, edges } = binning;
  const { draws } = options;
  const focus = chainIn(setup) ?? chains[0];
  const tally = new Tally(edges, layouts[0].frame.x);
  const states = runChains(sampler, focus, options, tally, progress);
  const within = <T>(batches: number[][], read: () => T): T => {
    tally.take();
    for (const batch of batches) tally.merge(batch);
    return read();
  };
  const histograms = layouts.map((layout) =>
    widened(
      within(states.batches, () => histogramOf(law, layout, tally)),
      states.batches.map((batch) => within([batch], () => histogramOf(undefined, layout, tally))),
    ),
  );
  const found = states.subject.convergence();
  const chain = chainReport(focus, subject, draws, states, found);
  const { fit, ...judged } = law
    ? judgeChains({
        law,
        quantile: sketch.quantile,
        chains: states.subject.spaced,
        effectiveDraws: chain.effectiveDraws ?? 0,
        rHat: chain.rHat ?? Infinity,
        diverged: states.diverged / draws,
        cuts,
        batches: Array.from({ length: CHAINS }, (_, i) =>
          states.batches
            .slice(i * BATCHES, (i + 1) * BATCHES)
            .map((batch) => within([batch], () => tally.countsBetween(cuts))),
        ),
        probabilities: probabilitiesBetween(law, cuts),
        test: (values) => testOf(law, binning, values),
      })
    : { fit: UNTESTED };
  const { accepted, diverged, milliseconds } = states;
  const { expectedAcceptance: share } = chain;
  const { names } = focus.configuration.target;
  return {
    fit,
    histograms,
    milliseconds,
    chain: { ...chain, ...judged },
    traces: tracesOf(states, names, subject, found, names[0] === subject ? theoryOf(focus.configuration) : undefined),
    outcomes: { accepted, rejected: draws - accepted - diverged, ...(diverged > 0 && { diverged }) },
    expected: share === undefined ? undefined : { accepted: share, rejected: 1 - share },
  };
}
