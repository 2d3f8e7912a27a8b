// A law that was worked out, in the form that the methods draw from.
import { spacing, sum } from '../../numerics/doubles';
import { errorWarnings, MOST_ERROR, TABULATED_TOLERANCE } from '../common/accuracy';
import type { Law } from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import type { Cell } from '../density/cells';
import { DensityLaw } from '../density/densityLaw';
import { PiecewiseDensity, type Pieces } from '../density/piecewise';
import { cellsOf } from '../density/quadrature';
import { FinishedLaw } from './finishedLaw';
import { DiscreteLaw } from '../discrete/discreteLaw';
import type { FixedLaw } from '../fixedLaw';
import { MixedLaw } from '../mixedLaw';
import type { Curve } from './curve';
import { isNarrow } from './fitter';
import type { Panel } from './panel';
import { errorAwayFromPoles, tabulated, TabulatedLaw } from './tabulatedLaw';

/** Beyond tails of this mass a table has no digits left, and its draws end. */
const LAST_TAIL = 1e-14;
/** Of the probability in one cell. */
const LOG_TOLERANCE = Math.log(1e-14);
/** A thousand panels that are each off by less mass stay within the tolerance of a table. */
const LEAST_MISMATCH = TABULATED_TOLERANCE / 1000;

/** The slope of a fine table is right to about this share. A smaller step between two panels is no turn of the density. */
const NOISE = 1e-8;

/**
 * The density on a part of a panel. A slope is less accurate than the tail that it comes from, so it is scaled to the mass
 * that the tail gives. Within some thousand doubles of a pole it has no digits at all, and is taken to be level.
 */
function pieceOf(curve: Curve, panel: Panel, from: number, to: number): Pick<Pieces, 'logAt' | 'cells'> {
  const cells: Cell[] = [];
  const mass = Math.abs(curve.tail(to, panel.isUpper) - curve.tail(from, panel.isUpper));
  const isLevel = isNarrow(panel.from, panel.to);
  const log = (x: number): number => Math.log(isLevel ? mass / (to - from) : panel.pdf(x));
  if (from < to) cellsOf({ log }, from, to, LOG_TOLERANCE, cells);
  const found = sum(cells.map(({ logMass }) => Math.exp(logMass)));
  const shift = Math.abs(found - mass) > LEAST_MISMATCH && found * mass > 0 ? Math.log(mass / found) : 0;
  // A cell of next to no mass may be far noisier, but that must not hide the turns of its neighbours.
  for (const cell of cells) Object.assign(cell, { logMass: cell.logMass + shift, noise: NOISE });
  return { cells, logAt: (x) => log(x) + shift };
}

function densityOf(curve: Curve, name: string, source: Law, warnings: string[]): DensityLaw {
  const [from, to] = [curve.locate(LAST_TAIL, false), curve.locate(LAST_TAIL, true)];
  const pieces = new Map(
    curve.panels.map((panel) => [panel, pieceOf(curve, panel, Math.max(from, panel.from), Math.min(to, panel.to))]),
  );
  const cells = [...pieces.values()].flatMap((piece) => piece.cells);
  const logAt = (x: number): number => {
    const inside = Math.max(x, from + spacing(from));
    const panel = x >= from && x <= to ? curve.panelAt(inside) : undefined;
    return (panel && pieces.get(panel)?.logAt(inside)) ?? -Infinity;
  };
  const errorAt = (x: number): number => curve.errorAt(x);
  const density = new PiecewiseDensity(
    { logAt, errorAt, cells, support: [from, to], breaks: curve.breaks, source, warnings },
    name,
  );
  const misplaced = (x: number): number => Math.abs(density.massBelow(x) - curve.tail(x, false)) - 2 * errorAt(x);
  const error = Math.max(...curve.panels.flatMap((panel) => [panel.xOf(0), panel.to]).map(misplaced));
  if (!(error <= TABULATED_TOLERANCE + 2 * curve.error)) throw new OutOfReach({ kind: 'too inexact', error });
  return density;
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
