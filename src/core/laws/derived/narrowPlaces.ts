// Where the marginal of g(x, y) over x may change within a short interval of y, which its nodes could pass over.
//
// A single jump or corner of g that crosses the lines of constant y leaves the marginal smooth. It stops being so where
// such a curve turns back or meets another, as at the top of any island, or where g is steep in y. Intervals find those.
import { Encloser } from '../../formula/enclose';
import { subtract } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { fold, namesIn } from '../../functions/tree';
import { direction, logSize, roughness, type Enclosure } from '../../intervals/enclosure';
import { halves, splitBestFirst } from '../../numerics/subdivision';
import type { Conditional } from './conditionalEnvelope';
import type { Range } from './jointEnvelope';
import { switchesOf } from './mapping';

export interface Rectangle {
  x: Range;
  y: Range;
}

/** A budget of about a tenth of a second. */
const MOST_SPLITS = 600;
/** A smaller feature, as a share of the formula, is under the error of the marginal. */
const LEAST_ROUGHNESS = 1e-11;

/** The largest parts that have no jump or corner. */
const smoothPartsOf = (expression: Expression): Expression[] =>
  fold(expression, (node, args: Expression[][]) => (switchesOf(node).length ? [...new Set(args.flat())] : [node]));

/** Intervals of y about those places, most massive first. None is followed once it holds under e^logFloor. */
export function narrowPlacesOf(g: Conditional, start: Rectangle[], logFloor: number): Range[] {
  const [parent] = g.parents;
  const alongX = (expression: Expression): ((box: Rectangle) => Enclosure) => {
    const encloser = new Encloser(expression, g.name);
    return ({ x, y: [lo, hi] }) => encloser.over(...x, new Map([[parent, { lo, hi }]]));
  };
  const whole = alongX(g.expression);
  const switches = switchesOf(g.expression).flatMap((node) => {
    if (node.kind !== 'call') return [];
    const excess = node.op === '<' ? subtract(node.args[0], node.args[1]) : node.args[0];
    return [{ side: alongX(node), excess: alongX(excess), usesX: namesIn(node).has(g.name) }];
  });
  const parts = smoothPartsOf(g.expression)
    .filter((part) => namesIn(part).has(parent))
    .map((part) => new Encloser(part, parent));
  const isSteep = ({ x: [lo, hi], y }: Rectangle): boolean =>
    parts.some((part) => {
      const f = part.over(...y, new Map([[g.name, { lo, hi }]]));
      return !f.singular && roughness(f) > LEAST_ROUGHNESS;
    });

  const kept = (box: Rectangle): (Rectangle & { bound: number; usesX: boolean })[] => {
    const bound = logSize(whole(box)) + Math.log(box.x[1] - box.x[0]) + Math.log(box.y[1] - box.y[0]);
    if (!(bound > logFloor)) return [];
    const crossing = switches.filter(({ side }) => {
      const { lo, hi } = side(box);
      return lo.value !== hi.value;
    });
    const isPlain = crossing.length <= 1 && crossing.every(({ usesX, excess }) => usesX && direction(excess(box)));
    const steep = isSteep(box);
    return isPlain && !steep ? [] : [{ ...box, bound, usesX: steep || crossing.some(({ usesX }) => usesX) }];
  };
  const places = new Map<string, Range>();
  splitBestFirst(start.flatMap(kept), {
    order: (a, b) => b.bound - a.bound,
    split(box) {
      places.set(String(box.y), box.y);
      const xs = box.usesX ? halves(...box.x, false) : [box.x];
      return halves(...box.y, false).flatMap((y) => xs.flatMap((x) => kept({ x, y })));
    },
    isDone: (_, splits) => splits >= MOST_SPLITS,
  });
  return [...places.values()];
}
