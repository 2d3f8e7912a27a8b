// A law that is given by its CDF or by its quantile function.
import { Refusal, unlessRefused } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { lazy } from '../base/lazy';
import { derivativeOf } from '../formula/derivative';
import { isBoundPrimitive, type Expression } from '../functions/primitives';
import { constant, nodesOf, substitute, variable } from '../functions/tree';
import type { Atom, Law } from '../laws/common/law';
import { BulkLaw } from '../laws/density/bulkLaw';
import { DensityLaw } from '../laws/density/densityLaw';
import { BadValue, Integrand, NoMass } from '../laws/density/integrand';
import { integrate } from '../laws/density/integrate';
import { mappingsOf, type Mapping } from '../laws/derived/mapping';
import { placeOfFall, transformed } from '../laws/derived/transformLaw';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { FixedLaw } from '../laws/fixedLaw';
import { clamp, HUGE, middle, roundest, spacing, sum, TINY } from '../numerics/doubles';
import { boundary } from '../numerics/roots';
import { mixedOf } from './mixtures';

/** A smaller step is rounding. */
const LEAST_STEP = 1e-14;
/** A budget of about a second. */
const MOST_BOXES = 300_000;

const falling = (what: string, name: string, x: number): Refusal =>
  new Refusal(`${what} must never fall, but this one falls at ${name} = ${formatNumber(x)}`);

/** Each place where one piece of the formula gives way to the next, with the step that it takes there. */
function jumpsOf(F: Mapping, name: string, from: number, to: number, scale: number): Atom[] {
  const jumps: Atom[] = [];
  let boxes = 0;
  const visit = (a: number, b: number): void => {
    if (++boxes > MOST_BOXES) throw new Refusal('this CDF has too many jumps: give it as a pmf');
    const { singular, lo, hi } = F.enclose(a, b);
    const step = F.value(b) - F.value(a);
    if (!singular || hi.value - lo.value < LEAST_STEP * scale || (Math.abs(step) < LEAST_STEP * scale && boxes > 2000))
      return;
    const half = middle(a, b);
    if (half > a && half < b) {
      visit(a, half);
      return visit(half, b);
    }
    if (F.pieceAt(a) === F.pieceAt(b) || !(Math.abs(step) > LEAST_STEP * scale)) return;
    const at = Math.abs(b) < TINY ? 0 : roundest(b, (x) => x === a || x === b);
    if (step < 0) throw falling('a CDF', name, at);
    jumps.push({ at, mass: step });
  };
  visit(from, to);
  return jumps;
}

/**
 * The value from which the CDF rises to `first`, its value at the lower end. A jump at that end is an atom. But outside
 * its support a formula need not be a CDF: floor(x)/6 is negative there, and its square falls.
 */
function valueBefore(F: Mapping, from: number, first: number): number {
  const before = from - spacing(from);
  const value = F.value(before);
  if (!Number.isFinite(before + value) || F.pieceAt(before) === F.pieceAt(from) || value > first) return first;
  return first >= 0 ? Math.max(0, value) : value;
}

/** It lets a constant that was typed to seven digits pass. */
const END_TOLERANCE = 1e-6;

/** A CDF is scaled to run from 0 to 1. What it lacks at an end may have been meant as an atom, so that is said. */
function endWarnings(name: string, [from, to]: [number, number], low: number, high: number): string[] {
  const [start, end] = [from, to].map((x) => formatNumber(x));
  const warning = (lack: string, atom: string | false): string =>
    `this CDF ${lack}, so it is scaled to run from 0 to 1${atom ? `. If that is an atom, write ${atom}` : ''}`;
  const warnings: string[] = [];
  if (low > END_TOLERANCE * high)
    warnings.push(
      warning(
        `starts from ${formatNumber(low)} at ${name} = ${start}`,
        from > -Infinity && `"${name} < ${start} ? 0 : …"`,
      ),
    );
  if (low >= 0 && high < 1 - END_TOLERANCE)
    warnings.push(
      warning(
        `ends at ${formatNumber(high)}, and leaves out ${formatNumber(1 - high)} at ${name} = ${end}`,
        to < Infinity && `"${name} < ${end} ? … : 1"`,
      ),
    );
  return warnings;
}

