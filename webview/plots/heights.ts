import { LINEAR, LOG } from '../../src/core/pictures/axis';
import type { Side } from './plot';

/** An upright axis that holds the `needed` heights, and the `wished` ones as far as that leaves the first readable. */
export function heightAxis(
  title: string | undefined,
  logarithmic: boolean,
  needed: number[],
  wished: number[] = [],
): Side {
  const usable = (heights: number[]): number[] => heights.filter((y) => y > 0 && y < Infinity).sort((a, b) => a - b);
  const heights = usable(needed);
  const [least, most] = [heights[0] ?? 0.1, heights.at(-1) ?? 1];
  const peak = Math.max(most, usable(wished).at(-1) ?? 0);
  if (logarithmic) return { title, scale: LOG, from: least / 2, to: 2 * (peak < 1e4 * most ? peak : most) };
  return { title, scale: LINEAR, from: 0, to: 1.06 * (peak < 1.5 * most ? peak : 1.1 * most) };
}

/** A linear axis that holds some values, with a margin. */
export function spanAxis(title: string | undefined, values: number[]): Side {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  const margin = Math.max(0.06 * (most - least), 1e-13 * Math.abs(most)) || 1;
  return { title, scale: LINEAR, from: least - margin, to: most + margin };
}
