// Judges draws that the user's own code made.
import type { Progress } from '../../base/callbacks';
import { Refusal } from '../../base/diagnostics';
import { formatCount, formatNumber, listInWords, plural } from '../../base/format';
import { FEWEST_DRAWS, type Samples } from '../../datafiles/samples/reading';
import type { Definition } from '../../model/definitions';
import { Plan } from '../../sampling/plan';
import { drawsOf, TESTS } from '../../statistics/battery/battery';
import { gridStepOf } from '../../statistics/battery/repeatsTest';
import { SERIAL } from '../../statistics/battery/serialTest';
import type { Explanation, Finding } from '../../statistics/battery/test';
import { periodOf } from '../../statistics/chains';
import { FALSE_ALARM_RATE } from '../../statistics/chiSquare';
import { variableOfColumn, type Column } from '../../statistics/joint/columns';
import { causesOf, type Cause } from '../../statistics/mistakes/causes';
import { summaryOf } from '../../statistics/monteCarlo';
import { chainFiguresOf, FEWEST_JUDGED, judgeChain, type ChainFigures } from './chain';
import { judgeRows, type JudgedRows } from './rows';

export interface CheckReport {
  /** The subject, or else the last variable that has a column. */
  variable: string;
  /** Of a joint check: all the variables, and how many of our own draws stood in for their conditional laws, if any did. */
  joint?: { variables: string[]; ownDraws?: number };
  chain?: ChainFigures;
  /** Only a chain can be untested, if it has too few effective draws. */
  verdict: 'pass' | 'fail' | 'untested';
  /** The most often that a sound sampler fails the whole battery. */
  alpha: number;
  /** The least alpha at which these draws would fail. */
  p: number;
  count: number;
  mean: number;
  /** Worst first. */
  findings: Finding[];
  /** One sentence on where the draws are off. */
  lead?: Explanation;
  /** The sentence that names the cause, or each of the causes that fit; and the kind of the likeliest. */
  slip?: string;
  slipKind?: string;
  /** Of a pass: how large a flaw could still hide. */
  blindSpot?: string;
  untested: string[];
  tests: { name: string; p: number }[];
  notes: string[];
}

interface Checked {
  report: CheckReport;
  /** What a picture should show. */
  judged?: JudgedRows;
  causes: Cause[];
}

/** The rows' own part of a report, with what was judged for it. */
type Outcome = Pick<CheckReport, 'p' | 'findings' | 'lead' | 'tests'> &
  Partial<Pick<CheckReport, 'chain' | 'slip' | 'slipKind' | 'untested'>> & { judged?: JudgedRows; causes?: Cause[] };

type Table = NonNullable<Samples['columns']>;

const NON_NUMBERS: [kind: string, is: (x: number) => boolean][] = [
  ['NaN (not a number) or missing', Number.isNaN],
  ['infinite', (x) => Math.abs(x) === Infinity],
];

function nonNumbers(table: Table): Finding[] {
  return table.flatMap(({ name, values }) =>
    NON_NUMBERS.flatMap(([kind, is]) => {
      const count = values.filter(is).length;
      const which = `${plural(count, 'value')}${table.length > 1 ? ` of ${name}` : ''}`;
      const message = `${which} ${count > 1 ? 'are' : 'is'} ${kind}, first at position ${formatCount(values.findIndex(is) + 1)}`;
      return count ? [{ test: 'numbers', p: 0, message }] : [];
    }),
  );
}

const finiteRows = (table: Table): Table =>
  table.map(({ name, values }) => ({
    name,
    values: values.filter((_, i) => table.every((column) => Number.isFinite(column.values[i]))),
  }));

/** The law of a vector is that of its first component. A list, or a reduction that picks one, may give the others another. */
function lawOf(plan: Plan, column: string, isAlone: boolean): Column['law'] {
  const { program } = plan;
  const name = variableOfColumn(column);
  const isUneven = ({ kind }: Definition): boolean => kind === 'list' || kind === 'reduction';
  if (name !== column && program.statementsFor([name]).some(isUneven)) return undefined;
  const own = name === program.subject ? plan : new Plan(program.about(name));
  return own.truth().law ?? (isAlone ? own.law() : undefined);
}

const outcomeOf = (judged: JudgedRows): Outcome => {
  const { p, findings, lead, tests } = judged;
  return { p, findings, lead, tests, judged };
};

