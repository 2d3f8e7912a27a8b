// A Metropolis chain of one variable, as a finite one. A discrete law keeps its own values, and a density is cut into cells.
import { charge } from '../base/budget';
import { massBetween, type Law } from '../laws/common/law';
import type { DensityLaw } from '../laws/density/densityLaw';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { evenPoints, sum } from '../numerics/doubles';
import { normalCdf } from '../numerics/special';

export interface Grid {
  values: number[];
  masses: number[];
  /** The probability of being in cell i and accepting a move into cell j. It is the same both ways. */
  flow(i: number, j: number): number;
  /** What stands for the flow between two different cells in the transition kernel. */
  coupling(i: number, j: number): number;
}

/** A random walk with this step, or independent proposals from this law. */
type Proposals = number | Law;

/** How many cells, and how far into the tails, as a normal score. */
export interface Resolution {
  cells: number;
  reach: number;
}

/** Elimination takes the cube of this. */
const MOST_VALUES = 800;
/** A law with more corners is too ragged for a grid to follow them. */
const MOST_CORNERS = 60;
/** Points are laid so many times as densely as they are kept, which makes the widths of the cells vary smoothly. */
const DENSER = 8;

/** Half of the cells are even in the normal score, for the peaks and the tails, and half in x, for the valleys. */
function edgesOf(law: DensityLaw, { cells, reach }: Resolution): number[] {
  const at = (z: number): number => (z < 0 ? law.quantile(normalCdf(z)) : law.upperQuantile(normalCdf(-z)));
  const count = (DENSER * cells) / 2;
  const [from, to] = [-reach, reach].map(at);
  const byScore = evenPoints(-reach, reach, count).map(at);
  const points = [...byScore, ...evenPoints(at(-3), at(3), count)].sort((a, b) => a - b);
  const corners = law.corners().filter((x) => x > from && x < to);
  const kept = [...points.filter((_, i) => i % DENSER === 0), to, ...(corners.length > MOST_CORNERS ? [] : corners)];
  return [...new Set(kept)].sort((a, b) => a - b);
}

const pdf = (t: number): number => Math.exp((-t * t) / 2) / Math.sqrt(2 * Math.PI);

/** A function, and its first two integrals from infinity. */
type Integrals = ((t: number) => number)[];
const OF_STEP: Integrals = [pdf, (t) => -normalCdf(-t), (t) => pdf(t) - t * normalCdf(-t)];
const OF_SQUARED_STEP: Integrals = [
  (t) => t * t * pdf(t),
  (t) => -t * pdf(t) - normalCdf(-t),
  (t) => 2 * pdf(t) - t * normalCdf(-t),
];

/** Over a cell that is narrower than this share of a step, the midpoint is right to 4e-6, and a difference would cancel. */
const NARROW = 0.01;
/** Past so many sd, a normal step has no probability that doubles hold. */
const FARTHEST = 38;

/** The integral of a function of y - x over two cells, whose centres are t apart. */
function overCells(integrals: Integrals, t: number, a: number, b: number): number {
  if (t - (a + b) / 2 > FARTHEST) return 0;
  const inner = (order: number, at: number): number =>
    b < NARROW ? b * integrals[order](at) : integrals[order + 1](at + b / 2) - integrals[order + 1](at - b / 2);
  return Math.max(0, a < NARROW ? a * inner(0, t) : inner(1, t + a / 2) - inner(1, t - a / 2));
}

function independentGrid(values: number[], masses: number[], proposed: number[]): Grid {
  const flow = (i: number, j: number): number => Math.min(masses[i] * proposed[j], masses[j] * proposed[i]);
  return { values, masses, flow, coupling: flow };
}

function gridOfDensity(law: DensityLaw, proposals: Proposals, resolution: Resolution): Grid {
  const edges = edgesOf(law, resolution);
  const cells = edges
    .slice(1)
    .map((to, i) => {
      const from = edges[i];
      const mass = massBetween(law, from, to);
      // In a deep valley, a difference of the CDF has no digits left.
      const isValley = mass < 1e-12 * Math.min(law.cdf(to), law.survival(from));
      return { from, to, mass: isValley ? law.pdf(from / 2 + to / 2) * (to - from) : mass };
    })
    .filter(({ mass }) => mass > 0);
  const values = cells.map(({ from, to }) => from / 2 + to / 2);
  const masses = cells.map(({ mass }) => mass);
  if (typeof proposals !== 'number')
    return independentGrid(
      values,
      masses,
      cells.map(({ from, to }) => massBetween(proposals, from, to)),
    );

  const widths = cells.map(({ from, to }) => (to - from) / proposals);
  const apart = (i: number, j: number): number => Math.abs(values[j] - values[i]) / proposals;
  const weighted = (integrals: Integrals, i: number, j: number): number =>
    Math.min(masses[i] / widths[i], masses[j] / widths[j]) * overCells(integrals, apart(i, j), widths[i], widths[j]);
  const within = (i: number): number => weighted(OF_SQUARED_STEP, i, i);
  return {
    values,
    masses,
    flow: (i, j) => weighted(OF_STEP, i, j),
    // A move counts by its own squared length, and not by that between the centres. A move within a cell is shared out to its
    // two edges. So the chain diffuses at the right rate also where the cells are wider than the step.
    coupling(i, j) {
      const areNeighbours = cells[i].to === cells[j].from || cells[j].to === cells[i].from;
      return (weighted(OF_SQUARED_STEP, i, j) + (areNeighbours ? (within(i) + within(j)) / 4 : 0)) / apart(i, j) ** 2;
    },
  };
}

function gridOfPmf(law: DiscreteLaw, proposals: Proposals, { reach }: Resolution): Grid | undefined {
  const [from, to] = [law.quantile(normalCdf(-reach)), law.upperQuantile(normalCdf(-reach))];
  const atoms = law.atoms().filter(({ at }) => at >= from && at <= to);
  const values = atoms.map(({ at }) => at);
  const masses = atoms.map(({ mass }) => mass);
  if (atoms.length > MOST_VALUES || sum(masses) < 1 - 1e-6) return undefined;
  if (typeof proposals !== 'number')
    return independentGrid(
      values,
      masses,
      values.map((at) => proposals.massAt(at)),
    );
  const flow = (i: number, j: number): number =>
    i !== j && Math.abs(values[i] - values[j]) <= proposals ? Math.min(masses[i], masses[j]) / (2 * proposals) : 0;
  return { values, masses, flow, coupling: flow };
}

/** Undefined for a discrete law of too many values. */
export function gridOf(law: DensityLaw | DiscreteLaw, proposals: Proposals, resolution: Resolution): Grid | undefined {
  charge(resolution.cells ** 2 / 4);
  return law.kind === 'density' ? gridOfDensity(law, proposals, resolution) : gridOfPmf(law, proposals, resolution);
}
