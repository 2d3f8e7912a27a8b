// Where a run is cut into bins, for its histograms and for its test.
import { unlessRefused } from '../base/diagnostics';
import { BLOCK } from '../kernel/layout';
import { TABULATED_TOLERANCE } from '../laws/common/accuracy';
import { probabilitiesBetween, type Law } from '../laws/common/law';
import { clamp, roundingInterval } from '../numerics/doubles';
import { closeUpsOf, type AxesChoice } from '../pictures/frame';
import { allEdges, layoutOf, type Histogram, type Layout } from '../pictures/histogram';
import { frameAround } from '../pictures/outline';
import type { Plan } from '../sampling/plan';
import type { Built } from '../sampling/setup';
import { chiSquare, testProbabilities, type Fit } from '../statistics/chiSquare';
import { gapsOf, pilotSample, sketchOf, type Sketch } from '../statistics/pilot';
import { pilotStates } from './chain/states';

type Source = Pick<Built, 'sampler' | 'chains'>;

/** The work that the pilot of each chain may take, in the units of a budget. */
const WORK_OF_PILOT = 1e5;

/** A chain may miss a part of the law, so where the law is known, independent draws stand in for its states. */
function pilotFor(plan: Plan, { sampler, chains = [] }: Source, seed: number): Float64Array {
  if (chains.length === 0) return pilotSample(sampler, seed);
  const count = clamp(Math.floor(WORK_OF_PILOT / chains[0].configuration.work), 16, BLOCK);
  return (
    (plan.truth().law && unlessRefused(() => pilotSample(plan.independent(), seed))) ??
    pilotStates(sampler, seed, count)
  );
}

/** Where the mass lies: from the law if its quantiles are cheap, and otherwise from a pilot run. */
export function sketchFor(plan: Plan, source: Source, seed: number): Sketch {
  const { law } = plan.truth();
  const pilot = law?.cost === 'lookup' ? undefined : sketchOf(pilotFor(plan, source, seed));
  if (!law) return pilot as Sketch;
  return {
    lattice: law.lattice,
    atoms: () => law.atoms(),
    gaps: () => gapsOf(law),
    support: [Math.max(law.support[0], pilot?.support[0] ?? -Infinity), law.support[1]],
    quantile: (p) => (pilot ?? law).quantile(p),
  };
}

export const frameFor = (sketch: Sketch, axes?: AxesChoice) => frameAround(sketch, sketch.atoms().length > 0, axes);

/** Where a test of so many draws cuts. Mass beyond the range of doubles rounds to its ends, as a warning says, so no cut is made out there. */
export function cutsFor(draws: number, law: Law | undefined, sketch: Sketch, stems: number[]): number[] {
  const isHeld = (x: number): boolean => Math.abs(x) < 1e305 && (Math.abs(x) > 1e-305 || !law?.shape);
  const quantiles = testProbabilities(draws).map(sketch.quantile).filter(isHeld);
  return [...new Set([...quantiles.map((x) => roundingInterval(x)[1]), ...stems.flatMap(roundingInterval)])].sort(
    (a, b) => a - b,
  );
}

export interface Binning {
  law?: Law;
  sketch: Sketch;
  /** Of the whole histogram, and then of each close-up. */
  layouts: Layout[];
  /** Those of the test, and those with all the edges of the histograms. */
  cuts: number[];
  edges: number[];
}

export function binningOf(
  law: Law | undefined,
  sketch: Sketch,
  draws: number,
  bins: number,
  axes?: AxesChoice,
): Binning {
  const frame = frameFor(sketch, axes);
  const layouts = [
    layoutOf(frame, bins, sketch),
    ...(law ? closeUpsOf(law, frame) : []).map((each) => layoutOf(each, Math.ceil(bins / 2), sketch)),
  ];
  const cuts = cutsFor(draws, law, sketch, layouts[0].stems);
  return { law, sketch, layouts, cuts, edges: [...layouts.flatMap(allEdges), ...cuts] };
}

/** What comes of a run. Its time is that of drawing alone. */
export interface Fitted {
  fit: Fit;
  histograms: Histogram[];
  milliseconds: number;
}

/** Draws are not blamed for the error of a law that is warned of as rough. Each bin's probability gives way by that much. */
export function fitTo(law: Law, cuts: number[], counts: number[], draws: number): Fit {
  const probabilities = probabilitiesBetween(law, cuts);
  if (!((law.error ?? 0) > TABULATED_TOLERANCE)) return chiSquare(counts, probabilities);
  const errors = [0, ...cuts.map((x) => law.errorAt(x)), 0];
  const nearest = (p: number, i: number): number =>
    clamp(counts[i] / draws, p - errors[i] - errors[i + 1], p + errors[i] + errors[i + 1]);
  return chiSquare(counts, probabilities.map(nearest));
}
