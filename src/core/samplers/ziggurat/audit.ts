// Holds a ziggurat against the CDF. Between the corners w_k and w_(k+1), the layers further down and the base give the
// density y_(k+1), and the wedge adds what lies under the curve up to y_k. So the table gives that strip a mass from
// y_(k+1) Δw to y_k Δw, and whatever the CDF puts outside that range is misplaced.
import type { DensityLaw } from '../../laws/density/densityLaw';
import { spacing, sum } from '../../numerics/doubles';
import { demandAgreement } from '../audit';
import { cornerX, layersOf, remainderOf, type Stack } from './stack';

interface Audited {
  law: DensityLaw;
  rows: number;
  area: number;
  stacks: Stack[];
}

/** The mass that one stack misplaces. */
function misplacedBy(stack: Stack, { law, area }: Audited): number {
  const { piece, direction, widths, heights } = stack;
  const massPast = (x: number): number => (direction > 0 ? law.massAbove(x) : law.massBelow(x));
  const layers = layersOf(stack);
  const rectangle = (k: number): number => widths[k] && widths[k] * heights[k];
  let past = massPast(cornerX(stack, widths[0]));
  let misplaced = Math.abs(stack.cap + rectangle(0) - (massPast(piece.origin) - past));
  for (let k = 0; k < layers; k++) {
    const x = cornerX(stack, widths[k + 1]);
    const step = widths[k + 1] - widths[k];
    const mass = past - massPast(x);
    past -= mass;
    // A corner is rounded to a double.
    const rounding = step && 2 * spacing(x) * heights[k];
    misplaced += Math.max(0, heights[k + 1] * step - mass - rounding, mass - heights[k] * step - rounding);
    // Every row is picked equally often, whatever its area.
    misplaced += Math.abs(widths[k + 1] * (heights[k] - heights[k + 1]) - area);
  }
  return misplaced + Math.abs(stack.base - rectangle(layers)) + Math.abs(stack.tail - (past - massPast(piece.end)));
}

/** The mass that lies in no piece, or in two. The pieces are ascending. */
function uncovered({ law, stacks }: Audited): number {
  const ends = stacks.flatMap(({ piece: { origin, end } }) => [Math.min(origin, end), Math.max(origin, end)]);
  const below = [0, ...ends.map((x) => law.massBelow(x)), 1];
  return sum(below.map((p, i) => (i % 2 ? Math.abs(p - below[i - 1]) : 0)));
}

export function auditZiggurat(table: Audited): void {
  const { law, rows, area, stacks } = table;
  // The rows that are no layers must have room for all bases, tails and caps. What they have to spare is rejected.
  const withoutRoom = Math.max(0, sum(stacks.map(remainderOf)) - (rows - sum(stacks.map(layersOf))) * area);
  const misplaced = sum(stacks.map((stack) => misplacedBy(stack, table))) + uncovered(table) + withoutRoom;
  demandAgreement('ziggurat', misplaced, law.uncertainMass());
}
