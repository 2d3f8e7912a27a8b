// The supremum of a ratio, by branch and bound: the box with the highest interval bound is halved until that bound is
// within SEARCH_TOLERANCE of a value that the ratio takes. All heights here are logarithms.
import { Encloser, EncloserInLogs } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { argumentsOf, nodesOf } from '../../functions/tree';
import { logSize } from '../../intervals/enclosure';
import { clamp, middle, roundest, spacing, TINY } from '../../numerics/doubles';
import { minimize } from '../../numerics/minimize';
import { halves, sidesOf, splitBestFirst } from '../../numerics/subdivision';

export interface Supremum {
  /** A value that the ratio takes, and one that it is proved not to pass. */
  reached: number;
  proved: number;
  /** Where it is reached, or approached. */
  at: number;
  isUnbounded: boolean;
}

/** The least bound is right to this, or a warning says otherwise. It wastes one trial in 100,000. */
export const BOUND_TOLERANCE = 1e-5;
const SEARCH_TOLERANCE = 1e-9;
/** The rounding error of a logarithm, relative to its size: some hundreds of units in the last place. */
const ROUNDING = 1e-13;
/** A value with a larger rounding error is ignored. It is a hundredth of BOUND_TOLERANCE. */
const UNRELIABLE = 1e-7;
/** A ratio that still rises by CLIMB over the last SPAN-fold change of distance is taken to be unbounded. */
const [CLIMB, SPAN] = [1e-3, 1000];
/** Budgets of some tenths of a second. */
const SPLITS = { bulk: 6000, beyond: 1500 };

interface Point {
  x: number;
  log: number;
}

class Search {
  /** The highest value so far, and its place. */
  reached = -Infinity;
  at: number;
  /** How far from zero the bulk lies, and at least 1. */
  readonly size: number;
  private readonly evaluator: Evaluator;
  private readonly encloser: Encloser;
  private readonly encloserInLogs: EncloserInLogs;
  private readonly largestX: number;

  constructor(
    ratio: Expression,
    name: string,
    private readonly support: readonly [number, number],
    private readonly bulk: number[],
    private readonly discrete: boolean,
  ) {
    this.evaluator = new Evaluator(ratio, [name]);
    this.encloser = new Encloser(ratio, name);
    this.encloserInLogs = new EncloserInLogs(ratio, name);
    this.at = bulk[1];
    this.size = Math.max(1, -bulk[0], bulk[2]);
    // The phase of a sine is rounded by ε|x|, which passes UNRELIABLE at about 1e9.
    const isPeriodic = nodesOf(ratio).some((node) => argumentsOf(node, 'sin') ?? argumentsOf(node, 'cos'));
    this.largestX = isPeriodic ? Math.max(this.size, Math.min(1e7 * this.size, 1e9)) : Infinity;
  }

  logAt(x: number): number {
    return this.evaluator.at(x).log();
  }

  probe(x: number): void {
    const log = this.logAt(x);
    if (!(log > this.reached + ROUNDING) || !this.isReliable(x, log)) return;
    // Past 1e150 a square in an exponent overflows. A ratio that is unbounded shows that further in.
    if (log === Infinity && Math.abs(x) > 1e150) return;
    // A density that is infinite at one point alone is not unbounded.
    const near = x + SPAN * spacing(x) * Math.sign(this.bulk[1] - x || 1);
    if (log < Infinity || this.discrete || this.logAt(near) === Infinity) [this.reached, this.at] = [log, x];
  }

  /** Searches some intervals, and returns the highest bound that is left. */
  branchAndBound(intervals: [number, number][], mostSplits: number): number {
    const boxOver = ([from, to]: [number, number]): { from: number; to: number; bound: number }[] => {
      for (const end of [from, to]) this.probe(end);
      return halves(from, to, this.discrete).length > 0 ? [{ from, to, bound: this.boundOver(from, to) }] : [];
    };
    const sides = intervals.flatMap((ends) => (ends[0] <= ends[1] ? sidesOf(ends, this.discrete) : []));
    const [highest] = splitBestFirst(sides.flatMap(boxOver), {
      order: (a, b) => b.bound - a.bound || Math.abs(Math.log(b.to / b.from)) - Math.abs(Math.log(a.to / a.from)) || 0,
      split: ({ from, to }) => halves(from, to, this.discrete).flatMap(boxOver),
      isDone: ({ bound }, splits) => !(bound > this.reached + SEARCH_TOLERANCE) || splits >= mostSplits,
    });
    return highest?.bound ?? -Infinity;
  }

