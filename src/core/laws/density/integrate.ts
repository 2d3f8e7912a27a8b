// The integral of g, as cells, with an estimate of its error.
import { Refusal } from '../../base/diagnostics';
import { formatBound, formatInterval, formatNumber, listInWords } from '../../base/format';
import { HUGE, logAdd, logSum, middle, spacing, sum, TINY } from '../../numerics/doubles';
import { CDF_TOLERANCE, LOG_NEGLIGIBLE, unsettledWarning } from '../common/accuracy';
import type { Cell, PowerCell } from './cells';
import { evaluationLimit, farCell, nearCell } from './ends';
import { NoMass, type Integrand } from './integrand';
import { cellsOf } from './quadrature';
import { statedErrorOf } from './statedError';
import { subdivide, type Box, type Effort } from './subdivide';

export interface Integral {
  /** Ascending. Between cells g is zero or negligible. */
  cells: Cell[];
  logMass: number;
  /** Pairs of close points between which g may jump. */
  breaks: [number, number][];
  warnings: string[];
  /** An estimate of the error of the CDF. */
  error: number;
  /** The bound on that error which the warnings give. */
  errorBound: number;
  /** The part of that bound which the noise of the cells does not show, and the work that the search took. */
  unsettled: number;
  work: number;
}

const present = <T>(items: (T | undefined)[]): T[] => items.filter((item) => item !== undefined);

/** What is left of [from, to] outside the cells. */
function outside(from: number, to: number, cells: Cell[]): [number, number][] {
  const cell = cells.find((other) => other.from < to && other.to > from);
  if (!cell) return from < to ? [[from, to]] : [];
  return [...outside(from, cell.from, cells), ...outside(cell.to, to, cells)];
}

function addPoles(g: Integrand, places: number[], ends: PowerCell[]): void {
  for (const at of places) {
    for (const cell of present([nearCell(g, at, -1), nearCell(g, at, 1)])) {
      if (!ends.some((other) => other.from < cell.to && other.to > cell.from)) ends.push(cell);
    }
  }
}

function higherEnd(g: Integrand, { from, to }: Box): number {
  const left = g.rawLog(from);
  return !(left < Infinity) || left > g.rawLog(to) ? from : to;
}

/** Past this, rounding in the logarithm moves the density by a thousandth or more. */
export const MOST_LOG_MASS = 5e12;

export class HugeLogarithm extends Refusal {
  constructor(readonly logMass: number) {
    super(
      `the formula's logarithm is about ${formatNumber(logMass, 3)} where its mass lies, and doubles cannot tell its values apart there: shift the variable, or take out a constant factor`,
    );
  }
}

export function checkLogMass(logMass: number): void {
  if (!(Math.abs(logMass) < MOST_LOG_MASS)) throw new HugeLogarithm(logMass);
}

