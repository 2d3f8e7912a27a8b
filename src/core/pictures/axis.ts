/** How values are laid along one side of a plot. `asinh` is linear within `width` of `centre`, and logarithmic outside. */
export type Scale = { kind: 'linear' } | { kind: 'log' } | { kind: 'asinh'; centre: number; width: number };

export interface Axis {
  scale: Scale;
  from: number;
  to: number;
}

export const LINEAR: Scale = { kind: 'linear' };
export const LOG: Scale = { kind: 'log' };

/** Where a value lies along an axis. Logarithmic positions are in decades. */
export function positionOf(scale: Scale, x: number): number {
  if (scale.kind === 'linear') return x;
  return scale.kind === 'log' ? Math.log10(Math.max(x, 0)) : Math.asinh((x - scale.centre) / scale.width) / Math.LN10;
}

export function valueAt(scale: Scale, position: number): number {
  if (scale.kind === 'linear') return position;
  return scale.kind === 'log' ? 10 ** position : scale.centre + scale.width * Math.sinh(position * Math.LN10);
}

/** `count` + 1 values that are evenly spaced on the axis. */
export function gridOf({ scale, from, to }: Axis, count: number): number[] {
  const [a, b] = [positionOf(scale, from), positionOf(scale, to)];
  return Array.from({ length: count + 1 }, (_, i) =>
    i === 0 ? from : i === count ? to : valueAt(scale, a + (b / count - a / count) * i),
  );
}
