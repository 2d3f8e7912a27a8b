import { keyOf } from '../kernel/blocks';
import { sourceOf } from '../kernel/random';
import type { Outcome } from '../samplers/ziggurat/outcomes';
import { Passes } from '../samplers/ziggurat/pass';
import { cornerX } from '../samplers/ziggurat/stack';
import { summarize, type TableSummary } from '../samplers/ziggurat/summary';
import type { ZigguratTable } from '../samplers/ziggurat/table';
import { positionOf, type Axis } from './axis';
import { frameOf, pdfCurve, type AxesChoice, type Curve, type Frame } from './frame';

export interface TracedPass {
  /** From 1. */
  row: number;
  x: number;
  /** The Y of a wedge test. The other outcomes draw none, and get a fair height only to be plotted at. */
  y: number;
  /** The curve at x. */
  curve: number;
  outcome: Outcome;
  /** Of the tail outcome: the draw is from above the layers, beside a pole. */
  atPole: boolean;
}

/** Heights are in the units of `table`. */
export interface ZigguratPicture {
  kind: 'ziggurat';
  x: Axis;
  logY: boolean;
  curve: Curve;
  table: TableSummary;
  passes: TracedPass[];
}

const PASSES = 400;

/** Drops the points that lie on the chord between their neighbours, to within a share of their height. */
function thinned(curve: Curve, { scale }: Axis, tolerance: number): Curve {
  const places = curve.map(([x]) => positionOf(scale, x));
  const fits = (first: number, last: number): boolean =>
    curve.slice(first + 1, last).every(([, y], i) => {
      const t = (places[first + 1 + i] - places[first]) / (places[last] - places[first]);
      const [a, b] = [curve[first][1], curve[last][1]];
      // The upright axis may be linear or logarithmic.
      return [a + t * (b - a), a * (b / a) ** t].every((chord) => Math.abs(chord - y) <= tolerance * y);
    });
  let kept = 0;
  return curve.filter((_, i) => {
    const isNeeded = i === 0 || i === curve.length - 1 || i - kept >= 16 || !fits(kept, i + 1);
    if (isNeeded) kept = i;
    return isNeeded;
  });
}

function trace(table: ZigguratTable, seed: number, unit: number): TracedPass[] {
  const passes = new Passes(table);
  const source = sourceOf(keyOf(seed));
  return Array.from({ length: PASSES }, () => {
    const row = passes.pickRow(source);
    const outcome = passes.run(row, source.uniform(), source.uniform(), source);
    const { x, region } = passes;
    const curve = table.law.pdf(x);
    const atPole = outcome === 'tail' && region?.kind === 'cap';
    const heights = region?.stack.heights ?? [];
    const layer = passes.layers[row];
    const [bottom, top] = layer
      ? [layer.bottom, layer.top]
      : outcome === 'base'
        ? [0, heights[heights.length - 1]]
        : [atPole ? heights[0] : 0, curve];
    const y = outcome.startsWith('wedge') ? passes.y : bottom + source.uniform() * (top - bottom);
    return { row: row + 1, x, y: y * unit, curve: curve * unit, outcome, atPole };
  });
}

/** Layers that reach further than so many times the interquartile range leave the upper ones too narrow to see. */
const WIDEST_LINEAR = 40;

/** Only linear axes show that the areas are equal, so those are kept wherever the layers can be made out on them. */
function frameOfLayers({ law }: ZigguratTable, corners: number[], usual: Frame): Frame {
  const [from, to] = [Math.min(...corners), Math.max(...corners)];
  const hasStrongPole = law.quantile(0.5) - law.support[0] > 1e4 * (law.quantile(0.1) - law.support[0]);
  if (!usual.logY || hasStrongPole || !(to - from < WIDEST_LINEAR * (law.quantile(0.75) - law.quantile(0.25))))
    return usual;
  const { x } = frameOf(law, 'linear');
  return { x: { ...x, from: Math.min(x.from, from), to: Math.max(x.to, to) }, logY: false };
}

export function zigguratPicture(
  table: ZigguratTable,
  usual: Frame,
  seed: number,
  axes: AxesChoice = 'auto',
): ZigguratPicture {
  const summary = summarize(table);
  const unit = summary.heights === 'g' ? Math.exp(table.law.logMass) : 1;
  const corners = table.stacks.flatMap((stack) =>
    stack.widths.length > 1 ? stack.widths.map((w) => cornerX(stack, w)) : [],
  );
  const frame = axes === 'auto' && corners.length > 0 ? frameOfLayers(table, corners, usual) : usual;
  // The frame grows, within reason, to show where the tails start.
  const { scale, from, to } = frame.x;
  const room = scale.kind === 'linear' ? (to - from) / 20 : 0;
  const [start, end] = table.law.support;
  const x = {
    scale,
    from: scale.kind === 'log' ? from : Math.max(start, from - 10 * room, Math.min(from, Math.min(...corners) - room)),
    to: Math.min(end, to + 10 * room, Math.max(to, Math.max(...corners) + room)),
  };
  const curve: Curve = thinned(pdfCurve(table.law, x, 1200, corners), x, 0.01 / table.rows).map(([at, y]) => [
    at,
    Math.min(y * unit, Number.MAX_VALUE),
  ]);
  // A needle would flatten every other layer against the axis.
  const peaks = table.stacks.map(({ piece }) => piece.peak).filter(Number.isFinite);
  const typical = [0.25, 0.5, 0.75].map((p) => table.law.pdf(table.law.quantile(p))).sort((a, b) => a - b)[1];
  const logY = frame.logY || (peaks.length > 2 && peaks.some((peak) => peak > 30 * typical));
  return { kind: 'ziggurat', x, logY, curve, table: summary, passes: trace(table, seed, unit) };
}