export function integrate(g: Integrand, effort?: Effort): Integral {
  g.trySimplePoints();
  const from = g.from === -Infinity ? evaluationLimit(g, -1) : g.from;
  const to = g.to === Infinity ? evaluationLimit(g, 1) : g.to;
  const ends = present(
    [from, to].map((edge, i) => (Number.isFinite([g.from, g.to][i]) ? undefined : farCell(g, edge))),
  );
  addPoles(g, [0, g.from, g.to].filter(Number.isFinite), ends);

  const intervals = [
    [-Infinity, -1],
    [-1, -TINY],
    [TINY, 1],
    [1, Infinity],
  ].flatMap(([a, b]) => outside(Math.max(a, from), Math.min(b, to), ends));
  const found = subdivide(g, intervals, logSum(ends.map((cell) => cell.logMass)), effort);
  const suspects = found.singular.filter((box) => box.logBound === Infinity);
  addPoles(
    g,
    suspects.map((box) => higherEnd(g, box)),
    ends,
  );

  const cells: Cell[] = [...ends];
  const cover = (boxes: Box[], logFloor: number): number => {
    const first = cells.length;
    for (const box of boxes) for (const [a, b] of outside(box.from, box.to, ends)) cellsOf(g, a, b, logFloor, cells);
    return logSum(cells.slice(first).map((cell) => cell.logMass));
  };
  const floor = found.logMass + LOG_NEGLIGIBLE;
  cover(
    found.settled.filter((box) => box.logBound > floor),
    floor - 2,
  );
  // In a total, what is unsettled counts only as an error.
  const logUnsettledMass = cover(
    effort?.isForTotal ? [] : found.unsettled,
    logAdd(floor, logSum(found.unsettled.map((box) => box.logEstimate)) - 8),
  );
  const logMass = logSum(cells.map((cell) => cell.logMass));
  // Beside so large a logarithm the floor rounds up to it, and the very boxes that hold the mass are passed over.
  if (found.logMass > Math.max(logMass + 1000, 0)) checkLogMass(found.logMass);
  if (!(logMass > -Infinity)) throw noMass(g, found.unsettled);
  cells.sort((a, b) => a.from - b.from);

  // A peak may fall between two neighbouring doubles.
  const hidden = found.settled.filter(
    (box) => !box.singular && box.rough === 1 && box.logBound > logMass + Math.log(CDF_TOLERANCE),
  );
  const unsettled = unsettledError(g, [...found.unsettled, ...hidden], logUnsettledMass, logMass);
  const stated = statedError(g, cells, found.vanishing, logMass);
  const rounding = present([roundingError(g, cells, logMass), stated]).sort((a, b) => b.bound - a.bound);
  const estimates = present([unsettled, rounding.at(0)]);
  const breaks = found.singular.map((box): [number, number] => [box.from, box.to]);
  if (g.from < 0 && g.to > 0) breaks.push([-TINY, TINY]);
  return {
    // Cells under e^-200 of the mass are dropped, since a far tail is analysed again when it is needed.
    cells: cells.filter((cell) => cell.logMass - logMass > -200 || (cell.kind === 'power' && cell.anchor === 0)),
    logMass,
    breaks,
    warnings: present([precisionWarning(g, cells, logMass), ...estimates.map(({ message }) => message)]),
    error: estimates[0]?.error ?? 0,
    errorBound: sum(estimates.map(({ bound }) => bound)),
    unsettled: (unsettled?.bound ?? 0) + (stated?.bound ?? 0),
    work: found.work,
  };
}

function noMass(g: Integrand, unsettled: Box[]): NoMass {
  const support = formatInterval(g.from, g.to);
  if (unsettled.length === 0) return new NoMass(`the ${g.noun} has no mass: it is zero all over ${support}`);
  return new NoMass(`no point of ${support} was found where the ${g.noun} is positive`, undefined, false);
}

/** On normal laws with logarithms from 1e7 to 1e12, the CDF's error was up to this many times the noise. */
const NOISE_MARGIN = 4;

interface ErrorEstimate {
  message: string;
  error: number;
  bound: number;
}

