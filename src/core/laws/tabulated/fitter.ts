// Covers a law's range with panels. Each interval starts as the chord of its tail, which is monotone, so the chord is off
// by no more than the interval's mass. The worst is then improved, again and again. So the work can stop at any time,
// and the error is always known.
import TinyQueue from 'tinyqueue';
import { charge, unlessTooLong, workLeft } from '../../base/budget';
import { interpolate, NODES, truncationError } from '../../numerics/chebyshev';
import { HUGE, spacing } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import { MOST_ERROR } from '../common/accuracy';
import { OutOfReach, withinReach } from '../common/outOfReach';
import { coordinateOf, LINEAR, Panel, placeOf, type Scale } from './panel';

/** P(X > x) if `isUpper`, and otherwise P(X <= x). */
export type Tails = (x: number, isUpper: boolean) => number;

/** The error that a tail of a given mass may have. */
export type Tolerance = (tail: number) => number;

/** Or else to this much probability, which is the rounding error of a mass that comes from a difference. */
export const FLOOR = 1e-15;
/** More panels would slow all that is made from the table. After the first number, an error of ROUGH will do. */
const [MANY_FITS, MOST_FITS] = [250, 700];
/** A hundredth of the error that needs a warning. */
const ROUGH = 1e-10;
/** A table may take this share of the work that is left, so that what is made from it can still be worked out. */
const SHARE_OF_WORK = 0.75;
/** The last coefficients of a series that has not converged understate its error, at a corner by about its degree. */
const UNCONVERGED = 20;

export interface Fit {
  panel: Panel;
  /** In probability. */
  error: number;
  /** The larger of the tails at its ends. */
  largest: number;
  /** Whether it met its tolerance. */
  isGood: boolean;
  /** Whether it did so only as far as the spacing of doubles allows. */
  isRounded?: boolean;
  improve?(): Fit[];
}

/** Among a few thousand doubles, the nodes would be too far from their places. */
export const isNarrow = (from: number, to: number): boolean => to - from < 4096 * spacing(Math.max(-from, to));

export class Fitter {
  private readonly done: Fit[] = [];
  private readonly open = new TinyQueue<Fit>([], (a, b) => b.error - a.error);
  private readonly known = [new Map<number, number>(), new Map<number, number>()];
  private fits = 0;

  constructor(
    private readonly tails: Tails,
    private readonly tolerance: Tolerance,
  ) {}

  tail(x: number, isUpper: boolean): number {
    const known = this.known[Number(isUpper)];
    charge(1);
    if (!known.has(x)) known.set(x, this.tails(x, isUpper));
    return known.get(x) as number;
  }

  /** A point whose CDF is within 0.05 of p, unless the CDF jumps there. */
  roughQuantile(p: number, from: number, to: number): number {
    const cdf = (x: number): number => this.tail(x, false);
    const isClose = (a: number, b: number): boolean => cdf(b) - cdf(a) < 0.05;
    return boundary((x) => cdf(x) >= p, from, to, isClose)[1];
  }

  cover(a: number, b: number, scale: Scale, isUpper: boolean): void {
    if (a !== b) this.add(this.chord(a, b, isUpper, () => [this.series(a, b, scale, isUpper)]));
  }

  /** From `start` to a break or a finite end: by one polynomial, or else in the logarithm of the distance to it. */
  approach(start: number, anchor: number, isUpper: boolean): void {
    const inLogs = (): Fit[] => {
      const atAnchor = this.tail(anchor, isUpper);
      const scale = { anchor, side: Math.sign(start - anchor) };
      const isClose = (x: number): boolean =>
        Math.abs(this.tail(x, isUpper) - atAnchor) < Math.max(this.tolerance(atAnchor), FLOOR) / 2;
      const nearest = Math.min(Math.max(1024 * spacing(anchor), 1e-300), Math.abs(start - anchor));
      const last = this.firstWhere(isClose, scale, coordinateOf(scale, start), Math.log(nearest));
      const rest = atAnchor > FLOOR || !isClose(last) ? [this.chord(last, anchor, isUpper)] : [];
      return last === start ? rest : [this.series(start, last, scale, isUpper), ...rest];
    };
    const asWhole = (): Fit[] => {
      if (this.tail(anchor, isUpper) <= FLOOR) return inLogs();
      const whole = this.series(start, anchor, LINEAR, isUpper);
      return [whole.isGood ? whole : { ...whole, improve: inLogs }];
    };
    if (start !== anchor) this.add(this.chord(start, anchor, isUpper, asWhole));
  }

  /** From `start` outward until no mass is left, in the logarithm of the distance from `anchor`. It gives what is left. */
  recede(start: number, anchor: number, isUpper: boolean): number {
    const scale = { anchor, side: Math.sign(start - anchor) };
    const isEmpty = (x: number): boolean => this.tail(x, isUpper) < FLOOR;
    const last = this.firstWhere(isEmpty, scale, coordinateOf(scale, start), Math.log(HUGE / 4));
    this.cover(start, last, scale, isUpper);
    return this.tail(last, isUpper);
  }

