// Walker's alias method, built as Vose (1991) does. Each of n columns holds at most two values and a mass of 1/n.
import { Kernel, type Key } from '../kernel/kernel';
import { fineUniform, type Sampler } from '../kernel/sampler';
import { roundInto, type DiscreteLaw } from '../laws/discrete/discreteLaw';

export interface AliasTable {
  /** Column i gives entry i with this probability, and otherwise its alias. */
  thresholds: Float64Array;
  aliases: Uint32Array;
}

/** The weights are positive and sum to 1. A column that rounding leaves over keeps its own value whole. */
export function aliasTable(weights: ArrayLike<number>): AliasTable {
  const count = weights.length;
  const heights = new Float64Array(weights).map((weight) => weight * count);
  const aliases = new Uint32Array(count).map((_, i) => i);
  // Two stacks in one array: the short columns from its start, and the tall ones from its end.
  const stacks = new Uint32Array(count);
  let [short, tall] = [0, count];
  heights.forEach((height, i) => (stacks[height < 1 ? short++ : --tall] = i));
  while (short > 0 && tall < count) {
    const [filled, giver] = [stacks[--short], stacks[tall]];
    aliases[filled] = giver;
    heights[giver] = heights[giver] + heights[filled] - 1;
    if (heights[giver] < 1) stacks[short++] = stacks[tall++];
  }
  return { thresholds: heights.map((height, i) => (aliases[i] === i ? 1 : height)), aliases };
}

export function pickAlias({ thresholds, aliases }: AliasTable, u: number): number {
  const position = u * aliases.length;
  const column = Math.floor(position);
  return position - column < thresholds[column] ? column : aliases[column];
}

export class AliasSampler implements Sampler {
  readonly table: AliasTable;
  private readonly kernel: Kernel;

  constructor(private readonly law: DiscreteLaw) {
    const { masses, places } = law;
    const { thresholds, aliases } = (this.table = aliasTable(masses));
    const { table } = (this.kernel = new Kernel(3 * masses.length));
    const valueOf = (i: number): number => (law.runAt(i) ? NaN : places[i]);
    aliases.forEach(
      (alias, i) => ([table[3 * i], table[3 * i + 1], table[3 * i + 2]] = [thresholds[i], valueOf(i), valueOf(alias)]),
    );
  }

  draw(key: Key, count: number): Float64Array {
    const { kernel, law } = this;
    const values = kernel.reseed(key).uniforms(count);
    const missed = kernel.loops.alias(count, law.places.length);
    for (let i = 0; i < missed; i++) {
      const slot = kernel.misses[i];
      const entry = pickAlias(this.table, values[slot]);
      const run = law.runAt(entry);
      values[slot] = run ? roundInto(run, run.upperQuantile(fineUniform(kernel))) : law.places[entry];
    }
    return values;
  }
}
