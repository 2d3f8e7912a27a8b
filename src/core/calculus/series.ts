// A long or infinite series from its first terms: if intervals show that the rest is negligible, or if it oscillates.
import { Encloser } from '../formula/enclose';
import { Evaluator } from '../formula/evaluate';
import type { Expression, PrimitiveName } from '../functions/primitives';
import { nodesOf } from '../functions/tree';
import { logSize } from '../intervals/enclosure';
import { LOG_NEGLIGIBLE } from '../laws/common/accuracy';
import { HUGE, logSum, middleInteger, sum } from '../numerics/doubles';
import { erfc } from '../numerics/special';
import * as W from '../numerics/wide';
import { exactly, withError, type Value } from './value';

/** The number of terms is doubled from the first. Past the second only an oscillating series goes on, up to the third. */
const FEWEST_TERMS = 32;
const USUAL_TERMS = 256;
const MOST_TERMS = 16_384;
/** Ten halvings of the exponent reach any scale, so this allows a few such descents. */
const MOST_BOXES = 40;

const largestLog = (terms: W.Wide[]): number => terms.reduce((most, { log }) => Math.max(most, log), -Infinity);

/** The sum of the terms, each with a weight. The rounding errors of n terms add up as a random walk. */
export function added(terms: W.Wide[], weight: (i: number) => number = () => 1): Value {
  const top = largestLog(terms);
  if (!Number.isFinite(top)) return exactly(terms.reduce(W.add, W.ZERO));
  // Within e^±600, doubles hold every term that matters, with all its digits.
  const scale = Math.abs(top) < 600 ? 0 : top;
  const plain = terms.map(
    ({ value, log }, i) => weight(i) * (scale ? Math.sign(value) * Math.exp(log - scale) : value),
  );
  const rounding = Number.EPSILON * (4 + Math.sqrt(terms.length) + Math.abs(scale)) * sum(plain.map(Math.abs));
  return withError(W.multiply(W.wide(sum(plain)), W.fromLog(1, scale)), Math.log(rounding) + scale);
}

/**
 * The sum under a smooth cut-off, which falls from 1 to 0 as erfc does from -6 to 6. It is Euler's transformation with
 * a normal law in place of the binomial (Boyd's erfc filter). For n terms of a smooth size that turn by θ in each step,
 * its error is about exp(-(nθ/24)²).
 */
const filtered = (terms: W.Wide[]): Value => added(terms, (i) => erfc(12 * (i / terms.length - 0.5)) / 2);

const PIECEWISE: readonly unknown[] = ['<', '==', 'min', 'max', 'abs', 'floor'] satisfies PrimitiveName[];

class Series {
  private readonly evaluator: Evaluator;
  private readonly encloser: Encloser;

  constructor(
    private readonly body: Expression,
    private readonly name: string,
    private readonly from: number,
    private readonly to: number,
    private readonly mayFallLater: boolean,
  ) {
    this.evaluator = new Evaluator(body, [name]);
    this.encloser = new Encloser(body, name);
  }

  total(): Value | undefined {
    const terms: W.Wide[] = [];
    for (let count = FEWEST_TERMS; count <= Math.min(MOST_TERMS, this.to - this.from); count *= 2) {
      while (terms.length < count) terms.push(this.term(this.from + terms.length));
      const top = largestLog(terms);
      if (!(top < Infinity)) return undefined;
      if (this.isNegligibleFrom(this.from + count, top + LOG_NEGLIGIBLE)) return added(terms);
      if (count < USUAL_TERMS) continue;
      if (!terms.some(({ value }) => value < 0) || !terms.some(({ value }) => value > 0)) return undefined;
      const limit = this.to === Infinity && !this.mayBreak(this.from + count) ? this.limitOf(terms) : undefined;
      if (limit) return limit;
    }
    return undefined;
  }

  private term(k: number): W.Wide {
    return this.evaluator.at(k).wide();
  }

  private logBound(from: number, to: number): number {
    return logSize(this.encloser.over(from, to));
  }

  /** Whether intervals show that no run of the terms from `start` on sums to e^logMost. */
  private isNegligibleFrom(start: number, logMost: number): boolean {
    let boxes = 0;
    const holdsOn = (from: number, to: number): boolean => {
      if (++boxes > MOST_BOXES || !(this.term(from).log <= logMost)) return false;
      if (from === to || this.logBound(from, to) + Math.log(to - from + 1) <= logMost) return true;
      const cut = middleInteger(from, to);
      return holdsOn(from, cut) && holdsOn(cut + 1, to);
    };
    return holdsOn(start, Math.min(this.to, HUGE));
  }

  /** The size of the terms around k, from several of them. No period divides all their steps, so not all are zeros. */
  private logSizeNear(k: number): number {
    return largestLog([0, 1, 2, 3, 4, 5].map((i) => this.term(k + i * Math.ceil(k / 97) + (i * (i + 1)) / 2)));
  }

  /** Whether the formula may pass to another of its pieces from `start` on. No filter can foresee that. */
  private mayBreak(start: number): boolean {
    return nodesOf(this.body).some(
      (node) =>
        node.kind === 'call' && PIECEWISE.includes(node.op) && new Encloser(node, this.name).over(start, HUGE).singular,
    );
  }

  /** The filtered sum, if it is that of half as many terms to rounding. */
  private limitOf(terms: W.Wide[]): Value | undefined {
    const whole = filtered(terms);
    const half = filtered(terms.slice(0, terms.length / 2));
    const logChange = W.add(whole.wide, W.negate(half.wide)).log;
    const top = largestLog(terms);
    const ownError = this.evaluator.at(this.from + terms.findIndex(({ log }) => log === top)).roundingError();
    const logRounding = logSum([whole.logError, half.logError, top + Math.log(ownError)]);
    if (!(logChange <= logRounding + Math.log(4))) return undefined;
    const logLast = largestLog(terms.slice(terms.length / 2));
    // The filter gives a value to 1 - 1 + 1 - … too, but a series converges only if its terms tend to zero.
    if (!this.mayFallLater && this.logSizeNear(1e300) > logLast - 1) return exactly(W.UNDEFINED);
    if (this.mayHavePeak(this.from + terms.length, logRounding)) return undefined;
    return withError(whole.wide, logSum([logChange, logRounding]));
  }

  /**
   * The filter relies on later terms going on as these do. So on each doubling of k, up to 2^32, their bound must be
   * negligible, or within e^5 of their size at its ends. That is how much k^7 grows there.
   */
  private mayHavePeak(start: number, logNegligible: number): boolean {
    for (let k = Math.max(1, start); k < 2 ** 32; k *= 2) {
      const logBound = this.logBound(k, 2 * k);
      if (logBound + Math.log(k) < logNegligible) continue;
      if (!(logBound < Math.max(this.logSizeNear(k), this.logSizeNear(2 * k)) + 5)) return true;
    }
    return start < 1;
  }
}

/**
 * From a finite first index. Undefined if its first terms do not settle it. `mayFallLater` says that the terms may start
 * to fall only past the last double, as those of exp(-(kx)²) do for a tiny x.
 */
export const seriesFrom = (
  body: Expression,
  name: string,
  from: number,
  to: number,
  mayFallLater: boolean,
): Value | undefined => new Series(body, name, from, to, mayFallLater).total();
