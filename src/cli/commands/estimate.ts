import { formatCount, formatNumber } from '../../core/base/format';
import { randomSeed } from '../../core/kernel/blocks';
import { estimate, type EstimateReport } from '../../core/reports/estimate';
import { exactInWords, intervalInWords, ratioInWords, valueInWords } from '../../core/reports/estimate/words';
import { tune } from '../../core/reports/tune';
import { Program } from '../../core/sampling/program';
import { workerPool } from '../../node/workerPool';
import { jsonOption, withRunOptions, type DrawOptions } from '../options';
import { modelCommand, print, printJson, seedOf } from '../session';
import { aligned } from '../text';

interface Options extends DrawOptions {
  tune?: string;
  json?: boolean;
}

function summary({ estimates, shortestInterval, seed }: EstimateReport, tuned: Record<string, number> = {}): string {
  const isPlain = estimates.every(({ method }) => method === 'plain');
  const rows = estimates.map((each) => [
    each.text,
    valueInWords(each),
    intervalInWords(each.interval),
    exactInWords(each),
    formatCount(each.draws),
    ...(isPlain ? [] : [each.method, ratioInWords(each)]),
  ]);
  const heads = [
    '',
    'estimate ± standard error',
    '95% interval',
    'exact',
    'draws',
    ...(isPlain ? [] : ['method', 'variance ratio']),
  ];
  const notes = [
    ...(shortestInterval
      ? [`the shortest interval that holds 95% of the draws is ${intervalInWords(shortestInterval, 4)}`]
      : []),
    ...Object.entries(tuned).map(([param, value]) => `tuned ${param} = ${formatNumber(value)}`),
    `seed ${seed}`,
  ];
  return `${aligned([heads, ...rows])}\n${notes.join('\n')}\n`;
}

const command = modelCommand<Options>(
  'estimate',
  'answer each "estimate" line from draws; with none, summarise the variable',
  ({ request, plan, progress, warn }, options) => {
    const best = options.tune === undefined ? undefined : tune(request, options.tune, progress);
    if (best?.warning) warn([{ message: best.warning }]);
    const tuned = best && { [best.param]: best.value };
    const program = tuned ? Program.of({ ...request, params: { ...request.params, ...tuned } }) : plan.program;
    const seed = options.json ? seedOf(options.seed) : (options.seed ?? randomSeed());
    const report = estimate(
      program,
      { draws: options.count, seed },
      { progress, scheduler: workerPool(options.threads) },
    );
    warn(report.warnings);
    if (options.json) printJson({ ...report, tuned, warnings: report.warnings.map(({ message }) => message) });
    else print(summary(report, tuned));
  },
);

export const ESTIMATE = withRunOptions(command, 1_000_000, 2)
  .option('--tune <param>', 'first find the value of this param of a proposal that gives the least variance')
  .addOption(jsonOption());
