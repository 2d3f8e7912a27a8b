// Estimates from Markov chains. Each chain is cut into batches, which stand for independent replicates if they are long
// beside its autocorrelation time.
import { Refusal } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { LIMITS } from '../base/limits';
import { firstBlockOf } from '../chains/chain';
import { CHAINS } from '../chains/pilot';
import { labelOf } from '../functions/identity';
import { keyOf } from '../kernel/blocks';
import type { Draw, Question } from '../language/model';
import { Drawing } from '../sampling/drawing';
import type { Program } from '../sampling/program';
import { withConditions, withoutConditions } from './asked';
import { withoutErrorBar, type Reading } from './estimate';
import { blocksIn, rowsAt, type Source } from './source';

const BATCHES = 8;

/** The statements behind a question that name a chain. */
export function chainsOf(program: Program, question: Question): Draw[] {
  const asked = withConditions(program, question);
  return asked.program.chainsBehind([asked.program.subject, ...asked.controls]);
}

export function refuseOtherMethod([chain]: Draw[], { estimator }: Question): void {
  if (!chain || !estimator || estimator.name === 'plain') return;
  throw new Refusal(
    `"using ${estimator.name}" needs independent draws, but ${labelOf(chain.targets[0].name)} comes from a Markov chain: leave out one of the two`,
  );
}

/** A chain cannot draw a row again, so the conditions become a weight of 0 or 1. */
export function chainSource(program: Program, question: Question): Source {
  const { statements, value, holds } = withoutConditions(program, question);
  const drawing = new Drawing(program.rewritten(statements, value), holds ? [value, holds] : [value], {});
  return {
    weights: { likelihood: false, conditions: holds !== undefined },
    controlMeans: [],
    chains: drawing.chains,
    chance: 1,
    designFor(draws) {
      const replicates = Math.min(CHAINS * BATCHES, draws);
      return { replicates, size: Math.floor(draws / replicates) };
    },
    fill(place, columns) {
      const { seed, replicate, block } = place;
      const own = (replicate % BATCHES) * blocksIn(place) + block;
      drawing.fill(keyOf(seed, firstBlockOf(Math.floor(replicate / BATCHES)) + own), rowsAt(place), columns);
    },
  };
}

/** An event must be seen in about so many separate visits for its batch means to be near normal. */
const FEWEST_VISITS = 20;

/**
 * The batches give an error bar only if each is long. The effective number is that of independent draws with the same
 * error, and `rarity` is the probability of the rarer side of an event or a quantile.
 */
export function heldToBatches(reading: Reading, states: number, rarity = 0.5): Reading {
  const { value, varianceRatio, standardError } = reading;
  if (standardError === null && reading.interval)
    return withoutErrorBar(
      { value },
      `every state gave the same answer. A chain may stay away from a part of its law for long, so that bounds nothing`,
    );
  if (standardError === null) return reading;
  const effectiveDraws = states * (varianceRatio ?? 0);
  if (effectiveDraws >= LIMITS.fewestEffective && effectiveDraws * rarity >= FEWEST_VISITS)
    return { ...reading, effectiveDraws: Number(effectiveDraws.toPrecision(2)) };
  return withoutErrorBar(
    { value },
    effectiveDraws < LIMITS.fewestEffective
      ? `these ${formatCount(states)} states of a chain are worth under ${LIMITS.fewestEffective} independent draws, which is too few for an error bar: ask for more, or mend the step`
      : 'the chains came to this rare part of the law too few times for an error bar: ask for more states',
  );
}