/** Joins boxes that lie close together, and names the few intervals that may hold the most mass. */
function placesOf(boxes: Box[]): string {
  const joined: Pick<Box, 'from' | 'to' | 'logBound'>[] = [];
  for (const { from, to, logBound } of boxes.toSorted((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (last && from - last.to <= Math.abs(from) / 2)
      Object.assign(last, { to, logBound: logAdd(last.logBound, logBound) });
    else joined.push({ from, to, logBound });
  }
  const [largest] = joined.sort((a, b) => b.logBound - a.logBound || 0);
  const named = joined.filter(({ logBound }) => logBound >= largest.logBound - 3).slice(0, 4);
  const open = (x: number): number => (Math.abs(x) >= HUGE ? x * Infinity : x);
  return listInWords(named.sort((a, b) => a.from - b.from).map(({ from, to }) => formatInterval(open(from), open(to))));
}

function unsettledError(
  g: Integrand,
  boxes: Box[],
  logUnsettledMass: number,
  logMass: number,
): ErrorEstimate | undefined {
  const most = Math.exp(logSum(boxes.map((box) => box.logBound)) - logMass);
  if (!(most > CDF_TOLERANCE)) return undefined;
  const error = Math.exp(logUnsettledMass - logMass);
  const bound = most < 1 ? `at most ${formatNumber(most, 2)}` : 'more may hide there';
  const share = `it seems to hold ${error > 1e-15 ? formatNumber(error, 2) : 'none'} of the mass (${bound})`;
  return {
    message: unsettledWarning(g.name, placesOf(boxes), `${share}, and the law is only approximate there`),
    error,
    bound: Math.min(1, most),
  };
}

/**
 * The noise in the polynomials' coefficients tells whether rounding matters, but it is only a typical error, and may
 * be some times under the true one. The figure that is given is a bound: the formula's own rounding error.
 */
function roundingError(g: Integrand, cells: Cell[], logMass: number): ErrorEstimate | undefined {
  const masses = cells.map((cell) => Math.exp(cell.logMass - logMass));
  const typical = sum(cells.map((cell, i) => cell.noise * masses[i]));
  if (typical < CDF_TOLERANCE / NOISE_MARGIN) return undefined;
  const bounds = cells.map((cell, i) => {
    const rounding = cell.kind === 'power' ? 0 : g.evaluator.at(middle(cell.from, cell.to)).roundingError();
    return masses[i] * Math.min(1, Math.max(NOISE_MARGIN * cell.noise, rounding || 0));
  });
  const worst = cells[bounds.indexOf(bounds.reduce((a, b) => Math.max(a, b)))];
  return { message: roundingWarning(g, worst.from, worst.to, sum(bounds)), error: typical, bound: sum(bounds) };
}

const roundingWarning = (g: Integrand, from: number, to: number, bound: number): string =>
  `the formula loses precision to rounding, most for ${g.name} in ${formatInterval(from, to)}: the CDF may be off by up to ${formatBound(bound)}`;

/** By the midpoint rule over the cells. The boxes in which g vanishes overlap, so only the worst of them counts. */
function statedError(
  g: Integrand,
  cells: Cell[],
  vanishing: [number, number][],
  logMass: number,
): ErrorEstimate | undefined {
  const logErrorAt = statedErrorOf(g);
  if (!logErrorAt) return undefined;
  const partOn = (from: number, to: number) => {
    const centre = middle(from, to);
    const logWidth = Math.log(Math.min(to - from, Math.abs(centre)));
    return { from, to, share: Math.exp(logErrorAt(centre) + logWidth - logMass) };
  };
  const worstFirst = (a: { share: number }, b: { share: number }): number => b.share - a.share || 0;
  const parts = [
    ...cells.filter(({ kind }) => kind !== 'power').map(({ from, to }) => partOn(from, to)),
    ...vanishing
      .map(([from, to]) => partOn(from, to))
      .sort(worstFirst)
      .slice(0, 1),
  ].sort(worstFirst);
  const bound = Math.min(1, sum(parts.map(({ share }) => Math.min(1, share))));
  if (!(bound > CDF_TOLERANCE)) return undefined;
  return { message: roundingWarning(g, parts[0].from, parts[0].to, bound), error: bound, bound };
}

/** The most mass that falls between two neighbouring doubles of a cell, or beyond the last. */
function shareOfOneDouble(cell: Cell): number {
  if (cell.kind !== 'power') return Math.min(1, spacing(Math.max(-cell.from, cell.to)) / (cell.to - cell.from));
  const { anchor, edge, index } = cell;
  if (!Number.isFinite(anchor)) return Math.min(1, Math.abs(edge) / HUGE) ** index;
  return (Math.max(spacing(anchor), TINY) / (cell.to - cell.from)) ** index;
}

function precisionWarning(g: Integrand, cells: Cell[], logMass: number): string | undefined {
  const masses = cells.map((cell) => shareOfOneDouble(cell) * Math.exp(cell.logMass - logMass));
  const largest = masses.reduce((a, b) => Math.max(a, b));
  const cell = cells[masses.indexOf(largest)];
  const at = cell.kind === 'power' ? cell.anchor : cell.from;
  const isEnd = cell.kind === 'power' && (at === 0 || !Number.isFinite(at));
  // Inside the support, rounding to a neighbouring double matters only once a million draws would show it.
  if (largest < (isEnd ? CDF_TOLERANCE : 1e-6)) return undefined;
  const share = `doubles cannot hold this law: ${formatNumber(largest, 2)} of its mass`;
  if (!isEnd) return `${share} lies between two neighbouring doubles near ${g.place(at)}, and rounds to them`;
  if (at === 0)
    return `${share} lies nearer to ${g.name} = 0 than the smallest full-precision double, 2.2e-308, and may round to 0`;
  return `${share} lies beyond ${g.name} = ${formatNumber(Math.sign(at) * HUGE, 1)}, and may round to the largest double`;
}
