// Phrases that the panel and the command line share.
import { formatNumber, plural } from '../format';
import type { RunReport } from './run';

export function verdictInWords({
  verdict,
  draws,
  chiSquare,
}: Pick<RunReport, 'verdict' | 'draws' | 'chiSquare'>): string {
  const count = plural(draws, 'draw');
  if (verdict === 'untested') return `${count}: too few to test`;
  const p = chiSquare.p < 1e-12 ? 'p < 1e-12' : `p = ${formatNumber(chiSquare.p, chiSquare.p > 0.99 ? 4 : 2)}`;
  return `${count} ${verdict === 'pass' ? 'fit' : 'do not fit'} the law (χ², ${p})`;
}

export const accuracyInWords = ({ segments, uError }: NonNullable<RunReport['inversion']>): string =>
  `${plural(segments, 'segment')}; largest error in u measured: ${formatNumber(uError, 2)}`;

export const randomSeed = (): number => 1 + Math.floor(Math.random() * 999_999_999);
