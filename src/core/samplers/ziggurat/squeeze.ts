import { SQUEEZE_LEVELS, SQUEEZE_SEGMENTS } from '../../kernel/layout';
import { clamp } from '../../numerics/doubles';
import type { Passes } from './pass';

const TOP = SQUEEZE_LEVELS - 1;

/**
 * Sixteen bytes for each of `size` rows: the curve's height at the ends of the wedge's segments, in 256ths of the
 * layer's height, rounded down. A row that is no layer has nothing to decide.
 */
export function squeezesOf({ table, layers }: Passes, size: number): Uint8Array {
  const heights = new Uint8Array(16 * size);
  layers.forEach(({ origin, width, threshold, bottom, top }, row) => {
    heights[16 * row] = TOP;
    for (let i = 1; i < SQUEEZE_SEGMENTS; i++) {
      const height = table.law.pdf(origin + (threshold + ((1 - threshold) * i) / SQUEEZE_SEGMENTS) * width);
      heights[16 * row + i] = clamp((SQUEEZE_LEVELS * (height - bottom)) / (top - bottom), 0, TOP);
    }
  });
  for (let row = layers.length; row < size; row++) heights[16 * row] = TOP;

  return heights;
}
