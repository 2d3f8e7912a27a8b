import { probabilitiesBetween, type Law } from '../laws/common/law';
import { roundingInterval, spacing, sum } from '../numerics/doubles';
import type { Sketch } from '../statistics/pilot';
import { gridOf } from './axis';
import type { Curve, Frame } from './frame';
import { outlineOf, stemsOf } from './outline';
import type { Tally } from './tally';

export interface Bin {
  from: number;
  to: number;
  count: number;
  /** The count's mean Np and standard deviation sqrt(Np(1 - p)), with p from the CDF. NaN without a law. */
  mean: number;
  sd: number;
}

export interface Histogram {
  frame: Frame;
  draws: number;
  hasLaw: boolean;
  /** The bins leave out the atoms, each of which is a stem with `from` equal to `to`. */
  bins: Bin[];
  stems: Bin[];
  /** The draws that fall left and right of the frame. */
  outside: [number, number];
  pdf: Curve;
}

/** Where a histogram cuts. */
export interface Layout {
  frame: Frame;
  edges: number[];
  stems: number[];
}

/** About 2 N^(1/3), the Rice rule, within what a panel can show. */
export const automaticBins = (draws: number): number => Math.min(80, Math.max(8, Math.round(2 * Math.cbrt(draws))));

function edgesOf({ x }: Frame, bins: number, lattice: boolean): number[] {
  // The first edge is just left of the frame, so that the first bin holds both of its ends.
  if (!lattice) return [x.from - spacing(x.from), ...gridOf(x, bins).slice(1)];
  if (x.scale.kind !== 'linear') return gridOf(x, bins).map((edge) => Math.floor(edge) + 0.5);
  const width = Math.ceil((x.to - x.from) / bins);
  return Array.from({ length: Math.ceil((x.to - x.from) / width) + 1 }, (_, i) => Math.ceil(x.from) - 0.5 + i * width);
}

export function layoutOf(frame: Frame, bins: number, { lattice, atoms }: Pick<Sketch, 'lattice' | 'atoms'>): Layout {
  const stems = stemsOf(atoms(), lattice, frame.x).map(({ at }) => at);
  return { frame, stems, edges: [...new Set(edgesOf(frame, bins, lattice && stems.length === 0))] };
}

export const allEdges = ({ edges, stems }: Layout): number[] => [...edges, ...stems.flatMap(roundingInterval)];

export function histogramOf(law: Law | undefined, { frame, edges, stems: places }: Layout, tally: Tally): Histogram {
  const draws = tally.total;
  const binOf = (from: number, to: number, count: number, p = NaN): Bin => ({
    from,
    to,
    count,
    mean: draws * p,
    sd: Math.sqrt(draws * p * (1 - p)),
  });
  const stems = places.map((at) => binOf(at, at, tally.countsBetween(roundingInterval(at))[1], law?.massAt(at)));
  const counts = tally.countsBetween(edges);
  const probabilities = law && probabilitiesBetween(law, edges);
  const bins = edges.slice(1).map((to, i) => {
    const inside = stems.filter(({ from }) => from > edges[i] && from <= to);
    const p = probabilities && Math.max(0, probabilities[i + 1] - sum(inside.map(({ mean }) => mean)) / draws);
    return binOf(edges[i], to, counts[i + 1] - sum(inside.map(({ count }) => count)), p);
  });
  const hasBins = bins.some(({ count, mean }) => count > 0 || mean > 1e-6 * draws);
  const pdf = law && hasBins ? outlineOf(law, frame.x).curve : [];
  return {
    frame,
    draws,
    hasLaw: Boolean(law),
    bins: hasBins ? bins : [],
    stems,
    outside: [counts[0], counts[edges.length]],
    pdf,
  };
}
