// Phrases that the panel and the command line share.
import { formatExp, formatNumber, placeInWords, plural } from '../base/format';
import type { CheckReport } from './check';
import type { RejectionReport } from './rejection';
import type { RunReport } from './run';

const fitInWords = ({ verdict, chiSquare: { p } }: RunReport): string =>
  `${verdict === 'pass' ? 'fit' : 'do not fit'} the law (χ², ${p < 1e-12 ? 'p < 1e-12' : `p = ${formatNumber(p, p > 0.99 ? 4 : 2)}`})`;

export function verdictInWords(run: RunReport): string {
  const { verdict, draws, obstacle, isPending, conditionProbability: held } = run;
  const kept = held ? ` (the ${formatNumber(100 * held, 3)}% of trials that met "given")` : '';
  const count = plural(draws, 'draw') + kept;
  if (isPending) return `${count}; their true law is being worked out…`;
  if (obstacle) return `${count}, shown alone: the true law is out of reach, since ${obstacle}`;
  return verdict === 'untested' ? `${count}: too few, or too alike, to test` : `${count} ${fitInWords(run)}`;
}

/** The same in one short line. */
export function verdictInBrief(run: RunReport): string {
  if (run.isPending) return 'working out the true law…';
  if (run.obstacle) return 'the true law is out of reach';
  return `${plural(run.draws, 'draw')}${run.verdict === 'untested' ? ', not tested' : ` ${fitInWords(run)}`}`;
}

export const accuracyInWords = ({ segments, uError }: NonNullable<RunReport['inversion']>): string =>
  `${plural(segments, 'segment')}; largest error in u measured: ${formatNumber(uError, 2)}`;

export function rejectionInWords({ bound, leastBound, logBound, at }: RejectionReport, name: string): string {
  const place = placeInWords(name, at);
  return bound === leastBound
    ? `M = ${formatExp(logBound)}, the least, ${place}`
    : `M = ${formatNumber(bound)}; the least is ${formatNumber(leastBound)}, ${place}`;
}

export function trialsInWords({ expectedTrials, observedTrials }: RejectionReport): string {
  const observed = Number.isNaN(observedTrials) ? '' : `, ${formatNumber(observedTrials, 5)} observed`;
  return `${formatNumber(expectedTrials, 5)} expected${observed}`;
}

export function checkInWords({ verdict, count, variable, alpha }: CheckReport): string {
  return `${plural(count, 'value')} ${verdict === 'pass' ? 'fit' : 'do not fit'} the law of ${variable} (false-alarm rate ${alpha})`;
}
