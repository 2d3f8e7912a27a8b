import type { Law } from '../laws/law';
import { spacing } from '../numerics/doubles';
import { gridOf } from '../pictures/axis';
import { pdfCurve, type Curve, type Frame } from '../pictures/frame';
import type { Tally } from './tally';

export interface Bin {
  from: number;
  to: number;
  count: number;
  /** The count's mean Np and standard deviation sqrt(Np(1 - p)), with p from the CDF. */
  mean: number;
  sd: number;
}

export interface Histogram {
  frame: Frame;
  draws: number;
  bins: Bin[];
  /** The draws that fall left and right of the frame. */
  outside: [number, number];
  pdf: Curve;
}

/** About 2 N^(1/3), the Rice rule, within what a panel can show. */
export const automaticBins = (draws: number): number => Math.min(80, Math.max(8, Math.round(2 * Math.cbrt(draws))));

/** The first edge is just left of the frame, so that the first bin holds both of its ends. */
export function binEdges({ x }: Frame, bins: number): number[] {
  return [...new Set([x.from - spacing(x.from), ...gridOf(x, bins).slice(1)])];
}

/** The probabilities up to the first edge, between each two, and past the last. */
export function probabilitiesBetween(law: Law, edges: number[]): number[] {
  const below = [0, ...edges.map((edge) => law.cdf(edge)), 1];
  const above = below.map((p, i) => (p > 0.999 && i <= edges.length ? law.survival(edges[i - 1]) : 1 - p));
  return below.slice(1).map((p, i) => Math.max(0, p < 0.5 ? p - below[i] : above[i] - above[i + 1]));
}

export function histogramOf(law: Law, frame: Frame, edges: number[], tally: Tally): Histogram {
  const draws = tally.total;
  const counts = tally.countsBetween(edges);
  const probabilities = probabilitiesBetween(law, edges);
  const bins = edges.slice(1).map((to, i) => {
    const p = probabilities[i + 1];
    return {
      from: Math.max(edges[i], frame.x.from),
      to,
      count: counts[i + 1],
      mean: draws * p,
      sd: Math.sqrt(draws * p * (1 - p)),
    };
  });
  return { frame, draws, bins, outside: [counts[0], counts[edges.length]], pdf: pdfCurve(law, frame.x) };
}
