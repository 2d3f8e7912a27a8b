// A formula that holds earlier draws. Their range is cut into cells, and one piecewise-constant envelope bounds the
// formula for every value in a cell. Rejection under it is exact, and needs no normalising constant.
// A cell is made when a draw first falls in it, but depends on nothing else, so the order of the draws does not matter.
import { Refusal } from '../base/diagnostics';
import { Budget } from '../formula/budget';
import { withoutOtherFactors } from '../formula/rewrite';
import type { Interval } from '../intervals/interval';
import { Kernel, type Source } from '../kernel/kernel';
import { gather, type Stage } from '../kernel/sampler';
import type { Law } from '../laws/common/law';
import { ConditionalEnvelope, type Conditional, type EnvelopeBox } from '../laws/derived/conditionalEnvelope';
import { logSum, middle } from '../numerics/doubles';
import { aliasTable, pickAlias, type AliasTable } from './alias';

/** A cell is halved while a draw at its centre or a corner would take more than about eight trials. */
const LEAST_ACCEPTANCE = 0.12;
/** For each parent. A cell is then a millionth of its value wide. */
const MOST_HALVINGS = 24;
/** So many rejections in a row mean that the formula has next to no mass for these values of the parents. */
const MOST_TRIALS = 20_000;
/** Past these, a draw would cost about a table of its own. */
const MOST_CELLS = 10_000;
const MOST_OWN_LAWS = 3000;

interface Cell {
  ranges: Interval[];
  depth: number;
  /** One of three: an envelope, two halves, or neither, and then each value gets a law of its own. */
  boxes?: EnvelopeBox[];
  table?: AliasTable;
  cut?: { axis: number; at: number; halves: (Cell | undefined)[] };
}

/** Sixteen-fold ranges, from ±16^k on, and zero by itself. */
function firstRange(y: number): Interval {
  if (y === 0 || !Number.isFinite(y)) return { lo: y, hi: y };
  const guess = 16 ** Math.floor(Math.log2(Math.abs(y)) / 4);
  const start = guess > Math.abs(y) ? guess / 16 : guess;
  const end = Math.min(16 * Math.max(start, Number.MIN_VALUE), Number.MAX_VALUE);
  return y > 0 ? { lo: start, hi: end } : { lo: -end, hi: -start };
}

class Cells {
  private readonly roots = new Map<number | string, Cell>();
  private made = 0;
  private readonly budget = new Budget(() => tooSharp(this.envelope.g));

  constructor(private readonly envelope: ConditionalEnvelope) {}

  holding(values: Float64Array): Cell {
    const key = values.length === 1 ? firstRange(values[0]).lo : String(values.map((y) => firstRange(y).lo));
    let cell = this.roots.get(key) ?? this.make(Array.from(values, firstRange), 0);
    this.roots.set(key, cell);
    while (cell.cut) {
      const { axis, at, halves } = cell.cut;
      const side = values[axis] < at ? 0 : 1;
      cell = halves[side] ??= this.make(
        cell.ranges.with(axis, { ...cell.ranges[axis], [side ? 'lo' : 'hi']: at }),
        cell.depth + 1,
      );
    }
    return cell;
  }

  private make(ranges: Interval[], depth: number): Cell {
    if (++this.made > MOST_CELLS) throw tooSharp(this.envelope.g);
    return this.budget.spend(() => this.fit(ranges, depth));
  }

  private fit(ranges: Interval[], depth: number): Cell {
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
      return { ranges, depth, boxes, table: aliasTable(boxes.map((box) => Math.exp(box.logArea - logArea))) };
    }
    const axes = ranges.flatMap(({ lo, hi }, axis) => (lo < hi ? [axis] : []));
    if (depth >= MOST_HALVINGS * axes.length) return { ranges, depth };
    const axis = axes[depth % axes.length];
    return { ranges, depth, cut: { axis, at: middle(ranges[axis].lo, ranges[axis].hi), halves: [] } };
  }
}

const tooSharp = ({ name, parents }: Conditional): Refusal =>
  new Refusal(
    `the law of ${name} moves too sharply with ${parents.join(', ')} to be bounded: draw it at a fixed place and scale, and shift it in a transform`,
  );

export function formulaStage(g: Conditional, lawGiven: (values: number[]) => Law): Stage {
  const envelope = new ConditionalEnvelope({ ...g, expression: withoutOtherFactors(g.expression, g.name) });
  const { evaluator } = envelope;
  const cells = new Cells(envelope);
  const ownLaws = new Map<string, Law>();
  const values = new Float64Array(g.parents.length);
  const kernel = new Kernel();

  function byOwnLaw(source: Source): number {
    const key = String(values);
    if (ownLaws.size > MOST_OWN_LAWS) throw tooSharp(g);
    const law = ownLaws.get(key) ?? lawGiven([...values]);
    ownLaws.set(key, law);
    return law.quantile(source.uniform());
  }

  function drawOne(source: Source): number {
    const { boxes, table } = cells.holding(values);
    evaluator.inputs.set(values, 1);
    for (let trial = 0; boxes && table && trial < MOST_TRIALS; trial++) {
      const { from, to, logTop } = boxes[pickAlias(table, source.uniform())];
      const x = g.discrete
        ? from + Math.floor((to - from + 1) * source.uniform())
        : from + (to - from) * source.uniform();
      const log = evaluator.at(x).log();
      // The full analysis names the fault, if this is one.
      if (Number.isNaN(log) && !evaluator.cancels()) break;
      if (source.uniform() < Math.exp(log - logTop)) return x;
    }
    return byOwnLaw(source);
  }

  return (key, count, parents) => {
    const output = kernel.reseed(key).first(count);
    for (let i = 0; i < count; i++) {
      gather(parents, i, values);
      output[i] = drawOne(kernel);
    }
    return output;
  };
}
