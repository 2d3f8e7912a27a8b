import { Refusal, type Span } from '../../base/diagnostics';
import { formatExp, formatNumber } from '../../base/format';
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSize } from '../../intervals/enclosure';
import { clamp, HUGE, roundest, spacing } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';

type Fault = 'negative' | 'undefined' | 'infinite';

/** What a message calls the function. */
type Noun = 'density' | 'pmf' | 'derivative of the CDF';

/** The function is no weight at `at`. */
export class BadValue extends Refusal {
  constructor(
    message: string,
    readonly fault: Fault,
    readonly at: number,
  ) {
    super(message);
  }
}

/** The integral seems to diverge at `at`, which may be infinite, by the values at `edge` and further from there. */
export class NotIntegrable extends Refusal {
  constructor(
    message: string,
    readonly at: number,
    readonly edge: number,
  ) {
    super(message);
  }
}

export class NoMass extends Refusal {
  constructor(
    message: string,
    span?: Span,
    /** False if the search ran out before it had shown the function to be zero everywhere. */
    readonly isProved = true,
  ) {
    super(message, span);
  }
}

/** Where a message would best show a fault, the simplest first. */
const SIMPLE_POINTS = [0, 1, -1, 2, -2, 0.5, -0.5, 3, -3, 4, -4, 5, -5, 10, -10, 100, -100];

/** A logarithm under this is about to overflow. The formula is not zero beyond that point, but too small for us. */
export const OVERFLOWING_LOG = -1e200;

/** A function g of one variable on [from, to] that is meant to be a density, and refuses to be anything else. */
export class Integrand {
  readonly evaluator: Evaluator;
  readonly encloser: Encloser;

  constructor(
    readonly expression: Expression,
    readonly name: string,
    readonly from: number,
    readonly to: number,
    readonly noun: Noun = 'density',
  ) {
    this.evaluator = new Evaluator(expression, [name]);
    this.encloser = new Encloser(expression, name);
  }

  on(from: number, to: number): Integrand {
    return new Integrand(this.expression, this.name, from, to, this.noun);
  }

  /** log g(x), with no look at what is wrong. */
  rawLog(x: number): number {
    return this.evaluator.at(x).log();
  }

  /** log g(x). A single bad point, or one that rounding made bad, counts as zero; a bad interval is refused. */
  log(x: number): number {
    const log = this.rawLog(x);
    if (log < Infinity) return log;
    const fault = this.faultAround(x);
    if (fault) throw this.refusal(fault, x);
    return -Infinity;
  }

  /** Looks first where a fault is easiest to name. */
  trySimplePoints(): void {
    const inner = [0.5, 0.25, 0.75].map((t) => this.from + t * (this.to - this.from));
    for (const x of [...SIMPLE_POINTS, ...inner]) if (x > this.from && x < this.to) this.log(x);
  }

  /** Whether intervals prove that g is zero all over [from, to]. Far out, that may be the overflow of its logarithm. */
  vanishesOn(from: number, to: number): boolean {
    return logSize(this.encloser.over(from, to)) === -Infinity;
  }

  /** The last x on one side where g is not zero, searched outward from `inner`. */
  endOfSupport(side: number, inner: number, discrete = false): number {
    const end = side > 0 ? this.to : this.from;
    const [start, far] = [inner, end].map((x) => side * clamp(x, -HUGE, HUGE));
    const isPast = (t: number): boolean => {
      const first = side * (discrete ? Math.ceil(t) : t);
      return this.vanishesOn(Math.min(first, side * far), Math.max(first, side * far));
    };
    if (!(start < far) || !isPast(far)) return end;
    const [last, first] = isPast(start) ? [start, start] : boundary(isPast, start, far);
    // A formula such as exp(-1/x^2) overflows on its way to zero.
    if (Math.abs(first) < 1e-100) return 0;
    const place = side * (discrete ? Math.ceil(last) : last);
    const isZero = (t: number): boolean => this.rawLog(side * t) === -Infinity;
    const log = this.rawLog(discrete || !isZero(last) ? place : side * boundary(isZero, start, last)[0]);
    if (log < OVERFLOWING_LOG && (log > -Infinity || discrete)) return end;
    return discrete ? place + 0 : side * roundest(first, (t) => Math.abs(t - first) <= 2 * spacing(first));
  }

  /** "x = 1.5" */
  place(x: number): string {
    return `${this.name} = ${formatNumber(x, 15)}`;
  }

  private faultAt(x: number): Fault | undefined {
    if (!(x > this.from && x < this.to)) return undefined;
    const { value, log } = this.evaluator.at(x).wide();
    return Number.isNaN(value) ? 'undefined' : value < 0 ? 'negative' : log === Infinity ? 'infinite' : undefined;
  }

  private faultAround(x: number): Fault | undefined {
    const fault = this.faultAt(x);
    if (!fault) return undefined;
    const cancels = this.evaluator.at(x).cancels();
    if (cancels && fault === 'negative') return undefined;
    // A fault is real if it is still there well beyond the reach of rounding, which cancellation widens.
    const reach = cancels ? 1e-6 * Math.max(1, Math.abs(x)) : Math.max(1000 * spacing(x), 1e-300);
    return this.faultAt(x - reach) === fault && this.faultAt(x + reach) === fault ? fault : undefined;
  }

  private refusal(fault: Fault, found: number): Refusal {
    const x = roundest(found, (candidate) => this.faultAround(candidate) === fault);
    const how = {
      infinite: `infinite around ${this.place(x)}, so it is not integrable`,
      undefined: `undefined (not a number) at ${this.place(x)}: give the support with "on", or mend the formula`,
      negative: `negative at ${this.place(x)}, where it is -${formatExp(this.evaluator.at(x).wide().log, 4)}`,
    };
    return new BadValue(`the ${this.noun} is ${how[fault]}`, fault, x);
  }
}