/** Rows that come round again and again say nothing of their shape, however many there are. */
function asCycle(whole: JudgedRows, isChain: boolean): Outcome | undefined {
  const { columns } = whole;
  const { length } = columns[0].values;
  const period = periodOf(columns.map(({ values }) => values));
  // A few rare counts can come round twice or thrice by chance.
  if (!period || (period > length / 4 && columns.every(({ law }) => law?.lattice))) return undefined;
  const first = columns.map(({ values }) => formatNumber(values[0])).join(', ');
  const same = `every draw is the same, ${columns.length > 1 ? `(${first})` : first}`;
  const unjudged = { p: 0, tests: [], untested: ['the law that they follow'] };
  // A seeded generator would not give so round a value.
  const coarse = whole.findings.filter(({ test }) => test === 'precision');
  if (coarse.length > 0) return { ...unjudged, findings: coarse, lead: period === 1 ? { message: same } : coarse[0] };
  const seeding = 'as when a function seeds its generator at each call';
  const message =
    period > 1
      ? `the same ${formatCount(period)} draws come again and again, ${seeding}, or the generator has a short period`
      : `${same}${isChain ? ': the chain never moves' : `, ${seeding}; seed it once, outside the function`}`;
  return { ...unjudged, findings: [{ test: 'cycle', p: 0, message }], lead: { message } };
}

const isCertain = ({ test }: Finding): boolean => test === 'support' || test === 'precision';

function asChain(plan: Plan, whole: JudgedRows, chain: ChainFigures, alpha: number, progress?: Progress): Outcome {
  const certain = whole.findings.filter(isCertain);
  const judged = judgeChain(plan.program, whole.columns, chain, alpha, progress);
  const findings = [...certain, ...(judged?.findings.filter((finding) => !isCertain(finding)) ?? [])];
  const tooFew = `the law that they follow, for which they are too few: ${formatCount(FEWEST_JUDGED)} nearly independent states would take about ${formatCount(Number((FEWEST_JUDGED * chain.stride).toPrecision(1)))} or more`;
  const passedOver =
    chain.stride > 1
      ? [`${chain.stride - 1} of every ${chain.stride} states, except that they lie in the support`]
      : [];
  return {
    p: certain.length > 0 ? 0 : (judged?.p ?? 1),
    findings,
    lead: certain[0] ?? judged?.lead,
    tests: judged?.tests ?? [],
    judged,
    chain,
    untested: judged ? passedOver : [tooFew],
  };
}

/** Draws that should be independent, but are plainly a chain. Their other findings would be those of too many draws. */
function asUnwantedChain(plan: Plan, whole: JudgedRows, alpha: number, progress?: Progress): Outcome | undefined {
  const serial = whole.findings.filter(({ test }) => test === SERIAL.name);
  const isSorted = ({ values, sorted }: Column): boolean =>
    values.every((x, i) => x === sorted[i]) || values.every((x, i) => x === sorted[sorted.length - 1 - i]);
  if (serial.length === 0 || whole.columns.some(isSorted)) return undefined;
  const { isChain, ...chain } = chainFiguresOf(whole.columns);
  if (!isChain) return undefined;
  const outcome = asChain(plan, whole, chain, alpha, progress);
  const worth = `worth about ${formatCount(Number(chain.effectiveDraws.toPrecision(2)))} independent draws`;
  const failed = { ...outcome, p: whole.p, findings: [...outcome.findings, ...serial] };
  if (outcome.judged && !outcome.lead) {
    const slip = `the draws fit, but as the states of a Markov chain, ${worth}; if that is meant, check them as a chain`;
    return { ...failed, lead: serial[0], slip, slipKind: 'chain' };
  }
  const rest = outcome.lead ? `and do not fit as such either: ${outcome.lead.message}` : 'which is too few to judge';
  const message = `the draws depend on one another like the states of a chain, ${worth}, ${rest}`;
  return { ...failed, lead: { ...outcome.lead, message } };
}

function withCauses(plan: Plan, whole: JudgedRows, alpha: number, progress?: Progress): Outcome {
  const [only] = whole.marginals;
  const causes = whole.columns.length === 1 ? causesOf(plan, only, alpha, progress) : [];
  const messages = causes.map(({ message }) => message);
  const slip = causes.length > 1 ? `the draws cannot tell these apart: ${messages.join('. Or ')}` : messages[0];
  const step = whole.columns.length === 1 && gridStepOf(only.input);
  const grid = step && {
    message: `the values lie on a grid of step ${formatNumber(step, 3)}, which is coarser than their last digit`,
  };
  return { ...outcomeOf(whole), lead: grid || whole.lead, causes, slip, slipKind: causes.at(0)?.kind };
}

