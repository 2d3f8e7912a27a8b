// What a Metropolis chain of one variable does in the long run, worked out from its transition kernel and with no draws.
// Each number comes from two grids, and is given only if they agree.
import { lazy } from '../base/lazy';
import { sum } from '../numerics/doubles';
import type { Configuration } from './chain';
import { gridOf, type Grid, type Resolution } from './grid';

/** The finer grid also reaches further, so a time that comes from an endless tail shows as a disagreement. */
const COARSE: Resolution = { cells: 150, reach: 5.2 };
const FINE: Resolution = { cells: 300, reach: 6 };
const MOST_APART = { acceptance: 2e-3, time: 0.04 };

function acceptanceOn({ masses, flow }: Grid): number {
  let total = 0;
  for (let i = 0; i < masses.length; i++)
    for (let j = i; j < masses.length; j++) total += (i === j ? 1 : 2) * flow(i, j);
  return total;
}

/** The values less their mean, in units of their sd. */
function standardised({ values, masses }: Grid): number[] {
  const mean = sum(values.map((x, i) => x * masses[i])) / sum(masses);
  const range = values[values.length - 1] - values[0];
  const centred = values.map((x) => (x - mean) / range);
  const sd = Math.sqrt(sum(centred.map((x, i) => x * x * masses[i])));
  return centred.map((x) => x / sd);
}

/** Row i holds the couplings to the later cells. */
const couplingsOn = ({ masses, coupling }: Grid): Float64Array[] =>
  masses.map((_, i) => new Float64Array(masses.length).map((_, j) => (j > i ? coupling(i, j) : 0)));

/**
 * 1 + 2 Σ ρ_k = 2 ⟨f, (I - P)⁻¹ f⟩ - 1. The cells are eliminated in turn. Each pivot is summed from its couplings, and so
 * keeps its digits between far modes (Grassmann, Taksar and Heyman 1985).
 */
function timeOn(grid: Grid): number {
  const rows = couplingsOn(grid);
  const loads = standardised(grid).map((f, i) => f * grid.masses[i]);
  let form = 0;
  for (let k = 0; k < rows.length - 1; k++) {
    const row = rows[k];
    const pivot = sum(row);
    if (pivot === 0) return Infinity;
    form += loads[k] ** 2 / pivot;
    for (let i = k + 1; i < rows.length; i++) {
      const share = row[i] / pivot;
      loads[i] += share * loads[k];
      if (share > 0) for (let j = i + 1, to = rows[i]; j < rows.length; j++) to[j] += share * row[j];
    }
  }
  return 2 * form - 1;
}

type Matrix = Float64Array[];

function transitionsOn(grid: Grid): Matrix {
  const upper = couplingsOn(grid);
  const flows = upper.map((row, i) => row.map((flow, j) => flow + upper[j][i]));
  // Beside a corner a cell may be a sliver, whose couplings exceed its mass.
  const room = flows.map((row, i) => Math.min(1, grid.masses[i] / sum(row)));
  return flows.map((row, i) => {
    const chances = row.map((flow, j) => (flow * Math.min(room[i], room[j])) / grid.masses[i]);
    chances[i] = 1 - sum(chances);
    return chances;
  });
}

function squared(matrix: Matrix): Matrix {
  return matrix.map((row) => {
    const product = new Float64Array(row.length);
    // Smaller chances would only slow the arithmetic, as they underflow.
    for (let k = 0; k < row.length; k++)
      if (row[k] > 1e-100) for (let j = 0, other = matrix[k]; j < row.length; j++) product[j] += row[k] * other[j];
    return product;
  });
}

/** At `count` lags from 0 on, which are 2^doublings apart. */
function correlationsOn(grid: Grid, doublings: number, count: number): number[] {
  let transitions = transitionsOn(grid);
  for (let i = 0; i < doublings; i++) transitions = squared(transitions);
  const f = standardised(grid);
  let later = f;
  return Array.from({ length: count }, () => {
    const correlation = sum(later.map((mean, i) => mean * f[i] * grid.masses[i]));
    later = transitions.map((row) => row.reduce((mean, chance, j) => mean + chance * later[j], 0));
    return correlation;
  });
}

export interface Theory {
  acceptance(): number | undefined;
  /** Of the variable itself. It is infinite where no move joins two parts of the law. */
  time(): number | undefined;
  /** At `count` lags from 0 on, which are 2^doublings apart. */
  correlations(doublings: number, count: number): number[] | undefined;
}

function theoryFor({ target: { law }, moves: { loop, proposalLaw }, settings }: Configuration): Theory | undefined {
  if (!law || (loop !== 'randomWalk' && loop !== 'independence')) return undefined;
  const [coarse, fine] = [COARSE, FINE].map((resolution) => gridOf(law, proposalLaw ?? settings.steps[0], resolution));
  if (!coarse || !fine) return undefined;
  /** The error falls as the square of the cells' width, so a third of the difference is still to come (Richardson). */
  const limitOf = (rough: number, better: number): number =>
    law.kind === 'density' ? better + (better - rough) / 3 : better;
  const times = lazy(() => [coarse, fine].map(timeOn));
  const time = (): number | undefined => {
    const [rough, better] = times();
    if (rough === Infinity && better === Infinity) return Infinity;
    return Math.abs(rough / better - 1) < MOST_APART.time ? limitOf(rough, better) : undefined;
  };
  return {
    acceptance: lazy(() => {
      const [rough, better] = [coarse, fine].map(acceptanceOn);
      return Math.abs(rough - better) < MOST_APART.acceptance * better
        ? Math.min(1, limitOf(rough, better))
        : undefined;
    }),
    time,
    // A variance that has not settled on the coarser grid, as that of a heavy tail has not, gives no correlations.
    correlations: (doublings, count) =>
      haveSameSpread(coarse, fine) ? correlationsOn(coarse, doublings, count) : undefined,
  };
}

function haveSameSpread(...grids: Grid[]): boolean {
  const [rough, better] = grids.map((grid) => {
    const f = standardised(grid);
    return (grid.values[f.length - 1] - grid.values[0]) / (f[f.length - 1] - f[0]);
  });
  return Math.abs(rough / better - 1) < 0.01;
}

const theories = new WeakMap<Configuration, Theory | undefined>();

export function theoryOf(configuration: Configuration): Theory | undefined {
  if (!theories.has(configuration)) theories.set(configuration, theoryFor(configuration));
  return theories.get(configuration);
}
