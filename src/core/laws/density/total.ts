// The integral of a function that may take either sign, with its error. Its size is analysed as a density, so no peak is
// missed. The size has a corner wherever the sign changes, so each cell has one sign.
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { logSum, middle, sum } from '../../numerics/doubles';
import * as W from '../../numerics/wide';
import type { Cell } from './cells';
import { NoMass, type Integrand } from './integrand';
import { integrate, type Integral } from './integrate';
import { hasTooFewDoubles } from './subdivide';

/** A sum or an integral. */
export interface Total {
  value: W.Wide;
  /** The logarithms of the total of the sizes, and of the error. */
  logSize: number;
  logError: number;
}

const NOTHING: Total = { value: W.ZERO, logSize: -Infinity, logError: -Infinity };

export const totalOf = (parts: Total[]): Total => ({
  value: parts.reduce((all, { value }) => W.add(all, value), W.ZERO),
  logSize: logSum(parts.map(({ logSize }) => logSize)),
  logError: logSum(parts.map(({ logError }) => logError)),
});

/** Of terms with these logarithms, whose signs are given apart. */
export function signedSum(logs: number[], signs: number[]): W.Wide {
  const [above, below] = [1, -1].map((sign) => logSum(logs.filter((_, i) => signs[i] === sign)));
  return W.add(W.fromLog(1, above), W.fromLog(-1, below));
}

/** The error of a fitted index: the rounding of two logarithms near 700, over their distance of 5.5. */
const INDEX_ERROR = 2e-14;

/** The relative error of a cell's mass. One of few doubles is only a mean, and that of a power goes as 1/index. */
function errorOf(cell: Cell): number {
  if (cell.kind === 'power') return cell.noise + INDEX_ERROR / cell.index;
  return hasTooFewDoubles(cell.from, cell.to) ? 1 : cell.noise;
}

export const relativeError = ({ cells, logMass, unsettled }: Integral): number =>
  unsettled + sum(cells.map((cell) => errorOf(cell) * Math.exp(cell.logMass - logMass)));

/** A function may touch zero inside a cell, but hardly at all three of these points. */
function signOn(cell: Cell, signed: Evaluator): number {
  const centre = middle(cell.from, cell.to);
  const points = cell.kind === 'power' ? [cell.edge] : [centre, middle(cell.from, centre), middle(centre, cell.to)];
  return points.reduce((sign, x) => sign || Math.sign(signed.at(x).wide().value), 0) || 1;
}

/** About half a second, in primitives evaluated over a box. */
export const TOTAL_WORK = 1e6;
/** Once no box can hold 1e-13 of the total, further splits change no digit that is shown. */
const MINOR_SPLITS = 50;

/** The integral of `size` times the sign of `signed`. It throws as `integrate` does. */
export function signedIntegral(size: Integrand, signed: Expression, work = TOTAL_WORK): Total {
  try {
    const integral = integrate(size, { work, minorSplits: MINOR_SPLITS, isForTotal: true });
    const { cells, logMass } = integral;
    const evaluator = new Evaluator(signed, [size.name]);
    const value = signedSum(
      cells.map((cell) => cell.logMass),
      cells.map((cell) => signOn(cell, evaluator)),
    );
    return { value, logSize: logMass, logError: logMass + Math.log(relativeError(integral)) };
  } catch (error) {
    if (error instanceof NoMass) return error.isProved ? NOTHING : { ...NOTHING, logError: Infinity };
    throw error;
  }
}
