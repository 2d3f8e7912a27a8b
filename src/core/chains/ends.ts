// A joint formula is not analysed before a chain moves on it. So each variable is followed to its ends, with the others
// held at a typical point, for mass that is infinite or that doubles cannot hold. Where that is so only at other points, as
// for x^(y - 1) at small y, it shows in the states themselves.
import { Refusal, unlessRefused } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { NO_MASS } from '../formula/logarithm';
import { labelOf } from '../functions/identity';
import type { Column } from '../kernel/loops';
import { valuesOf } from '../kernel/memory';
import { spacing, TINY } from '../numerics/doubles';
import type { Survey } from './pilot';
import type { Target } from './target';

/** In scales of the variable: how far out it is looked at, or the inverse of how near to an end. Further on, terms may cancel. */
const FACTORS = [1e4, 1e6, 1e8];
/** A smaller share of the mass is not warned of. */
const LEAST_SHARE = 1e-4;
/** A power that is nearer to that of 1/x is taken for it. */
const ROUNDING = 1e-6;

const beyondDoubles = (name: string, end: number): string =>
  `a part of the mass of ${labelOf(name)} lies nearer to ${formatNumber(end)} than doubles can tell, so the chain's law may be off`;

function warningAt(target: Target, { settled: [point], scales }: Survey, j: number, side: number): string[] {
  const [from, to] = target.supports[j];
  const end = side ? to : from;
  const outward = side ? 1 : -1;
  const isEndless = !Number.isFinite(end);
  if (target.discrete && !isEndless) return [];
  const length = isEndless ? Math.max(scales[j], Math.abs(point[j])) : Math.min(to - from, Math.abs(end) || scales[j]);
  const distances = FACTORS.map((factor) => (isEndless ? length * factor : length / factor));
  const logs = distances.map((distance) => {
    const x = isEndless ? outward * distance : end - outward * distance;
    return unlessRefused(() => target.logAt(point.with(j, target.discrete ? Math.round(x) : x))) ?? NO_MASS;
  });
  if (logs.includes(NO_MASS)) return [];
  // The mass beyond a distance falls as this power of the factor.
  const fallTo = (i: number): number =>
    (logs[i - 1] - logs[i] + Math.log(distances[i - 1] / distances[i])) / Math.log(FACTORS[i] / FACTORS[i - 1]);
  const power = Math.max(fallTo(1), fallTo(2));
  const name = labelOf(target.names[j]);
  if (power < ROUNDING)
    return [
      `the formula seems to have infinite mass as ${name} → ${formatNumber(end)}, in which case it is no law, and the states mean nothing`,
    ];
  const isCoarse = !isEndless && (Math.max(spacing(end), TINY) / length) ** power > LEAST_SHARE;
  return isCoarse ? [beyondDoubles(target.names[j], end)] : [];
}

export const endWarnings = (target: Target, survey: Survey): string[] =>
  target.names.flatMap((_, j) => [0, 1].flatMap((side) => warningAt(target, survey, j, side)));

/** A state is at an end if it is within so many doubles of it, or beyond this magnitude or its inverse. */
const [LAST_DOUBLES, LAST_MAGNITUDE] = [16, 1e300];
/** Only each so many-th state is looked at, which keeps the count from slowing a chain. */
const STRIDE = 8;
/** A chain that stays at an end for a whole block, of this many states or more, has collapsed. */
const LONGEST_STAY = 1000;

const marginOf = (end: number, inward: number): number =>
  Number.isFinite(end)
    ? end + inward * Math.max(LAST_DOUBLES * spacing(end), 1 / LAST_MAGNITUDE)
    : -inward * LAST_MAGNITUDE;

/** About how many of a block's states are at each end: the lower and the upper one of each variable in turn. */
export function countAtEnds({ names, supports, law, discrete }: Target, columns: Column[], count: number): number[] {
  if (law || discrete) return [];
  return supports.flatMap((ends, j) => {
    const values = valuesOf(columns[j], count);
    const low = marginOf(ends[0], 1);
    const high = marginOf(ends[1], -1);
    let below = 0;
    let above = 0;
    for (let i = 0; i < count; i += STRIDE) {
      if (values[i] < low) below += STRIDE;
      if (values[i] > high) above += STRIDE;
    }
    if (count >= LONGEST_STAY && Math.max(below, above) >= count)
      throw new Refusal(
        `the chain has collapsed onto ${labelOf(names[j])} = ${formatNumber(ends[Number(above > below)])}. The formula seems to have infinite mass there, and so is no law`,
      );
    return [below, above];
  });
}

/** Each end at which the states of a run were often, from the sums of their counts. */
export function crowdedEnds(
  { names, supports }: Target,
  counts: number[],
  states: number,
): { message: string; share: number }[] {
  return counts
    .map((count, i) => ({ message: beyondDoubles(names[i >> 1], supports[i >> 1][i % 2]), share: count / states }))
    .filter(({ share }) => share > LEAST_SHARE);
}