function outcomeFor(plan: Plan, columns: Column[], isChain: boolean, alpha: number, progress?: Progress): Outcome {
  const whole = judgeRows(plan.program, columns, alpha, isChain ? [] : TESTS, progress);
  if (isChain) {
    const { autocorrelationTime, effectiveDraws, warmUp, stride, judged } = chainFiguresOf(columns);
    const outcome = asChain(
      plan,
      whole,
      { autocorrelationTime, effectiveDraws, warmUp, stride, judged },
      alpha,
      progress,
    );
    return ((outcome.findings.length > 0 || !outcome.judged) && asCycle(whole, true)) || outcome;
  }
  if (whole.findings.length === 0) return outcomeOf(whole);
  return (
    asCycle(whole, false) ?? asUnwantedChain(plan, whole, alpha, progress) ?? withCauses(plan, whole, alpha, progress)
  );
}

function untestedVariables({ program }: Plan, columns: Table): string[] {
  const tested = new Set(columns.map(({ name }) => variableOfColumn(name)));
  const others = program.variables.filter((name) => !tested.has(name) && !program.bindings.has(name));
  const named = others.length > 6 ? [...others.slice(0, 5), `${formatCount(others.length - 5)} more`] : others;
  const their = others.length > 1 ? 'their' : 'its';
  return others.length > 0 ? [`${listInWords(named)}, and ${their} joint law with ${listInWords([...tested])}`] : [];
}

function precisionNotes(columns: Column[]): string[] {
  const rounded = columns.filter(
    ({ law, precision: { label } }) => label && !(law?.lattice !== false && label === 'whole numbers'),
  );
  return [...new Set(rounded.map(({ precision }) => precision.label))].map((label) => {
    const names = rounded.filter(({ precision }) => precision.label === label).map(({ name }) => name);
    return `judged at the precision of the values${names.length < columns.length ? ` of ${listInWords(names)}` : ''}: ${label}`;
  });
}

export function check(plan: Plan, samples: Samples, alpha = FALSE_ALARM_RATE, progress?: Progress): Checked {
  if (!(alpha > 0 && alpha < 1)) throw new Refusal(`the false-alarm rate must be between 0 and 1, not ${alpha}`);
  const { subject } = plan.program;
  const { columns: table = [{ name: subject, values: samples.values }], isChain = false, notes } = samples;
  const count = table[0].values.length;
  if (count < FEWEST_DRAWS)
    throw new Refusal(
      `${count ? `there ${count > 1 ? 'are' : 'is'} only ${plural(count, 'value')}` : 'there are no values'}, and a check needs ${FEWEST_DRAWS}`,
    );
  const laws = table.map(({ name }) => lawOf(plan, name, table.length === 1));
  const isClean = table.every(({ values }) => values.every(Number.isFinite));
  const [finite, unfit] = isClean ? [table, []] : [finiteRows(table), nonNumbers(table)];
  const isEnough = finite[0].values.length >= FEWEST_DRAWS;
  const columns = isEnough ? finite.map(({ name, values }, j) => ({ ...drawsOf(name, values), law: laws[j] })) : [];
  const outcome = isEnough ? outcomeFor(plan, columns, isChain, alpha, progress) : { p: 0, findings: [], tests: [] };
  const { judged, causes = [], untested = [], ...found }: Outcome = outcome;

  const findings = [...unfit, ...found.findings];
  const shown = finite.find(({ name }) => name === subject) ?? finite[finite.length - 1];
  const spots = judged?.marginals ?? [];
  const report: CheckReport = {
    variable: shown.name,
    joint:
      table.length > 1 ? { variables: table.map(({ name }) => name), ownDraws: judged?.joint?.ownDraws } : undefined,
    verdict: findings.length > 0 ? 'fail' : judged ? 'pass' : 'untested',
    alpha,
    count,
    mean: summaryOf(shown.values).mean,
    ...found,
    p: isClean ? found.p : 0,
    findings,
    lead: unfit[0] ?? found.lead,
    blindSpot: findings.length > 0 ? undefined : spots.at(-1)?.blindSpot,
    untested: [...untestedVariables(plan, table), ...untested, ...(judged?.joint?.untested ?? [])],
    notes: [...notes, ...precisionNotes(columns)],
  };
  return { report, judged, causes };
}
