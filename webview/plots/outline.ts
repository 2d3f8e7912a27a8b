import type { Atom } from '../../src/core/laws/common/law';
import type { Outline } from '../../src/core/pictures/outline';
import type { Colour } from '../theme';
import type { Marker, Painter } from './painter';

export const heightsOf = ({ curve, stems }: Outline): number[] => [
  ...curve.map(([, y]) => y),
  ...stems.map(({ mass }) => mass),
];

/** The heights without the highest few, which beside a pole would flatten all the rest. */
export function bulkHeights(heights: number[]): number[] {
  const sorted = heights.filter((y) => y > 0).sort((a, b) => a - b);
  return sorted.length < 50 ? sorted : sorted.slice(0, Math.ceil(0.93 * sorted.length));
}

export function paintStems(painter: Painter, stems: Atom[], colour: Colour, marker: Marker = 'dot', width = 1.5): void {
  for (const { at, mass } of stems) {
    if (width)
      painter.stroke(
        painter.line([
          [at, 0],
          [at, mass],
        ]),
        colour,
        width,
      );
    painter.marker(at, mass, marker, colour, 3);
  }
}
