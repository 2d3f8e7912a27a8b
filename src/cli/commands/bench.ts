import { formatCount, formatNumber, formatPercent } from '../../core/base/format';
import { bench } from '../../core/reports/bench';
import { effectiveRateInWords } from '../../core/reports/chain/words';
import { warningsOf } from '../../core/reports/describe';
import { numbers } from '../numbers';
import { jsonOption, seedOption } from '../options';
import { modelCommand, print, printJson, seedOf } from '../session';
import { aligned } from '../text';

interface Options {
  layers?: number[];
  seed?: number;
  json?: boolean;
}

export const BENCH = modelCommand<Options>(
  'bench',
  'time the methods side by side',
  ({ request, plan, progress, warn }, { layers, seed, json }) => {
    warn(warningsOf(plan));
    const report = bench({ ...request, layers, seed: seedOf(seed) }, progress);
    if (json) return printJson({ ...report, rows: report.rows.map((row) => ({ ...row, histogram: undefined })) });
    const outcomes = [...new Set(report.rows.flatMap((row) => Object.keys(row.outcomes)))];
    const rows = report.rows.map((row) => [
      row.label,
      formatNumber(row.setupMs, 3),
      formatNumber(row.nsPerDraw, 3),
      `±${formatPercent(row.spread, 1)}`,
      report.hasChains ? effectiveRateInWords(row) : formatNumber(row.speedUp, 3),
      row.verdict,
      ...outcomes.map((name) => (name in row.outcomes ? formatCount(row.outcomes[name]) : '')),
    ]);
    print(
      aligned(
        [
          [
            'method',
            'set-up ms',
            'ns/draw',
            'spread',
            report.hasChains ? 'effective draws/s' : 'speed-up',
            'fit',
            ...outcomes,
          ],
          ...rows,
        ],
        1,
      ),
    );
  },
)
  .option('--layers <a,b,...>', 'the ziggurats to time; left out, 4,32,256,4096', numbers)
  .addOption(seedOption())
  .addOption(jsonOption());
