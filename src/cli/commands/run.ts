import { formatCount, formatNumber, formatPercent } from '../../core/base/format';
import { randomSeed } from '../../core/kernel/blocks';
import type { ChainReport } from '../../core/reports/chain/report';
import { mixingInWords, settingsInWords } from '../../core/reports/chain/words';
import { Program } from '../../core/sampling/program';
import { sum } from '../../core/numerics/doubles';
import { warningsOf } from '../../core/reports/describe';
import { run, warningsOfRun, type RunReport } from '../../core/reports/run';
import { tune } from '../../core/reports/tune';
import { accuracyInWords, rejectionInWords, trialsInWords, verdictInWords } from '../../core/reports/words';
import { Plan } from '../../core/sampling/plan';
import { workerPool } from '../../node/workerPool';
import { jsonOption, withDrawOptions, type DrawOptions } from '../options';
import { EXIT, modelCommand, print, printJson, seedOf } from '../session';
import { aligned } from '../text';

function outcomeTable({ outcomes, expected, chain }: RunReport): string {
  if (!expected || chain) return '';
  const passes = sum(Object.values(outcomes));
  const rows = Object.entries(expected).map(([name, p]) => [
    name,
    formatCount(outcomes[name]),
    formatCount(p * passes),
  ]);
  return `\n${aligned([['outcome', 'observed', 'expected'], ...rows], 1)}`;
}

const besideTheory = (seen: string, theory?: string): string => (theory ? `${seen}; by theory ${theory}` : seen);

function chainLines(chain: ChainReport): string[][] {
  const { acceptance, expectedAcceptance: share, autocorrelationTime: time, expectedAutocorrelationTime: long } = chain;
  const theory = long === undefined ? undefined : long === null ? 'infinite' : formatNumber(long, 3);
  return [
    ['chains', `${settingsInWords(chain)}; ${chain.chains} chains, after a warm-up of ${formatCount(chain.warmUp)}`],
    ['accepted', besideTheory(formatPercent(acceptance), share === undefined ? undefined : formatPercent(share))],
    ...(time === undefined ? [] : [['autocorrelation time', besideTheory(formatNumber(time, 3), theory)]]),
    ...(chain.variables ?? []).map((each) => [each.name, mixingInWords(each)]),
  ];
}

function summary(report: RunReport, tuned: Record<string, number> = {}): string {
  const { method = 'none', layers, inversion, rejection, variable, chain } = report;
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
    ...(chain ? chainLines(chain) : []),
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
  session.warn(warningsOfRun(report, built));
  if (report.claims.some(({ holds }) => !holds)) process.exitCode = EXIT.failed;
  if (options.json) printJson({ ...report, tuned, histogram: undefined, closeUps: undefined, traces: undefined });
  else print(summary(report, tuned) + outcomeTable(report));
});

export const RUN = withDrawOptions(command, 1_000_000, 1)
  .option('--tune <param>', "first find the best value of this param of a proposal, or of a random walk's step")
  .addOption(jsonOption());
