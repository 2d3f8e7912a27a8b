// Cuts a density into monotone pieces, and names its modes, poles and jumps.
import { middle, roundest, spacing, TINY } from '../../numerics/doubles';
import type { Piece, Shape } from '../common/features';
import type { Cell, PowerCell } from './cells';
import type { Integrand } from './integrand';
import type { Integral } from './integrate';

interface Point {
  x: number;
  y: number;
  /** A change of y that may be mere rounding. */
  noise: number;
}

/** Rounding and slope change the PDF by far less than this share from one double to the next, unless doubles are coarse. */
const LEAST_JUMP = 1e-9;

/** The limit of the PDF at x from inside a cell. Where two cells meet at a jump, the value at x belongs to only one. */
function limitInside(pdf: (x: number) => number, { from, to }: Cell, x: number): number {
  const value = pdf(x);
  const inner = x === from ? x + spacing(x) : x - spacing(x);
  if ((x !== from && x !== to) || !(inner > from && inner < to)) return value;
  const limit = pdf(inner);
  return Math.abs(limit - value) <= LEAST_JUMP * limit ? value : limit;
}

/** The PDF at the ends and turns of every cell: between two of these points it is monotone. */
function breakPoints(g: Integrand, { cells, logMass }: Integral): Point[] {
  const points: Point[] = [];
  const poles = new Set(cells.flatMap((cell) => (cell.kind === 'power' && cell.isPole ? [cell.anchor] : [])));
  const rounding = 1e-12 + 8 * Number.EPSILON * Math.abs(logMass);
  const pdf = (x: number): number => Math.exp(g.log(x) - logMass);
  const probe = (x: number): void => {
    const y = Number.isFinite(x) ? pdf(x) : 0;
    points.push({ x, y, noise: y * rounding });
  };
  let reached = cells[0].from;
  if (g.from < reached) probe(g.from);
  for (const cell of cells) {
    if (reached < cell.from) probe(middle(reached, cell.from));
    reached = cell.to;
    const xs = [cell.from, ...cell.turns(), cell.to];
    const ys = xs.map((x) => {
      if (cell.kind !== 'power') return limitInside(pdf, cell, poles.has(x) ? cell.from + cell.to - x : x);
      return x === cell.anchor && cell.isPole ? Infinity : pdf(cell.edge);
    });
    const fitError =
      cell.kind === 'power'
        ? 0
        : 8 * cell.noise * Math.max(...ys, Math.exp(cell.logMass - logMass) / (cell.to - cell.from));
    xs.forEach((x, i) => points.push({ x, y: ys[i], noise: ys[i] < Infinity ? ys[i] * rounding + fitError : 0 }));
  }
  if (reached < g.to) probe(g.to);
  return points;
}

/** The indices of the alternating highs and lows, both ends included, and whether the first piece rises. */
function extremes(points: Point[]): { turns: number[]; risesFirst: boolean } {
  const turns = [0];
  let [heading, first, extreme] = [0, 0, 0];
  points.forEach((point, i) => {
    const change = point.y === points[extreme].y ? 0 : point.y - points[extreme].y;
    if (heading * change > 0) extreme = i;
    else if (Math.abs(change) > Math.max(point.noise, points[extreme].noise)) {
      if (heading !== 0) turns.push(extreme);
      heading = Math.sign(change);
      first ||= heading;
      extreme = i;
    }
  });
  return { turns: [...turns, points.length - 1], risesFirst: first > 0 };
}

/** The PDF just inside a piece, past a jump at its origin. */
function heightInside(points: Point[], origin: number, end: number): number {
  const step = Math.sign(end - origin);
  const { x } = points[origin];
  let inside = origin;
  while (inside !== end && Math.abs(points[inside + step].x - x) <= 2 * Math.max(spacing(x), TINY)) inside += step;
  return points[inside].y;
}

/** A jump makes the whole change, to within 1%, of an interval a thousand times as wide. A steep slope does not. */
function isJump(g: Integrand, from: number, to: number, logMass: number): boolean {
  const reach = 1000 * Math.max(to - from, spacing(from));
  const [farLeft, left, right, farRight] = [from - reach, from, to, to + reach].map((x) =>
    Math.exp(g.rawLog(x) - logMass),
  );
  const step = Math.abs(right - left);
  return (
    step > LEAST_JUMP * Math.max(left, right) &&
    step > 0.99 * Math.abs(farRight - farLeft) &&
    step < 1.01 * Math.abs(farRight - farLeft)
  );
}

/** Near a smooth mode many doubles have the same density, to rounding. The mode is put at the one with fewest digits. */
function roundModes(g: Integrand, logMass: number, points: Point[], turns: number[]): void {
  for (let i = 1; i < turns.length - 1; i++) {
    const [left, top, right] = [-1, 0, 1].map((step) => points[turns[i + step]]);
    if (!(top.y > left.y && top.y < Infinity)) continue;
    // At a jump the value may belong to the lower side, and then says nothing of what is level with the top.
    if (Math.exp(g.log(top.x) - logMass) < top.y * (1 - LEAST_JUMP)) continue;
    const log = g.rawLog(top.x);
    const isLevel = (x: number): boolean => g.rawLog(x) >= log - 4 * Number.EPSILON * (1 + Math.abs(log));
    const isTop = (x: number): boolean => x > left.x && x < right.x && isLevel(x) && isLevel(2 * top.x - x);
    top.x = isTop(0) ? 0 : roundest(top.x, isTop);
  }
}

export function shapeOf(g: Integrand, integral: Integral): Shape {
  const points = breakPoints(g, integral);
  const { turns, risesFirst } = extremes(points);
  roundModes(g, integral.logMass, points, turns);
  const poleCells = integral.cells.filter((cell): cell is PowerCell => cell.kind === 'power' && cell.isPole);
  const pieces = turns.slice(1).flatMap((next, i): Piece[] => {
    const [top, bottom] = (i % 2 === 0) === risesFirst ? [next, turns[i]] : [turns[i], next];
    const [origin, end] = [points[top].x, points[bottom].x];
    const isPole = poleCells.some((cell) => cell.anchor === origin && cell.edge > origin === end > origin);
    return origin === end ? [] : [{ origin, end, peak: isPole ? Infinity : heightInside(points, top, bottom) }];
  });
  const snap = (x: number): number => (Math.abs(x) <= TINY ? 0 : x);
  const poles = [...new Set(poleCells.map((cell) => cell.anchor))];
  // An oscillation under a millionth of the height is not reported as a mode, though the ziggurat must follow it.
  const visible = extremes(
    points.map((point) => ({ ...point, noise: point.y < Infinity ? point.noise + 1e-6 * point.y : 0 })),
  );
  const isFlat = points.every(({ y }) => Math.abs(y - points[0].y) <= 1e-6 * y);
  const tops = visible.turns.filter((_, i) => (i % 2 === 1) === visible.risesFirst).map((i) => snap(points[i].x));
  const modes = isFlat ? [] : [...new Set(tops)].filter((x) => Number.isFinite(x) && !poles.includes(x));
  const jumps = integral.breaks
    .filter(([from, to]) => from > g.from && to < g.to)
    // The value at a break may belong to either side.
    .filter(([from, to]) => isJump(g, from, to, integral.logMass) || isJump(g, to, to + spacing(to), integral.logMass))
    .map(([, to]) => snap(to));
  return { pieces, modes, poles, jumps: [...new Set(jumps)].sort((a, b) => a - b) };
}
