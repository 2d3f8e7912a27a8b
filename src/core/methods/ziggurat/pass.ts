// One pass through the ziggurat's loop. The kernel does the first step of most passes; this does any of them whole.
import type { Source } from '../../kernel/kernel';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { clamp, countUpTo, partialSums } from '../../numerics/doubles';
import { fineUniform } from '../sampler';
import { cornerX, type Stack } from './stack';
import type { Outcome } from './outcomes';
import type { ZigguratTable } from './table';

export interface Layer {
  origin: number;
  /** Negative if the layer reaches leftward. */
  width: number;
  /** The share of the width that lies wholly under the curve. */
  threshold: number;
  top: number;
  bottom: number;
}

/** A part of the rows that are not layers. */
export interface Region {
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

export const regionsIn = ({ stacks }: ZigguratTable): Region[] =>
  stacks.flatMap((stack) =>
    (['base', 'tail', 'cap'] as const).filter((kind) => stack[kind] > 0).map((kind) => ({ kind, stack })),
  );

/** Draws from the law between two points by inversion, measuring from `far` so that a tail keeps its digits. */
function drawBetween(law: DensityLaw, near: number, far: number, source: Source): number {
  const u = fineUniform(source);
  if (far > near) return clamp(law.upperQuantile((1 - u) * law.massAbove(far) + u * law.massAbove(near)), near, far);
  return clamp(law.quantile((1 - u) * law.massBelow(far) + u * law.massBelow(near)), far, near);
}

export class Passes {
  readonly layers: Layer[];
  /** The last pass: its X, its Y if it drew one, and its region if its row was no layer. */
  x = NaN;
  y = NaN;
  region: Region | undefined;
  private readonly regions: Region[];
  private readonly regionStarts: Float64Array;

  constructor(
    readonly table: ZigguratTable,
    /** Stands in for inversion in the tails. */
    private readonly drawTail?: (stack: Stack) => number | undefined,
  ) {
    this.layers = layersIn(table);
    this.regions = regionsIn(table);
    this.regionStarts = partialSums(this.regions.map(({ kind, stack }) => stack[kind]));
  }

  pickRow(source: Source): number {
    return Math.floor(source.uniform() * this.table.rows);
  }

  /** `u` is the uniform that goes across the row. */
  run(row: number, u: number, source: Source): Outcome {
    if (row >= this.layers.length) return this.runShared((row - this.layers.length + u) * this.table.area, source);
    const layer = this.layers[row];
    this.x = layer.origin + u * layer.width;
    if (u < layer.threshold) return 'fast';
    this.y = layer.bottom + source.uniform() * (layer.top - layer.bottom);
    return this.y < this.table.law.pdf(this.x) ? 'wedgeAccepted' : 'wedgeRejected';
  }

  /** The regions lie end to end, and `position` is a point in their joint area. */
  private runShared(position: number, source: Source): Outcome {
    const { law } = this.table;
    const index = countUpTo(this.regionStarts, position) - 1;
    this.region = this.regions[index];
    // Rounding can leave the rows a crumb larger than their regions.
    if (!this.region) return 'wedgeRejected';
    const { kind, stack } = this.region;
    const { widths, heights, piece } = stack;
    const last = widths.length - 1;
    if (kind === 'base') {
      this.x = cornerX(stack, (position - this.regionStarts[index]) / heights[last]);
      return 'base';
    }
    if (kind === 'tail')
      this.x = this.drawTail?.(stack) ?? drawBetween(law, cornerX(stack, widths[last]), piece.end, source);
    else {
      // Under the curve beside the pole, until a point falls above the top layer.
      do this.x = drawBetween(law, cornerX(stack, widths[0]), piece.origin, source);
      while (this.x !== piece.origin && source.uniform() * law.pdf(this.x) < heights[0]);
    }
    return 'tail';
  }
}
