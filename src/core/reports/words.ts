// Phrases that the panel and the command line share.
import { formatBound, formatCount, formatExp, formatNumber, listInWords, placeInWords, plural } from '../base/format';
import type { ChainReport } from './chain/report';
import { blindnessInWords, faultInWords, mixingInWords, untestedInWords } from './chain/words';
import type { CheckReport } from './check';
import type { RejectionReport } from './rejection';
import type { RunReport } from './run';

const fitInWords = ({ verdict, chiSquare: { p } }: RunReport): string =>
  `${verdict === 'pass' ? 'fit' : 'do not fit'} the law (χ², ${p < 1e-12 ? 'p < 1e-12' : `p = ${formatNumber(p, p > 0.99 ? 4 : 2)}`})`;

function chainVerdictInWords(run: RunReport, chain: ChainReport): string {
  const { verdict, draws, obstacle, isPending } = run;
  const states = `${plural(draws, 'state')} of ${chain.chains} chains (${mixingInWords(chain)})`;
  if (isPending) return `${states} so far…`;
  if (obstacle)
    return `${states} are untested: the true law is out of reach, since ${obstacle}. Chains that agree may all have missed the same part`;
  const fault = faultInWords(chain);
  if (fault) return `${states} do not fit the law: ${fault}${blindnessInWords(chain)}`;
  if (verdict === 'untested') return `${states} are untested: ${untestedInWords(chain, draws)}`;
  const limit = chain.blindSpot
    ? `. An error under ${formatBound(chain.blindSpot)} in a probability could still hide`
    : '';
  return `${states} ${fitInWords(run)}, as judged by ${formatCount(chain.independent ?? 0)} that lie far enough apart to be nearly independent${limit}`;
}

function chainVerdictInBrief(run: RunReport, chain: ChainReport): string {
  const fault = faultInWords(chain);
  if (fault) return fault;
  const why = run.obstacle ? ' for want of a true law' : chain.acceptance === 0 ? ' since no move was accepted' : '';
  if (run.verdict === 'untested') return `untested${why} (${mixingInWords(chain)})`;
  return `${plural(run.draws, 'state')} ${run.verdict === 'pass' ? 'fit' : 'do not fit'} the law (${mixingInWords(chain)})`;
}

export function verdictInWords(run: RunReport): string {
  if (run.chain) return chainVerdictInWords(run, run.chain);
  const { verdict, draws, obstacle, isPending, conditionProbability: held } = run;
  const kept = held ? ` (the ${formatNumber(100 * held, 3)}% of trials that met "given")` : '';
  const count = plural(draws, 'draw') + kept;
  if (isPending) return `${count}; their true law is being worked out…`;
  if (obstacle) return `${count}, shown alone: the true law is out of reach, since ${obstacle}`;
  return verdict === 'untested' ? `${count}: too few, or too alike, to test` : `${count} ${fitInWords(run)}`;
}

/** The same in one short line. */
export function verdictInBrief(run: RunReport): string {
  if (run.isPending) return run.histogram.hasLaw ? 'running the chains…' : 'working out the true law…';
  if (run.chain) return chainVerdictInBrief(run, run.chain);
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

export function checkInWords({ verdict, count, variable, joint, chain, alpha, slipKind }: CheckReport): string {
  const law = joint ? `the joint law of ${listInWords(joint.variables)}` : `the law of ${variable}`;
  const values = plural(count, joint ? 'row' : 'value');
  if (slipKind === 'chain') return `${values} are not independent draws of ${law} (false-alarm rate ${alpha})`;
  const worth = chain && `, worth about ${plural(Number(chain.effectiveDraws.toPrecision(2)), 'independent draw')},`;
  const what = chain ? `${plural(count, 'state')} of a chain${worth}` : values;
  if (verdict === 'untested') return `${what} are too few to judge`;
  return `${what} ${verdict === 'pass' ? 'fit' : 'do not fit'} ${law} (false-alarm rate ${alpha})`;
}

/** How a chain, or a joint law, was judged. */
export function methodsInWords({ joint, chain, tests }: CheckReport): string[] {
  if (tests.length === 0) return [];
  const time = chain && `the autocorrelation time is ${formatNumber(chain.autocorrelationTime, 3)}`;
  const which = chain && (chain.stride > 1 ? `one state in ${formatCount(chain.stride)}` : 'every state');
  const warmUp = chain?.warmUp ? ` after the first ${formatCount(chain.warmUp)}` : '';
  const route = joint?.ownDraws ? `against ${formatCount(joint.ownDraws)} of our own draws` : 'by its conditional CDFs';
  return [
    ...(chain && chain.chains > 1 ? [`the rows are of ${chain.chains} chains that take turns`] : []),
    ...(chain ? [`${time}; judged ${which}${warmUp}, ${formatCount(chain.judged)} in all`] : []),
    ...(joint ? [`judged the joint law ${route}`] : []),
  ];
}
