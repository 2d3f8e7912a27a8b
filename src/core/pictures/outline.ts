// A law as something to plot.
import type { Atom, Law } from '../laws/common/law';
import { sum } from '../numerics/doubles';
import type { Axis } from './axis';
import { frameOf, pdfCurve, type AxesChoice, type Curve, type Frame, type Spread } from './frame';

export interface Outline {
  curve: Curve;
  stems: Atom[];
}

const MOST_STEMS = 100;

/** The atoms to be drawn one by one. Where there are too many, only heavy ones that a bin would hide. */
export function stemsOf(atoms: Atom[], lattice: boolean, { from, to }: Axis): Atom[] {
  const inside = atoms.filter(({ at }) => at >= from && at <= to);
  if (
    inside.length <= MOST_STEMS &&
    !(lattice && to - from > 20 * MOST_STEMS && sum(atoms.map(({ mass }) => mass)) < 0.99)
  )
    return inside;
  return lattice ? [] : inside.filter(({ mass }) => mass > 0.02);
}

/** `scale` multiplies every height, and the curve passes through the places in `more`. */
export function outlineOf(law: Law, axis: Axis, scale = 1, more: number[] = []): Outline {
  const atoms = law.atoms();
  const stems = stemsOf(atoms, law.lattice, axis);
  const hasCurve = law.lattice ? stems.length === 0 : sum(atoms.map(({ mass }) => mass)) < 1 - 1e-9;
  const curve = hasCurve ? pdfCurve(law, axis, undefined, more) : [];
  return {
    // A law of too many atoms to list has no density to draw.
    curve: curve.some(([, y]) => y > 0) ? curve.map(([x, y]) => [x, y * scale]) : [],
    stems: stems.map(({ at, mass }) => ({ at, mass: mass * scale })),
  };
}

/** An atom at the end of the support needs room beside it. */
export function frameAround(spread: Spread, hasAtoms: boolean, axes?: AxesChoice): Frame {
  if (!hasAtoms) return frameOf(spread, axes);
  const { x, logY } = frameOf({ quantile: (p) => spread.quantile(p), support: [-Infinity, Infinity] }, axes);
  if (x.scale.kind === 'linear') return { x, logY };
  const from = x.scale.kind === 'log' ? x.from / 2 : x.from - x.scale.width;
  return { x: { ...x, from, to: x.to + Math.abs(x.to) / 5 }, logY };
}
