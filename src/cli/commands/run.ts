import { warningsOf } from '../../core/experiments/describe';
import { run, type RunReport } from '../../core/experiments/run';
import { accuracyInWords, verdictInWords } from '../../core/experiments/words';
import { formatCount, formatNumber } from '../../core/format';
import { sum } from '../../core/numerics/doubles';
import { jsonOption, withDrawOptions, type DrawOptions } from '../options';
import { modelCommand, print, printJson, seedOf } from '../session';
import { aligned } from '../text';

function outcomeTable({ outcomes, expected }: RunReport): string {
  if (!expected) return '';
  const passes = sum(Object.values(outcomes));
  const rows = Object.entries(expected).map(([name, p]) => [
    name,
    formatCount(outcomes[name]),
    formatCount(p * passes),
  ]);
  return `\n${aligned([['outcome', 'observed', 'expected'], ...rows], 1)}`;
}

const command = modelCommand<DrawOptions & { json?: boolean }>(
  'run',
  'draw, and hold the draws against the true law',
  ({ request, plan, progress, warn }, options) => {
    const { count: draws, method, layers } = options;
    warn(warningsOf(plan));
    const report = run({ ...request, draws, method, layers, seed: seedOf(options.seed) }, progress, plan);
    if (options.json) return printJson({ ...report, histogram: undefined, closeUps: undefined });
    print(
      aligned([
        ['method', report.layers ? `${report.method}, ${report.layers} layers` : report.method],
        ...(report.inversion ? [['table', accuracyInWords(report.inversion)]] : []),
        ['seed', String(report.seed)],
        ['time', `${formatNumber(report.nsPerDraw, 3)} ns per draw`],
        ['verdict', verdictInWords(report)],
      ]) + outcomeTable(report),
    );
  },
);

export const RUN = withDrawOptions(command, 1_000_000, 1).addOption(jsonOption());
