import { Kernel, type Key } from '../../kernel/kernel';
import type { Counts, Sampler } from '../sampler';
import { Passes } from './pass';
import type { ZigguratTable } from './table';

/** The kernel fills a block, and the few slots that missed its fast path are finished here. */
export class ZigguratSampler implements Sampler {
  private readonly kernel: Kernel;
  /** A row is picked by masking bits. Where the count is no power of two, a row past the last is picked afresh. */
  private readonly rowMask: number;
  private draws = 0;
  private wedgeAccepted = 0;
  private wedgeRejected = 0;
  private base = 0;
  private tail = 0;

  constructor(
    table: ZigguratTable,
    private readonly passes = new Passes(table),
  ) {
    const size = 2 ** Math.ceil(Math.log2(table.rows));
    this.rowMask = size - 1;
    this.kernel = new Kernel(2 * size);
    const thresholds = new Float64Array(size);
    passes.layers.forEach(({ origin, width, threshold }, row) => {
      this.kernel.table[2 * row] = origin;
      this.kernel.table[2 * row + 1] = width;
      thresholds[row] = threshold;
    });
    this.kernel.setIndex(thresholds);
  }

  draw(key: Key, count: number): Float64Array {
    const { kernel, rowMask } = this;
    const { misses, words, output } = kernel.reseed(key);
    const missed = kernel.loops.ziggurat(count, rowMask);
    for (let i = 0; i < missed; i++) {
      const slot = misses[i];
      const high = words[2 * slot + 1];
      output[slot] = this.finish(
        (high >>> 20) & rowMask,
        ((high & 0xfffff) * 2 ** 32 + words[2 * slot]) * Number.EPSILON,
      );
    }
    this.draws += count;
    return kernel.first(count);
  }

  takeCounts(): Counts {
    const { draws, wedgeAccepted, wedgeRejected, base, tail } = this;
    this.draws = this.wedgeAccepted = this.wedgeRejected = this.base = this.tail = 0;
    return { fast: draws - wedgeAccepted - base - tail, wedgeAccepted, wedgeRejected, base, tail };
  }

  private finish(row: number, u: number): number {
    const { passes, kernel } = this;
    if (row >= passes.table.rows) row = passes.pickRow(kernel);
    let outcome = passes.run(row, u, kernel);
    for (; outcome === 'wedgeRejected'; outcome = passes.run(passes.pickRow(kernel), kernel.uniform(), kernel))
      this.wedgeRejected++;
    if (outcome === 'wedgeAccepted') this.wedgeAccepted++;
    else if (outcome === 'base') this.base++;
    else if (outcome === 'tail') this.tail++;
    return passes.x;
  }
}
