// The convex support of h(X). The CDF leaves out masses under 1e-19, but the support must not: -log(U) has no upper end.
import { clamp, HUGE, roundest, spacing } from '../../numerics/doubles';
import { halves, splitBestFirst } from '../../numerics/subdivision';
import { convexSupportOf, typicalValue, type Law } from '../common/law';
import type { Mapping } from './mapping';

/** A budget of some milliseconds. Past it, the end is judged by the values that were seen. */
const MOST_SPLITS = 400;
/** No limit is this large, so a value past it is on its way to infinity. */
const UNBOUNDED = 1e150;

/** The supremum of side × h over the support of `input`, given a value that it `reached`. */
function supremum(input: Law, h: Mapping, side: number, reached: number): number {
  const { lattice } = input;
  const [start, end] = convexSupportOf(input);
  const height = (x: number): number => side * h.value(x);
  const typical = Math.min(...[0.3, 0.6].map((p) => Math.abs(h.value(typicalValue(input, p)))));
  let best: number | undefined;
  const raise = (y: number): void => void (reached = y > reached ? y : reached);
  const isAccurate = (x: number): boolean => !(h.error(x) > 1e-9 * Math.max(typical, Math.abs(h.value(x))));
  const heightBeside = (x: number, steps: number): number => height(x + steps * spacing(x));

  /** A single point has no mass, so its value counts only as the limit of those on its side `toward` the mass. */
  const probe = (x: number, toward: number): void => {
    const beside = lattice ? x : x + 4 * toward * spacing(x);
    const near = lattice ? height(x) : Math.min(height(beside), heightBeside(x, 5 * toward));
    if (
      !(Math.max(height(x), near) > reached) ||
      (!lattice && !(beside > start && beside < end)) ||
      input.vanishesOn?.(beside, beside)
    )
      return;
    const level = lattice ? undefined : h.levelAt(beside);
    if (level !== undefined) return raise(side * level);
    if (lattice ? !isAccurate(x) : !isAccurate(beside) && !isAccurate(x + 1e9 * toward * spacing(x))) return;
    // A root, such as that of sqrt(1 - x), moves by 1e-8 within a few doubles.
    const isLimit = Math.abs(height(x) - near) <= 1e-6 * Math.max(1, Math.abs(near));
    if (near > reached) best = x;
    raise(isLimit ? height(x) : near);
  };

  for (const x of [start, end].filter((each) => !Number.isFinite(each))) {
    const [far, nearer] = [HUGE, Math.sqrt(HUGE)].map((size) => height(Math.sign(x) * size));
    // Where the limit is ∞ - ∞ or the like, it is infinite if the function still climbs.
    if (!Number.isNaN(height(x))) raise(height(x));
    else if (far - nearer > 1e-3 * Math.abs(nearer) && far > reached && isAccurate(Math.sign(x) * HUGE))
      raise(Infinity);
  }

  const boundOver = (from: number, to: number): number => {
    const { lo, hi } = h.enclose(from, to);
    return side > 0 ? hi.value : -lo.value;
  };
  const boxOver = ([from, to]: [number, number]): { from: number; to: number; bound: number }[] => {
    if (input.vanishesOn?.(from, to)) return [];
    probe(from, 1);
    probe(to, -1);
    const bound = boundOver(from, to);
    return (lattice ? from < to : to - from > 16 * spacing(Math.max(-from, to))) ? [{ from, to, bound }] : [];
  };
  const [first, last] = [start, end].map((x) => clamp(x, -HUGE, HUGE));
  splitBestFirst(boxOver([first, last]), {
    order: (a, b) => b.bound - a.bound || Math.abs(a.from) - Math.abs(b.from),
    split: ({ from, to }) => halves(from, to, lattice).flatMap(boxOver),
    isDone: ({ bound }, splits) =>
      !(bound > reached + 1e-14 * Math.abs(reached)) || reached > UNBOUNDED || splits >= MOST_SPLITS,
  });

  if (reached > UNBOUNDED && reached > 1e10 * typical) return Infinity;
  // At a pole, even a logarithmic one, each thousandfold step toward it gains as much as the step before.
  const climbsFrom = (x: number, step: number): boolean => {
    if (!(x + 64 * step > start && x + 64 * step < end)) return false;
    const [near, mid, far] = [64, 64e3, 64e6].map((steps) => height(x + steps * step));
    return near - mid > 0.9 * (mid - far) && near - mid > 1e-3 * Math.abs(near) && mid > far;
  };
  const isPole = (x: number): boolean => {
    // π is rounded, so tan(π(u - 0.5)) is finite at u = 0, and level over steps finer than the doubles near 0.5.
    const coarse = spacing(Math.max(Math.abs(x), Math.abs(typicalValue(input, 0.6))));
    const step = height(x + coarse / 64) === height(x) ? coarse : spacing(x);
    return climbsFrom(x, step) || climbsFrom(x, -step);
  };
  if (!lattice && [best, start, end].some((x) => x !== undefined && Math.abs(x) < HUGE && isPole(x))) return Infinity;
  // The search stops 16 doubles short of a zero such as that of (x - c)².
  if (
    best !== undefined &&
    !lattice &&
    reached < 0 &&
    reached > -1e-20 * typical &&
    boundOver(best - 32 * spacing(best), best + 32 * spacing(best)) === 0
  )
    return 0;
  return Number.isInteger(reached)
    ? reached
    : roundest(reached, (y) => Math.abs(y - reached) <= 1e-13 * Math.abs(reached));
}