/** Its density is its derivative. That must account for all of its rise, apart from the jumps. */
export function lawOfCdf(
  cdf: Expression,
  name: string,
  [from, to]: [number, number],
): { law: FixedLaw; expression?: Expression } {
  const F = mappingsOf(cdf, name, 'the CDF')(new Map());
  const isPiecewise = nodesOf(cdf).some(
    (node) => node.kind === 'call' && (node.op === '<' || node.op === '==' || node.op === 'floor'),
  );
  // An integral up to x is scaled to [0, 1]. For x near the last double, its mass would lie under the first.
  const hasTotal = nodesOf(cdf).some((node) => node.kind === 'call' && isBoundPrimitive(node.op));
  const farPlaces = [HUGE, 1e150, 1e15, 700].slice(hasTotal ? 1 : 0);
  const [first, high] = [from, to].map((end, side) => {
    const near = Number.isFinite(end)
      ? [end, ...[1e-300, 1e-100, 1e-14].map((step) => end + (side ? -step : step) * (Math.abs(end) || 1))]
      : farPlaces.map((size) => size * Math.sign(end));
    const value = near.map(F.value).find((each) => !Number.isNaN(each));
    if (value !== undefined && Math.abs(value) < 1e14) return value;
    throw new Refusal(
      `a CDF must have a finite value at each end, but this one has none as ${name} → ${formatNumber(end)}: give its support with "on"`,
    );
  });
  const low = isPiecewise ? valueBefore(F, from, first) : first;
  const jumps = isPiecewise
    ? jumpsOf(F, name, clamp(from, -HUGE, HUGE), clamp(to, -HUGE, HUGE), Math.abs(high - low))
    : [];
  if (first - low > LEAST_STEP * (high - low)) jumps.unshift({ at: from, mass: first - low });
  const warnings = endWarnings(name, [from, to], low, high);
  const [onAtoms, expression] = [sum(jumps.map(({ mass }) => mass)), derivativeOf(cdf, name)];

  const densityOn = (a: number, b: number, cutMass = 0): DensityLaw | undefined => {
    try {
      const g = new Integrand(expression, name, a, b, 'derivative of the CDF');
      const integral = integrate(g);
      if (!(Math.abs(Math.exp(integral.logMass) + onAtoms - (high - low)) < 1e-7 * (high - low)))
        throw new Refusal('the slope and the jumps of this CDF do not add up to its rise: give the law by its density');
      const warned = { ...integral, warnings: [...warnings, ...integral.warnings] };
      return cutMass ? new BulkLaw(g, warned, cutMass) : new DensityLaw(g, 1, warned);
    } catch (error) {
      if (error instanceof NoMass && Math.abs(onAtoms - (high - low)) < 1e-9 * onAtoms) return undefined;
      if (error instanceof NoMass) throw new Refusal('this CDF does not rise, so it gives no law');
      throw error instanceof BadValue && error.fault === 'negative' ? falling('a CDF', name, error.at) : error;
    }
  };
  // Far out, the terms of a derivative may cancel to noise. It is then taken only as far as the CDF itself has digits.
  const [start, end] = [from, to].map((x) => clamp(x, -farPlaces[0], farPlaces[0]));
  // A total is fitted to 1e-11.
  const cutMass = hasTotal ? 1e-11 : 1e-15;
  const least = cutMass * (high - low);
  const bulk = (): [number, number] => [
    boundary((x) => F.value(x) - low > least, start, end)[0],
    boundary((x) => !(high - F.value(x) > least), start, end)[1],
  ];
  const whole = unlessRefused(() => ({ density: densityOn(from, to) }));
  const isSound = whole && (!whole.density || whole.density.warnings.length === warnings.length);
  const inBulk =
    isSound || to - from < Infinity || !(high > low)
      ? undefined
      : unlessRefused(() => ({ density: densityOn(...bulk(), cutMass) }));
  const { density } = inBulk ?? whole ?? { density: densityOn(from, to) };
  return {
    law: mixedOf(
      jumps.length ? DiscreteLaw.of(jumps, { warnings: density ? [] : warnings }) : undefined,
      density,
      onAtoms,
    ),
    expression: jumps.length ? undefined : expression,
  };
}

export const UNIFORM = lazy(() => new DensityLaw(new Integrand(constant(1), 'p', 0, 1)));

/** The law of Q(U), for a uniform U. `name` stands for p in the formula. */
export function imageOfUniform(quantile: Expression, name: string): Law {
  const Q = mappingsOf(substitute(quantile, new Map([[name, variable('p')]])), 'p', 'the quantile function')(new Map());
  const law = transformed(UNIFORM(), Q);
  const fall = placeOfFall(law);
  if (fall !== undefined) throw falling('a quantile function', 'p', fall);
  return law;
}
