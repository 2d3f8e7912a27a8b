import { formatCount, formatNumber } from '../../core/base/format';
import { randomSeed } from '../../core/kernel/blocks';
import { Program } from '../../core/sampling/program';
import { sum } from '../../core/numerics/doubles';
import { warningsOf } from '../../core/reports/describe';
import { run, type RunReport } from '../../core/reports/run';
import { tune } from '../../core/reports/tune';
import { accuracyInWords, rejectionInWords, trialsInWords, verdictInWords } from '../../core/reports/words';
import { Plan } from '../../core/sampling/plan';
import { workerPool } from '../../node/workerPool';
import { jsonOption, withDrawOptions, type DrawOptions } from '../options';
import { EXIT, modelCommand, print, printJson, seedOf } from '../session';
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

function summary(report: RunReport, tuned: Record<string, number> = {}): string {
  const { method = 'none', layers, inversion, rejection, variable } = report;
  return aligned([
    ['method', layers ? `${method}, ${layers} layers` : method],
    ...Object.entries(tuned).map(([param, value]) => ['tuned', `${param} = ${value}`]),
    ...(inversion ? [['table', accuracyInWords(inversion)]] : []),
    ...(rejection
      ? [
          ['bound', rejectionInWords(rejection, variable)],
          ['trials', trialsInWords(rejection)],
        ]
      : []),
    ['seed', String(report.seed)],
    ['time', `${formatNumber(report.nsPerDraw, 3)} ns per draw`],
    ['verdict', verdictInWords(report)],
    ...report.claims.map(({ message }) => ['expect', message]),
  ]);
}

interface Options extends DrawOptions {
  tune?: string;
  json?: boolean;
}

const command = modelCommand<Options>('run', 'draw, and hold the draws against the true law', (session, options) => {
  const { count: draws, method, layers } = options;
  const tuned =
    options.tune === undefined
      ? undefined
      : { [options.tune]: tune({ ...session.request, layers }, options.tune, session.progress).value };
  const request = { ...session.request, params: { ...session.request.params, ...tuned }, draws, method, layers };
  const plan = tuned ? new Plan(Program.of(request)) : session.plan;
  const built = plan.build(request);
  session.warn(warningsOf(plan, built.setup));
  const report = run(
    { ...request, seed: options.json ? seedOf(options.seed) : (options.seed ?? randomSeed()) },
    session.progress,
    plan,
    built,
    workerPool(options.threads),
  );
  if (report.claims.some(({ holds }) => !holds)) process.exitCode = EXIT.failed;
  if (options.json) printJson({ ...report, tuned, histogram: undefined, closeUps: undefined });
  else print(summary(report, tuned) + outcomeTable(report));
});

export const RUN = withDrawOptions(command, 1_000_000, 1)
  .option('--tune <param>', 'first find the value of this param of the proposal that needs the fewest trials')
  .addOption(jsonOption());
