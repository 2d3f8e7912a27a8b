// Walker's alias method, built as Vose (1991) does. Each of n columns holds at most two values and a mass of 1/n.
import { loops, type Column } from '../kernel/loops';
import { Table, views, withColumns } from '../kernel/memory';
import { fillUniforms, fineUniform, SPARE_SOURCE, type Key } from '../kernel/random';
import type { Sampler } from '../kernel/sampler';
import { roundInto, type DiscreteLaw } from '../laws/discrete/discreteLaw';
import { clamp } from '../numerics/doubles';
import { demandAgreement } from './audit';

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
  const table = { thresholds: heights.map((height, i) => (aliases[i] === i ? 1 : height)), aliases };
  auditAlias(table, weights);
  return table;
}

/** An entry gets its own part of its column, and the rest of each column whose alias it is. */
export function auditAlias({ thresholds, aliases }: AliasTable, weights: ArrayLike<number>): void {
  const count = weights.length;
  const columns = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const own = clamp(thresholds[i], 0, 1);
    columns[i] += own;
    columns[aliases[i]] += 1 - own;
  }
  let misplaced = 0;
  for (let i = 0; i < count; i++) misplaced += Math.abs(columns[i] / count - weights[i]);
  demandAgreement('alias', misplaced);
}

export function pickAlias({ thresholds, aliases }: AliasTable, u: number): number {
  const position = u * aliases.length;
  const column = Math.floor(position);
  return position - column < thresholds[column] ? column : aliases[column];
}

export class AliasSampler implements Sampler {
  readonly table: AliasTable;
  private readonly packed: Table;
  private readonly hasRuns: boolean;

  constructor(private readonly law: DiscreteLaw) {
    const { masses, places } = law;
    const { thresholds, aliases } = (this.table = aliasTable(masses));
    const table = new Float64Array(3 * masses.length);
    this.packed = new Table(table.buffer);
    const valueOf = (i: number): number => (law.runAt(i) ? NaN : places[i]);
    aliases.forEach(
      (alias, i) => ([table[3 * i], table[3 * i + 1], table[3 * i + 2]] = [thresholds[i], valueOf(i), valueOf(alias)]),
    );
    this.hasRuns = table.some(Number.isNaN);
  }

  fill(key: Key, count: number, to: Column): void {
    const { law } = this;
    withColumns(1, ([uniforms]) => {
      fillUniforms(key, count, uniforms);
      loops().alias(to, count, uniforms, this.packed.address(), law.places.length);
      // An entry that stands for a run of whole numbers comes out as NaN.
      const { doubles } = views();
      for (let row = -1; this.hasRuns && (row = loops().firstNotFinite(to, row + 1, count)) < count;) {
        const entry = pickAlias(this.table, doubles[uniforms / 8 + row]);
        const run = law.runAt(entry);
        doubles[to / 8 + row] = run ? roundInto(run, run.upperQuantile(fineUniform(SPARE_SOURCE))) : law.places[entry];
      }
    });
  }
}
