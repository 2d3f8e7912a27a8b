// Densities that are given by numbers: straight pieces, and data under a Gaussian kernel.
import { Refusal } from '../../base/diagnostics';
import { clamp, countBelow, countUpTo } from '../../numerics/doubles';
import { PolynomialCell, type Cell } from './cells';
import type { Pieces } from './piecewise';
import { cellsOf } from './quadrature';

/** Piece i runs from places[i] to places[i + 1], and has the heights `ends(i)` there. */
export function straightPieces(
  places: Float64Array,
  ends: (i: number) => [number, number],
  [from, to]: [number, number],
): Pieces {
  const heightIn = (i: number, x: number): number => {
    const [[left, right], width] = [ends(i), places[i + 1] - places[i]];
    return left === right ? left : left * ((places[i + 1] - x) / width) + right * ((x - places[i]) / width);
  };
  const cells: Cell[] = [];
  for (let i = 0; i + 1 < places.length; i++) {
    const [a, b] = [Math.max(from, places[i]), Math.min(to, places[i + 1])];
    const [left, right] = a < b ? [heightIn(i, a), heightIn(i, b)] : [0, 0];
    if (left + right > 0)
      cells.push(new PolynomialCell(a, b, [1, (right - left) / (left + right)], Math.log(left / 2 + right / 2), 0));
  }
  const support = [Math.max(from, places[0]), Math.min(to, places[places.length - 1])] as const;
  // At a jump it takes the higher side, so that a value at the end of a box bounds both.
  const logAt = (x: number): number => {
    if (!(x >= support[0] && x <= support[1])) return -Infinity;
    const sides = [countBelow(places, x), countUpTo(places, x)].map((count) => clamp(count - 1, 0, places.length - 2));
    return Math.log(Math.max(heightIn(sides[0], x) || 0, heightIn(sides[1], x) || 0));
  };
  return { logAt, cells, support, breaks: places };
}

/** Silverman's rule of thumb, with the quartiles to guard against heavy tails. */
export function automaticWidth(sorted: Float64Array, sd: number): number {
  const quartileWidth = (sorted[Math.floor(0.75 * sorted.length)] - sorted[Math.floor(0.25 * sorted.length)]) / 1.34;
  return 0.9 * (Math.min(sd, quartileWidth) || sd || 1) * sorted.length ** -0.2;
}

/** In widths of the kernel: how far it reaches, to 1e-22 of its mass; and the size of a cluster of data. */
const [REACH, CLUSTER] = [10, 0.25];
/** With this many terms, a cluster's Taylor series is right to 1e-12 as far as the kernel reaches. */
const TERMS = 16;

/** The fast Gauss transform: nearby data are merged into the Taylor series of their kernels about a common centre. */
export function smoothedData(sorted: Float64Array, width: number, [from, to]: [number, number]): Pieces {
  const [centres, series]: [number[], Float64Array[]] = [[], []];
  for (let i = 0; i < sorted.length;) {
    const end = countUpTo(sorted, sorted[i] + CLUSTER * width);
    const [centre, terms] = [
      sorted[i] / 2 + sorted[end - 1] / 2,
      new Float64Array(sorted[i] === sorted[end - 1] ? 1 : TERMS),
    ];
    for (; i < end; i++) {
      const d = (sorted[i] - centre) / width;
      for (let k = 0, term = Math.exp((-d * d) / 2); k < terms.length; term *= d / ++k) terms[k] += term;
    }
    centres.push(centre);
    series.push(terms);
  }
  const logAt = (x: number): number => {
    const next = countBelow(centres, x);
    const nearest = Math.min(x - (centres[next - 1] ?? -Infinity), (centres[next] ?? Infinity) - x) / width;
    const reach = Math.hypot(nearest, REACH) * width;
    // Further out, the nearest kernel gives the order of magnitude.
    if (!(nearest < 1.5 * REACH)) return (-nearest * nearest) / 2;
    let total = 0;
    for (let j = countBelow(centres, x - reach); centres[j] <= x + reach; j++) {
      const [z, terms] = [(x - centres[j]) / width, series[j]];
      let value = 0;
      for (let k = terms.length; k-- > 0;) value = value * z + terms[k];
      total += value * Math.exp((-z * z) / 2);
    }
    return Math.log(total);
  };
  const cells: Cell[] = [];
  let reached = from;
  for (const centre of centres)
    for (reached = Math.max(reached, centre - REACH * width); reached < Math.min(to, centre + REACH * width);) {
      const next = Math.min(to, reached + 2 * width);
      if (!(next > reached)) throw new Refusal('this width is too narrow for doubles to hold beside these data');
      cellsOf({ log: logAt }, reached, next, Math.log(1e-14 * width), cells);
      if (cells.length > MOST_CELLS)
        throw new Refusal(
          'with so narrow a kernel, these data fall into too many separate peaks: give "smooth" a larger width, or leave it out',
        );
      reached = next;
    }
  return { logAt, cells, support: [from, to] };
}

/** A budget of some seconds. */
const MOST_CELLS = 30_000;
