// E h(X) for a density g: the integral of h g. That is a number only if it is right, and null only if it diverges.
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { Encloser } from '../../formula/enclose';
import type { Expression } from '../../functions/primitives';
import { call, constant } from '../../functions/tree';
import { logSize } from '../../intervals/enclosure';
import { HUGE } from '../../numerics/doubles';
import { boundary } from '../../numerics/roots';
import type { Expected } from '../common/law';
import { logLocalMaximum } from './ends';
import { Integrand, NotIntegrable } from './integrand';
import type { Integral } from './integrate';
import { relativeError, signedIntegral, TOTAL_WORK, type Total } from './total';

/** As a share of E|h|. It is a tenth of what six digits allow. */
const MOST_ERROR = 1e-7;

/** |h| g, which is zero wherever h is, whatever g may be there. */
export function sizeTimes(h: Expression, g: Expression): Expression {
  const size = call('abs', h);
  return call('where', size, call('*', size, g), constant(0));
}

/** Distances that span a factor of 380. The ratio is no whole number, so that they keep no step with a period of h. */
const DISTANCES = Array.from({ length: 9 }, (_, i) => 2.1 ** i);
/** Ten times the rounding error up to which a formula is evaluated toward an end. */
const LEVEL_ERROR = 1e-6;

/**
 * The comparison test, as far as doubles reach. With d the distance to a pole, or from zero in a tail, 1/(d |log d|)
 * has no integral. Nor has f, if its ratio to that never falls on the way to the anchor. `edge` is the last point.
 */
function outgrowsHarmonic(f: Integrand, anchor: number, edge: number): boolean {
  const origin = Number.isFinite(anchor) ? anchor : 0;
  const points = DISTANCES.map((d) => (origin === anchor ? origin + (edge - origin) * d : edge / d));
  const ratios = points.map((x) => {
    const logDistance = Math.log(Math.abs(x - origin));
    return logLocalMaximum(f, x, (x - origin) * 2 ** -30) + logDistance + Math.log(Math.abs(logDistance));
  });
  return (
    points.every((x) => x > f.from && x < f.to) &&
    ratios.every((ratio, i) => Number.isFinite(ratio) && !(ratio > ratios[i - 1] + LEVEL_ERROR))
  );
}

/** A tail such as exp(x^2 - x) outgrows even its logarithm. It is tested at the last place where that is finite. */
function hasExplodingTail(f: Integrand, side: number): boolean {
  const overflows = (x: number): boolean => !(f.rawLog(side * x) < Infinity);
  const inner = Math.max(1, side * (side > 0 ? f.from : f.to));
  if (Number.isFinite(side > 0 ? f.to : f.from) || !overflows(HUGE)) return false;
  const edge = side * boundary(overflows, inner, HUGE)[0];
  // Past 1e100 a logarithm has overflowed by growing, and not at a pole or the end of a domain.
  return f.rawLog(edge) > 1e100 && f.rawLog(edge * (1 - 2 ** -10)) < f.rawLog(edge);
}

/** What a refusal of f = |h| g shows: null if its integral is shown to diverge, and otherwise nothing. */
export function verdictOn(error: unknown, f: Integrand, h: Expression): null | undefined {
  if (!(error instanceof Refusal)) throw error;
  const diverges = (): boolean =>
    (error instanceof NotIntegrable && outgrowsHarmonic(f, error.at, error.edge)) ||
    hasExplodingTail(f, 1) ||
    hasExplodingTail(f, -1);
  const isBounded = (): boolean => logSize(new Encloser(h, f.name).over(f.from, f.to)) < Infinity;
  return unlessRefused(() => diverges() && !isBounded()) ? null : undefined;
}

/** A total over e^logMass, unless that overflows or its error is too large beside e^logScale. */
export function ratioOf({ value, logError }: Total, logMass: number, logScale: number): number | undefined {
  const ratio = Math.sign(value.value) * Math.exp(value.log - logMass);
  return logError <= logScale + Math.log(MOST_ERROR) && Number.isFinite(ratio) ? ratio : undefined;
}

/** `integral` is that of g. */
export function expectation(g: Integrand, integral: Integral, h: Expression): Expected {
  const f = new Integrand(sizeTimes(h, g.expression), g.name, g.from, g.to);
  try {
    // A formula that was hard to analyse is as hard with a factor.
    const total = signedIntegral(f, h, Math.max(TOTAL_WORK, 2 * integral.work));
    return relativeError(integral) > MOST_ERROR ? undefined : ratioOf(total, integral.logMass, total.logSize);
  } catch (error) {
    return verdictOn(error, f, h);
  }
}
