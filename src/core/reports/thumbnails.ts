// A small histogram of each variable, from a short run.
import type { Progress } from '../base/callbacks';
import { unlessRefused } from '../base/diagnostics';
import { keyOf } from '../kernel/blocks';
import { Drawing } from '../sampling/drawing';
import { applyControls, type LabRequest } from './controls';

export interface Thumbnail {
  name: string;
  from: number;
  to: number;
  /** Of the bars, with the highest at 1. */
  heights: number[];
}

/** More variables than this are picked from a list. */
const MOST_THUMBNAILS = 12;
const [DRAWS, BARS] = [4096, 24];

function thumbnailOf(name: string, values: Float64Array): Thumbnail {
  const sorted = values.slice().sort();
  const at = (p: number): number => sorted[Math.floor(p * sorted.length)];
  // A heavy tail is cut short, or the bulk would be one bar.
  const reach = 3 * (at(0.9) - at(0.1)) || Infinity;
  const [from, to] = [Math.max(at(0.002), at(0.5) - reach), Math.min(at(0.998), at(0.5) + reach)];
  const isWhole = sorted.every(Number.isInteger);
  const width = isWhole ? Math.ceil((to - from + 1) / BARS) : (to - from) / BARS || 1;
  const counts = new Array<number>(isWhole ? Math.floor((to - from) / width) + 1 : BARS).fill(0);
  for (const x of sorted)
    if (x >= from && x <= to) counts[Math.min(counts.length - 1, Math.floor((x - from) / width))]++;
  return { name, from, to, heights: counts.map((count) => count / Math.max(...counts)) };
}

/** A variable that cannot be drawn gets no bars. */
export function thumbnails(request: LabRequest, progress?: Progress): Thumbnail[] {
  const { program } = applyControls(request).plan;
  const isFixed = (name: string): boolean => program.ancestry([name]).every(({ kind }) => kind !== 'draw');
  const names = program.subjects.filter((name) => !isFixed(name)).slice(-MOST_THUMBNAILS);
  const of = (some: string[]): Thumbnail[] | undefined =>
    unlessRefused(() => {
      progress?.(0);
      const drawing = new Drawing(program, some, {});
      const count = Math.max(16, Math.min(DRAWS, Math.round(1e6 * drawing.chance)));
      return drawing.draw(keyOf(request.controls.seed), count).map((column, i) => thumbnailOf(some[i], column));
    });
  return of(names) ?? names.flatMap((name) => of([name]) ?? { name, from: NaN, to: NaN, heights: [] });
}