  /** Probes doubling distances toward an infinite end, and returns the points where the ratio can be evaluated. */
  probeOutward(side: number): Point[] {
    if (Number.isFinite(this.support[side > 0 ? 1 : 0])) return [];
    const xs = Array.from({ length: 1023 }, (_, k) => side * Math.ceil(this.size) * 2 ** k).filter(Number.isFinite);
    for (const x of xs) this.probe(x);
    return xs.flatMap((x) => {
      const log = this.logAt(x);
      return log < Infinity && (log === -Infinity || this.isReliable(x, log)) ? [{ x, log }] : [];
    });
  }

  /** Whether the ratio still rises as the highest point is neared, as close to it as doubles go. */
  hasPole(): boolean {
    const { at, support } = this;
    const reach = Math.abs(at) < 1e-290 ? 1e100 * TINY : SPAN * spacing(at);
    const logBeside = (distance: number): number => this.logAt(clamp(at + distance, ...support));
    const rises = [-1, 1].map((side) => logBeside(side * reach) - logBeside(side * SPAN * reach));
    // A rise of e^200 would be a pole of order 29. It is the edge of a region where the target vanishes.
    return !this.discrete && rises.some((rise) => rise > CLIMB && rise < Infinity) && !rises.some((rise) => rise > 200);
  }

  /** Refines the place of a maximum, and takes the point with the fewest digits that is as high, to rounding. */
  polish(): void {
    const { at, bulk, support } = this;
    const width = 1e-3 * (Math.abs(at - bulk[1]) + Math.min(Math.abs(at), bulk[2] - bulk[0]));
    this.probe(
      minimize((x) => -this.logAt(x), Math.max(support[0], at - width), Math.min(support[1], at + width), 1e-7),
    );
    const isLevel = (x: number): boolean =>
      x >= support[0] && x <= support[1] && this.logAt(x) >= this.reached - ROUNDING * (1 + Math.abs(this.reached));
    this.at = isLevel(0) || isLevel(middle(0, Math.sign(this.at) * 1e-300)) ? 0 : roundest(this.at, isLevel);
  }

  /** Of the value that was computed last. */
  private isReliable(x: number, log: number): boolean {
    return (
      Math.abs(x) <= this.largestX &&
      (log === Infinity || this.evaluator.roundingError() <= UNRELIABLE * Math.max(1, Math.abs(log))) &&
      (Math.abs(x) <= this.size || !this.evaluator.cancels())
    );
  }

  private boundOver(from: number, to: number): number {
    const bound = logSize(this.encloser.over(from, to));
    // Over less than 1% of x, log x is as good as linear, and a second bound would gain nothing.
    if (!(Math.abs(Math.log(to / from)) > 0.01) || from * to === 0 || bound <= this.reached) return bound;
    return Math.min(bound, logSize(this.encloserInLogs.over(from, to)));
  }
}

/**
 * `bulk` is the target's median between the ends of all but 1e-19 of its mass. Beyond those, what intervals cannot
 * settle is judged by values alone.
 */
export function supremumOf(
  ratio: Expression,
  name: string,
  support: readonly [number, number],
  bulk: number[],
  discrete: boolean,
): Supremum {
  const search = new Search(ratio, name, support, bulk, discrete);
  search.probe(bulk[1]);
  const boundInBulk = search.branchAndBound([[bulk[0], bulk[2]]], SPLITS.bulk);
  const reachedInBulk = search.reached;
  const boundBeyond = search.branchAndBound(
    [
      [support[0], bulk[0]],
      [bulk[2], support[1]],
    ],
    SPLITS.beyond,
  );
  const [left, right] = [search.probeOutward(-1), search.probeOutward(1)];

  // The supremum is a limit at infinity if the highest point is among the last, or the last is as high.
  const { at, size, reached: highest } = search;
  const outward = at > 0 ? right : left;
  const last = outward.at(-1);
  const isOutermost = last !== undefined && Math.abs(at) >= size && Math.abs(at) > Math.abs(last.x) / 100;
  const levelsOff =
    last !== undefined && last.log > highest - 10 * ROUNDING && search.logAt(bulk[1]) < highest - SEARCH_TOLERANCE;
  const isLimit = isOutermost || levelsOff;
  const furtherIn = Math.max(
    Math.abs(at) > SPAN * size ? reachedInBulk : search.logAt(at / SPAN),
    ...outward.filter(({ x }) => Math.abs(x) < Math.abs(at) / SPAN).map(({ log }) => log),
  );
  const isUnbounded = highest === Infinity || (isLimit ? isOutermost && highest - furtherIn > CLIMB : search.hasPole());
  if (!discrete && !isLimit && !isUnbounded) search.polish();

  const { reached } = search;
  const bound = Math.max(reached, boundInBulk, boundBeyond < reached + BOUND_TOLERANCE ? boundBeyond : -Infinity);
  const place = isLimit ? support[at > 0 ? 1 : 0] : Math.abs(search.at) <= TINY ? 0 : search.at;
  return { reached, proved: bound + ROUNDING * (1 + Math.abs(reached)), at: place, isUnbounded };
}
