import { SQUEEZE_BYTES, SQUEEZE_LEVELS, SQUEEZE_SEGMENTS } from '../../kernel/layout';
import { clamp } from '../../numerics/doubles';
import { layersIn } from './pass';
import type { ZigguratTable } from './table';

const known = new WeakMap<ZigguratTable, Uint8Array>();

function measure(table: ZigguratTable): Uint8Array {
  const heights = new Uint8Array(SQUEEZE_BYTES * table.rows);
  layersIn(table).forEach(({ origin, width, threshold, bottom, top }, row) => {
    heights[SQUEEZE_BYTES * row] = SQUEEZE_LEVELS - 1;
    for (let i = 1; i < SQUEEZE_SEGMENTS; i++) {
      const height = table.law.pdf(origin + (threshold + ((1 - threshold) * i) / SQUEEZE_SEGMENTS) * width);
      heights[SQUEEZE_BYTES * row + i] = clamp(
        (SQUEEZE_LEVELS * (height - bottom)) / (top - bottom),
        0,
        SQUEEZE_LEVELS - 1,
      );
    }
  });
  return heights;
}

/** The curve's height at the ends of each wedge's segments, in 256ths of the layer's height, rounded down. */
export function squeezesOf(table: ZigguratTable): Uint8Array {
  if (!known.has(table)) known.set(table, measure(table));
  return known.get(table) as Uint8Array;
}
