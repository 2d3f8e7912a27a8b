// What goes with the states of a chain wherever they leave the lab.
import type { Diagnostic } from '../../base/diagnostics';
import type { Chain } from '../../chains/chain';
import { divergencesInWords } from './words';

const NOT_INDEPENDENT =
  'the values are successive states of a Markov chain, repeats included, and are not independent: an error bar for independent draws would be wrong';

export const noticesOf = (chains: Chain[]): Diagnostic[] =>
  chains.slice(0, 1).map(({ configuration: { span } }) => ({ message: NOT_INDEPENDENT, span }));

/** Gives the warnings for the trajectories that have diverged since. */
export function watchDivergences(chains: Chain[]): () => Diagnostic[] {
  const totals = chains.map((chain) => {
    const total = { diverged: 0, moves: 0, span: chain.configuration.span };
    chain.watch = (_chain, _columns, count, tally) => {
      total.diverged += tally?.diverged ?? 0;
      total.moves += tally ? count : 0;
    };
    return total;
  });
  return () =>
    totals.flatMap(({ diverged, moves, span }) =>
      divergencesInWords(diverged, moves).map((message) => ({ message, span })),
    );
}
