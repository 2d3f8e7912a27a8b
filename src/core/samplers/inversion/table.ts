// The inverse CDF as a list of segments in u, each with a polynomial for x. After Derflinger, Hörmann and Leydold (2010):
// the nodes are chosen in x, where the CDF is cheap, and the error is tested in u.
import type { Cell } from '../../laws/density/cells';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { hasTooFewDoubles } from '../../laws/density/subdivide';
import { middle, spacing } from '../../numerics/doubles';
import { demandAgreement } from '../audit';

export interface Segment {
  fromU: number;
  toU: number;
  fromX: number;
  toX: number;
  /** x - fromX, in powers 1 to 5 of s, which runs from 0 to 1. Without it, the law's own quantile is used. */
  rise?: number[];
}

const DEGREE = 5;
const NODES = Array.from({ length: DEGREE + 1 }, (_, j) => Math.sin((Math.PI * j) / (2 * DEGREE)) ** 2);

/** A third of the stated error of 1e-10, since it is tested only midway between the nodes. */
const TOLERANCE = 3e-11;
/** With less mass, an error of 1e-10 in u could smooth over a far tail or a gap, so the law's own quantile is used. */
const LEAST_MASS = 1e-9;

export const valueAt = ({ fromX }: Segment, rise: number[], s: number): number =>
  fromX + rise.reduceRight((total, c) => total * s + c) * s;

/** The polynomial through (s_j, x_j), with s_0 = x_0 = 0: by divided differences, then in powers of s from 1 up. */
function throughPoints(s: number[], x: number[]): number[] {
  const c = [...x];
  for (let order = 1; order <= DEGREE; order++) {
    for (let j = DEGREE; j >= order; j--) c[j] = (c[j] - c[j - 1]) / (s[j] - s[j - order]);
  }
  for (let order = DEGREE - 1; order > 0; order--) for (let j = order; j < DEGREE; j++) c[j] -= s[order] * c[j + 1];
  return c.slice(1);
}

/** It rises on [0, 1] if the Bernstein coefficients of its derivative are all positive. */
function isRising([a, b, c, d, e]: number[]): boolean {
  return [a, a + b / 2, a + b + c / 2, a + 1.5 * (b + c) + d, a + 2 * b + 3 * c + 4 * d + 5 * e].every(
    (slope) => slope > 0,
  );
}

/** The mass that no inverse in doubles can resolve at x. */
const granularity = (law: DensityLaw, x: number): number =>
  law.massBelow(x + spacing(x)) - law.massBelow(x - spacing(x));

function fit(law: DensityLaw, segment: Segment): number[] | undefined {
  const { fromU, toU, fromX, toX } = segment;
  const mass = toU - fromU;
  const xs = NODES.map((t, j) => (j === DEGREE ? toX : fromX + t * (toX - fromX)));
  const shares = xs.map((x, j) => (j === 0 ? 0 : (law.massBelow(x) - fromU) / mass));
  const rise = throughPoints(
    shares,
    xs.map((x) => x - fromX),
  );
  if (!isRising(rise)) return undefined;
  const allowed = Math.min(TOLERANCE, 1e-4 * mass) + (spacing(Math.max(-fromX, toX)) * mass) / (toX - fromX) / 2;
  const isClose = (s: number): boolean =>
    Math.abs(law.massBelow(valueAt(segment, rise, s)) - fromU - s * mass) <= allowed;
  return shares.slice(1).every((next, j) => isClose((shares[j] + next) / 2)) ? rise : undefined;
}

export function buildSegments(law: DensityLaw): Segment[] {
  const segments: Segment[] = [];
  const add = (segment: Segment): void => {
    const last = segments.at(-1);
    if (last && !last.rise && !segment.rise) Object.assign(last, { toU: segment.toU, toX: segment.toX });
    else segments.push(segment);
  };
  const cover = (segment: Segment, cell: Cell): void => {
    const { fromU, toU, fromX, toX } = segment;
    if (toU - fromU < LEAST_MASS || hasTooFewDoubles(fromX, toX) || cell.kind === 'power') return add(segment);
    const rise = fit(law, segment);
    if (rise) return add({ ...segment, rise });
    const x = middle(fromX, toX);
    const u = Math.min(toU, Math.max(fromU, law.massBelow(x)));
    cover({ fromU, toU: u, fromX, toX: x }, cell);
    cover({ fromU: u, toU, fromX: x, toX }, cell);
  };
  add({ fromU: 0, toU: 0, fromX: law.support[0], toX: law.cells[0].from });
  law.cells.forEach((cell, i) =>
    cover({ fromU: law.cumulative.before(i), toU: law.cumulative.before(i + 1), fromX: cell.from, toX: cell.to }, cell),
  );
  add({
    fromU: law.cumulative.before(law.cells.length),
    toU: 1,
    fromX: law.cells[law.cells.length - 1].to,
    toX: law.support[1],
  });
  auditSegments(law, segments);
  return segments;
}

/** No node, and no point at which a fit was tested, has a reason to be at this share of a segment. */
const AUDITED_SHARE = 0.4;

/** The segments must join up from u = 0 to 1, and F(x(u)) must be u at the end of each and at a point inside. */
export function auditSegments(law: DensityLaw, segments: Segment[]): void {
  let largest = 0;
  const hold = (x: number, u: number): void => {
    const error = Math.abs(law.massBelow(x) - u);
    if (!(error <= Math.max(largest, TOLERANCE))) largest = Math.max(largest, error - (granularity(law, x) || 0));
  };
  let reached = 0;
  for (const segment of segments) {
    const { fromU, toU, toX, rise } = segment;
    largest = Math.max(largest, Math.abs(fromU - reached));
    reached = toU;
    hold(rise ? Math.min(toX, valueAt(segment, rise, 1)) : toX, toU);
    if (rise) hold(valueAt(segment, rise, AUDITED_SHARE), fromU + AUDITED_SHARE * (toU - fromU));
  }
  demandAgreement('inversion', Math.max(largest, Math.abs(1 - reached)));
}

/** The largest |F(x(u)) - u| at 32 fresh points of every segment, leaving out those where doubles are too coarse for it. */
export function measureError(law: DensityLaw, segments: Segment[]): number {
  let largest = 0;
  for (const segment of segments) {
    for (let j = 0.5; segment.rise && j < 32; j++) {
      const x = valueAt(segment, segment.rise, j / 32);
      const error = Math.abs(law.massBelow(x) - segment.fromU - (j / 32) * (segment.toU - segment.fromU));
      if (error > largest && error > granularity(law, x)) largest = error;
    }
  }
  return largest;
}
