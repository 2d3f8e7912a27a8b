import { keyOf } from '../kernel/blocks';
import { fillUniforms } from '../kernel/random';
import { drawBlocks } from '../kernel/sampler';
import { inverseCdf, type Law } from '../laws/common/law';
import type { Axis } from './axis';
import { curvePoints, type Curve, type Frame } from './frame';

export interface InversionPicture {
  kind: 'inversion';
  x: Axis;
  cdf: Curve;
  /** The run's first draws, each with its uniform. */
  carried: { u: number; x: number }[];
}

const CARRIED = 200;

export function inversionPicture(law: Law, { x }: Frame, seed: number): InversionPicture {
  const us = drawBlocks({ fill: fillUniforms }, keyOf(seed), CARRIED).slice();

  return {
    kind: 'inversion',
    x,
    cdf: curvePoints(law, x, 400).map((at) => [at, law.cdf(at)]),
    carried: Array.from(us, (u) => ({ u, x: inverseCdf(law, u) })),
  };
}
