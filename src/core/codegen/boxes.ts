// What a table leaves out (bases, tails and poles) is drawn by rejection from a staircase of boxes that covers it.
// Rejection is exact however coarse the staircase is, so boxes that are seldom picked can be very wide.
import TinyQueue from 'tinyqueue';
import { Refusal } from '../base/diagnostics';
import { PowerCell } from '../laws/density/cells';
import type { DensityLaw } from '../laws/density/densityLaw';
import { crest } from '../laws/density/ends';
import type { Integrand } from '../laws/density/integrand';
import type { DiscreteLaw, Part } from '../laws/discrete/discreteLaw';
import { cornerX, type Stack } from '../samplers/ziggurat/stack';
import { clamp, HUGE, middle, middleWhole, spacing, sum } from '../numerics/doubles';

/** x = start + width * v^power, for a uniform v. Heights are those of the PDF or pmf. */
export interface Box {
  start: number;
  width: number;
  /** Other than 1 where doubles run out, before a pole or infinity, and the density is carried on as a power. */
  power: number;
  /** Below the floor lie the ziggurat's layers. */
  logFloor: number;
  logTop: number;
  mass: number;
}

interface Step extends Box {
  /** At least the part of the box that is above the density. */
  waste: number;
  halves?(): Step[];
}

const MOST_BOXES = 50_000;
/** Covers the rounding error of the density. */
const MARGIN = 1e-9;

function flat(start: number, width: number, logTop: number, logLeast: number, logFloor = -Infinity): Step {
  const mass = Math.exp(logTop + Math.log(Math.abs(width)));
  const waste = mass > 0 ? mass * -Math.expm1(Math.min(0, logLeast - logTop || -Infinity)) : 0;
  return { start, width, power: 1, logFloor, logTop, mass, waste: logLeast === logTop ? 0 : waste };
}

/** Halves the most wasteful box, until the waste is under half of the `mass` that they cover. */
function refined(first: Step[], mass: number): Box[] {
  const open = new TinyQueue([...first], (a, b) => Math.sign(b.waste - a.waste) || 0);
  const done: Step[] = [];
  // Summed afresh from time to time, since the early wastes dwarf the later ones.
  while (sum(open.data.map(({ waste }) => waste)) > mass / 2 && open.length < MOST_BOXES) {
    for (let turns = 1 + open.length / 20; turns >= 1 && open.length > 0; turns--) {
      const step = open.pop() as Step;
      const halves = step.waste > 0 ? step.halves?.() : undefined;
      if (halves) halves.forEach((half) => half.mass > 0 && open.push(half));
      else done.push(step);
    }
  }
  const boxes = [...done, ...open.data].filter((box) => box.mass > 0);
  if (!(sum(boxes.map((box) => box.mass)) < 1000 * mass))
    throw new Refusal('this law cannot be exported: no staircase was found that fits closely over its tails');
  return boxes.map((box) => (box.waste > 0 ? { ...box, logTop: box.logTop + MARGIN } : box));
}

/** The staircase from `near` to `far`, along which the density falls. `origin` is where its piece starts. */
function falling(law: DensityLaw, origin: number, near: number, far: number, logTop: number, logFloor: number): Step {
  const { g, cells, logMass } = law;
  const level = (x: number): number => g.rawLog(x) - logMass;
  const step = flat(near, far - near, logTop, level(far), logFloor);
  step.halves = () => {
    const [inner, outer] = [Math.max(Math.abs(near - origin), spacing(origin)), Math.abs(far - origin)];
    const cut = origin + Math.sign(far - origin) * middle(inner, outer);
    if (Math.sign(cut - near) * Math.sign(far - cut) !== 1) return [{ ...step, halves: undefined }];
    // Where the analysis has not shown that the density falls, it may ripple.
    const isKnown = law.warnings.length === 0 && cut > cells[0].from && cut < cells[cells.length - 1].to;
    const bound = isKnown ? level(cut) : crest(g, cut, (cut - origin) / 100) - logMass;
    return [
      falling(law, origin, near, cut, logTop, logFloor),
      falling(law, origin, cut, far, bound < logTop ? bound : logTop, logFloor),
    ];
  };
  return step;
}

