// A ziggurat of n rows with one area A. Most rows are layers over the density's monotone pieces. The last ones share
// what no layer covers: bases, tails and the caps of poles. With one piece that is the textbook's region n.
import { Refusal } from '../../base/diagnostics';
import { formatCount, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { sum } from '../../numerics/doubles';
import { crossing } from '../../numerics/roots';
import { auditZiggurat } from './audit';
import type { Outcome } from './outcomes';
import { layersOf, remainderOf, StackBuilder, type Stack } from './stack';

export interface ZigguratTable {
  law: DensityLaw;
  rows: number;
  /** As a share of the whole mass. */
  area: number;
  stacks: Stack[];
  /** The probability of each outcome of one pass. */
  expected: Record<Outcome, number>;
  /** Given a row that is not a layer. */
  baseRectangleProbability: number;
}

/** The count at which draws are fastest: fewer than one in a hundred leaves the fast path, even in a heavy tail. */
export const FASTEST_LAYERS: number = LIMITS.mostLayers;

export function checkLayers(rows: number): number {
  if (Number.isInteger(rows) && rows >= LIMITS.fewestLayers && rows <= LIMITS.mostLayers) return rows;
  throw new Refusal(
    `the number of layers must be a whole number from ${LIMITS.fewestLayers} to the limit of ${formatCount(LIMITS.mostLayers)}, not ${rows}`,
  );
}

/** How many layers each piece gets: those of an area for which everything fits into the rows, with under one to spare. */
function allot(builders: StackBuilder[], rows: number): { stacks: Stack[]; area: number } {
  let [tooSmall, best] = [1 / rows, { stacks: builders.map((builder) => builder.build(1, 0)), area: Infinity }];
  let area = 1 / (rows - 0.5);
  for (let attempt = 0; attempt < 40 && best.area > tooSmall * (1 + 1e-3 / rows); attempt++) {
    const stacks = builders.map((builder) => builder.build(area));
    const layers = stacks.map(layersOf);
    const needed = sum(layers) + sum(stacks.map(remainderOf)) / area;
    if (needed > rows || sum(layers) >= rows) tooSmall = area;
    else {
      best = { stacks, area };
      if (needed > rows - 1) break;
    }
    // The rows needed go nearly as 1/A, but jump as layers come and go.
    const guess = (area * needed) / (rows - 0.5);
    area =
      best.area === Infinity || (attempt < 6 && guess > tooSmall && guess < best.area)
        ? guess
        : (tooSmall + best.area) / 2;
  }
  return best.area < Infinity ? best : { ...best, area: 1 };
}

/** A piece that is too small for a layer is drawn like a tail. Such pieces may hold this share of the mass together. */
const MOST_UNLAYERED = 0.1;

/** The allotment for `asked` rows; or, if that leaves too much of the law without layers, for the fewest that do not. */
function allotEnough(builders: StackBuilder[], asked: number): ReturnType<typeof allot> & { rows: number } {
  const attempt = (rows: number) => ({ ...allot(builders, rows), rows });
  const works = ({ stacks }: ReturnType<typeof allot>): boolean =>
    sum(builders.map(({ mass }, i) => (layersOf(stacks[i]) > 0 ? 0 : mass))) <= MOST_UNLAYERED;
  let [tooFew, enough] = [asked, attempt(asked)];
  while (!works(enough) && enough.rows < LIMITS.mostLayers)
    [tooFew, enough] = [enough.rows, attempt(Math.min(2 * enough.rows, LIMITS.mostLayers))];
  while (works(enough) && enough.rows - tooFew > 1) {
    const between = attempt((tooFew + enough.rows) >> 1);
    if (works(between)) enough = between;
    else tooFew = between.rows;
  }
  return enough;
}

/** What to tell a user who asked for fewer rows than the table has. */
export function tooFewLayers({ rows, stacks }: ZigguratTable, asked: number | undefined): string[] {
  if (asked === undefined || asked >= rows) return [];
  const pieces = plural(stacks.length, 'monotone piece');
  return [`${asked} layers are too few for the ${pieces} of this density, so the ziggurat has ${formatCount(rows)}`];
}

const buildersOf = (law: DensityLaw): StackBuilder[] => law.shape().pieces.map((piece) => new StackBuilder(law, piece));

/** It has more rows than `asked` if those are too few for the density's pieces. */
export function buildTable(law: DensityLaw, asked: number): ZigguratTable {
  checkLayers(asked);
  const builders = buildersOf(law);
  const { rows, ...allotted } = allotEnough(builders, asked);
  const layers = allotted.stacks.map(layersOf);
  const shared = rows - sum(layers);
  const build = (area: number): Stack[] => builders.map((builder, i) => builder.build(area, layers[i]));
  const room = (area: number): number => shared * area - sum(build(area).map(remainderOf));
  const least = (1 - 1e-9) / rows;
  const area = crossing(room, least, room(least), allotted.area, room(allotted.area), 2e-15 * Math.sqrt(rows), 1e-11);
  return tableOf(law, rows, area, build(area));
}

/** The same, but its shared rows may have up to one row to spare, which saves two thirds of the time to build it. */
export function buildRoughTable(law: DensityLaw, asked: number): ZigguratTable {
  const { rows, area, stacks } = allotEnough(buildersOf(law), asked);
  const spare = rows - sum(stacks.map((stack) => layersOf(stack) + remainderOf(stack) / area));
  return spare <= 1 ? tableOf(law, rows, area, stacks) : buildTable(law, asked);
}

function tableOf(law: DensityLaw, rows: number, area: number, stacks: Stack[]): ZigguratTable {
  auditZiggurat({ law, rows, area, stacks });
  const shared = rows - sum(stacks.map(layersOf));
  const total = (part: (stack: Stack) => number): number => sum(stacks.map(part));
  const fast = total(({ widths }) => sum(widths.slice(1).map((outer, k) => (area * widths[k]) / outer)));
  const whole = rows * area;
  const expected = {
    fast: fast / whole,
    wedgeAccepted: Math.max(0, 1 - fast - total(remainderOf)) / whole,
    wedgeRejected: Math.max(0, whole - 1) / whole,
    base: total((stack) => stack.base) / whole,
    tail: total((stack) => stack.tail + stack.cap) / whole,
  };
  return {
    law,
    rows,
    area,
    stacks,
    expected,
    baseRectangleProbability: total((stack) => stack.base) / (shared * area),
  };
}
