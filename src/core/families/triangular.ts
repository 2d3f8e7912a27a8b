import type { Family } from './family';
import { mirrored } from './tails';

/** P(X <= x) on the rising side is `near`² / (`side` × `width`). The other tail is written so that it does not cancel. */
function tailsOnSide(near: number, side: number, width: number): [number, number] {
  return [(near / side) * (near / width), (width - side + ((side - near) / side) * (side + near)) / width];
}

export const TRIANGULAR: Family = {
  name: 'Triangular',
  parameters: [
    { name: 'a', rule: 'real', synonyms: ['low', 'left', 'min'] },
    { name: 'mode', rule: 'real', synonyms: ['peak'] },
    { name: 'b', rule: 'real', synonyms: ['high', 'right', 'max'] },
  ],
  constraint: { holds: (a, mode, b) => a <= mode && mode <= b, wanted: 'a <= mode <= b' },
  formula: '2/(b - a) * (x < mode and a < mode or mode == b ? (x - a)/(mode - a) : (b - x)/(b - mode))',
  textbook: '2/(b - a) * (x < mode ? (x - a)/(mode - a) : (b - x)/(b - mode))',
  support: ['a', 'b'],
  tails: (x, a, mode, b) =>
    x < mode ? tailsOnSide(x - a, mode - a, b - a) : mirrored(tailsOnSide(b - x, b - mode, b - a)),
  draw(v, a, mode, b) {
    const area = v.uniform() * (b - a);
    return area < mode - a
      ? a + Math.sqrt(area) * Math.sqrt(mode - a)
      : b - Math.sqrt(b - a - area) * Math.sqrt(b - mode);
  },
};
