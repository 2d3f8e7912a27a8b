import { Kernel, type Key } from '../../kernel/kernel';
import { GUIDE_BITS, SEGMENT } from '../../kernel/layout';
import { fineUniform, type Sampler } from '../../kernel/sampler';
import type { Law } from '../../laws/common/law';
import { clamp, countBelow } from '../../numerics/doubles';
import { valueAt, type Segment } from './table';

const NO_POLYNOMIAL = [NaN, NaN, NaN, NaN, NaN];

export class InversionSampler implements Sampler {
  private readonly kernel: Kernel;
  private readonly ends: number[];

  constructor(
    private readonly law: Law,
    private readonly segments: Segment[],
  ) {
    this.kernel = new Kernel(SEGMENT * segments.length);
    this.ends = segments.map(({ toU }) => toU);
    segments.forEach(({ fromU, toU, fromX, toX, rise = NO_POLYNOMIAL }, i) => {
      this.kernel.table.set([toU, fromU, 1 / (toU - fromU), toX, fromX, ...rise], SEGMENT * i);
    });
    const size = 2 ** GUIDE_BITS;
    this.kernel.setIndex(Uint32Array.from({ length: size }, (_, i) => 8 * SEGMENT * countBelow(this.ends, i / size)));
  }

  draw(key: Key, count: number): Float64Array {
    this.kernel.reseed(key).uniforms(count);
    return this.invertOutput(count);
  }

  /** The inverse CDF at up to a block of given uniforms. */
  invert(uniforms: ArrayLike<number>): Float64Array {
    this.kernel.reseed({ seed: 0, block: 0, stream: 0, round: 0 }).output.set(uniforms);
    return this.invertOutput(uniforms.length);
  }

  private invertOutput(count: number): Float64Array {
    const { output, misses, loops } = this.kernel;
    const missed = loops.invert(count);
    for (let i = 0; i < missed; i++) output[misses[i]] = this.finish(output[misses[i]]);
    return this.kernel.first(count);
  }

  private finish(u: number): number {
    const segment = this.segments[countBelow(this.ends, u)];
    const { fromU, toU, fromX, toX, rise } = segment;
    if (rise) return Math.min(toX, valueAt(segment, rise, (u - fromU) / (toU - fromU)));
    // The outermost of the 2^52 values of u stands for the whole tail beyond it.
    const outer = Math.min(u, 1 - u);
    const p = outer < Number.EPSILON ? fineUniform(this.kernel) * Number.EPSILON : outer;
    return clamp(u < 0.5 ? this.law.quantile(p) : this.law.upperQuantile(p), fromX, toX);
  }
}
