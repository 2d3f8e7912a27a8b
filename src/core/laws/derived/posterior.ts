// Bayes' rule: a law reweighted by the likelihood of an event.
import { evenPoints, logSum, sum } from '../../numerics/doubles';
import { CDF_TOLERANCE, MOST_ERROR } from '../common/accuracy';
import {
  continuousMass,
  convexSupportOf,
  cornersOf,
  distinct,
  inheritedFrom,
  isListed,
  type Accuracy,
  type Law,
} from '../common/law';
import { OutOfReach } from '../common/outOfReach';
import { PolynomialCell, type Cell } from '../density/cells';
import { CellTable } from '../density/cellTable';
import { cellsOf } from '../density/quadrature';
import { DiscreteLaw } from '../discrete/discreteLaw';
import { FLOOR, isNarrow } from '../tabulated/fitter';
import { tabulated } from '../tabulated/tabulatedLaw';
import { givenEvent, NeverHolds } from './events';
import { FiniteMixture, unlessExcused } from './finiteMixture';
import { MarginalDensity } from './marginal';

/** The bulk is first cut into this many intervals of equal mass. */
const INTERVALS = 24;
/** Of the event's probability, for the error of one cell. */
const TOLERANCE = 1e-13;
/** A draw is held to a million trials, so the event is taken to have at least this probability. */
const LEAST_CHANCE = 1e-7;

/** The search for where the event is in doubt may branch so many times, and halve so many times in all. */
const [MOST_FORKS, MOST_HALVINGS] = [3, 40];

/** What the event's probability is all over an interval of y, if intervals show it to be 0 or 1. */
type Decide = (from: number, to: number) => number | undefined;

/**
 * The places where the event turns from decided to in doubt. Halving goes on for as long as it decides a half, so a
 * window gets an interval of its own however narrow it is.
 */
function windowsOf(edges: number[], decide: Decide): number[] {
  const cuts: number[] = [];
  let last: number | undefined;
  const visit = (from: number, to: number, verdict: number | undefined, forks: number, depth: number): void => {
    const half = from / 2 + to / 2;
    if (verdict === undefined && forks < MOST_FORKS && depth < MOST_HALVINGS) {
      const left = decide(from, half);
      const right = decide(half, to);
      // Once one half is decided, only an edge is left to find, and a few more halvings place it well enough.
      const more = forks + Number((left === undefined && right === undefined) || forks > 0);
      visit(from, half, left, more, depth + 1);
      return visit(half, to, right, more, depth + 1);
    }
    if (verdict !== last) cuts.push(from);
    last = verdict;
  };
  edges.slice(1).forEach((to, i) => visit(edges[i], to, decide(edges[i], to), 0, 0));
  return cuts;
}

/** Among a few thousand doubles, as beside a pole, no polynomial fits. But the likelihood is level, and the prior knows the mass. */
function levelCells(prior: Law, likelihood: number, from: number, to: number, cells: Cell[]): void {
  const mass = likelihood * continuousMass(prior, from, to);
  const half = from / 2 + to / 2;
  if (mass > CDF_TOLERANCE && half > from && half < to) {
    levelCells(prior, likelihood, from, half, cells);
    levelCells(prior, likelihood, half, to, cells);
  } else if (mass > 0) cells.push(new PolynomialCell(from, to, [1], Math.log(mass) - Math.log(to - from), 0));
}

/** `accuracy` is that of the likelihood, and `breaks` are where it may not be smooth. */
interface Likelihood {
  at(y: number): number;
  decide?: Decide;
  breaks(): number[];
  accuracy: Partial<Accuracy>;
}

export function posterior(prior: Law, { at: likelihood, decide, breaks, accuracy }: Likelihood): Law {
  const before = inheritedFrom(prior, accuracy);
  const atoms = prior
    .atoms()
    .flatMap((atom) => (atom.mass > 1e-25 ? [{ ...atom, mass: atom.mass * likelihood(atom.at) }] : []));
  const onAtoms = sum(atoms.map(({ mass }) => mass));
  const discrete = (chance: number): Law => {
    // A far tail of the prior was not listed, and goes on.
    const endOf = (side: number): number => {
      const { at, mass } = atoms.filter((atom) => atom.mass > 0).at(-side) ?? atoms[0];
      return at === atoms.at(-side)?.at && mass < 1e-12 * onAtoms ? convexSupportOf(prior)[side] : at;
    };
    return DiscreteLaw.of(atoms, { ...givenEvent(before, chance), convexSupport: () => [endOf(0), endOf(1)] });
  };
  if (isListed(prior)) {
    if (onAtoms > 0) return discrete(onAtoms);
    throw new NeverHolds();
  }

  const table = tabulated(prior);
  const edges = table.parts.curve?.edges;
  if (!edges) throw new OutOfReach({ kind: 'too many values' });
  const [first, last] = [edges[0], edges[edges.length - 1]];
  const quantiles = evenPoints(0, 1, INTERVALS)
    .slice(1, -1)
    .map((p) => prior.quantile(p));
  const marks = distinct([...quantiles, ...breaks(), ...(decide ? windowsOf(edges, decide) : [])]);
  const cuts = [...new Set([...edges, ...marks.filter((y) => y > first && y < last)])].sort((a, b) => a - b);
  const density = prior.shape ? prior : table;
  // At an end of the prior's support, a parameter may round out of its range.
  const likelihoodAt = (y: number): number =>
    unlessExcused(Math.min(prior.cdf(y), prior.survival(y)), () => likelihood(y)) ?? 0;
  const log = (y: number): number => {
    const value = density.pdf(y) * likelihoodAt(y);
    return value < Infinity ? Math.log(value) : -Infinity;
  };
  const rough = Math.max(LEAST_CHANCE, sum(quantiles.map(likelihood)) / INTERVALS);
  const cells: Cell[] = [];
  for (const [i, to] of cuts.slice(1).entries()) {
    if (isNarrow(cuts[i], to)) levelCells(prior, likelihoodAt(cuts[i] / 2 + to / 2), cuts[i], to, cells);
    else cellsOf({ log }, cuts[i], to, Math.log(TOLERANCE * rough), cells);
  }
  const logMass = logSum(cells.map((cell) => cell.logMass));
  const chance = Math.exp(logMass) + onAtoms;
  // The prior's table leaves out a mass of FLOOR, which may be where the event holds.
  if (!(chance > FLOOR / MOST_ERROR)) throw new OutOfReach({ kind: 'too rare' });
  if (cells.length === 0) return discrete(chance);

  const [start, end] = convexSupportOf(prior);
  const [from, to] = [cells[0].from, cells[cells.length - 1].to];
  const continuous = new MarginalDensity(
    new CellTable(cells, logMass),
    [from === cuts[0] ? start : from, to === cuts.at(-1) ? end : to],
    {
      ...givenEvent(inheritedFrom(prior.shape ? prior : table, accuracy, { leftOut: table.leftOut }), chance),
      corners: [...cornersOf(prior), ...breaks()],
      isSupportLoose: prior.isSupportLoose || from !== cuts[0] || to !== cuts.at(-1),
    },
  );
  if (onAtoms === 0) return continuous;
  return new FiniteMixture(
    DiscreteLaw.of([
      { at: 0, mass: onAtoms },
      { at: 1, mass: Math.exp(logMass) },
    ]),
    (part) => (part ? continuous : discrete(chance)),
  );
}
