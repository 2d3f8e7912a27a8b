// What goes with the states of a chain wherever they leave the lab.
import type { Diagnostic } from '../../base/diagnostics';
import { listInWords } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { Chain } from '../../chains/chain';
import { crowdedEnds } from '../../chains/ends';
import { labelOf } from '../../functions/identity';
import { valuesOf } from '../../kernel/memory';
import { sum } from '../../numerics/doubles';
import { divergencesInWords } from './words';

const NOT_INDEPENDENT =
  'the values are successive states of a Markov chain, repeats included, and are not independent: an error bar for independent draws would be wrong';

export const noticesOf = (chains: Chain[]): Diagnostic[] =>
  chains.slice(0, 1).map(({ configuration: { span } }) => ({ message: NOT_INDEPENDENT, span }));

/** Of one variable in one chain. The values are taken from the first, so that their squares do not cancel. */
interface Sums {
  first: number;
  count: number;
  total: number;
  squares: number;
}

/** The plain R-hat, which needs no states to be kept. */
function rHatOf(chains: Sums[]): number {
  const means = chains.map(({ first, total, count }) => first + total / count);
  const within = sum(chains.map(({ total, squares, count }) => squares / count - (total / count) ** 2)) / chains.length;
  const between = sum(means.map((mean) => (mean - sum(means) / means.length) ** 2)) / (means.length - 1);
  return Math.sqrt(1 + between / within);
}

export interface Watched extends Diagnostic {
  /** Whether no error bar can be trusted. */
  isGrave: boolean;
}

/** A probability may be off by the share of the states that are at an end, and this is the error of a million draws. */
const MOST_AT_END = 1e-3;

function watch(chain: Chain, areSeveral: boolean): () => Watched[] {
  const { target, span } = chain.configuration;
  const sums = target.names.map((): Sums[] => []);
  let atEnds: number[] = [];
  let diverged = 0;
  let moves = 0;
  chain.watch = (index, columns, count, counts) => {
    if (!counts) return;
    diverged += counts.diverged;
    atEnds = counts.atEnds.map((own, i) => own + (atEnds[i] ?? 0));
    moves += count;
    if (!areSeveral) return;
    columns.forEach((column, j) => {
      const values = valuesOf(column, count);
      const own = (sums[j][index] ??= { first: values[0], count: 0, total: 0, squares: 0 });
      own.count += count;
      for (let i = 0; i < count; i++) {
        own.total += values[i] - own.first;
        own.squares += (values[i] - own.first) ** 2;
      }
    });
  };
  return () => {
    const apart = target.names
      .filter((_, j) => sums[j].length > 1 && rHatOf(sums[j]) > LIMITS.largestRHat)
      .map(labelOf);
    const disagreement = `the chains disagree on ${listInWords(apart)}, with R-hat over ${LIMITS.largestRHat}`;
    return [
      ...divergencesInWords(diverged, moves).map((message) => ({
        message,
        span,
        isGrave: diverged > LIMITS.mostDiverged * moves,
      })),
      ...crowdedEnds(target, atEnds, moves).map(({ message, share }) => ({
        message,
        span,
        isGrave: share > MOST_AT_END,
      })),
      ...(apart.length > 0 ? [{ message: disagreement, span, isGrave: true }] : []),
    ];
  };
}

/** Gives the warnings for the states that are made from now on. Where each runs as several chains, those are compared. */
export function watchChains(chains: Chain[], areSeveral: boolean): () => Watched[] {
  const watchers = chains.map((chain) => watch(chain, areSeveral));
  return () => watchers.flatMap((warnings) => warnings());
}
