// A law that was worked out, in the form that the methods draw from.
import { spacing } from '../../numerics/doubles';
import { errorWarnings, MOST_ERROR } from '../common/accuracy';
import type { Law } from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import type { Cell } from '../density/cells';
import { DensityLaw } from '../density/densityLaw';
import { PiecewiseDensity } from '../density/piecewise';
import { cellsOf } from '../density/quadrature';
import { FinishedLaw } from './finishedLaw';
import { DiscreteLaw } from '../discrete/discreteLaw';
import type { FixedLaw } from '../fixedLaw';
import { MixedLaw } from '../mixedLaw';
import type { Curve } from './curve';
import { errorAwayFromPoles, tabulated, TabulatedLaw } from './tabulatedLaw';

/** Beyond tails of this mass a table has no digits left, and its draws end. */
const LAST_TAIL = 1e-14;
/** Of the probability in one cell. */
const LOG_TOLERANCE = Math.log(1e-14);

function densityOf(curve: Curve, name: string, source: Law, warnings: string[]): DensityLaw {
  const [from, to] = [curve.locate(LAST_TAIL, false), curve.locate(LAST_TAIL, true)];
  const cells: Cell[] = [];
  for (const panel of curve.panels) {
    const [start, end] = [Math.max(from, panel.from), Math.min(to, panel.to)];
    if (start < end) cellsOf({ log: (x) => Math.log(panel.pdf(x)) }, start, end, LOG_TOLERANCE, cells);
  }
  // Panels meet only to about a ten-millionth of the density, and such a step is no turn of it.
  for (const cell of cells) Object.assign(cell, { noise: Math.max(cell.noise, 1e-8) });
  const logAt = (x: number): number =>
    x >= from && x <= to ? Math.log(curve.pdf(Math.max(x, from + spacing(from)))) : -Infinity;
  const errorAt = (x: number): number => curve.errorAt(x);
  return new PiecewiseDensity(
    { logAt, errorAt, cells, support: [from, to], breaks: curve.breaks, source, warnings },
    name,
  );
}

/** The continuous part of a law, whose means are those of the whole less those of its atoms. */
function continuousPart(law: Law, { parts }: TabulatedLaw): Law {
  const { atoms, weight } = parts;
  const expect: Law['expect'] = (statistic) => {
    const [whole, onAtoms] = [law, atoms].map((each) => each?.expect?.(statistic));
    return typeof whole === 'number' && typeof onAtoms === 'number'
      ? (whole - weight * onAtoms) / (1 - weight)
      : whole && undefined;
  };
  return new TabulatedLaw({ ...parts, atoms: undefined, weight: 0, expect });
}

export function drawable(law: Law, name: string): FixedLaw {
  const quick = law instanceof FinishedLaw ? law.quick : law;
  if (quick instanceof DensityLaw || quick instanceof DiscreteLaw || quick instanceof MixedLaw) return quick;
  const table = tabulated(quick);
  if (table.error > MOST_ERROR) throw new OutOfReach({ kind: 'too inexact', error: table.error });
  const { atoms, curve, weight } = table.parts;
  const source = atoms ? continuousPart(law, table) : law;
  const density =
    curve && densityOf(curve, name, source, [...table.warnings, ...errorWarnings(errorAwayFromPoles(table))]);
  return atoms && density ? new MixedLaw(atoms, density, weight) : ((atoms ?? density) as FixedLaw);
}
