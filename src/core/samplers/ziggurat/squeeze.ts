import { MARK_STEPS, MARKS_EACH, STRETCHES } from '../../kernel/layout';
import { clamp } from '../../numerics/doubles';
import { layersIn } from './pass';
import type { ZigguratTable } from './table';

const known = new WeakMap<ZigguratTable, Uint8Array>();

function measure(table: ZigguratTable): Uint8Array {
  const marks = new Uint8Array(MARKS_EACH * table.rows);
  layersIn(table).forEach(({ origin, width, threshold, bottom, top }, row) => {
    marks[MARKS_EACH * row] = MARK_STEPS - 1;
    for (let i = 1; i < STRETCHES; i++) {
      const height = table.law.pdf(origin + (threshold + ((1 - threshold) * i) / STRETCHES) * width);
      marks[MARKS_EACH * row + i] = clamp((MARK_STEPS * (height - bottom)) / (top - bottom), 0, MARK_STEPS - 1);
    }
  });
  return marks;
}

/** The curve's height at a few places across each wedge, in steps of the layer's height, rounded down. */
export function marksOf(table: ZigguratTable): Uint8Array {
  if (!known.has(table)) known.set(table, measure(table));
  return known.get(table) as Uint8Array;
}
