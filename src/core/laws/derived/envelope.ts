// A staircase over g(x, y) that holds for every y in a cell, from interval bounds.
import TinyQueue from 'tinyqueue';
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSize } from '../../intervals/enclosure';
import type { Interval } from '../../intervals/interval';
import { clamp, HUGE, logSum, middle, middleWhole, TINY } from '../../numerics/doubles';

/** A density or pmf of one variable that also holds others. */
export interface Conditional {
  expression: Expression;
  name: string;
  parents: string[];
  support: [number, number];
  discrete: boolean;
}

export interface Stair {
  from: number;
  to: number;
  logTop: number;
  logArea: number;
}

const MOST_SPLITS = 250;
/** The staircase is refined until this share of it is under g at the cell's centre. */
const SNUG = 0.6;

/** The halves of a stretch, or nothing if it has none. */
export function halves(from: number, to: number, discrete: boolean): [number, number][] {
  const cut = discrete ? middleWhole(from, to) : middle(from, to);
  if (discrete ? !(cut >= from && cut < to) : !(cut > from && cut < to)) return [];
  return [[from, cut], [discrete ? cut + 1 : cut, to]]; // prettier-ignore
}

/** A support cut at zero and at the limits of doubles. */
export function sidesOf([from, to]: [number, number], discrete: boolean): [number, number][] {
  const sides: [number, number][] = [[-HUGE, discrete ? -1 : -TINY], [discrete ? 0 : TINY, HUGE]]; // prettier-ignore
  return sides
    .flatMap(([a, b]) => (from <= b && to >= a ? [[clamp(from, a, b), clamp(to, a, b)] as [number, number]] : []))
    .filter(([a, b]) => discrete || a < b);
}

export class Envelopes {
  /** The boxes bounded so far. */
  work = 0;
  readonly evaluator: Evaluator;
  private readonly encloser: Encloser;

  constructor(readonly g: Conditional) {
    this.evaluator = new Evaluator(g.expression, [g.name, ...g.parents]);
    this.encloser = new Encloser(g.expression, g.name);
  }

  /** The stairs over a cell, which gives a range for each parent. */
  over(cell: Interval[]): Stair[] {
    const { discrete, parents, support } = this.g;
    const ranges = new Map(parents.map((parent, i) => [parent, cell[i]]));
    const centre = cell.map(({ lo, hi }) => middle(lo, hi));
    type Open = Stair & { logWaste: number };
    const open = new TinyQueue<Open>([], (a, b) => b.logWaste - a.logWaste || Math.abs(a.from) - Math.abs(b.from));
    const add = ([from, to]: [number, number]): void => {
      this.work++;
      const logTop =
        discrete && from === to && cell.every(({ lo, hi }) => lo === hi)
          ? this.logAt(from, centre)
          : logSize(this.encloser.over(from, to, ranges));
      const stair = { from, to, logTop, logArea: logTop + Math.log(to - from + Number(discrete)) };
      const canSplit = halves(from, to, discrete).length > 0;
      // The two doubles around a pole are left out.
      if (logTop === -Infinity || (logTop === Infinity && !canSplit && !discrete)) return;
      const filled = Math.exp(this.logMassOf(stair, centre) - stair.logArea) || 0;
      open.push({ ...stair, logWaste: canSplit ? stair.logArea + Math.log(Math.max(0.05, 1 - filled)) : -Infinity });
    };
    sidesOf(support, discrete).forEach(add);
    for (let splits = 1; splits <= MOST_SPLITS && (open.peek()?.logWaste ?? -Infinity) > -Infinity; splits++) {
      const { from, to } = open.pop() as Open;
      halves(from, to, discrete).forEach(add);
      if (splits % 25 === 0 && this.acceptance(open.data, centre) > SNUG) break;
    }
    return open.data;
  }

  /** An estimate of the share of the staircase that lies under g, for these values of the parents. */
  acceptance(stairs: Stair[], values: number[]): number {
    return (
      Math.exp(
        logSum(stairs.map((stair) => this.logMassOf(stair, values))) - logSum(stairs.map(({ logArea }) => logArea)),
      ) || 0
    );
  }

  private logAt(x: number, values: number[]): number {
    this.evaluator.inputs.set(values, 1);
    const log = this.evaluator.at(x).log();
    return Number.isNaN(log) ? Infinity : log;
  }

  private logMassOf({ from, to }: Stair, values: number[]): number {
    const { discrete } = this.g;
    const x = discrete ? Math.round(middle(from, to)) : middle(from, to);
    const log = this.logAt(x, values);
    return log < Infinity ? log + Math.log(Math.min(to - from, 2 * Math.abs(x)) + Number(discrete)) : -Infinity;
  }
}
