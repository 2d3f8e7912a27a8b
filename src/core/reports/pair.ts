// Two variables together: a heat map of the draws, and the histogram of each.
import type { Progress } from '../base/callbacks';
import { eachBlock } from '../kernel/blocks';
import type { Law } from '../laws/common/law';
import { countBelow } from '../numerics/doubles';
import { widened } from '../pictures/chain/bands';
import { allEdges, histogramOf, layoutOf, shownEdges, type Histogram, type Layout } from '../pictures/histogram';
import { Tally } from '../pictures/tally';
import { Plan } from '../sampling/plan';
import { frameFor, sketchFor } from './binning';
import { applyControls, type LabRequest } from './controls';
import { jointTruth } from './jointTruth';
import { affordable } from './run';

export interface PairReport {
  /** Across, then up. */
  names: string[];
  marginals: Histogram[];
  edges: number[][];
  /** Row by row from the bottom. */
  counts: number[];
  /** The true probability of each cell, where that is within reach. */
  truth?: number[];
  draws: number;
}

const BINS = 48;
/** Of a chain's states, for the band of a histogram. */
const BATCHES = 32;
const MOST_DRAWS = 1e6;

/** A variable that has only atoms gets a cell around each. */
function cellEdges({ edges, stems, frame }: Layout, { bins }: Histogram): number[] {
  if (bins.length > 0 || stems.length === 0) return edges;
  const gap = Math.min(frame.x.to - frame.x.from, ...stems.slice(1).map((at, i) => at - stems[i]));
  return stems.flatMap((at) => [at - 0.45 * gap, at + 0.45 * gap]);
}

export function pair(request: LabRequest, progress?: Progress): PairReport {
  const { plan, choice } = applyControls(request);
  const { program } = plan;
  const { seed, against, axes } = request.controls;
  const others = program.subjects.filter((name) => name !== program.subject);
  const related = program.statementsFor([program.subject]).flatMap(({ targets }) => targets.map(({ name }) => name));
  const names = [
    others.find((name) => name === against) ??
      others.findLast((name) => related.includes(name)) ??
      others[0] ??
      program.subject,
    program.subject,
  ];
  const drawing = plan.drawing(names, { method: choice.method });
  const draws = affordable(Math.min(request.controls.draws, MOST_DRAWS), {
    setup: { method: 'model', chance: drawing.chance },
    chains: drawing.chains,
  });
  const columns = names.map(() => new Float64Array(draws));
  let filled = 0;
  eachBlock(
    seed,
    draws,
    (key, count) => {
      const block = drawing.draw(key, count);
      names.forEach((_, i) => columns[i].set(block[i], filled));
      filled += count;
    },
    progress,
  );

  const sides = names.map((name, i) => {
    const own = new Plan(program.about(name));
    const { law } = own.truth();
    const sketch = sketchFor(own, own.quickest(), seed);
    const layout = layoutOf(frameFor(sketch, axes), BINS, sketch);
    const tally = new Tally(allEdges(layout), layout.frame.x);
    const histogramFor = (values: Float64Array, truth?: Law): Histogram => {
      tally.take();
      tally.add(values);
      return histogramOf(truth, layout, tally);
    };
    const batches = Array.from({ length: drawing.chains.length > 0 ? BATCHES : 0 }, (_, batch) =>
      histogramFor(columns[i].subarray((batch * draws) / BATCHES, ((batch + 1) * draws) / BATCHES)),
    );
    const plain = histogramFor(columns[i], law);
    const histogram = batches.length > 0 ? widened(plain, batches) : plain;
    const edges = cellEdges(layout, histogram);
    return { law, histogram, edges, shown: shownEdges({ ...layout, edges }) };
  });
  const [across, up] = sides.map(({ edges }) => edges);
  const counts = new Float64Array((across.length - 1) * (up.length - 1));
  for (let i = 0; i < draws; i++) {
    const column = countBelow(across, columns[0][i]);
    const row = countBelow(up, columns[1][i]);
    if (column > 0 && column < across.length && row > 0 && row < up.length)
      counts[(row - 1) * (across.length - 1) + column - 1]++;
  }
  return {
    names,
    marginals: sides.map(({ histogram }) => histogram),
    edges: [sides[0].shown, sides[1].shown],
    counts: [...counts],
    truth: jointTruth(
      program,
      names,
      sides.map(({ law }) => law),
      [across, up],
    ),
    draws,
  };
}
