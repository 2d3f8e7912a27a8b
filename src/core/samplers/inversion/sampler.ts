import { keyOf } from '../../kernel/blocks';
import { GUIDE_BITS, GUIDE_BYTES, MISSES, OUTPUT, SEGMENT } from '../../kernel/layout';
import { loops, type Column } from '../../kernel/loops';
import { Table, valuesOf, views } from '../../kernel/memory';
import { fillUniforms, fineUniform, reseed, SPARE_SOURCE, type Key } from '../../kernel/random';
import type { Sampler } from '../../kernel/sampler';
import type { Law } from '../../laws/common/law';
import { clamp, countBelow } from '../../numerics/doubles';
import { valueAt, type Segment } from './table';

const NO_POLYNOMIAL = [NaN, NaN, NaN, NaN, NaN];

export class InversionSampler implements Sampler {
  private readonly packed: Table;
  private readonly ends: number[];

  constructor(
    private readonly law: Law,
    private readonly segments: Segment[],
  ) {
    const contents = new ArrayBuffer(GUIDE_BYTES + 8 * SEGMENT * segments.length);
    const rows = new Float64Array(contents, GUIDE_BYTES);
    this.ends = segments.map(({ toU }) => toU);
    segments.forEach(({ fromU, toU, fromX, toX, rise = NO_POLYNOMIAL }, i) => {
      rows.set([toU, fromU, 1 / (toU - fromU), toX, fromX, ...rise], SEGMENT * i);
    });
    const size = 2 ** GUIDE_BITS;
    new Uint32Array(contents).set(
      Uint32Array.from({ length: size }, (_, i) => GUIDE_BYTES + 8 * SEGMENT * countBelow(this.ends, i / size)),
    );
    this.packed = new Table(contents);
  }

  fill(key: Key, count: number, to: Column): void {
    fillUniforms(key, count, to);
    this.invertColumn(to, count);
  }

  /** The inverse CDF at up to a block of given uniforms. */
  invert(uniforms: ArrayLike<number>): Float64Array {
    reseed(keyOf(0));
    valuesOf(OUTPUT, uniforms.length).set(uniforms);
    this.invertColumn(OUTPUT, uniforms.length);
    return valuesOf(OUTPUT, uniforms.length).slice();
  }

  /** In place. The spare generator must have been seeded. */
  invertColumn(column: Column, count: number): void {
    const missed = loops().invert(column, count, this.packed.address());
    const values = valuesOf(column, count);
    for (const row of views().integers.subarray(MISSES / 4, MISSES / 4 + missed))
      values[row] = this.finish(values[row]);
  }

  private finish(u: number): number {
    const segment = this.segments[countBelow(this.ends, u)];
    const { fromU, toU, fromX, toX, rise } = segment;
    if (rise) return Math.min(toX, valueAt(segment, rise, (u - fromU) / (toU - fromU)));
    // The outermost of the 2^52 values of u stands for the whole tail beyond it.
    const outer = Math.min(u, 1 - u);
    const p = outer < Number.EPSILON ? fineUniform(SPARE_SOURCE) * Number.EPSILON : outer;
    return clamp(u < 0.5 ? this.law.quantile(p) : this.law.upperQuantile(p), fromX, toX);
  }
}
