import { probabilitiesBetween, type Law } from '../laws/common/law';
import { roundingInterval, spacing, sum } from '../numerics/doubles';
import type { Gap, Sketch } from '../statistics/pilot';
import { gridOf, positionOf, type Axis } from './axis';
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
  /** Of the states of a chain: by how much their dependence has widened the sd. */
  widening?: number;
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

/** A stretch under this share of a bin is left to its neighbour, since it would be under a pixel wide. */
const LEAST_STRETCH = 0.05;

/** Bins end where the mass does, so that no bar stands over a gap. Each stretch between gaps is divided evenly. */
function edgesAround(gaps: Gap[], x: Axis, bins: number): number[] {
  const binsBetween = (from: number, to: number): number =>
    (bins * (positionOf(x.scale, to) / 2 - positionOf(x.scale, from) / 2)) /
    (positionOf(x.scale, x.to) / 2 - positionOf(x.scale, x.from) / 2);
  const ends = [x.from];
  for (const end of gaps.flat())
    if (binsBetween(ends[ends.length - 1], end) > LEAST_STRETCH && binsBetween(end, x.to) > LEAST_STRETCH)
      ends.push(end);
  ends.push(x.to);
  // A bin holds its upper end. Where mass starts, the edge is just left of it, so that the bin holds both.
  const starts = new Set([x.from, ...gaps.map(([, to]) => to)]);
  return ends
    .slice(1)
    .flatMap((to, i) => gridOf({ ...x, from: ends[i], to }, Math.round(binsBetween(ends[i], to)) || 1).slice(0, -1))
    .map((edge) => (starts.has(edge) ? edge - spacing(edge) : edge))
    .concat(x.to);
}

/** Each bin holds whole numbers whole. */
function latticeEdges(x: Axis, bins: number): number[] {
  if (x.scale.kind !== 'linear') return gridOf(x, bins).map((edge) => Math.floor(edge) + 0.5);
  const width = Math.ceil((x.to - x.from) / bins);
  return Array.from({ length: Math.ceil((x.to - x.from) / width) + 1 }, (_, i) => Math.ceil(x.from) - 0.5 + i * width);
}

export function layoutOf(frame: Frame, bins: number, sketch: Pick<Sketch, 'lattice' | 'atoms' | 'gaps'>): Layout {
  const { lattice } = sketch;
  const stems = stemsOf(sketch.atoms(), lattice, frame.x).map(({ at }) => at);
  const edges = lattice && stems.length === 0 ? latticeEdges(frame.x, bins) : edgesAround(sketch.gaps(), frame.x, bins);
  return { frame, stems, edges: [...new Set(edges)] };
}

/** For a reader: an edge that only rounding parts from zero is zero. */
export function shownEdges({ frame, edges }: Layout): number[] {
  if (frame.x.scale.kind === 'log') return edges;
  return edges.map((edge, i) => (Math.abs(edge) < 1e-9 * Math.abs((edges[i + 1] ?? edges[i - 1]) - edge) ? 0 : edge));
}

export const allEdges = ({ edges, stems }: Layout): number[] => [...edges, ...stems.flatMap(roundingInterval)];

export function histogramOf(law: Law | undefined, layout: Layout, tally: Tally): Histogram {
  const { frame, edges, stems: places } = layout;
  const shown = shownEdges(layout);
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
    return binOf(shown[i], shown[i + 1], counts[i + 1] - sum(inside.map(({ count }) => count)), p);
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
