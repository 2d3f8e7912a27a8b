import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { AliasTable } from '../samplers/alias';

export interface AliasPicture {
  kind: 'alias';
  /** Some neighbouring columns, of `total`. */
  columns: { own: number; threshold: number; alias: number }[];
  total: number;
}

const MOST_SHOWN = 40;

export function aliasPicture({ parts }: DiscreteLaw, { thresholds, aliases }: AliasTable): AliasPicture {
  const start = Math.max(
    0,
    Math.min(parts.length - MOST_SHOWN, parts.findIndex(({ weight }) => weight * parts.length >= 1) - MOST_SHOWN / 4),
  );
  const columns = parts
    .slice(start, start + MOST_SHOWN)
    .map(({ at }, i) => ({ own: at, threshold: thresholds[start + i], alias: parts[aliases[start + i]].at }));
  return { kind: 'alias', columns, total: parts.length };
}
