import { lazy } from '../base/lazy';
import { BINARY } from './binary.generated';
import { BLOCK, INDEX, MISSES, OUTPUT, SPARE, SPARE_USED, SPARE_WORDS, TABLE } from './layout';

/** Names one block's generator. A block's draws depend on its key alone, and so not on which thread makes them. */
export interface Key {
  seed: number;
  block: number;
  /** Tells apart the parts of one model. */
  stream: number;
  /** Counts up when a part needs more than one block of values to make one block of draws. */
  round: number;
}

/** Independent uniforms on (0, 1). */
export interface Source {
  uniform(): number;
}

interface Loops {
  memory: WebAssembly.Memory;
  reseed(seed: number, block: number, stream: number, round: number): void;
  refillSpare(): void;
  uniforms(count: number): void;
  ziggurat(to: number, count: number, rowMask: number, oneOrigin: boolean): number;
  settle(
    to: number,
    first: number,
    misses: number,
    rowMask: number,
    rows: number,
    layers: number,
    area: number,
  ): number;
  alias(count: number, columns: number): number;
  invert(count: number): number;
  position(x: number, centre: number, width: number): number;
  cellOf(x: number, centre: number, width: number, start: number, perUnit: number): number;
  tally(count: number, centre: number, width: number, start: number, perUnit: number): void;
}

const compiled = lazy(() => new WebAssembly.Module(BINARY));

/** One instance of the WebAssembly module, with room for one method's tables. It is also the slower routes' source. */
export class Kernel implements Source {
  readonly loops: Loops;
  readonly output: Float64Array;
  readonly misses: Uint32Array;
  readonly table: Float64Array;
  private readonly spare: Float64Array;
  private readonly spareUsed: Int32Array;

  constructor(tableLength = 0) {
    // The exports are a dictionary, and slow to call through. A plain copy is not.
    this.loops = { ...new WebAssembly.Instance(compiled()).exports } as unknown as Loops;
    const { memory } = this.loops;
    memory.grow(Math.ceil((TABLE + 8 * tableLength - memory.buffer.byteLength) / 65536));
    this.output = new Float64Array(memory.buffer, OUTPUT, BLOCK);
    this.misses = new Uint32Array(memory.buffer, MISSES, BLOCK);
    this.table = new Float64Array(memory.buffer, TABLE, tableLength);
    this.spare = new Float64Array(memory.buffer, SPARE, SPARE_WORDS);
    this.spareUsed = new Int32Array(memory.buffer, SPARE_USED, 1).fill(SPARE_WORDS);
  }

  setIndex(entries: Float64Array | Uint32Array): void {
    new Uint8Array(this.loops.memory.buffer, INDEX, TABLE - INDEX).set(new Uint8Array(entries.buffer));
  }

  reseed({ seed, block, stream, round }: Key): this {
    this.loops.reseed(seed, block, stream, round);
    return this;
  }

  /** The first `count` outputs. */
  first(count: number): Float64Array {
    return count === BLOCK ? this.output : this.output.subarray(0, count);
  }

  uniforms(count: number): Float64Array {
    this.loops.uniforms(count);
    return this.first(count);
  }

  uniform(): number {
    if (this.spareUsed[0] === SPARE_WORDS) this.loops.refillSpare();
    return this.spare[this.spareUsed[0]++];
  }
}
