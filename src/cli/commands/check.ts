import { Option } from 'commander';
import type { Answer, ReadOptions } from '../../core/base/answers';
import { Refusal } from '../../core/base/diagnostics';
import { formatNumber, plural } from '../../core/base/format';
import { readCorners } from '../../core/datafiles/samples/corners';
import { readDraws } from '../../core/datafiles/samples/draws';
import { Ambiguity, type Samples } from '../../core/datafiles/samples/reading';
import { check, type CheckReport } from '../../core/reports/check';
import { checkTable, type TableCheck } from '../../core/reports/check/table';
import { variablesOf } from '../../core/reports/check/variables';
import { warningsOf } from '../../core/reports/describe';
import { checkInWords, methodsInWords } from '../../core/reports/words';
import type { Program } from '../../core/sampling/program';
import { drawsFileAt } from '../../node/drawsFile';
import { number } from '../numbers';
import { jsonOption } from '../options';
import { EXIT, modelCommand, print, printJson } from '../session';
import { aligned } from '../text';

interface Options extends ReadOptions {
  var?: string;
  chain?: boolean;
  index?: string;
  table?: string;
  alpha?: number;
  json?: boolean;
}

/** "--decimal comma|point or --thousands comma" */
function asFlags(answers: Answer[]): string {
  const valuesOf = (option: string): string[] => answers.flatMap((each) => (each.option === option ? each.value : []));
  const options = new Set(answers.map(({ option }) => option));
  return [...options].map((option) => `--${option} ${valuesOf(option).join('|')}`).join(' or ');
}

/** A refusal gets the name of the file. */
function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const advice = error instanceof Ambiguity ? `; settle it with ${asFlags(error.answers)}` : '';
    throw new Refusal(`${path === '-' ? 'standard input' : path}: ${error.message}${advice}`);
  }
}

/** With --var, that variable is judged alone. */
function samplesIn(path: string, program: Program, options: Options): Samples {
  const variables = options.var && !options.variables ? { subject: program.subject } : variablesOf(program);
  const isJoint = (variables.all?.length ?? 0) > 1;
  const draws = reading(path, () => readDraws(drawsFileAt(path, isJoint, options.index), variables, options));
  return { ...draws, isChain: options.chain ?? draws.isChain };
}

/** Beside the lead, more would only say the same in other words. */
const MOST_FINDINGS = 2;

/** A cause makes the single findings needless. */
function linesOf(report: CheckReport): string[][] {
  const { verdict, slip, lead, findings, blindSpot, untested, notes } = report;
  const others = slip ? [] : findings.filter(({ message }) => message !== lead?.message);
  // What is no matter of chance is always told.
  const shown = others.filter(({ test }, i) => i < MOST_FINDINGS || test === 'numbers' || test === 'support');
  const more = others.length - shown.length;
  return [
    [verdict, checkInWords(report)],
    ...(slip ? [['cause', slip]] : []),
    ...(lead ? [['found', lead.message]] : []),
    ...shown.map(({ message, test, p }) => [
      'also',
      `${message} (${test}${p > 0 ? `, p = ${formatNumber(p, 1)}` : ''})`,
    ]),
    ...(more > 0 ? [['also', `${plural(more, 'more finding')}, which --json lists`]] : []),
    ...(blindSpot ? [['limit', blindSpot]] : []),
    ...untested.map((what) => ['not tested', what]),
    ...[...methodsInWords(report), ...notes].map((note) => ['note', note]),
  ];
}

const linesOfTable = ({ verdict, sentences }: TableCheck): string[][] =>
  sentences.map((sentence, i) => [i === 0 ? verdict : 'table', sentence]);

export const CHECK = modelCommand<Options>(
  'check',
  'judge draws that your own code made',
  ({ plan, operand, progress, warn }, options) => {
    const warnings = warningsOf(plan);
    warn(warnings);
    const { table: path, alpha } = options;
    const table =
      path === undefined
        ? undefined
        : checkTable(
            plan,
            reading(path, () => readCorners(drawsFileAt(path), options)),
          );
    const samples = table && operand === undefined ? undefined : samplesIn(operand ?? '-', plan.program, options);
    const report = samples && check(plan, samples, alpha, progress).report;
    const verdict = table?.verdict === 'fail' ? 'fail' : (report ?? table)?.verdict;
    if (verdict !== 'pass') process.exitCode = verdict === 'fail' ? EXIT.failed : EXIT.refused;
    if (options.json) return printJson({ ...report, verdict, table, warnings: warnings.map(({ message }) => message) });
    print(aligned([...(report ? linesOf(report) : []), ...(table ? linesOfTable(table) : [])]));
  },
  ['[datafile]', 'text, CSV, JSON, xlsx, npy, npz, mat or raw doubles, also as gz; - or nothing for standard input'],
)
  .option('--chain', "the rows are the successive states of a Markov chain; Stan's CSV and CODA are taken so unasked")
  .option('--no-chain', 'the rows should be independent, whatever the file says')
  .option('--index <file>', 'the index of a CODA chain, unless it lies beside it under its usual name')
  .option('--table <file>', "hold your ziggurat's corners against the true ones; it needs no draws")
  .option('--column <column>', 'the name of a column, sheet or array, a number from 1, or "all"')
  .option('--variables <x,y>', 'the variables that the columns hold, in order, for a check of their joint law')
  .addOption(new Option('--decimal <mark>', 'where the file leaves it open').choices(['point', 'comma']))
  .addOption(new Option('--thousands <mark>', 'what groups the thousands').choices(['point', 'comma']))
  .addOption(
    new Option('--missing <what>', 'leave out missing values, which otherwise fail the check').choices(['skip']),
  )
  .addOption(new Option('--text <what>', 'leave out rows with text in the place of a number').choices(['skip']))
  .addOption(new Option('--totals <what>', 'what to do with rows that look like totals').choices(['skip', 'keep']))
  .addOption(
    new Option('--first <what>', 'skip a first row of numbers as a header, or keep it').choices(['skip', 'keep']),
  )
  .option('--alpha <rate>', 'the false-alarm rate of the whole battery; left out, 0.001', number)
  .addOption(jsonOption());
