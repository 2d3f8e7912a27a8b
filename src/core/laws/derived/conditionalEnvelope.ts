// A piecewise-constant envelope of g(·, y) that holds for every y in a cell, from interval bounds.
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSize } from '../../intervals/enclosure';
import type { Interval } from '../../intervals/interval';
import { logSum, middle } from '../../numerics/doubles';
import { halves, sidesOf, splitBestFirst } from '../../numerics/subdivision';
import { OVERFLOWING_LOG } from '../density/integrand';

/** A density or pmf of one variable that also holds others. */
export interface Conditional {
  expression: Expression;
  name: string;
  parents: string[];
  support: [number, number];
  discrete: boolean;
}

export interface EnvelopeBox {
  from: number;
  to: number;
  logTop: number;
  logArea: number;
}

/** A budget for one cell, of some milliseconds. The acceptance rate is looked at ten times on the way. */
const [MOST_SPLITS, SPLITS_BETWEEN_LOOKS] = [250, 25];
/** Far out, a quotient such as r^k/k! is seen to vanish only on short boxes. Those have a budget of their own. */
const [FAR, MOST_FAR_SPLITS] = [1e4, 1500];
/** The envelope is close enough once this share of its trials would be accepted at the cell's centre. */
const TARGET_ACCEPTANCE = 0.6;

/** `logMass` estimates the area under g at the cell's centre, and `logExcess` that between g and the box's top. */
type OpenBox = EnvelopeBox & { logMass: number; logExcess: number };

const shareUnder = (boxes: readonly EnvelopeBox[], logMasses: number[]): number =>
  Math.exp(logSum(logMasses) - logSum(boxes.map(({ logArea }) => logArea))) || 0;

export class ConditionalEnvelope {
  /** The boxes bounded so far. */
  work = 0;
  readonly evaluator: Evaluator;
  private readonly encloser: Encloser;

  constructor(readonly g: Conditional) {
    this.evaluator = new Evaluator(g.expression, [g.name, ...g.parents]);
    this.encloser = new Encloser(g.expression, g.name);
  }

  /** The boxes over a cell, which gives a range for each parent. */
  over(cell: Interval[]): EnvelopeBox[] {
    const { discrete, parents, support } = this.g;
    const ranges = new Map(parents.map((parent, i) => [parent, cell[i]]));
    const centre = cell.map(({ lo, hi }) => middle(lo, hi));
    const boxOver = ([from, to]: [number, number]): OpenBox[] => {
      this.work++;
      const isPoint = discrete && from === to && cell.every(({ lo, hi }) => lo === hi);
      const logTop = isPoint ? this.logAt(from, centre) : logSize(this.encloser.over(from, to, ranges));
      const logArea = logTop + Math.log(to - from + Number(discrete));
      const canSplit = halves(from, to, discrete).length > 0;
      // Long after a formula has vanished even its logarithms overflow, as those of r^k/k! do.
      const isFar = logTop === Infinity && Math.min(Math.abs(from), Math.abs(to)) > 1e300;
      if (isFar && this.logAt(Math.sign(from) * 1e300, centre) < OVERFLOWING_LOG) return [];
      // The two doubles around a pole are left out.
      if (logTop === -Infinity || (logTop === Infinity && !canSplit && !discrete)) return [];
      const logMass = this.logMassOf(from, to, centre);
      // One point can make a box look full, so a twentieth of it always counts as excess.
      const excess = Math.max(0.05, 1 - (Math.exp(logMass - logArea) || 0));
      return [{ from, to, logTop, logArea, logMass, logExcess: canSplit ? logArea + Math.log(excess) : -Infinity }];
    };
    const isClose = (splits: number, boxes: readonly OpenBox[]): boolean =>
      splits > 0 &&
      splits % SPLITS_BETWEEN_LOOKS === 0 &&
      shareUnder(
        boxes,
        boxes.map(({ logMass }) => logMass),
      ) > TARGET_ACCEPTANCE;
    let farSplits = 0;
    return splitBestFirst(sidesOf(support, discrete).flatMap(boxOver), {
      order: (a, b) => b.logExcess - a.logExcess || Math.abs(a.from) - Math.abs(b.from),
      split: ({ from, to }) => {
        if (Math.max(-from, to) > FAR && farSplits < MOST_FAR_SPLITS && this.logAt(middle(from, to), centre) < -FAR)
          farSplits++;
        return halves(from, to, discrete).flatMap(boxOver);
      },
      isDone: (next, splits, open) =>
        splits - farSplits >= MOST_SPLITS || !(next.logExcess > -Infinity) || isClose(splits, open),
    });
  }

  /** An estimate of the share of the envelope that lies under g, for these values of the parents. */
  acceptance(boxes: readonly EnvelopeBox[], values: number[]): number {
    return shareUnder(
      boxes,
      boxes.map(({ from, to }) => this.logMassOf(from, to, values)),
    );
  }

  private logAt(x: number, values: number[]): number {
    this.evaluator.inputs.set(values, 1);
    const log = this.evaluator.at(x).log();
    return Number.isNaN(log) ? Infinity : log;
  }

  private logMassOf(from: number, to: number, values: number[]): number {
    const { discrete } = this.g;
    const x = discrete ? Math.round(middle(from, to)) : middle(from, to);
    const log = this.logAt(x, values);
    return log < Infinity ? log + Math.log(Math.min(to - from, 2 * Math.abs(x)) + Number(discrete)) : -Infinity;
  }
}