  /** Ascending. So many fits are `needed` in any case, and do not count against the limits. */
  finish(needed: number): Fit[] {
    const { open, done } = this;
    const isEnough = ({ error }: Fit): boolean => this.fits - needed > (error < ROUGH ? MANY_FITS : MOST_FITS);
    // The parts of a fit may be worse than it was, until they are improved in turn. So the best state is kept.
    let best = { error: Infinity, fits: [...done, ...open.data] };
    const hasEnded = unlessTooLong(SHARE_OF_WORK * workLeft(), () => {
      for (let worst = open.peek(); worst?.improve && !isEnough(worst); worst = open.peek()) {
        if (worst.error < best.error) best = { error: worst.error, fits: [...done, ...open.data] };
        const parts = withinReach(worst.improve);
        open.pop();
        if (parts instanceof OutOfReach) done.push(worst);
        else parts.forEach((part) => this.add(part));
      }
      return true;
    });
    return (hasEnded ? [...done, ...open.data] : this.halved(best.fits)).sort((a, b) => a.panel.from - b.panel.from);
  }

  /** If the work has left a table too rough to show, its worst panels are halved as chords, which takes one value each. */
  private halved(fits: Fit[]): Fit[] {
    const open = new TinyQueue([...fits], (a, b) => b.error - a.error);
    if (!((open.peek()?.error ?? 0) > MOST_ERROR)) return fits;
    // A third leaves room for the errors that the tails have already.
    const isRough = ({ error, panel }: Fit): boolean => error > MOST_ERROR / 3 && !isNarrow(panel.from, panel.to);
    const halve = (): void => {
      for (let worst = open.peek(); worst && isRough(worst); worst = open.peek()) {
        const { from, to, isUpper } = worst.panel;
        const cut = worst.panel.xOf(0);
        const halves = [from, to].map((end) => this.chord(end, cut, isUpper));
        open.pop();
        halves.forEach((half) => open.push(half));
      }
    };
    unlessTooLong(SHARE_OF_WORK * workLeft(), () => withinReach(halve));
    return open.data;
  }

  private add(fit: Fit): void {
    (fit.improve ? this.open : this.done).push(fit);
  }

  private logTail(x: number, isUpper: boolean): number {
    return Math.log(Math.max(this.tail(x, isUpper), FLOOR / 1000));
  }

  private chord(a: number, b: number, isUpper: boolean, improve?: () => Fit[]): Fit {
    const [from, to] = a < b ? [a, b] : [b, a];
    const [left, right] = [from, to].map((x) => this.logTail(x, isUpper));
    const largest = Math.exp(Math.max(left, right));
    const error = Math.abs(Math.exp(left) - Math.exp(right));
    const isGood = error < Math.max(this.tolerance(largest), FLOOR);
    const panel = new Panel(from, to, LINEAR, isUpper, [(left + right) / 2, (right - left) / 2], error);
    return { panel, error, largest, isGood, improve: isGood || isNarrow(from, to) ? undefined : improve };
  }

  private series(a: number, b: number, scale: Scale, isUpper: boolean): Fit {
    const cut = placeOf(scale, coordinateOf(scale, a) / 2 + coordinateOf(scale, b) / 2);
    const improve = (): Fit[] => [this.series(a, cut, scale, isUpper), this.series(cut, b, scale, isUpper)];
    const chord = this.chord(a, b, isUpper, improve);
    if (!chord.improve) return chord;
    this.fits++;
    const { from, to } = chord.panel;
    const [start, end] = [from, to].map((x) => coordinateOf(scale, x));
    const inner = Array.from(NODES.subarray(1, -1), (u) => placeOf(scale, start + ((end - start) * (u + 1)) / 2));
    const series = interpolate([from, ...inner, to].map((x) => this.logTail(x, isUpper)));
    const { largest } = chord;
    const truncation = truncationError(series) * largest;
    // A node is rounded to a double, which moves its value by this much.
    const rounding = (chord.error * spacing(Math.max(-from, to))) / (to - from);
    const isGood = truncation < Math.max(this.tolerance(largest), FLOOR, 4 * rounding);
    const error = isGood ? truncation : UNCONVERGED * truncation;
    if (!isGood && !(error < chord.error)) return chord;
    const panel = new Panel(
      from,
      to,
      scale,
      isUpper,
      series,
      UNCONVERGED * truncation,
      UNCONVERGED * truncationError(series),
    );
    const isRounded = isGood && truncation > Math.max(this.tolerance(largest), FLOOR);
    return { panel, error, largest, isGood, isRounded, improve: isGood ? undefined : improve };
  }

  /** Roughly the first place between two coordinates where a test holds, or else the last. */
  private firstWhere(holds: (x: number) => boolean, scale: Scale, start: number, end: number): number {
    const length = Math.abs(end - start);
    const at = (distance: number): number => placeOf(scale, start + Math.sign(end - start) * distance);
    let near = 0;
    let far = Math.min(1, length);
    while (!holds(at(far)) && far < length) [near, far] = [far, Math.min(2 * far, length)];
    for (let step = 0; step < 6; step++) {
      const half = (near + far) / 2;
      if (holds(at(half))) far = half;
      else near = half;
    }
    return at(far);
  }
}
