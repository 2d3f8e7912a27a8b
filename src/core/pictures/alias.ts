import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { AliasTable } from '../samplers/alias';

export interface AliasPicture {
  kind: 'alias';
  /** Some neighbouring columns, of `total`. */
  columns: { own: number; threshold: number; alias: number }[];
  total: number;
}

const MOST_SHOWN = 40;

export function aliasPicture({ places, masses }: DiscreteLaw, { thresholds, aliases }: AliasTable): AliasPicture {
  const total = places.length;
  const start = Math.max(
    0,
    Math.min(total - MOST_SHOWN, masses.findIndex((mass) => mass * total >= 1) - MOST_SHOWN / 4),
  );
  const columns = Array.from(places.subarray(start, start + MOST_SHOWN), (own, i) => ({
    own,
    threshold: thresholds[start + i],
    alias: places[aliases[start + i]],
  }));
  return { kind: 'alias', columns, total };
}
