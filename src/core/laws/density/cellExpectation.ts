// E h(X) for a density that is known cell by cell. It may have too many corners to be searched, so only h is.
import { Encloser } from '../../formula/enclose';
import { Evaluator } from '../../formula/evaluate';
import type { Expression } from '../../functions/primitives';
import { roughness } from '../../intervals/enclosure';
import { logAdd, spacing } from '../../numerics/doubles';
import { gauss } from '../../numerics/gauss';
import * as W from '../../numerics/wide';
import type { Expected } from '../common/law';
import type { Cell } from './cells';
import type { DensityLaw } from './densityLaw';
import { ratioOf, sizeTimes, verdictOn } from './expectation';
import { Integrand } from './integrand';
import { signedIntegral, TOTAL_WORK, totalOf, type Total } from './total';

/** Each search takes some milliseconds. */
const MOST_SEARCHED_CELLS = 200;
/** A smooth h is resolved long before a cell has been halved so often. What is left then counts as error. */
const MOST_HALVINGS = 8;
/** Far under the error that a moment may have, and far over rounding. */
const TOLERANCE = 1e-11;

/** Over cells on which nothing in h can hide between the nodes. */
function byQuadrature(law: DensityLaw, h: Evaluator, cells: Cell[]): Total {
  const at = (x: number): number => law.pdf(x) * h.at(x).value();
  const sums = { value: 0, size: 0, error: 0 };
  const add = (from: number, to: number, depth: number): void => {
    const { value, error } = gauss(at, from, to);
    if (error > TOLERANCE * (Math.abs(value) + sums.size / cells.length) && depth < MOST_HALVINGS) {
      add(from, from / 2 + to / 2, depth + 1);
      return add(from / 2 + to / 2, to, depth + 1);
    }
    sums.value += value;
    sums.size += Math.abs(value);
    sums.error += error;
  };
  // In halves, so that an odd h does not seem to have no size.
  for (const { from, to } of cells) {
    add(from, from + (to - from) / 2, 0);
    add(from + (to - from) / 2, to, 0);
  }
  const scaled = (x: number): W.Wide => W.multiply(W.wide(x), W.fromLog(1, law.logMass));
  return { value: scaled(sums.value), logSize: scaled(sums.size).log, logError: scaled(sums.error).log };
}

export function expectationByCells(law: DensityLaw, h: Expression): Expected {
  const { g, cells } = law;
  const encloser = new Encloser(h, g.name);
  const isSmooth = cells.map(({ from, to }) => {
    const f = encloser.over(from + spacing(from), Math.max(from + spacing(from), to - spacing(to)));
    return !f.singular && roughness(f) < TOLERANCE;
  });
  const searched = cells.filter((_, i) => !isSmooth[i]);
  if (searched.length > MOST_SEARCHED_CELLS) return undefined;
  const f = new Integrand(sizeTimes(h, g.expression), g.name, g.from, g.to);
  try {
    const total = totalOf([
      byQuadrature(
        law,
        new Evaluator(h, [g.name]),
        cells.filter((_, i) => isSmooth[i]),
      ),
      ...searched.map(({ from, to }) => signedIntegral(f.on(from, to), h, (2 * TOTAL_WORK) / searched.length)),
    ]);
    // Where the cells stop short of an infinite end, h g must have died away. One more cell's worth stands for the rest.
    const first = cells[0];
    const last = cells[cells.length - 1];
    const logBefore = g.from === -Infinity ? f.rawLog(first.from) + Math.log(first.to - first.from) : -Infinity;
    const logAfter = g.to === Infinity ? f.rawLog(last.to) + Math.log(last.to - last.from) : -Infinity;
    const logError = logAdd(total.logError, logAdd(logBefore, logAfter));
    return ratioOf({ ...total, logError }, law.logMass, total.logSize);
  } catch (error) {
    return verdictOn(error, f, h);
  }
}
