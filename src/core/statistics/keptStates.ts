// The states of several chains, in bounded memory: their first ones, and evenly spaced ones from their whole length.
import { convergenceOf, type Convergence } from './convergence';

/** From this autocorrelation time on, spaced states still depend on one another enough to tell it to 2%. */
const RESOLVED = 4;

export class KeptStates {
  /** One state in so many is kept. */
  readonly stride: number;
  readonly first: Float64Array[];
  readonly spaced: Float64Array[];
  private readonly seen: number[];

  constructor(chains: number, length: number, most: number) {
    this.stride = Math.max(1, Math.ceil(length / most));
    this.seen = new Array<number>(chains).fill(0);
    this.first = this.seen.map(() => new Float64Array(Math.min(length, most)));
    this.spaced =
      this.stride > 1 ? this.seen.map(() => new Float64Array(Math.floor(length / this.stride))) : this.first;
  }

  add(chain: number, values: Float64Array): void {
    const { stride } = this;
    const before = this.seen[chain];
    const room = this.first[chain].length - before;
    if (room > 0) this.first[chain].set(values.subarray(0, room), before);
    this.seen[chain] += values.length;
    if (stride === 1) return;
    for (let i = Math.ceil(before / stride); i * stride < this.seen[chain]; i++)
      this.spaced[chain][i] = values[i * stride - before];
  }

  /** Its times are in states. Its correlations are `lag` states apart. */
  convergence(): (Convergence & { lag: number }) | undefined {
    const { stride } = this;
    const whole = convergenceOf(this.spaced);
    if (!whole) return undefined;
    const early = stride > 1 && whole.bulkTime < RESOLVED ? convergenceOf(this.first) : undefined;
    if (early) return { ...early, rHat: whole.rHat, lag: 1 };
    return { ...whole, time: stride * whole.time, bulkTime: stride * whole.bulkTime, lag: stride };
  }
}
