// Adaptive Chebyshev interpolation of g on a box. Its integral is the Clenshaw-Curtis rule.
import { charge } from '../../base/budget';
import { DEGREE, interpolate, moveToNodes, nodesOn, truncationError } from '../../numerics/chebyshev';
import { middle, spacing, sum } from '../../numerics/doubles';
import { PolynomialCell, type Cell } from './cells';
import type { Integrand } from './integrand';
import { hasTooFewDoubles } from './subdivide';

/** Some hundreds of units in the last place: about the least that the coefficients of a computed function reach. */
const TOLERANCE = 1e-13;
/** With a larger error a polynomial says no more than the mean does, and might go negative. */
const LARGEST_FIT_ERROR = 1e-3;
/** A budget, which keeps an endless oscillation to about a second. */
const MOST_CELLS = 40_000;

/** What a fit takes besides its values, in microseconds. */
const FIT_WORK = 15;

type Sampled = Pick<Integrand, 'log'> & Partial<Pick<Integrand, 'evaluator'>>;

interface Fit {
  from: number;
  to: number;
  series: number[];
  logScale: number;
  error: number;
}

function fit(g: Sampled, from: number, to: number): Fit {
  charge(FIT_WORK);
  const width = to - from;
  const xs = nodesOn(from, to);
  const logs = xs.map((x) => g.log(x));
  const logScale = Math.max(...logs);
  if (logScale === -Infinity) return { from, to, series: [0], logScale, error: 0 };
  let values = logs.map((log) => Math.exp(log - logScale));
  const mean = sum(values) / values.length;
  if (hasTooFewDoubles(from, to))
    return { from, to, series: [(values[0] + values[DEGREE] + 4 * values[DEGREE / 2]) / 6], logScale, error: 0 };
  // In a narrow box far from zero, rounding has moved the nodes noticeably.
  if (spacing(from) > 1e-14 * width)
    values = moveToNodes(
      xs.map((x) => 2 * ((x - from) / width) - 1),
      values,
    );
  const series = interpolate(values);
  const error = truncationError(series);
  return { from, to, series: error > LARGEST_FIT_ERROR ? [mean] : series, logScale, error };
}

/** Covers [from, to] with cells, each either right to TOLERANCE, or to the noise of g, or wrong by under e^logFloor. */
export function cellsOf(g: Sampled, from: number, to: number, logFloor: number, cells: Cell[]): void {
  const refine = (part: Fit, stalls: number): void => {
    const rounding = 2 * Number.EPSILON * Math.abs(part.logScale);
    // A fit that gave way to the mean may misplace all of its mass.
    const share = part.error > LARGEST_FIT_ERROR ? 1 : part.error;
    const logError = Math.log(share) + part.logScale + Math.log(part.to - part.from);
    if (part.error <= TOLERANCE + rounding || !(logError > logFloor) || stalls >= 2 || cells.length > MOST_CELLS) {
      const cell = new PolynomialCell(part.from, part.to, part.series, part.logScale, part.error);
      if (cell.logMass > -Infinity) cells.push(cell);
      return;
    }
    const half = middle(part.from, part.to);
    const halves = [fit(g, part.from, half), fit(g, half, part.to)];
    // Halving has stalled on rounding noise if the error stays in both halves, since a sharp feature stays in one. That
    // test needs a narrow box: a power of x also looks the same in both halves of a box of many magnitudes.
    const isNarrow = Math.abs(Math.log(part.to / part.from)) <= Math.log(4);
    const noise = isNarrow && part.error >= LARGEST_FIT_ERROR ? (g.evaluator?.at(half).roundingError() ?? 0) : 0;
    const stalled =
      isNarrow &&
      halves.every(({ error }) => error > part.error / 8 && error < Math.max(LARGEST_FIT_ERROR, 10 * noise));
    for (const next of halves) refine(next, stalled ? stalls + 1 : 0);
  };
  refine(fit(g, from, to), 0);
}
