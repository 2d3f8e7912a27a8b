// The range of a formula's parents, cut into cells. One piecewise-constant envelope bounds the formula for every value in a
// cell. A cell is made when a draw first falls in it, but depends on nothing else, so the order of the draws does not matter.
import { Budget } from '../base/budget';
import { Refusal } from '../base/diagnostics';
import { labelOf } from '../functions/identity';
import type { Interval } from '../intervals/interval';
import type { Conditional, ConditionalEnvelope, EnvelopeBox } from '../laws/derived/conditionalEnvelope';
import { logSum, middle, sum } from '../numerics/doubles';
import { aliasTable, type AliasTable } from './alias';

/** A cell is halved while a draw at its centre or a corner would take more than about eight trials. */
const LEAST_ACCEPTANCE = 0.12;
/** For each parent. A cell is then a millionth of its value wide. */
const MOST_HALVINGS = 24;
/** Past this, a draw would cost about a table of its own. */
const MOST_CELLS = 10_000;

interface Cell {
  index: number;
  ranges: Interval[];
  depth: number;
  /** One of three: an envelope, two halves, or neither, and then each value gets a law of its own. */
  boxes?: EnvelopeBox[];
  table?: AliasTable;
  cut?: { axis: number; at: number; halves: (Cell | undefined)[] };
}

const bits = new DataView(new ArrayBuffer(8));

/** The sign and the exponent, less its last two bits; or 1024 for zero. */
function rangeCode(y: number): number {
  bits.setFloat64(0, y);
  return y === 0 ? 1024 : bits.getUint16(0) >> 6;
}

/** Sixteen-fold ranges, from ±2 × 16^k on, and zero by itself. */
function firstRange(y: number): Interval {
  if (y === 0) return { lo: 0, hi: 0 };
  const exponent = 4 * (rangeCode(y) % 512) - 1023;
  const [start, end] = [
    exponent > -1023 ? 2 ** exponent : Number.MIN_VALUE,
    Math.min(2 ** (exponent + 4), Number.MAX_VALUE),
  ];
  return y > 0 ? { lo: start, hi: end } : { lo: -end, hi: -start };
}

export class Cells {
  private readonly roots = new Map<number | string, Cell>();
  readonly all: Cell[] = [];
  private readonly budget = new Budget(() => tooSharp(this.envelope.g));

  constructor(private readonly envelope: ConditionalEnvelope) {}

  holding(values: Float64Array): Cell {
    const key =
      values.length <= 4 ? values.reduce((code, y) => 2048 * code + rangeCode(y), 0) : String(values.map(rangeCode));
    let cell = this.roots.get(key);
    if (!cell) this.roots.set(key, (cell = this.make(Array.from(values, firstRange), 0)));
    while (cell.cut) {
      const { axis, at, halves }: NonNullable<Cell['cut']> = cell.cut;
      const side: number = values[axis] < at ? 0 : 1;
      cell = halves[side] ??= this.make(
        cell.ranges.with(axis, { ...cell.ranges[axis], [side ? 'lo' : 'hi']: at }),
        cell.depth + 1,
      );
    }
    return cell;
  }

  private make(ranges: Interval[], depth: number): Cell {
    if (this.all.length >= MOST_CELLS) throw tooSharp(this.envelope.g);
    const cell = { index: this.all.length, ...this.budget.spend(() => this.fit(ranges, depth)) };
    this.all.push(cell);
    return cell;
  }

  private fit(ranges: Interval[], depth: number): Omit<Cell, 'index'> {
    const boxes = this.envelope.over(ranges);
    const logArea = logSum(boxes.map((box) => box.logArea));
    const corners = [
      ranges.map(({ lo }) => lo),
      ranges.map(({ hi }) => hi),
      ranges.map(({ lo, hi }) => middle(lo, hi)),
    ];
    // Mass out at the limits of doubles may be that of an integral that diverges, which only the full analysis can tell.
    const reachesLimit = boxes.some(
      ({ from, to, logArea: log }) => Math.abs(Math.log10(Math.max(-from, to) || 1)) > 290 && log > logArea - 12,
    );
    if (!reachesLimit && corners.every((values) => this.envelope.acceptance(boxes, values) > LEAST_ACCEPTANCE)) {
      // Large logarithms are rounded too coarsely for these to sum to 1.
      const weights = boxes.map((box) => Math.exp(box.logArea - logArea));
      const total = sum(weights);
      return { ranges, depth, boxes, table: aliasTable(weights.map((weight) => weight / total)) };
    }
    const axes = ranges.flatMap(({ lo, hi }, axis) => (lo < hi ? [axis] : []));
    if (depth >= MOST_HALVINGS * axes.length) return { ranges, depth };
    const axis = axes[depth % axes.length];
    return { ranges, depth, cut: { axis, at: middle(ranges[axis].lo, ranges[axis].hi), halves: [] } };
  }
}

export const tooSharp = ({ name, parents }: Conditional): Refusal =>
  new Refusal(
    `the law of ${labelOf(name)} moves too sharply with ${parents.map(labelOf).join(', ')} to be bounded: draw it at a fixed place and scale, and shift it in a transform`,
  );

/** The point of a box at the uniform u. */
export const pointIn = ({ from, to }: EnvelopeBox, discrete: boolean, u: number): number =>
  discrete ? from + Math.floor((to - from + 1) * u) : from + (to - from) * u;
