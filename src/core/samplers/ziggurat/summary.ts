// A ziggurat table as plain data, in the textbook's symbols.
import type { Outcome } from './outcomes';
import { cornerX } from './stack';
import type { ZigguratTable } from './table';

export interface PieceSummary {
  /** Where the piece is highest, and where it ends. */
  origin: number;
  end: number;
  /** The corners. A piece that is too small for a layer has none. Beside a pole, x_1 is a little way from it. */
  x: number[];
  y: number[];
}

export interface TableSummary {
  layers: number;
  /** Heights and the area are those of g as typed, or of the PDF where doubles cannot hold g. */
  heights: 'g' | 'pdf';
  area: number;
  baseRectangleProbability: number;
  expected: Record<Outcome, number>;
  pieces: PieceSummary[];
}

export function summarize({
  law,
  rows,
  area,
  stacks,
  baseRectangleProbability,
  expected,
}: ZigguratTable): TableSummary {
  const heights = Math.abs(law.logMass) < 690 ? 'g' : 'pdf';
  const unit = heights === 'g' ? Math.exp(law.logMass) : 1;
  const pieces = stacks.map((stack) => {
    const corners = stack.widths.length > 1 ? stack.widths : [];
    const { origin, end } = stack.piece;
    return { origin, end, x: corners.map((w) => cornerX(stack, w)), y: corners.map((_, k) => stack.heights[k] * unit) };
  });
  return { layers: rows, heights, area: area * unit, baseRectangleProbability, expected, pieces };
}
