import { Kernel, type Key } from '../../kernel/kernel';
import { BASE, BASES, BLOCK, MOST_BASES, PENDING, SETTLED, SQUEEZES } from '../../kernel/layout';
import type { BranchCounts, Sampler } from '../../kernel/sampler';
import { Passes } from './pass';
import { squeezesOf } from './squeeze';
import type { ZigguratTable } from './table';

/** The kernel fills a block, and settles most of its misses. The few passes that it leaves are finished here. */
export class ZigguratSampler implements Sampler {
  /** A block is so quick to make that writing each by itself, or copying it to a buffer, would add a tenth. */
  readonly blocksAtOnce = 4;
  private readonly kernel: Kernel;
  private readonly output: Float64Array;
  /** Masks a row's offset in the table. Where the count is no power of two, a row past the last is picked afresh. */
  private readonly rowMask: number;
  private readonly hasOneOrigin: boolean;
  private readonly pending: Float64Array;
  /** The kernel's counts in one call: wedges accepted, wedges rejected, and bases. */
  private readonly settled: Uint32Array;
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
    this.rowMask = 16 * (size - 1);
    this.kernel = new Kernel(2 * size + this.blocksAtOnce * BLOCK);
    this.output = this.kernel.table.subarray(2 * size);
    const { buffer } = this.kernel.loops.memory;
    [this.pending, this.settled] = [new Float64Array(buffer, PENDING, 2), new Uint32Array(buffer, SETTLED, 3)];
    const origins = new Float64Array(size).fill(passes.layers[0]?.origin ?? 0);
    passes.layers.forEach((layer, row) => {
      this.kernel.table[2 * row] = layer.width;
      this.kernel.table[2 * row + 1] = layer.threshold;
      origins[row] = layer.origin;
    });
    new Uint8Array(buffer, SQUEEZES).set(squeezesOf(table));
    new Float64Array(buffer, BASES, BASE * MOST_BASES).fill(Infinity).set(passes.bases().slice(0, MOST_BASES).flat());
    this.kernel.setIndex(origins);
    this.hasOneOrigin = origins.every((origin) => origin === origins[0]);
  }

  draw(key: Key, count: number): Float64Array {
    for (let start = 0; start < count; start += BLOCK) {
      this.kernel.reseed({ ...key, block: key.block + start / BLOCK });
      this.fillBlock(start, Math.min(BLOCK, count - start));
    }
    const { settled } = this;
    this.draws += count;
    this.wedgeAccepted += settled[0];
    this.wedgeRejected += settled[1];
    this.base += settled[2];
    settled[0] = settled[1] = settled[2] = 0;
    return this.output.subarray(0, count);
  }

  takeCounts(): BranchCounts {
    const { draws, wedgeAccepted, wedgeRejected, base, tail } = this;
    this.draws = this.wedgeAccepted = this.wedgeRejected = this.base = this.tail = 0;
    const fast = draws - wedgeAccepted - base - tail;
    return { outcomes: { fast, wedgeAccepted, wedgeRejected, base, tail }, trials: {} };
  }

  private fillBlock(start: number, count: number): void {
    const { output, rowMask, passes, pending } = this;
    const { misses, loops } = this.kernel;
    const { rows, area } = passes.table;
    const to = output.byteOffset + 8 * start;
    const missed = loops.ziggurat(to, count, rowMask, this.hasOneOrigin);
    for (let i = 0; (i = loops.settle(to, i, missed, rowMask, rows, passes.layers.length, area)) < missed; i++)
      output[start + misses[i]] = this.finish(pending[0], pending[1]);
  }

  private finish(row: number, u: number): number {
    const { passes, kernel } = this;
    let outcome = passes.run(row, u, kernel);
    for (; outcome === 'wedgeRejected'; outcome = passes.run(passes.pickRow(kernel), kernel.uniform(), kernel))
      this.wedgeRejected++;
    if (outcome === 'wedgeAccepted') this.wedgeAccepted++;
    else if (outcome === 'base') this.base++;
    else if (outcome === 'tail') this.tail++;
    return passes.x;
  }
}
