// A formula that holds earlier draws. Their range is cut into cells, and one piecewise-constant envelope bounds the
// formula for every value in a cell. Rejection under it is exact, and needs no normalising constant.
// A cell is made when a draw first falls in it, but depends on nothing else, so the order of the draws does not matter.
import { labelOf } from '../functions/identity';
import { Refusal } from '../base/diagnostics';
import { Budget } from '../base/budget';
import { withoutOtherFactors } from '../formula/rewrite';
import { apply, ONE, where } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { constant, variable } from '../functions/tree';
import type { Interval } from '../intervals/interval';
import { formulaStep } from '../kernel/formulas';
import type { MayHaveAtoms } from '../kernel/lowering';
import { valuesOf } from '../kernel/memory';
import { fillUniforms, substream } from '../kernel/random';
import { retryRejected } from '../kernel/rejection';
import { independently, sequence } from '../kernel/sequence';
import { gather, samplerStep, type Step } from '../kernel/steps';
import type { Law } from '../laws/common/law';
import { ConditionalEnvelope, type Conditional, type EnvelopeBox } from '../laws/derived/conditionalEnvelope';
import { logSum, middle, sum } from '../numerics/doubles';
import { acceptanceTest } from './acceptance';
import { aliasTable, pickAlias, type AliasTable } from './alias';

/** A cell is halved while a draw at its centre or a corner would take more than about eight trials. */
const LEAST_ACCEPTANCE = 0.12;
/** For each parent. A cell is then a millionth of its value wide. */
const MOST_HALVINGS = 24;
/** So many rejections in a row mean that the formula has next to no mass for these values of the parents. */
const MOST_TRIALS = 20_000;
/** By then the cause may be a fault, and one row is analysed so as not to keep a whole block waiting. */
const TRIALS_BEFORE_ANALYSIS = 500;
/** The top of a row that is drawn from a law of its own, and needs no test. */
const NO_TOP = -Number.MAX_VALUE;
/** Past these, a draw would cost about a table of its own. */
const MOST_CELLS = 10_000;
const MOST_OWN_LAWS = 3000;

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

class Cells {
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

const tooSharp = ({ name, parents }: Conditional): Refusal =>
  new Refusal(
    `the law of ${labelOf(name)} moves too sharply with ${parents.map(labelOf).join(', ')} to be bounded: draw it at a fixed place and scale, and shift it in a transform`,
  );

export function conditionalStep(
  g: Conditional,
  lawGiven: (values: number[]) => Law,
  hasAtoms: (name: string) => boolean,
): Step {
  const { name, parents, discrete } = g;
  const own = (part: string): string => `${name} ${part}`;
  const envelope = new ConditionalEnvelope({ ...g, expression: withoutOtherFactors(g.expression, name) });
  const cells = new Cells(envelope);
  const ownLaws = new Map<string, Law>();
  const values = new Float64Array(parents.length);
  let round = 0;

  /** The full analysis, for the parents in `values`. It names the fault, if there is one. */
  function ownLaw(): Law {
    const key = String(values);
    if (ownLaws.size > MOST_OWN_LAWS) throw tooSharp(g);
    const law = ownLaws.get(key) ?? lawGiven([...values]);
    ownLaws.set(key, law);
    return law;
  }

  const locate: Step = {
    inputs: parents,
    outputs: [own('cell')],
    stage(_, count, given, [to]) {
      const found = valuesOf(to, count);
      for (let row = 0; row < count; row++) {
        gather(given, row, values);
        const { index, boxes } = cells.holding(values);
        // A cell with no envelope often means a fault, which is best found before more cells are made.
        if (!boxes) ownLaw();
        found[row] = index;
      }
    },
  };

  const propose: Step = {
    inputs: [own('cell'), ...parents],
    outputs: [name, own('top')],
    stage(key, count, [cell, ...given], outputs) {
      outputs.forEach((column, i) => fillUniforms(substream(key, i), count, column));
      const [found, x, tops] = [cell, ...outputs].map((column) => valuesOf(column, count));
      if (round === TRIALS_BEFORE_ANALYSIS) {
        gather(given, 0, values);
        ownLaw();
      }
      for (let row = 0; row < count; row++) {
        const { boxes, table } = cells.all[found[row]];
        if (boxes && table && round < MOST_TRIALS) {
          const { from, to, logTop } = boxes[pickAlias(table, tops[row])];
          x[row] = discrete ? from + Math.floor((to - from + 1) * x[row]) : from + (to - from) * x[row];
          tops[row] = logTop;
        } else {
          gather(given, row, values);
          x[row] = ownLaw().quantile(x[row]);
          tops[row] = NO_TOP;
        }
      }
    },
  };

  const mayHaveAtoms: MayHaveAtoms = (node, args) =>
    node.kind === 'name'
      ? node.name === name
        ? discrete
        : parents.includes(node.name) && hasAtoms(node.name)
      : args.includes(true);
  const { expression, quick = expression } = acceptanceTest(
    own('test'),
    envelope.g.expression,
    variable(own('top')),
    variable(own('u')),
    mayHaveAtoms,
  );
  const orOwnLaw = (test: Expression): Expression =>
    where(apply('==', variable(own('top')), constant(NO_TOP)), ONE, test);
  const test = formulaStep({
    name: own('test'),
    expression: orOwnLaw(expression),
    quick: orOwnLaw(quick),
    mayHaveAtoms,
    onFault({ inputs }, used) {
      const { evaluator } = envelope;
      evaluator.inputs.set([name, ...parents].map((each) => inputs[used.indexOf(each)] ?? 0));
      values.set(evaluator.inputs.subarray(1));
      if (!evaluator.cancels()) ownLaw();
    },
  });
  const trial = independently([propose, samplerStep(own('u'), { fill: fillUniforms }), test], [name, own('test')]);
  return sequence([locate, retryRejected(trial, (next) => (round = next))], [name], parents);
}
