// One pass through the ziggurat's loop. The kernel does the first step of most passes; this does any of them whole.
import type { Source } from '../../kernel/random';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { countUpTo, partialSums } from '../../numerics/doubles';
import type { Outcome } from './outcomes';
import { cornerX, type Stack } from './stack';
import type { ZigguratTable } from './table';
import { TruncatedLaw } from './truncatedLaw';

interface Layer {
  origin: number;
  /** Negative if the layer reaches leftward. */
  width: number;
  /** The share of the width that lies wholly under the curve. */
  threshold: number;
  top: number;
  bottom: number;
}

/** A part of the rows that are not layers. */
interface Region {
  kind: 'base' | 'tail' | 'cap';
  stack: Stack;
}

export const layersIn = ({ stacks }: ZigguratTable): Layer[] =>
  stacks.flatMap(({ piece, direction, widths, heights }) =>
    widths.slice(1).map((outer, k) => ({
      origin: piece.origin,
      width: direction * outer,
      threshold: widths[k] / outer,
      top: heights[k],
      bottom: heights[k + 1],
    })),
  );

const regionsIn = ({ stacks }: ZigguratTable): Region[] =>
  stacks.flatMap((stack) =>
    (['base', 'tail', 'cap'] as const).filter((kind) => stack[kind] > 0).map((kind) => ({ kind, stack })),
  );

function lawOnRegion(law: DensityLaw, { kind, stack }: Region): TruncatedLaw {
  const { widths, piece } = stack;
  return kind === 'cap'
    ? new TruncatedLaw(law, cornerX(stack, widths[0]), piece.origin)
    : new TruncatedLaw(law, cornerX(stack, widths[widths.length - 1]), piece.end);
}

export class Passes {
  readonly layers: Layer[];
  /** The last pass: its X, its Y if it drew one, and its region if its row was no layer. */
  x = NaN;
  y = NaN;
  region: Region | undefined;
  private readonly regions: Region[];
  private readonly regionLaws: TruncatedLaw[];
  private readonly regionStarts: Float64Array;

  constructor(
    readonly table: ZigguratTable,
    /** Stands in for inversion in the tails. */
    private readonly drawTail?: (stack: Stack) => number | undefined,
  ) {
    this.layers = layersIn(table);
    this.regions = regionsIn(table);
    this.regionLaws = this.regions.map((region) => lawOnRegion(table.law, region));
    this.regionStarts = partialSums(this.regions.map(({ kind, stack }) => stack[kind]));
  }

  /** For each base: where it starts and ends in the regions' joint area, its height, and its piece's ends. */
  bases(): number[][] {
    return this.regions.flatMap(({ kind, stack: { heights, piece } }, i) =>
      kind === 'base'
        ? [[...this.regionStarts.subarray(i, i + 2), heights[heights.length - 1], piece.origin, piece.end]]
        : [],
    );
  }

  pickRow(source: Source): number {
    return Math.floor(source.uniform() * this.table.rows);
  }

  /** The uniform `u` goes across the row, and `v` up a wedge. A tail takes what it needs from `source`. */
  run(row: number, u: number, v: number, source: Source): Outcome {
    if (row >= this.layers.length) return this.runShared((row - this.layers.length + u) * this.table.area, source);
    const layer = this.layers[row];
    this.x = layer.origin + u * layer.width;
    if (u < layer.threshold) return 'fast';
    this.y = layer.bottom + v * (layer.top - layer.bottom);
    return this.y < this.table.law.pdf(this.x) ? 'wedgeAccepted' : 'wedgeRejected';
  }

  /** The regions lie end to end, and `position` is a point in their joint area. */
  private runShared(position: number, source: Source): Outcome {
    const { law } = this.table;
    const index = countUpTo(this.regionStarts, position) - 1;
    this.region = this.regions[index];
    // Rounding can leave the rows slightly larger than their regions.
    if (!this.region) return 'wedgeRejected';
    const { kind, stack } = this.region;
    const { widths, heights, piece } = stack;
    const last = widths.length - 1;
    if (kind === 'base') {
      this.x = cornerX(stack, (position - this.regionStarts[index]) / heights[last]);
      return 'base';
    }
    if (kind === 'tail') this.x = this.drawTail?.(stack) ?? this.regionLaws[index].draw(source);
    else {
      // Under the curve beside the pole, until a point falls above the top layer.
      do this.x = this.regionLaws[index].draw(source);
      while (this.x !== piece.origin && source.uniform() * law.pdf(this.x) < heights[0]);
    }
    return 'tail';
  }
}
