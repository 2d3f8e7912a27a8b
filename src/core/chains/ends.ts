// A joint formula is not analysed before a chain moves on it. So each variable is followed to its ends, with the others
// held at a typical point, for mass that is infinite or that doubles cannot hold.
import { unlessRefused } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { NO_MASS } from '../formula/logarithm';
import { labelOf } from '../functions/identity';
import { spacing, TINY } from '../numerics/doubles';
import type { Survey } from './pilot';
import type { Target } from './target';

/** In scales of the variable: how far out it is looked at, or the inverse of how near to an end. Further on, terms may cancel. */
const FACTORS = [1e4, 1e6, 1e8];
/** A smaller share of the mass is not warned of. */
const LEAST_SHARE = 1e-4;
/** A power that is nearer to that of 1/x is taken for it. */
const ROUNDING = 1e-6;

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
  return isCoarse
    ? [
        `a part of the mass of ${name} lies nearer to ${formatNumber(end)} than doubles can tell, so the chain's law may be off`,
      ]
    : [];
}

export const endWarnings = (target: Target, survey: Survey): string[] =>
  target.names.flatMap((_, j) => [0, 1].flatMap((side) => warningAt(target, survey, j, side)));