/** `known` is an interval of values that h takes where `input` has mass. */
export const imageOfSupport = (input: Law, h: Mapping, known: readonly [number, number]): [number, number] => [
  0 - supremum(input, h, -1, -known[0]),
  supremum(input, h, 1, known[1]) + 0,
];

/** In each of these windows, as multiples of a typical x, so many places are tried. */
const [FAR_WINDOWS, FAR_PLACES] = [[1e2, 1e5, 1e8], 100];
/** Its multiples fill an interval evenly, and keep step with no period. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** An end that comes within this share of its bound is taken to come ever closer, as sin(k) does to 1. */
const CLOSE = 1e-3;

/**
 * The search cannot follow endless teeth that grow, as those of x mod(x, 1) do. If a value far out lies beyond an end of
 * the `image`, that end gives way to the bound from interval arithmetic.
 */
export function withFarValues(input: Law, h: Mapping, image: [number, number]): [number, number] {
  const [start, end] = convexSupportOf(input);
  if (Number.isFinite(end - start)) return image;
  const scale = Math.max(...[0.1, 0.9].map((p) => Math.abs(typicalValue(input, p)))) || 1;
  const places = [start, end]
    .filter((x) => !Number.isFinite(x))
    .flatMap((x) => FAR_WINDOWS.map((size) => Math.sign(x) * size * scale))
    .flatMap((x) => Array.from({ length: FAR_PLACES }, (_, j) => x * (1 + ((j * GOLDEN_RATIO) % 1))))
    .map((x) => (input.lattice ? Math.round(x) : x));
  const isBeyond = (x: number, limit: number, side: number): boolean => {
    const excess = side * (h.value(x) - limit);
    return excess > 1e-9 * Math.abs(limit) && excess > 10 * h.error(x) && !input.vanishesOn?.(x, x);
  };
  const [near, far] = [Math.sqrt(HUGE), HUGE].map((reach) => h.enclose(Math.max(start, -reach), Math.min(end, reach)));
  const [from, to] = (['lo', 'hi'] as const).map((key, i) => {
    const [limit, side] = [image[i], 2 * i - 1];
    // A bound that still grows out there has no limit.
    const bound = near[key].value === far[key].value ? far[key].value : side * Infinity;
    const isClose = side * (bound - limit) > 0 && side * (bound - limit) < CLOSE * Math.abs(limit);
    return isClose ||
      (!Number.isFinite(limit) && Number.isFinite(bound)) ||
      places.some((x) => isBeyond(x, limit, side))
      ? bound
      : limit;
  });
  return [from, to];
}
