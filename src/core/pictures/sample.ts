// A user's draws against the law: the histogram, the Q-Q plot and the two tails.
import { keyOf } from '../kernel/blocks';
import { sourceOf } from '../kernel/random';
import type { TestInput } from '../statistics/battery/test';
import { spreadRanks } from '../statistics/battery/uniforms';
import { gapsOf } from '../statistics/pilot';
import type { Axis } from './axis';
import type { AxesChoice, Curve } from './frame';
import { allEdges, automaticBins, histogramOf, layoutOf, type Histogram } from './histogram';
import { frameAround } from './outline';
import { Tally } from './tally';

export interface SamplePictures {
  histogram: Histogram;
  /** Holds the outermost draws, and the quantiles at which they were expected. */
  axis: Axis;
  /** Pairs of a true quantile and the draw of that rank. */
  quantiles: Curve;
  /** The share beyond x, on x's own side of the median. */
  tails: { observed: Curve; truth: Curve };
  /** F of each draw against F of the next, in the square from 0 to `side`: the whole one, and then a corner of it. */
  pairs: { side: number; points: Curve }[];
}

/** Enough to show a lattice, and few enough to leave gaps. */
const POINTS = 2000;

function pairsWithin(uniforms: Float64Array, side: number): SamplePictures['pairs'][number] {
  const points: Curve = [];
  for (let i = 1; i < uniforms.length && points.length < POINTS; i++)
    if (uniforms[i - 1] <= side && uniforms[i] <= side) points.push([uniforms[i - 1], uniforms[i]]);
  return { side, points };
}

export function samplePictures(
  { law, sorted, precision, uniforms }: TestInput,
  axes?: AxesChoice,
  bins?: number,
): SamplePictures {
  const n = sorted.length;
  const ranks = spreadRanks(n, 100, 1.25);
  const quantiles: Curve = ranks.map((rank) => [law.quantile((rank + 0.5) / n), sorted[rank]]);
  const atoms = law.atoms();
  const drawn = (p: number): number => sorted[Math.floor(p * n)];
  const both = (p: number): number =>
    p === 0.5 ? law.quantile(p) : (p < 0.5 ? Math.min : Math.max)(law.quantile(p), drawn(0.01 + 0.98 * p));
  const support = [Math.min(law.support[0], sorted[0]), Math.max(law.support[1], sorted[n - 1])] as const;
  const frame = frameAround({ quantile: both, support }, atoms.length > 0, axes);
  const layout = layoutOf(frame, bins ?? automaticBins(n), {
    lattice: law.lattice,
    atoms: () => atoms,
    gaps: () => gapsOf(law),
  });

  // Rounded values are spread over their cells, or they would comb the bins. One that rounds from an atom goes back to it.
  const source = sourceOf(keyOf(0));
  const restore = (x: number): number => {
    const [from, to] = precision.cellOf(x);
    const [low, high] = [Math.max(from, law.support[0]), Math.min(to, law.support[1])];
    return (
      layout.stems.find((at) => at >= from && at <= to) ?? (low < high ? low + (high - low) * source.uniform() : x)
    );
  };
  const tally = new Tally(allEdges(layout), frame.x);
  for (let i = 0; i < n; i += 65_536) {
    const part = sorted.subarray(i, i + 65_536);
    tally.add(precision.label && !law.lattice ? part.map(restore) : part);
  }

  const values = quantiles.flat().filter((x) => frame.x.scale.kind !== 'log' || x > 0);
  const outer = (p: number): number => Math.min(p, 1 - p);
  return {
    histogram: histogramOf(law, layout, tally),
    axis: { scale: frame.x.scale, from: Math.min(frame.x.from, ...values), to: Math.max(frame.x.to, ...values) },
    quantiles,
    pairs: [1, ...(n > 8 * POINTS ? [Number(Math.sqrt(POINTS / n).toPrecision(1))] : [])].map((side) =>
      pairsWithin(uniforms, side),
    ),
    tails: {
      observed: ranks.map((rank) => [sorted[rank], outer((rank + 0.5) / n)]),
      truth: ranks.map((rank, i) => [quantiles[i][0], outer((rank + 0.5) / n)]),
    },
  };
}