/** The part of a stretch that lies in a power cell anchored at its end `anchor`, and where that part stops. */
function powerBox(law: DensityLaw, anchor: number, other: number, logFloor: number): [Step[], number] {
  const i = law.cells.findIndex(
    (cell) => cell instanceof PowerCell && cell.anchor === anchor && cell.edge > anchor === other > anchor,
  );
  const cell = law.cells[i];
  if (!(cell instanceof PowerCell)) return [[], clamp(anchor, -Number.MAX_VALUE, Number.MAX_VALUE)];
  const edge = clamp(other, cell.from, cell.to);
  const isPole = Number.isFinite(anchor);
  const [start, power] = isPole ? [anchor, 1 / cell.index] : [0, -1 / cell.index];
  const mass = law.masses[i] * ((edge - start) / (cell.edge - start)) ** (1 / power);
  const logTop = Math.log(mass * cell.index) - Math.log(Math.abs(edge - start));
  return [mass > 1e-100 ? [{ start, width: edge - start, power, logFloor, logTop, mass, waste: 0 }] : [], edge];
}

function staircase(law: DensityLaw, origin: number, from: number, to: number, top: number, floor: number): Step[] {
  if (from === to) return [];
  // Endless ripples can make the last stretch seem to rise toward infinity.
  if (!Number.isFinite(from))
    return staircase(law, to, to, from, Math.exp(crest(law.g, to, to / 100) - law.logMass), floor);
  const logFloor = Math.log(floor);
  const [inner, near] = top === Infinity ? powerBox(law, from, to, logFloor) : [[], from];
  const [outer, far] = near === to ? [[], to] : powerBox(law, to, near, logFloor);
  const logTop = top > 0 && top < Infinity ? Math.log(top) : law.g.rawLog(near) - law.logMass;
  return [...inner, ...outer, ...(near === far ? [] : [falling(law, origin, near, far, logTop, logFloor)])];
}

export function boxesAroundLayers(law: DensityLaw, stacks: Stack[]): Box[] {
  const steps = stacks.flatMap((stack) => {
    const { piece, direction, widths, heights, cap, base, tail } = stack;
    const [width, height] = [widths[widths.length - 1], heights[heights.length - 1]];
    const { origin } = piece;
    return [
      ...(cap > 0 ? staircase(law, origin, origin, cornerX(stack, widths[0]), Infinity, heights[0]) : []),
      ...(base > 0 ? [flat(origin, direction * width, Math.log(height), Math.log(height))] : []),
      ...(tail > 0 ? staircase(law, origin, cornerX(stack, width), piece.end, height, 0) : []),
    ];
  });
  return refined(steps, sum(stacks.map(({ cap, base, tail }) => cap + base + tail)));
}

/** One box over neighbouring values of a pmf. */
function overValues(parts: Part[]): Step {
  const [first, count] = [parts[0].at, parts[parts.length - 1].at - parts[0].at + 1];
  const weights = parts.map(({ weight }) => weight);
  const step = flat(first, count, Math.log(weights.reduce((a, b) => Math.max(a, b))), Math.log(sum(weights) / count));
  const half = parts.length >> 1;
  return { ...step, halves: half ? () => [parts.slice(0, half), parts.slice(half)].map(overValues) : undefined };
}

/** One box over whole numbers, along which the pmf is monotone. It starts at its high end. */
function overWholes(level: (k: number) => number, from: number, to: number): Step {
  const [left, right, count] = [level(from), level(to), to - from + 1];
  const step = right > left ? flat(to, -count, right, left) : flat(from, count, left, right);
  const cut = middleWhole(from, to);
  const halves = () => [overWholes(level, from, cut), overWholes(level, cut + 1, to)];
  return { ...step, halves: cut >= from && cut < to ? halves : undefined };
}

export function boxesAroundValues(law: DiscreteLaw, g: Integrand, tabled: Set<Part>): Box[] {
  if (law.cdf(-HUGE) + law.survival(HUGE) > 1e-9)
    throw new Refusal('this law cannot be exported: some of its mass is on whole numbers past the largest double');
  const level = (k: number): number => g.rawLog(k) - law.logMass;
  const [steps, runs]: [Step[], Part[][]] = [[], [[]]];
  for (const part of law.parts) {
    if (part.stretch || tabled.has(part)) runs.push([]);
    else runs[runs.length - 1].push(part);
    for (const { origin, end } of part.stretch?.shape().pieces ?? []) {
      const [from, to] = [Math.min(origin, end) + 1, Math.max(origin, end)].map((x) =>
        Math.floor(clamp(x, -HUGE, HUGE)),
      );
      if (from <= to) steps.push(overWholes(level, from, to));
    }
  }
  return refined(
    [...steps, ...runs.filter((run) => run.length > 0).map(overValues)],
    sum(law.parts.map((part) => (tabled.has(part) ? 0 : part.weight))),
  );
}
