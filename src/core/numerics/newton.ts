// Newton's method for a few equations in as many unknowns, each of which is of about unit size.
import { solveLinear } from './matrices';

/** NaN where it is not defined. */
type System = (x: number[]) => number[];

/** Over a longer step than this, a tangent says little. */
const LONGEST_STEP = 3;
const MOST_STEPS = 80;
const MOST_HALVINGS = 10;
/** Near a root each step gains far more. After so many steps that each gain under a tenth, there is taken to be none. */
const MOST_SLOW_STEPS = 6;

export const sizeOf = (residuals: number[]): number => Math.hypot(...residuals);

/** By forward differences, or backward ones at the edge of the domain. Row i holds the slopes of equation i. */
export function jacobianOf(f: System, x: number[], step: number, here = f(x)): number[][] {
  const columns = x.map((own, j) => {
    const slopes = (h: number): number[] => f(x.with(j, own + h)).map((y, i) => (y - here[i]) / h);
    const forward = slopes(step);
    return forward.every(Number.isFinite) ? forward : slopes(-step);
  });
  return here.map((_, i) => columns.map((column) => column[i]));
}

/** Each step is halved until it helps. It ends at `tolerance`, or where none does, so the caller must look at the residuals there. */
export function newton(
  f: System,
  start: number[],
  differenceStep: number,
  tolerance = 1e-13,
): { x: number[]; residuals: number[] } {
  let best = { x: start, residuals: f(start) };
  for (
    let count = 0, slow = 0;
    count < MOST_STEPS && slow < MOST_SLOW_STEPS && sizeOf(best.residuals) > tolerance;
    count++
  ) {
    const { x, residuals } = best;
    const step = solveLinear(jacobianOf(f, x, differenceStep, residuals), residuals);
    if (!step) break;
    let share = Math.min(1, LONGEST_STEP / sizeOf(step));
    // A step that is lost in rounding ends the search.
    for (let tries = 0; tries < MOST_HALVINGS && best.x === x && share * sizeOf(step) > 1e-13; tries++, share /= 2) {
      const next = x.map((each, j) => each - share * step[j]);
      const there = f(next);
      if (sizeOf(there) < sizeOf(residuals)) best = { x: next, residuals: there };
    }
    if (best.x === x) break;
    slow = sizeOf(best.residuals) > 0.9 * sizeOf(residuals) ? slow + 1 : 0;
  }
  return best;
}
